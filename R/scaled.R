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
#' eighth of the frame's shortest side. It is made anew for every simulation of an envelope. An
#' intensity that you give is not, so the result has the attribute `dangerous`, and spatstat's
#' `envelope()` warns if it was estimated from the same data.
#'
#' The integral interpolates linearly between the pixel centres of an image. A function or model is
#' first tabulated on a grid fine enough for an error of 0.1%, with a warning if none is. A segment
#' that crosses a hole or leaves the window goes straight on, and uses the intensity there: the
#' kernel estimate's or the function's own value or, where that is undefined, the nearest
#' defined one.
#'
#' @inheritParams palmstat-arguments
#' @inheritParams lcf
#' @inheritParams nn_distribution
#' @param X A point pattern: a `ppp` in a rectangle, polygon or mask, or a `pp3`.
#' @param lambda The intensity: one number, values at the points, an image, a function of the
#'   coordinates or a fitted model. By default, a kernel estimate.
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
  metric = "integral"
) {
  request <- new_request(X, list(...), correction, domain, pair_corrections)
  finish_k(with_scaling(request, r, rmax, lambda, metric), ratio = FALSE)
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
  metric = "integral"
) {
  request <- new_request(X, list(...), correction, domain, pair_corrections)
  finish(with_scaling(request, r, rmax, lambda, metric), "L")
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
  metric = "integral",
  bw = NULL
) {
  request <- g_request(X, list(...), correction, domain)
  bw <- check_length(bw, "bw", optional = TRUE)
  finish(with_scaling(request, r, rmax, lambda, metric), "g", bw = bw)
}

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
  metric = "integral",
  method = "spline",
  basis = NULL,
  h = sqrt(2)
) {
  request <- new_request(X, list(...), correction, domain, pair_corrections)
  finish_lcf(with_scaling(request, r, rmax, lambda, metric), method, basis, h)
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
  metric = "integral",
  k = 1
) {
  request <- new_request(X, list(...), correction, domain, setdiff(distance_corrections, "han"))
  finish(with_scaling(request, r, rmax, lambda, metric), "D", k = check_order(k))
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
  metric = "integral"
) {
  request <- new_request(X, list(...), correction, domain, setdiff(distance_corrections, "han"))
  finish(with_scaling(request, r, rmax, lambda, metric, everywhere = TRUE), "F")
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
  metric = "integral"
) {
  request <- new_request(X, list(...), correction, domain, pair_corrections, aliases = NULL)
  check_one_correction(request)
  request <- with_scaling(request, check_length(r, "r"), NULL, lambda, metric)
  request$distance_argument <- NULL
  marked_centres(request, evaluate(describe(request, statistic = "local_K"))$estimates[[1]])
}

# `everywhere` says that the summary needs the intensity away from the points, whatever the metric.
with_scaling <- function(request, r, rmax, lambda, metric, everywhere = FALSE) {
  metric <- check_choice(metric, "metric", c("integral", "mean"))
  request <- with_distances(describe(request, metric = metric), r, rmax, 2.5)
  if (is.null(lambda)) {
    request <- describe(request, lambda = list(kind = "kernel"))
    request$note <- ", scaled by a kernel estimate of intensity"
  } else {
    request <- set_intensity(
      request,
      "lambda",
      lambda,
      surface = everywhere || metric == "integral"
    )
  }
  request <- check_scaling(request, everywhere)
  request$subscript <- quote(scaled)
  request$space$units <- NULL
  request
}

check_scaling <- function(request, everywhere) {
  kind <- request$description$lambda$kind
  integrated <- request$description$metric == "integral" && kind != "constant"
  if (kind == "points" && (everywhere || integrated)) {
    abort_argument(
      "lambda", "is known only at the points, but is needed between them. Give an image, a ",
      "function or a fitted model", if (!everywhere) ", or use `metric = \"mean\"`", "."
    )
  }
  corrections <- request$description$corrections
  if (integrated && "per" %in% corrections && !"all" %in% request$correction) {
    abort_argument(
      "correction", "can be \"periodic\" only with `metric = \"mean\"` or one number as `lambda`."
    )
  }
  describe(request, corrections = setdiff(corrections, if (integrated) "per"))
}
