#' Functions for scripts written for lcfstat and SGCS
#'
#' These have the arguments, defaults, column names and normalisation of their namesakes, so a
#' script runs once its `library()` line is changed; `vignette("migrating")` lists the few
#' differences. New code should call the functions that they
#' wrap: [lcf()], [lcf_cross()], [connectivity()], [cumulative_connectivity()], [clustering()],
#' [triplet_intensity()], [ripley_k()] and [morphology()].
#'
#' SGCS divides by \eqn{n^2} where palmstat divides by \eqn{n(n-1)}, so `confun(h = 0)`, `Tfun()`
#' and `Kfun()` are \eqn{(n-1)/n} times palmstat's own. Its default `r` is 50 distances up to a
#' third of the shortest side, or to the radius that holds 1000 points if that is smaller.
#'
#' `Rfun()` is the mean, over the points, of their triangles over their squared numbers of
#' neighbours. Its `theo` is SGCS's approximation, which is a little too high.
#'
#' @param pp A point pattern. For `LCFest()` it may be a data frame with distances `r` and mean
#'   numbers of neighbours `pn`; `dim` is then needed.
#' @param x A `ppp` or a `pp3`; a matrix or data frame of coordinates, whose window is their
#'   bounding box; or `list(x = , bbox = )`, with such a matrix and limits for each axis.
#' @param i,j The type of the centres and of the neighbours.
#' @param correction The edge correction.
#' @param r,rmax The distances, or the largest one.
#' @param dim The number of B-splines.
#' @param dim_lims Limits on the default of `dim`.
#' @param nlarge Not used, with a warning: the correction never changes with the number of points.
#' @param R The radius of the geometric graph.
#' @param h The half-width of the band of distances; 0 gives the cumulative function.
#' @param adjust A factor for `h`.
#' @param preGraph A spatgraphs object, in place of `R`.
#' @param scaled Whether to divide by the Poisson probability of two or more neighbours or, for
#'   `Rfun()`, by `theo`.
#' @param ... Passed on to the wrapped function.
#' @return An [spatstat.explore::fv].
#' @examples
#' plot(LCFest(redwood))
#' plot(clustfun(redwood))
#' @name palmstat-migration
NULL

# nolint start: object_name_linter.

#' @rdname palmstat-migration
#' @export
LCFest <- function(
  pp,
  correction = "Ripley",
  r = NULL,
  dim = NULL,
  dim_lims = NULL,
  rmax = NULL,
  nlarge = NULL,
  ...
) {
  if (!is.null(nlarge)) {
    warn_passed_over("nlarge", "the correction never depends on the number of points")
  }
  if (!is.null(dim_lims) && !is_pattern(pp)) {
    warn_passed_over("dim_lims", "a curve does not tell its number of points")
  }
  if (inherits(pp, "fv")) {
    return(lcf(
      pp,
      ...,
      r = r,
      rmax = rmax,
      correction = if (missing(correction)) "best" else correction,
      basis = dim
    ))
  }
  if (is.data.frame(pp)) {
    check_dots(list(..., correction = if (!missing(correction)) correction), cures = curve_cures)
    return(lcf_of_counts(pp, r, rmax, check_basis(dim, "dim")))
  }
  check_pattern(pp, "pp")
  check_lcfstat_correction(correction)
  basis <- limited_basis(dim, dim_lims, spatstat.geom::npoints(pp))
  lcf(pp, ..., r = r, rmax = rmax, correction = correction, basis = basis)
}

#' @rdname palmstat-migration
#' @export
LCFcross <- function(
  pp,
  i = NULL,
  j = NULL,
  correction = "Ripley",
  r = NULL,
  dim = NULL,
  dim_lims = NULL,
  rmax = NULL,
  ...
) {
  check_pattern(pp, "pp")
  check_lcfstat_correction(correction)
  types <- c(list(i = i, j = j), list(...)[intersect(...names(), c("from", "to", "type"))])
  count <- typical_count(request_of(lcf_cross, pp, types))
  basis <- limited_basis(dim, dim_lims, count)
  lcf_cross(pp, i, j, ..., r = r, rmax = rmax, correction = correction, basis = basis)
}

