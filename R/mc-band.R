#' Confidence band for K, L, g or the LCF
#'
#' Shows how uncertain an estimate is. At each distance, the band holds the process's true value
#' with about the probability `level`. The process must be the same all over the window.
#'
#' @section A band is not an envelope:
#' An envelope lies around a *null model*. It shows where that model's curves fall, and tests
#' whether the data could be one of them: see [mc_envelope()]. A band lies around the *estimate*,
#' and assumes no model. Use it to say how strong the clustering is, and how well that is known.
#'
#' The band holds for one distance at a time. Somewhere along the curve it will often miss the
#' truth, so a band that leaves the Poisson value somewhere is no finding. For a test use
#' [mc_test()].
#'
#' @section Method:
#' The window is cut into 16 compact blocks of equal size, and the curve is estimated again without
#' each in turn. The spread of those curves gives the jackknife's standard error, and Student's t
#' the limits. For K, L and g they are taken on a log scale. For the LCF they are kept within
#' \eqn{[-1, 1]}.
#'
#' Leaving out a block removes its points, its area, and the pairs whose first point lies in it.
#' Many pairs cross the borders between blocks, which would make the band far too wide where points
#' have many neighbours. To measure that effect and take it out, we also count the neighbours of an
#' even lattice of places.
#'
#' The blocks must be nearly independent, so they must be wide beside `r` and beside any clusters.
#' The band ends where the first fails. For the second, the window should hold some dozens of
#' clusters. A trend in the intensity biases the estimate itself, and no band can allow for that.
#'
#' In a hull that was guessed from the points, the limits come from the points inside it.
#'
#' The limits always come from the isotropic estimate. For the likelihood LCF they come from the
#' spline, since the likelihood smooths too much for a band around it to hold the truth. In both
#' cases `obs` is the estimate that you asked for, and the band is widened to hold it. Where no pair
#' is close enough there is no band, and the limits are `NA`.
#'
#' @inheritParams palmstat-arguments
#' @param fun [ripley_k()], [ripley_l()], [pair_correlation()] or [lcf()], or the cross or dot form
#'   of one.
#' @param ... Arguments for `fun`, such as `rmax`, `i` and `j`, but not `lambda` or `domain`.
#'   For `plot()`, arguments of [spatstat.explore::plot.fv()].
#' @param x A result of `confidence_band()`.
#' @param fmla A plot formula, such as `. - r ~ r`.
#' @param level The confidence level.
#' @return An [spatstat.explore::fv] with the estimate `obs`, the Poisson value `theo`, and the
#'   limits `lo` and `hi`.
#' @examples
#' plot(confidence_band(longleaf))
#' plot(confidence_band(amacrine, ripley_l_cross, i = "on", j = "off"), . - r ~ r)
#' @export
confidence_band <- function(X, fun = lcf, ..., level = 0.95) {
  check_pattern(X)
  fun <- check_function(fun, "fun", parent.frame())
  level <- check_number(level, "level", above = 0, max = 0.9999)
  request <- request_of(fun, X, list(...))
  check_has_band(request)
  warn_if_corrections_are_spare(native_summary(request))

  inner <- without_hull_points(X)
  has_all_points <- spatstat.geom::npoints(inner) == request$count
  blocked <- jackknife_request(request)
  if (!has_all_points) {
    blocked[c("X", "count", "pattern")] <- request_of(fun, inner, list(...))[
      c("X", "count", "pattern")
    ]
  }
  reply <- evaluate(blocked)
  limits <- band_limits(reply$estimates$iso, level, request_traits(request)$bounds)
  limits <- cut_at_blocks(limits, request)
  estimator <- function(summary) list(summary$corrections[1], summary$parameters[["method"]])
  is_as_asked <- identical(estimator(blocked$summary), estimator(request$summary))
  if (!is_as_asked) {
    is_spline <- identical(blocked$summary$parameters[["method"]]$kind, "spline")
    inform(
      "band", "The limits are those of the isotropic ", if (is_spline) "spline ", "estimate, ",
      "widened to hold the one that was asked for."
    )
  }
  if (!has_all_points || !is_as_asked) {
    reply <- evaluate(request)
  }
  values <- lapply(reply$estimates[1], `[[`, "value")
  f <- new_fv(request_distances(request), values, reply$theo, request$labels)
  attr(f, "traits") <- kept_traits(request$traits, request$labels$name)
  band <- paste0(format(100 * level), "%% confidence limit")
  result <- banded_fv(f, pmin(limits$lo, values[[1]]), pmax(limits$hi, values[[1]]), band = band)
  structure(result, class = c("confidence_band", class(result)), level = level)
}

#' @rdname confidence_band
#' @export
plot.confidence_band <- function(x, fmla, ...) {
  if (!all(c("obs", "lo", "hi") %in% names(x)) || is.null(attr(x, "level"))) {
    return(NextMethod())
  }
  formula <- if (!missing(fmla)) with_own_variables(fmla, x, parent.frame())
  band <- paste0(format(100 * attr(x, "level")), "% pointwise confidence band")
  plot_banded(x, formula, list(main = ""), band, ...)
}

# A band must be centred on an estimate with little bias. The likelihood LCF smooths a hard core
# away.
jackknife_request <- function(request) {
  method <- request$summary$parameters[["method"]]
  if (identical(method$kind, "likelihood")) {
    spline <- list(kind = "spline", fit_range = method$fit_range, basis = NULL)
    request <- with_parameters(request, method = spline)
  }
  request$summary$corrections <- "iso"
  with_statistic(request, "jackknife", of = request$summary$statistic)
}

check_has_band <- function(request) {
  if (is.null(request) || !request$constraints$has_band) {
    abort_argument(
      "fun",
      "must be `ripley_k`, `ripley_l`, `pair_correlation` or `lcf`, or the cross or dot form ",
      "of one, and not a function that calls it. For any other summary, `mc_envelope()` shows ",
      "what a null model gives."
    )
  }
  if (request_traits(request)$has_intensity) {
    abort_argument(
      "lambda", "cannot be used, since a band needs blocks that are alike. Take a part of the ",
      "window where the intensity is even, or test with `mc_envelope()`."
    )
  }
  if (!is.null(request$region$domain)) {
    abort_argument("domain", "cannot be used for a band. Take that part of the pattern, as `X[W]`.")
  }
}

# Beyond the side of a square or cube as large as two of the 16 blocks, most pairs join different
# blocks.
cut_at_blocks <- function(limits, request) {
  most <- (request$space$size / 8)^(1 / request$space$dim)
  if (max(request_distances(request)) > most) {
    warn(
      "blocks", "The window is too small for its blocks to be independent beyond r = ",
      signif(most, 2), ", so the band ends there."
    )
  }
  lapply(limits, replace, request_distances(request) > most, NA)
}

# From a `value` and its standard `error`. A summary without `bounds` is positive.
band_limits <- function(estimate, level, bounds) {
  value <- estimate$value
  margin <- stats::qt((1 + level) / 2, estimate$freedom) * estimate$error
  # Without any pair all blocks agree, which says nothing of the error.
  margin[value %in% (bounds[1] %||% 0)] <- NA
  if (is.null(bounds)) {
    list(lo = value * exp(-margin / value), hi = value * exp(margin / value))
  } else {
    list(lo = pmax(value - margin, bounds[1]), hi = pmin(value + margin, bounds[2]))
  }
}
