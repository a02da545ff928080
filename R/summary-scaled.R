#' Locally scaled summaries
#'
#' Where points are closer together because they are denser, as in a sintered filter or a growing
#' tissue, these summaries measure distance in units of the local spacing \eqn{\lambda^{-1/d}}. A
#' pattern that is the same everywhere but for its scale then has one curve everywhere.
#'
#' Each is its unscaled relative with scaled distances and unit intensity. For example
#' \deqn{K^*(r) = \frac{1}{n} \sum_{i \ne j} e_{ij} 1(d^*_{ij} \le r),}
#' where the edge weights come from the unscaled geometry, and the border and Kaplan-Meier
#' corrections use the scaled distance to the boundary. `scaled_nn()` takes each point's smallest
#' scaled distance, which need not lead to its nearest point, and `scaled_empty_space()` weights its
#' test locations by the intensity. Read the curves as the unscaled ones; `theo` is that of a
#' Poisson process of unit intensity, and `r` has no unit.
#'
#' With one number as `lambda` these are the scale-invariant summaries of a stationary pattern:
#' \eqn{K^*(r) = \lambda K(r / \lambda^{1/d})} and \eqn{D^*(r) = D(r / \lambda^{1/d})}.
#'
#' The corrections are those of the unscaled summaries, with two exceptions: the distance
#' distributions have no Hanisch correction, and the periodic one needs `metric = "mean"` or a
#' constant intensity.
#'
#' @section The intensity:
#' The default is a Gaussian kernel estimate with edge correction, whose standard deviation is an
#' eighth of the frame's shortest side. `lambda = "kernel"` takes any `sigma`, and with
#' `metric = "mean"` leaves each point out of its own intensity; the integral runs over the surface
#' of all the points. Both are made anew for every simulation of an envelope. An intensity that you
#' give stays fixed, so the result has the attribute `dangerous`, and spatstat's `envelope()` warns
#' if it was estimated from the same data.
#'
#' The integral interpolates linearly between the pixel centres of an image. It is right to 0.1%, or
#' to 1% where the image jumps from pixel to pixel. A function or model is
#' first tabulated on a grid fine enough for an error of 0.1%, with a warning if none is. A segment
#' that crosses a hole or leaves the window goes straight on, and uses the intensity there: the
#' kernel estimate's or the function's own value or, where that is undefined, the nearest
#' defined one.
#'
#' @inheritParams palmstat-arguments
#' @inheritParams lcf
#' @inheritParams nn_distribution
#' @param X A point pattern: a `ppp` in a rectangle, polygon or mask, or a `pp3`.
#' @param lambda The intensity: `"kernel"`, one number, values at the points, an image, a function
#'   of the coordinates or a fitted model. By default, a kernel estimate.
#' @param rmax The largest scaled distance, if `r` is not given: by default 2.5.
#' @param metric `"integral"` integrates \eqn{\lambda^{1/d}} along the segment between two points.
#'   `"mean"` multiplies its length by the mean at its ends, as [spatstat.explore::Kscaled()] does,
#'   and needs the intensity only at the points.
#' @param bw The kernel's standard deviation, in scaled units. Stoyan's rule is the default.
#' @inherit ripley_k return
#' @references Hahn, U., Jensen, E. B. V., van Lieshout, M. N. M. and Nielsen, L. S. (2003).
#'   Inhomogeneous spatial point processes by location-dependent scaling. *Advances in Applied
#'   Probability* 35, 319-336.
#' @seealso [scaled_compare()] to check that one curve fits all parts of the window.
#' @examples
#' plot(scaled_l(bronzefilter), . - r ~ r)
#' plot(scaled_nn(bronzefilter))
#' plot(scaled_pcf(cells, lambda = intensity(cells)))
#' @export
scaled_k <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral"
) {
  evaluate_fv(scaled_k_request(environment()))
}

scaled_k_request <- function(given) {
  request <- new_request(given, pair_corrections)
  as_k(scaled_curve(request, given))
}

#' @rdname scaled_k
#' @export
scaled_l <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral"
) {
  evaluate_fv(scaled_l_request(environment()))
}

scaled_l_request <- function(given) {
  request <- new_request(given, pair_corrections)
  as_l(scaled_curve(request, given))
}

#' @rdname scaled_k
#' @export
scaled_pcf <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral",
  bw = NULL
) {
  evaluate_fv(scaled_pcf_request(environment()))
}

scaled_pcf_request <- function(given) as_g(scaled_curve(g_request(given), given), given$bw)

#' @rdname scaled_k
#' @export
scaled_lcf <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral",
  method = "spline",
  basis = NULL,
  h = sqrt(2)
) {
  evaluate_fv(scaled_lcf_request(environment()))
}

