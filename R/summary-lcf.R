#' Local correlation function
#'
#' The LCF measures clustering at each distance on a fixed scale: 1 is as clustered as can be, 0 is
#' complete spatial randomness, and -1 is as dispersed as can be. Unlike K it does not grow with the
#' window or the density of clusters, so it can be compared between samples.
#'
#' With \eqn{N(r)} the mean number of neighbours within \eqn{r}, in \eqn{d} dimensions,
#' \deqn{LCF(r) = 2 \cdot 2^{-r N'(r) / (d N(r))} - 1,}
#' and -1 where \eqn{N(r) = 0}. It is positive where neighbours are added more slowly than area: it
#' peaks near the diameter of clusters, and is 1 where no pairs are added at all. It is negative
#' where they are added faster, as just beyond a hard core or at the distance between clusters. At
#' small distances few pairs are counted and the curve is noisy; [mc_envelope()] shows how much.
#'
#' The corrections are those of [ripley_k()], with isotropic as the best.
#'
#' @section Which method:
#' * `"spline"` is the paper's estimator: use it to compare with published values. It fits an
#'   increasing cubic spline to K at 513 distances, with its smoothing chosen by generalised
#'   cross-validation, and takes the exact derivative. Its default basis is too small for the steps
#'   of a lattice, which needs a larger `basis`, such as 60, or the likelihood method.
#' * `"likelihood"` is the more accurate, most of all near randomness and for large patterns, and
#'   has nothing to tune: use it in new work. It smooths the counts of pairs in rings.
#'   It keeps a hard core sharp, and so any gap in the pair distances that is wider than a
#'   twentieth of the range; shorter gaps, such as rounded coordinates leave, are smoothed over. Its
#'   global tests are more powerful than the spline's too. [palmstat-likelihood] defines it in
#'   full.
#' * `"ratio"` fits nothing: it is \eqn{2 (N(r) / N(hr))^p - 1} with \eqn{p = \log 2 / (d \log h)},
#'   an average of the LCF from \eqn{r} to \eqn{hr}.
#'
#' The fits cover the distances up to `rmax` if it is given, and otherwise up to the larger of its
#' default and `max(r)`; the LCF is `NA` beyond. Simulations in `envelope()` use the data's range.
#'
#' @section From a K function:
#' `X` may be an `fv` that holds any K-like curve, from `Kinhom()` or `pool()` for example. Its
#' preferred column is used, or those that `correction` names, with the spline or the ratio. The
#' dimension is read from its `theo` column.
#'
#' @inheritParams ripley_k
#' @inheritSection ripley_k Uneven intensity
#' @param X A point pattern (`ppp` or `pp3`) or, for `lcf()`, an `fv` that holds a K function.
#' @param rmax The largest distance of the fit, and of the result if `r` is not given.
#' @param method `"spline"`, `"likelihood"` or `"ratio"`.
#' @param basis For `"spline"`, the number of B-splines. By default it is the square root of the
#'   number of points (of the geometric mean of the two counts, for types). It is held between 4 and
#'   half the number of distances at which K is positive.
#' @param h For `"ratio"`, the factor between the two distances.
#' @return An [spatstat.explore::fv] with columns `r`, `theo` and one per correction. It plots on
#'   \eqn{[-1, 1]}.
#' @references Martynova, E. and Textor, J. (2024). A uniformly bounded correlation function for
#'   spatial point patterns. *Proceedings of KDD '24*. \doi{10.1145/3637528.3671891}
#' @seealso [lcf_auc()] for one number per pattern, and [lcf_local()] for one per point.
#' @examples
#' plot(lcf(redwood))
#' plot(lcf(bei, method = "likelihood"))
#' plot(lcf_cross(lansing, "hickory", "maple"))
#' plot(lcf(Kinhom(japanesepines, correction = "isotropic"), basis = 8))
#'
#' # Near r = 0 the LCF is mostly noise, which would widen spatstat's global band to all of [-1, 1].
#' # Leave those distances out with `ginterval`, and in its tests with `rinterval`.
#' later <- c(0.05, 0.25)
#' plot(envelope(redwood, lcf, global = TRUE, ginterval = later, nsim = 19, verbose = FALSE))
#' mad.test(redwood, lcf, rinterval = later, nsim = 19, verbose = FALSE)
#' @export
lcf <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  method = "spline",
  basis = NULL,
  h = sqrt(2),
  lambda = NULL,
  sigma = NULL
) {
  if (inherits(X, "fv")) {
    check_dots(list(..., domain = domain, lambda = lambda, sigma = sigma), cures = curve_cures)
    return(lcf_of_curve(X, r, rmax, correction, method, basis, h))
  }
  evaluate_fv(lcf_request(environment()))
}

