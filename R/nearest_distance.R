#' Nearest-neighbour, empty-space and J functions
#'
#' `nn_distribution()` is the distribution \eqn{D_k(r)} of the distance from a typical point to its
#' \eqn{k}-th nearest neighbour (spatstat's G). `empty_space()` is the distribution \eqn{F(r)} of
#' the distance from a fixed location to the nearest point. `j_function()` is
#' \eqn{J = (1 - D_1) / (1 - F)}, where \eqn{F < 1}.
#'
#' Under complete spatial randomness \eqn{D_1 = F = 1 - \exp(-m)}, where \eqn{m} is the expected
#' number of points within \eqn{r}, and \eqn{J = 1}. Clustering raises D and lowers F and J;
#' regularity does the opposite. J is noisy where F is near 1, so its plot stops before that.
#'
#' F is measured from an even lattice of test locations, two for each point and at least 4,181, so
#' its resolution follows the spacing of the points.
#'
#' The corrections are Kaplan-Meier (best), Hanisch, border and none. None of them bins the
#' distances, so they differ a little from [spatstat.explore::Gest()]. The Hanisch estimate is
#' divided by the total weight at all distances, not only at those up to `max(r)`.
#'
#' @inheritParams palmstat-arguments
#' @param k Which neighbour.
#' @inherit ripley_k return
#' @references Baddeley, A. and Gill, R. D. (1997). Kaplan-Meier estimators of distance
#'   distributions for spatial point processes. *Annals of Statistics* 25, 263-292.
#'
#'   van Lieshout, M. N. M. and Baddeley, A. J. (1996). A nonparametric measure of spatial
#'   interaction in point patterns. *Statistica Neerlandica* 50, 344-361.
#' @examples
#' plot(nn_distribution(cells))
#' plot(nn_distribution(bei, k = 5))
#' plot(empty_space(redwood))
#' plot(j_function(swedishpines))
#' @export
nn_distribution <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  k = 1
) {
  request <- new_request(X, list(...), correction, domain, distance_corrections)
  k <- check_order(k)
  request <- with_distances(request, r, rmax, holding_radius(request, flat_count(k)))
  request$subscript <- if (k > 1) k
  finish(request, "D", k = k)
}

#' @rdname nn_distribution
#' @export
empty_space <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL) {
  request <- new_request(X, list(...), correction, domain, distance_corrections)
  finish(with_distances(request, r, rmax, holding_radius(request, flat_count())), "F")
}

#' @rdname nn_distribution
#' @export
j_function <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL) {
  request <- new_request(X, list(...), correction, domain, distance_corrections)
  request <- with_distances(request, r, rmax, holding_radius(request, flat_count()))
  request$plot_limit <- holding_radius(request, log(10))
  finish(request, "J")
}

distance_corrections <- c("km", "han", "border", "un")

check_order <- function(k) {
  check_number(k, "k", min = 1, max = 2e9, whole = TRUE)
}

# The expected number of neighbours at which all but 1 in 100,000 random points have a k-th.
flat_count <- function(k = 1) {
  stats::qgamma(1e-5, k, lower.tail = FALSE)
}
