# A request is a summary as a value, which Monte Carlo methods and cohorts evaluate on any pattern.
# Each exported summary NAME has a builder, NAME_request(given), where `given` is the environment
# that holds the export's arguments. A request has these fields and no others.
#
# Set by describe_data():
#   X            the user's pattern
#   space        its window: `dim`, `frame`, `sides`, `size`, `is_cuboid`, `units` and `window`
#   count        its number of points
#   pattern      for the core: see core_pattern(). typed_request() fills in its `types`
#   region       for the core: `window`, and `domain` (NULL, or `given` and `clipped`)
#
# Set by new_request(), and filled in by the functions named:
#   given        the user's `dots`, `correction` and `domain`
#   summary      for the core:
#     corrections    column names, best first                  resolve_corrections()
#     type_pairs     codes of `centres` and `neighbours`       with_type_pairs()
#     statistic      an arm of src/rust/src/read/summary.rs    with_statistic()
#     parameters     exactly those that the arm reads          with_parameters()
#   distances    NULL, or `argument`, `rmax`, `default_rmax`   with_distances()
#     band           NULL, or the argument that sets its width   with_band()
#   types        NULL, or `levels`, `column`, `aliases`        typed_request()
#     within         NULL, or the user's compartments            with_compartments()
#   marks        NULL, or the names of the numeric `columns`   with_numeric_marks()
#   intensity    NULL, or the user's `lambda` and `sigma`      with_intensity(), with_scaling()
#   traits       those that differ from `usual_traits`         with_traits()
#   labels       for the `fv`: see new_labels()                with_labels()
#   constraints  on its use elsewhere:                         with_graph(), with_intensity()
#     tied_to_points  the arguments that describe only the points of X
#     tied_to_types   whether an intensity is known only at the points of one type
#     tied_to_pair    whether the intensities were chosen for its pair of types
#     needs_r         whether R must evaluate an intensity for each pattern
#     has_band        whether blocks can be deleted from it      second_order()
#
# The core refuses a field that it does not know and one that is absent. So a field for the core
# that is optional must be there as NULL.

#' Arguments that all summaries share
#'
#' @param X A point pattern: a `ppp` in a rectangle, polygon or mask, or a `pp3`.
#' @param ... spatstat's names `breaks`, `from`, `to`, `lambdaI`, `lambdaJ` and `lambdadot` are
#'   understood where they apply. Any other argument that would change the analysis is an error that
#'   says what to write, and so is an unknown one.
#' @param r Increasing distances from 0 or above. By default, 513 from 0 to `rmax`.
#' @param rmax The largest distance, if `r` is not given. If it is, `rmax` gets a warning.
#' @param correction One or more edge corrections: see [palmstat-corrections].
#' @param domain A window (a `box3` in three dimensions). Only its points serve as centres.
#' @name palmstat-arguments
#' @keywords internal
NULL

# A request without distances or a statistic. It `offers` corrections, best first, and the dots go
# to `resolve_corrections()`. `aliases` are the names of spatstat's that the builder reads from its
# own dots.
new_request <- function(given, offers, ..., aliases = "breaks", uses_window = TRUE) {
  X <- given_value(given, "X")
  check_pattern(X)
  if (uses_window && is_in_hull(X) && is_in_plain_envelope()) {
    X <- fit_for_envelope(X)
  }
  dots <- dots_of(given)
  check_dots(dots, c(passed_arguments, aliases))
  request <- describe_data(X, given$domain)
  request$given <- list(dots = dots, correction = given$correction, domain = given$domain)
  request$summary <- list(
    corrections = resolve_corrections(given$correction, offers, request$space, ...),
    type_pairs = list(centres = NULL, neighbours = NULL),
    parameters = list()
  )
  request$traits <- list()
  request$labels <- new_labels(NULL, request$space$units)
  request$constraints <- list(
    tied_to_points = character(),
    tied_to_types = FALSE,
    tied_to_pair = FALSE,
    needs_r = FALSE,
    has_band = FALSE
  )
  request
}

dots_of <- function(given) eval(quote(list(...)), given)

# The setters keep a value that is NULL. The dot keeps `r = ` from matching their first argument.
with_statistic <- function(.request, .statistic, ...) {
  .request$summary$statistic <- .statistic
  with_parameters(.request, ...)
}

