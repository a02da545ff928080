#' Pair correlation function
#'
#' \eqn{g(r)} is the density of other points at distance \eqn{r} from a typical point, relative to
#' that under complete spatial randomness. It is above 1 at distances where pairs are common, and
#' below 1 where they are rare.
#'
#' The estimate smooths the edge-weighted pair distances with the Epanechnikov kernel \eqn{k}:
#' \deqn{\hat g(r) = \frac{|W|}{2 \pi r n(n-1)} \sum_{i \ne j} e_{ij} k(r - d_{ij})}
#' in the plane, as in `pcf(divisor = "r")`. The sum is exact, not binned. It is `NA` at 0, and too
#' high below the kernel's half-width, which is `sqrt(5) * bw`.
#'
#' `pair_correlation_cross()` is the density of points of type `j` around those of type `i`, as in
#' `pcfcross()`. It divides by \eqn{n_i n_j}, or for one type by \eqn{n_i (n_i - 1)}.
#'
#' The corrections are isotropic (best), translation, Hanisch, periodic and none.
#'
#' @inheritParams ripley_k
#' @param bw The kernel's standard deviation. By default the half-width follows Stoyan's rule:
#'   \eqn{0.15 \lambda^{-1/2}} in the plane, and \eqn{0.26 \lambda^{-1/3}} in space. For types,
#'   \eqn{\lambda} is the intensity of `j`, so give `bw` to smooth all pairs of types alike.
#' @inherit ripley_k return
#' @references Stoyan, D. and Stoyan, H. (1994). *Fractals, Random Shapes and Point Fields*. Wiley.
#' @seealso [lcf()], a bounded relative: \eqn{LCF = 2 \cdot 2^{-\pi r^2 g / K} - 1}.
#' @examples
#' plot(pair_correlation(swedishpines))
#' plot(pair_correlation_cross(amacrine, "on", "off"))
#' @export
pair_correlation <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  bw = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE
) {
  evaluate_fv(pair_correlation_request(environment()))
}

pair_correlation_request <- function(given) {
  request <- second_order(g_request(given), given)
  as_g(with_ratio(request, given$ratio), given$bw)
}

#' @rdname pair_correlation
#' @export
pair_correlation_cross <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  bw = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE,
  type = NULL
) {
  evaluate_fv(pair_correlation_cross_request(environment()))
}

pair_correlation_cross_request <- function(given) {
  request <- second_order(g_request(given, typed_request, cross = TRUE), given)
  as_g(with_ratio(request, given$ratio), given$bw)
}

# `start` makes the request, with any further arguments. A kernel has no border correction.
g_request <- function(given, start = new_request, ...) {
  dots <- dots_of(given)
  if (!all(dots[["zerocor"]] %in% c("best", "none"))) {
    abort_argument("zerocor", "must be \"none\": the bias near 0 is not corrected. Or use `pcf()`.")
  }
  refuse_foreign(dots, refusal("h", "Give the kernel's half-width h as `bw = h / sqrt(5)`."))
  start(given, offers = setdiff(pair_corrections, "border"), ...)
}

as_g <- function(request, bw) with_labels(with_kernel(request, "pair_correlation", bw), name = "g")

# For a `statistic` that smooths over the pairs' distances, and is 1 if nothing is going on.
with_kernel <- function(request, statistic, bw) {
  request <- with_statistic(request, statistic, bw = check_length(bw, "bw", optional = TRUE))
  # The Epanechnikov kernel's half-width is sqrt(5) standard deviations.
  request <- with_band(request, "bw", sqrt(5))
  with_curve_traits(request, "g")
}
