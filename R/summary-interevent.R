#' Distribution of inter-event distances
#'
#' \eqn{H(r)} is the share of all pairs of points that are at most \eqn{r} apart. It makes no edge
#' correction, and is compared with \eqn{H_0(r)}, the same chance for two uniform points in this
#' window, over all distances up to the window's diameter. An excess at small distances means
#' clustering, and a deficit regularity.
#'
#' Most of the variance of H comes from how many points happen to lie near the boundary. The
#' projected estimate removes that part:
#' \deqn{H(r) + 2 H_0(r) - \frac{2}{n |W|} \sum_i |b(x_i, r) \cap W|.}
#' Under complete spatial randomness it is unbiased, and its variance falls as \eqn{1/n^2} instead
#' of \eqn{1/n}. The overlaps of discs and balls with the window are exact. \eqn{H_0} has a closed
#' form in rectangles, and is integrated numerically in other windows, to about 1e-6.
#'
#' The paper's two plots are `plot(H, . ~ theo)` and `plot(H, . - theo ~ theo)`. The same formulas
#' work on an envelope.
#'
#' @inheritParams palmstat-arguments
#' @param rmax The largest distance, if `r` is not given. By default, the window's diameter: all
#'   pairs are then counted, up to the limit in [palmstat-options].
#' @param correction Only `"none"`.
#' @param projected Whether to give the projected estimate.
#' @return An [spatstat.explore::fv] with the columns `r`, `theo` (\eqn{H_0}) and `un`.
#' @references Collins, L. B., Pluzhnikov, A. and Stein, M. L. (1994). Improvement of inter-event
#'   distance tests of randomness in spatial point processes. Technical report, Department of
#'   Statistics, University of Chicago.
#' @seealso [interevent_test()]
#' @examples
#' plot(interevent(cells), . ~ theo)
#' plot(mc_envelope(redwood, interevent, nsim = 99), . - theo ~ theo)
#' @export
interevent <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  projected = TRUE
) {
  evaluate_fv(interevent_request(environment()))
}

interevent_request <- function(given) {
  request <- new_request(given, "un")
  request <- with_distances(request, given, window_diameter(request$space))
  projected <- check_flag(given$projected, "projected")
  request <- with_statistic(request, "interevent", projected = projected)
  with_labels(request, name = "H", note = if (projected) ", projected")
}

window_diameter <- function(space) {
  if (space$is_cuboid) {
    return(sqrt(sum(space$sides^2)))
  }
  rings <- run_core(core_rings, space$window)
  x <- unlist(lapply(rings, `[[`, "x"))
  y <- unlist(lapply(rings, `[[`, "y"))
  # The farthest vertices lie on the hull. `chull()` needs coordinates of the order of 1.
  hull <- grDevices::chull((x - x[1]) / space$sides[1], (y - y[1]) / space$sides[2])
  x <- x[hull]
  y <- y[hull]
  sqrt(max(vapply(seq_along(x), function(k) max((x - x[k])^2 + (y - y[k])^2), 0)))
}
