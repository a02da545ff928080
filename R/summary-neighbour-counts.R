#' The distribution of the number of neighbours
#'
#' \eqn{p_r(k)} is the share of points with exactly \eqn{k} neighbours within \eqn{r}, and
#' \eqn{\lambda_k(r)} the number of such points per unit area or volume. Under complete spatial
#' randomness \eqn{p_r} is a Poisson distribution. Clustering makes it wider, and regularity
#' narrower. [a_function()] is its generating function, and [q2_test()] tests it.
#'
#' @inheritParams palmstat-arguments
#' @param correction `"border"` (best), `"periodic"` or `"none"`. With the border correction,
#'   \eqn{\lambda_k(r)} divides by the size of the window eroded by \eqn{r}.
#' @param x A result of `neighbour_counts()`.
#' @param k The numbers of neighbours to plot.
#' @return A data frame with a row for each `r` and each `k` up to the largest seen. Its columns are
#'   `r`, `k`, `p`, `lambda`, and their Poisson values `p_theo` and `lambda_theo`.
#' @inherit a_function references
#' @examples
#' neighbour_counts(swedishpines, r = 10)
#' plot(neighbour_counts(swedishpines))
#' @export
neighbour_counts <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL) {
  request <- new_request(environment(), count_corrections)
  check_one_correction(request)
  request <- with_distances(request, environment(), holding_radius(request, flat_count()))
  columns <- evaluate_columns(with_statistic(request, "neighbour_distribution"))
  columns$k <- as.integer(columns$k)
  table <- list2DF(columns[c("r", "k", "p", "lambda", "p_theo", "lambda_theo")])
  class(table) <- c("neighbour_counts", "data.frame")
  structure(with_format(table), units = request$space$units)
}

count_corrections <- c("border", "per", "un")

#' @rdname neighbour_counts
#' @export
plot.neighbour_counts <- function(x, ..., k = 0:3) {
  k <- intersect(k, x$k)
  if (length(k) == 0) {
    abort_argument("k", "must include a number of neighbours from 0 to ", max(x$k), ".")
  }
  rows <- x$k %in% k
  plot_with_poisson(
    unique(x$r),
    x$p[rows],
    x$p_theo[rows],
    paste("k =", sort(k)),
    list(xlab = distance_label(attr(x, "units")), ylab = quote(p[r](k))),
    ...
  )
  invisible(x)
}