#' @rdname palmstat-migration
#' @export
confun <- function(x, r = NULL, R = NULL, h = NULL, adjust = 1, preGraph = NULL, ...) {
  X <- sgcs_pattern(x)
  h <- check_number(h, "h", min = 0, optional = TRUE)
  R <- check_number(R, "R", min = 0, optional = TRUE) %||% sgcs_spacing(X)
  # SGCS's defaults: the mean spacing as the radius, and 0.15 of it as the half-width.
  h <- check_number(adjust, "adjust", min = 0) * (h %||% (0.15 * R))
  graph <- sgcs_arguments(X, r, R = if (is.null(preGraph)) R, graph = preGraph, ...)
  if (h == 0) {
    sgcs_fv(invoke(cumulative_connectivity, X, graph), "C", sgcs_factor(X))
  } else {
    sgcs_fv(invoke(connectivity, X, c(graph, halfwidth = h)), "C")
  }
}

#' @rdname palmstat-migration
#' @export
clustfun <- function(x, r = NULL, correction = "border", scaled = FALSE, ...) {
  X <- sgcs_pattern(x)
  f <- invoke(clustering, X, sgcs_arguments(X, r, correction = correction, ...))
  if (!check_flag(scaled, "scaled")) {
    return(sgcs_fv(f, "c"))
  }
  mean <- ball_size(spatstat.geom::spatdim(X), f$r / sgcs_spacing(X))
  factor <- ifelse(mean > 0, 1 / stats::ppois(1, mean, lower.tail = FALSE), NA)
  sgcs_fv(f, "c", factor, theo = f$theo * factor)
}

#' @rdname palmstat-migration
#' @export
Tfun <- function(x, r = NULL, ...) {
  X <- sgcs_pattern(x)
  sgcs_fv(
    invoke(triplet_intensity, X, sgcs_arguments(X, r, ...)),
    "T",
    sgcs_factor(X),
    first = TRUE
  )
}

#' @rdname palmstat-migration
#' @export
Kfun <- function(x, r = NULL, ...) {
  X <- sgcs_pattern(x)
  arguments <- utils::modifyList(list(correction = "translate"), sgcs_arguments(X, r, ...))
  f <- sgcs_fv(invoke(ripley_k, X, arguments), "K", sgcs_factor(X), first = TRUE)
  with_column_order(f, c("K", "r", "theo"))
}

#' @rdname palmstat-migration
#' @export
Rfun <- function(x, r = NULL, correction = "border", scaled = FALSE, ...) {
  X <- sgcs_pattern(x)
  request <- request_of(clustering, X, sgcs_arguments(X, r, correction = correction, ...))
  f <- evaluate_fv(with_labels(with_parameters(request, method = "squared_degree"), name = "R"))
  factor <- if (check_flag(scaled, "scaled")) ifelse(f$theo > 0, 1 / f$theo, NA) else 1
  sgcs_fv(f, "R", factor, theo = f$theo * factor)
}

#' @rdname palmstat-migration
#' @export
morphoArea <- function(x, r = NULL, ...) {
  X <- sgcs_pattern(x)
  f <- invoke(morphology, X, sgcs_arguments(X, r, measure = "area", ...))
  covered <- suppressWarnings(
    empty_space(X, r = f$r, correction = "border", domain = list(...)[["domain"]]),
    classes = "palmstat_warning"
  )
  fractions <- list(AF2 = fv_values(f) * pi * (f$r / sgcs_spacing(X))^2, AF = fv_values(covered))
  sgcs_fv(f, "rAF", extras = fractions)
}

#' @rdname palmstat-migration
#' @export
morphoLength <- function(x, r = NULL, ...) {
  X <- sgcs_pattern(x)
  f <- invoke(morphology, X, sgcs_arguments(X, r, measure = "length", ...))
  sgcs_fv(f, "u", extras = list(U = fv_values(f) * 2 * pi * f$r / sgcs_spacing(X)^2))
}

# nolint end

# lcfstat hands its correction to `Kest()`, which has two that this package lacks.
check_lcfstat_correction <- function(correction) {
  nearest <- c(bord.modif = "border", rigid = "translate")
  for (name in intersect(correction, names(nearest))) {
    abort_argument(
      "correction", "cannot be ", quoted(name), ". Use ", quoted(nearest[[name]]),
      ", or pass `Kest(X, correction = ", quoted(name), ")` in place of the pattern."
    )
  }
}

limited_basis <- function(dim, limits, count) {
  if (!is.null(dim) && !is.null(limits)) {
    warn_passed_over("dim_lims", "`dim` sets the basis")
  }
  if (!is.null(dim) || is.null(limits)) {
    return(check_basis(dim, "dim"))
  }
  if (!is.numeric(limits) || length(limits) != 2 || !isTRUE(limits[1] <= limits[2])) {
    abort_argument("dim_lims", "must be two numbers, the smaller first.")
  }
  round(max(min(sqrt(count), limits[2]), limits[1], 4))
}

