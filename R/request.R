# A request is a summary as a value: the `scene`, `pattern` and `description` that the core reads,
# and what is needed to label the result. Monte Carlo methods evaluate it on other patterns.

#' Arguments that all summaries share
#'
#' @param X A point pattern: a `ppp` in a rectangle, polygon or mask, or a `pp3`.
#' @param ... spatstat's names `breaks`, `from`, `to`, `lambdaI`, `lambdaJ` and `lambdadot` are
#'   understood where they apply. Any other argument that would change the analysis is an error that
#'   says what to write, and an unknown one gives a warning.
#' @param r Increasing distances from 0 or above. By default, 513 from 0 to `rmax`.
#' @param rmax The largest distance, if `r` is not given.
#' @param correction One or more edge corrections: see [palmstat-corrections].
#' @param domain A window (a `box3` in three dimensions). Only its points serve as centres.
#' @name palmstat-arguments
#' @keywords internal
NULL

# A request without distances or a statistic. `aliases` are the names of spatstat's that the caller
# reads from the dots.
new_request <- function(
  X,
  dots,
  correction,
  domain,
  offered,
  cuboid_only = "per",
  aliases = "breaks"
) {
  check_pattern(X)
  check_dots(dots, c(passed_arguments, aliases))
  space <- describe_space(region_of(X))
  pattern <- describe_points(X, space)
  list(
    X = X,
    dots = dots,
    correction = correction,
    domain = domain,
    space = space,
    pattern = pattern,
    count = length(pattern$x),
    scene = c(list(window = space$window), describe_domain(domain, space)),
    description = list(corrections = resolve_corrections(correction, offered, space, cuboid_only))
  )
}

# Sets fields of the description. The dot keeps `r = ` from matching the first argument.
describe <- function(.request, ...) {
  .request$description[...names()] <- list(...)
  .request
}

with_distances <- function(request, r, rmax, default_rmax) {
  rmax <- check_length(rmax, "rmax", optional = TRUE)
  r <- distances_from_breaks(request$dots[["breaks"]], r)
  request$distance_argument <- if (is.null(r)) "rmax" else "r"
  if (is.null(r)) {
    count <- check_number(request$dots[["nrval"]] %||% 513, "nrval", min = 2, whole = TRUE)
    check_limit("distances", count)
    r <- seq(0, rmax %||% default_rmax, length.out = count)
  }
  request$description$r <- check_distances(r)
  request$reach <- max(request$description$r)
  request$rmax <- rmax
  request$default_rmax <- default_rmax
  request
}

# The radius that holds this many of `count` points on average, up to a quarter of the frame.
holding_radius <- function(request, neighbours, count = request$count) {
  space <- request$space
  min(
    space$sides / 4,
    (neighbours * space$size / (count * ball_size(space$dim, 1)))^(1 / space$dim)
  )
}

ball_size <- function(dim, radius) {
  (if (dim == 2) pi else 4 * pi / 3) * radius^dim
}

evaluate <- function(request) {
  run_core(core_evaluate, request$scene, request$pattern, request$description, request = request)
}

# Names the statistic, and evaluates it unless the request itself was asked for.
finish <- function(request, statistic, name = statistic, ...) {
  request <- describe(request, statistic = statistic, ...)
  request$name <- name
  if (isTRUE(request$dots[[".request"]])) request else evaluate_fv(request)
}

# The functions that end in `finish()`.
native_summaries <- c(
  "ripley_k", "ripley_l", "ripley_k_cross", "ripley_k_dot", "pair_correlation", "lcf", "lcf_cross",
  "lcf_dot", "connectivity", "cumulative_connectivity", "clustering", "triplet_intensity",
  "a_function", "nn_distribution", "empty_space", "j_function", "interevent", "scaled_k",
  "scaled_l", "scaled_pcf", "scaled_lcf", "scaled_nn", "scaled_empty_space"
)

# A wrapper around one of them is not native: it may subset or transform.
is_native <- function(fun) {
  any(vapply(mget(native_summaries, topenv()), identical, NA, fun))
}

# The request behind `fun(X, ...)`, or NULL if `fun` is not native.
request_of <- function(fun, X, arguments) {
  if (is_native(fun)) {
    invoke(fun, X, c(arguments, .request = TRUE))
  }
}

# `fun(X, ...)` with the pattern kept out of the call, which R would print in errors.
invoke <- function(fun, X, arguments) {
  do.call("fun", c(quote(X), arguments))
}

# The points in the domain, marked with `marks`, which has a row or value for every point.
marked_centres <- function(request, marks) {
  X <- spatstat.geom::unmark(request$X)
  spatstat.geom::marks(X) <- marks
  if (is.null(request$scene$domain)) {
    return(X)
  }
  X[evaluate(describe(request, statistic = "in_domain"))$estimates[[1]] == 1]
}