with_parameters <- function(.request, ...) {
  .request$summary$parameters[...names()] <- list(...)
  .request
}

with_labels <- function(.request, ...) {
  .request$labels[...names()] <- list(...)
  .request
}

# Attributes that the resulting `fv` gets.
with_attributes <- function(.request, ...) {
  .request$labels$attributes[...names()] <- list(...)
  .request
}

# Sets the distances from the user's `r`, `rmax`, `breaks` and `nrval`. The default number of them
# is spatstat's too, so that curves can be compared row by row. A curve that `is_fitted` takes the
# range of its fit from `rmax`, even beside `r`.
with_distances <- function(request, given, default_rmax, default_count = 513, is_fitted = FALSE) {
  dots <- request$given$dots
  rmax <- check_length(given$rmax, "rmax", optional = TRUE)
  r <- distances_from_breaks(dots[["breaks"]], given$r)
  request$distances <- list(
    argument = if (is.null(r)) "rmax" else "r",
    rmax = rmax,
    default_rmax = default_rmax
  )
  if (is.null(r)) {
    count <- check_number(dots[["nrval"]] %||% default_count, "nrval", min = 2, whole = TRUE)
    check_limit("distances", count)
    r <- seq(0, rmax %||% default_rmax, length.out = count)
  }
  r <- check_distances(r)
  # `envelope()` gives its simulations the user's `rmax` and the `r` that came of it.
  if (!is.null(rmax) && abs(max(r) - rmax) > 1e-9 * rmax && !is_fitted) {
    warn_passed_over("rmax", "`r` sets the distances")
  }
  with_parameters(request, r = r)
}

# Says that pairs are summed in a band around each distance, so that a refusal can name the
# `argument` that narrows it. The band's half-width is `factor` times that argument.
with_band <- function(request, argument, factor = 1) {
  request$distances$band <- list(argument = argument, factor = factor)
  request
}

request_distances <- function(request) request$summary$parameters[["r"]]

# The radius that holds this many of `count` points on average. As in Ripley's rule of thumb, it is
# at most a quarter of the frame's shortest side.
holding_radius <- function(request, neighbours, count = request$count) {
  space <- request$space
  ball <- neighbours * space$size / (count * ball_size(space$dim, 1))
  min(space$sides / 4, ball^(1 / space$dim))
}

ball_size <- function(dim, radius) if (dim == 2) pi * radius^2 else 4 * pi / 3 * radius^3

# `theo`, and the `estimates`: a list of columns for each correction, by name, for one pair of types
# after another.
evaluate <- function(request) {
  check_window_is_known(request$X, request_traits(request))
  if (!is.null(overheard$requests)) {
    overheard$requests <- c(overheard$requests, list(request))
  }
  bar <- sweep_progress()
  on.exit(bar$close())
  reply <- run_core(
    core_evaluate,
    request$region,
    request$pattern,
    request$summary,
    progress = bar$update,
    request = request
  )
  names(reply$estimates) <- rep_len(request$summary$corrections, length(reply$estimates))
  reply
}

# The columns of a request for one estimate.
evaluate_columns <- function(request) evaluate(request)$estimates[[1]]

# The points in the domain, marked with `marks`, which has a row or value for every point.
marked_centres <- function(request, marks) {
  X <- spatstat.geom::unmark(request$X)
  spatstat.geom::marks(X) <- marks
  if (is.null(request$region$domain)) {
    return(X)
  }
  X[run_core(core_centres, request$region, request$pattern)]
}

overheard <- new.env()

# The `value` of `code`, and the `requests` that it has evaluated.
with_requests_overheard <- function(code) {
  outer <- overheard$requests
  on.exit(overheard$requests <- outer)
  overheard$requests <- list()
  list(value = code, requests = overheard$requests)
}

# How a curve is labelled. `name` and `subscript` make its symbol, and a `note` ends the description
# of each estimate. `theory` describes `theo`. `extras` describes further columns of the core's, by
# their names. A plot stops at the `plot_limit`. With `ratio`, the result keeps numerators and
# denominators for `pool()`.
new_labels <- function(name, units, subscript = NULL) {
  list(
    name = name,
    units = units,
    subscript = subscript,
    note = NULL,
    theory = "theoretical Poisson %s",
    extras = character(),
    plot_limit = NULL,
    ratio = FALSE,
    attributes = list()
  )
}