scaled_lcf_request <- function(given) {
  request <- new_request(given, pair_corrections)
  as_lcf(request, given, scaled_curve)
}

#' @rdname scaled_k
#' @export
scaled_nn <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral",
  k = 1
) {
  evaluate_fv(scaled_nn_request(environment()))
}

scaled_nn_request <- function(given) {
  request <- new_request(given, setdiff(distance_corrections, "han"))
  request <- scaled_curve(request, given)
  request <- with_statistic(request, "nearest_neighbour", k = check_order(given$k))
  with_labels(request, name = "D")
}

#' @rdname scaled_k
#' @export
scaled_empty_space <- function(
  X,
  lambda = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral"
) {
  evaluate_fv(scaled_empty_space_request(environment()))
}

scaled_empty_space_request <- function(given) {
  request <- new_request(given, setdiff(distance_corrections, "han"))
  request <- scaled_curve(request, given, everywhere = TRUE)
  request <- with_statistic(request, "empty_space")
  with_labels(request, name = "F")
}

#' Each point's scaled K
#'
#' One point's term of [scaled_k()]: its edge-corrected number of neighbours within the scaled
#' distance \eqn{r}. Under local scaling its mean is the same everywhere, so a trend in it shows
#' where the intensity or the model is wrong.
#'
#' @inheritParams scaled_k
#' @param r One scaled distance.
#' @param correction One of the corrections of [scaled_k()].
#' @return The points of the domain, marked with their values.
#' @inherit scaled_k references
#' @examples
#' plot(Smooth(scaled_local(bronzefilter, r = 1.5), sigma = 1))
#' @export
scaled_local <- function(
  X,
  lambda = NULL,
  r,
  ...,
  correction = "best",
  domain = NULL,
  sigma = NULL,
  metric = "integral"
) {
  request <- new_request(environment(), pair_corrections, aliases = NULL)
  check_one_correction(request)
  request <- with_statistic(request, "local_k", r = check_length(r, "r"))
  request <- with_scaling(request, lambda, sigma, metric)
  marked_centres(request, evaluate_columns(request)$value)
}

# Scaled distances have no unit. The default of 2.5 holds about 20 neighbours in the plane.
scaled_curve <- function(request, given, is_fitted = FALSE, everywhere = FALSE) {
  request <- with_distances(request, given, default_rmax = 2.5, is_fitted = is_fitted)
  request <- with_scaling(request, given$lambda, given$sigma, given$metric, everywhere)
  note <- if (is_kernel(request$intensity$lambda)) ", scaled by a kernel estimate of intensity"
  with_labels(request, subscript = quote(scaled), units = NULL, note = note)
}

# `everywhere` says that the summary needs the intensity away from the points, whatever the metric.
with_scaling <- function(request, lambda, sigma, metric, everywhere = FALSE) {
  metric <- check_choice(metric, "metric", c("integral", "mean"))
  if (is.null(lambda) || is_kernel(lambda)) {
    is_default <- is.null(lambda) && is.null(sigma)
    request$intensity <- list(lambda = "kernel", sigma = check_sigma(sigma, request$space))
    intensity <- if (is_default) {
      list(kind = "smoothed")
    } else {
      describe_kernel(request$intensity$sigma)
    }
  } else {
    check_no_sigma(sigma)
    request$intensity <- list(lambda = lambda)
    intensity <- describe_intensity(lambda, request, surface = everywhere || metric == "integral")
    request <- with_intensity_constraints(request, lambda, intensity)
    check_intensity_total(lambda, intensity, request)
  }
  is_integrated <- metric == "integral" && intensity$kind != "constant"
  if (intensity$kind == "points" && (everywhere || is_integrated)) {
    abort_argument(
      "lambda", "is known only at the points, but is needed between them. Give an image, a ",
      "function or a fitted model", if (!everywhere) ", or use `metric = \"mean\"`", "."
    )
  }
  if (is_integrated) {
    request <- without_periodic(request)
  }
  weighting <- list(kind = "scaled", metric = metric, intensity = intensity)
  with_traits(
    with_parameters(request, weighting = weighting),
    has_intensity = TRUE,
    is_scaled = TRUE
  )
}

# A line that wraps around the frame has no integral. "all" means those corrections that apply.
without_periodic <- function(request) {
  corrections <- request$summary$corrections
  if ("per" %in% corrections && !"all" %in% request$given$correction) {
    abort_argument(
      "correction", "can be \"periodic\" only with `metric = \"mean\"` or one number as `lambda`."
    )
  }
  request$summary$corrections <- setdiff(corrections, "per")
  request
}