lcf_request <- function(given) {
  request <- new_request(given, pair_corrections)
  as_lcf(request, given, second_order)
}

#' @rdname lcf
#' @export
lcf_cross <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  method = "spline",
  basis = NULL,
  h = sqrt(2),
  lambda = NULL,
  sigma = NULL,
  type = NULL
) {
  evaluate_fv(lcf_cross_request(environment()))
}

lcf_cross_request <- function(given) {
  request <- typed_request(given, cross = TRUE)
  as_lcf(request, given, second_order)
}

#' @rdname lcf
#' @export
lcf_dot <- function(
  X,
  i = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  method = "spline",
  basis = NULL,
  h = sqrt(2),
  lambda = NULL,
  sigma = NULL,
  type = NULL
) {
  evaluate_fv(lcf_dot_request(environment()))
}

lcf_dot_request <- function(given) {
  request <- typed_request(given, cross = FALSE)
  as_lcf(request, given, second_order)
}

# `with_pairs` gives the request its distances and its weights.
as_lcf <- function(request, given, with_pairs) {
  kind <- check_choice(given$method, "method", c("spline", "likelihood", "ratio"))
  request <- with_pairs(request, given, is_fitted = kind != "ratio")
  fit_range <- lcf_fit_range(request)
  basis <- check_basis(given$basis)
  h <- check_factor(given$h)
  warn_if_method_is_other(kind, basis, h)
  method <- switch(
    kind,
    spline = list(kind = kind, fit_range = fit_range, basis = basis),
    likelihood = list(kind = kind, fit_range = fit_range),
    ratio = list(kind = kind, h = h)
  )
  request <- with_statistic(request, "lcf", method = method)
  # `envelope()` passes what is in `conserve` to its simulations.
  request <- with_attributes(request, conserve = list(fit_range = fit_range), class = lcf_class)
  request <- with_attributes(request, safe_rmin = request_safe_rmin(request))
  request <- with_attributes(request, window_size = measured_size(request))
  request <- with_attributes(request, dimension = as.double(request$space$dim))
  request <- with_curve_traits(request, "LCF")
  with_labels(request, name = "LCF")
}

# K is fitted up to this distance. A short `r` does not shorten it, so that the value at a distance
# does not depend on which others are asked for.
lcf_fit_range <- function(request) {
  conserved <- check_length(request$given$dots[["fit_range"]], "fit_range", optional = TRUE)
  distances <- request$distances
  farthest <- max(distances$default_rmax, request_distances(request))
  fit_range <- conserved %||% distances$rmax %||% farthest
  diagonal <- sqrt(sum(request$space$sides^2))
  if (!request_traits(request)$is_scaled && fit_range > 2 * diagonal) {
    warn(
      "range", "`r` or `rmax` reaches far beyond the window, where the LCF is NA. Check its unit."
    )
    return(diagonal)
  }
  fit_range
}

#' @export
plot.palmstat_lcf <- function(x, fmla, ..., ylim = NULL, main = NULL) {
  # An envelope has a better title than its name.
  main <- main %||% if (!inherits(x, "mc_envelope")) deparse1(substitute(x))
  formula <- if (!missing(fmla)) fmla
  more <- list(...)
  # lcfstat's method takes `ylim` and then `main` by position.
  if (is.numeric(formula)) {
    ylim <- formula
    formula <- NULL
    if (identical(argument_names(more)[1], "")) {
      main <- more[[1]]
      more <- more[-1]
    }
  }
  # A formula may transform the values, so it gets spatstat's own limits.
  if (is.null(formula) && holds_lcf(x) && !isTRUE(grepl("y", more[["log"]]))) {
    ylim <- ylim %||% c(-1, 1)
  }
  class(x) <- setdiff(class(x), "palmstat_lcf")
  formula <- with_own_variables(formula, x, parent.frame())
  do.call(
    plot,
    c(list(x, formula, ylim = ylim), if (!is.null(main)) list(main = main), more),
    quote = TRUE
  )
}

# `deriv()` and assignment keep the class, though the values are no longer an LCF.
holds_lcf <- function(f) {
  # They change the label of the axis, but not the curve's name.
  is_untransformed <- startsWith(summary_name(f), result_name(f) %||% "")
  shown <- as.data.frame(f)[spatstat.explore::fvnames(f, ".")]
  is_untransformed && is_within_bounds(unlist(shown), result_traits(f)$bounds)
}

is_within_bounds <- function(values, bounds) {
  !is.null(bounds) && all(values >= bounds[1] & values <= bounds[2], na.rm = TRUE)
}
