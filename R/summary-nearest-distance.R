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
#' `nn_distribution_cross()` takes the distance from each point of type `i` to the nearest other
#' point of type `j`, as in `Gcross()`. That distance depends above all on how many points of type
#' `j` there are. So two groups of patients can differ in it only because their counts do. To
#' compare arrangement alone, use [colocation()].
#'
#' F is measured from an even lattice of test locations, two for each point and at least 4,181, so
#' its resolution follows the spacing of the points.
#'
#' The corrections are Kaplan-Meier (best), Hanisch, border and none. None of them bins the
#' distances, so they differ a little from [spatstat.explore::Gest()]. The Hanisch estimate is
#' divided by the total weight at all distances, not only at those up to `max(r)`.
#'
#' @inheritParams ripley_k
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
#' plot(nn_distribution_cross(amacrine, "on", "off"))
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
  evaluate_fv(nn_distribution_request(environment()))
}

nn_distribution_request <- function(given) {
  request <- as_nearest(new_request(given, distance_corrections), given)
  k <- request$summary$parameters$k
  with_labels(request, subscript = if (k > 1) k)
}

#' @rdname nn_distribution
#' @export
nn_distribution_cross <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  k = 1,
  type = NULL
) {
  evaluate_fv(nn_distribution_cross_request(environment()))
}

nn_distribution_cross_request <- function(given) {
  request <- typed_request(given, cross = TRUE, distance_corrections, has_lambda = FALSE)
  request <- as_nearest(request, given)
  k <- request$summary$parameters$k
  with_labels(request, subscript = as.call(c(as.list(request$labels$subscript), if (k > 1) k)))
}

as_nearest <- function(request, given) {
  k <- check_order(given$k)
  default_rmax <- holding_radius(request, flat_count(k), role_count(request, "neighbours"))
  request <- with_distances(request, given, default_rmax)
  request <- with_statistic(request, "nearest_neighbour", k = k, weighting = stationary)
  with_labels(request, name = "D")
}

#' @rdname nn_distribution
#' @export
empty_space <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL) {
  evaluate_fv(empty_space_request(environment()))
}

empty_space_request <- function(given) {
  request <- new_request(given, distance_corrections)
  request <- with_distances(request, given, holding_radius(request, flat_count()))
  request <- with_statistic(request, "empty_space", weighting = stationary)
  with_labels(request, name = "F")
}

#' @rdname nn_distribution
#' @export
j_function <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL) {
  evaluate_fv(j_function_request(environment()))
}

j_function_request <- function(given) {
  request <- new_request(given, distance_corrections)
  request <- with_distances(request, given, holding_radius(request, flat_count()))
  request <- with_statistic(request, "j_function")
  request <- with_curve_traits(request, "J")
  # J divides by 1 - F. For random points that is a tenth at log(10) neighbours, and noise beyond.
  with_labels(request, name = "J", plot_limit = holding_radius(request, log(10)))
}

distance_corrections <- c("km", "han", "border", "un")

check_order <- function(k) check_number(k, "k", min = 1, max = 2e9, whole = TRUE)

# The expected number of neighbours at which all but 1 in 100,000 random points have a k-th.
flat_count <- function(k = 1) stats::qgamma(1e-5, k, lower.tail = FALSE)