lcf_of_counts <- function(counts, r, rmax, basis) {
  if (!is.numeric(counts[["r"]]) || !is.numeric(counts[["pn"]])) {
    abort_argument("pp", "must have the numeric columns `r` and `pn`, if it is a data frame.")
  }
  if (is.null(basis)) {
    abort_argument(
      "dim", "is needed with a data frame. Use the square root of the number of points."
    )
  }
  curve <- data.frame(r = counts$r, theo = counts$r^2, empirical = counts$pn)
  lcf(spatstat.explore::fv(curve, valu = "empirical"), r = r, rmax = rmax, basis = basis)
}

sgcs_pattern <- function(x) {
  if (is.matrix(x) || is.data.frame(x)) {
    x <- boxed_pattern(x, NULL)
  } else if (is.list(x) && !is.object(x) && !is.null(x[["bbox"]])) {
    x <- boxed_pattern(x[["coord"]] %||% x[["x"]], x[["bbox"]])
  }
  check_pattern(x, "x")
  x
}

# `limits` has a column for each axis, and is by default the points' own.
boxed_pattern <- function(places, limits) {
  places <- if (is.data.frame(places)) as.matrix(places) else places
  is_table <- is.matrix(places) && is.numeric(places) && ncol(places) %in% 2:3
  if (!is_table || nrow(places) < 2 || !all(is.finite(places))) {
    abort_argument(
      "x", "must have two or three columns of finite coordinates, for two or more points."
    )
  }
  limits <- as.matrix(limits %||% apply(places, 2, range))
  check_limits_hold(limits, places)
  columns <- function(table) lapply(seq_len(ncol(table)), function(axis) unname(table[, axis]))
  make <- if (ncol(places) == 2) spatstat.geom::ppp else spatstat.geom::pp3
  do.call(make, c(columns(places), columns(limits)))
}

check_limits_hold <- function(limits, places) {
  is_box <- is.numeric(limits) && identical(dim(limits), c(2L, ncol(places)))
  if (!is_box || !isTRUE(all(t(places) >= limits[1, ], t(places) <= limits[2, ]))) {
    abort_argument("x", "must have a `bbox` that holds its points, with two limits for each axis.")
  }
}

# The side of the square or cube that holds one point on average.
sgcs_spacing <- function(X) {
  space <- describe_space(region_of(X), "x")
  (space$size / max(spatstat.geom::npoints(X), 1))^(1 / space$dim)
}

# Those for a wrapped function. SGCS's default is 50 distances, up to a third of the frame or the
# reach of 1,000 neighbours.
sgcs_arguments <- function(X, r, ...) {
  space <- describe_space(region_of(X), "x")
  crowded <- sgcs_spacing(X) * (1000 / ball_size(space$dim, 1))^(1 / space$dim)
  rmax <- check_length(list(...)[["rmax"]], "rmax", optional = TRUE)
  list(r = r %||% seq(0, rmax %||% min(space$sides / 3, crowded), length.out = 50), ...)
}

# SGCS divides a sum over pairs by n^2, where this package has n (n - 1).
sgcs_factor <- function(X) 1 - 1 / max(spatstat.geom::npoints(X), 1)

# `f` with its estimate multiplied by `factor` and renamed, before or after `theo`. The `extras` are
# further columns, which a plot leaves out.
sgcs_fv <- function(f, column, factor = 1, theo = f[["theo"]], first = FALSE, extras = NULL) {
  columns <- c(stats::setNames(list(theo, fv_values(f) * factor), c("theo", column)), extras)
  labels <- c("%s[pois](r)", "hat(%s)(r)", paste0(names(extras), "(r)", recycle0 = TRUE))
  descriptions <- c("theoretical Poisson %s", "estimate of %s", sgcs_extras[names(extras)])
  shown <- if (is.null(theo)) {
    2
  } else if (first) {
    2:1
  } else {
    1:2
  }
  kept <- c(shown, 2 + seq_along(extras))
  result <- fv_like(f, columns[kept], labels[kept], unname(descriptions[kept]))
  spatstat.explore::fvnames(result, ".y") <- column
  spatstat.explore::fvnames(result, ".") <- rev(names(columns)[shown])
  result
}

sgcs_extras <- c(
  AF2 = "area fraction, from the points' parts",
  AF = "area fraction, from the empty-space function",
  U = "boundary length in a unit of area"
)
