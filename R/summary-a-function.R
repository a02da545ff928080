#' The A-function
#'
#' \eqn{A(s, r)} is the mean of \eqn{s^N}, where \eqn{N} is the number of neighbours within \eqn{r}
#' of a typical point. It is the generating function of that number, so it holds more than K (its
#' mean) or the nearest-neighbour distribution (its chance of being 0), and can show clustering and
#' regularity in one pattern.
#'
#' Under complete spatial randomness \eqn{A(s, r) = \exp(-m (1 - s))}, where \eqn{m} is the expected
#' number of points within \eqn{r}. **Clustering lies below that curve, and regularity above it.**
#' Small \eqn{s} stresses points with few neighbours: \eqn{A(0, r) = 1 - D(r)}. At \eqn{s = 1} the
#' value is 1, and the slope in \eqn{s} is \eqn{\lambda K(r)}. No one \eqn{s} is best;
#' [a_surface()] shows many.
#'
#' The corrections are border (best), Kaplan-Meier, Hanisch, periodic and none. Kaplan-Meier and
#' Hanisch go through the distributions \eqn{D_k} of [nn_distribution()], as
#' \eqn{A = 1 - (1 - s) \sum_k s^{k-1} D_k}, and take longer. With a fixed number of random points,
#' the corrected estimates differ from the Poisson curve by a bias of order \eqn{1/n}: under 0.003
#' for 400 points.
#'
#' [spatstat.explore::studpermu.test()] would take `s` for its own argument `summaryfunction`, so
#' name that one in full: `studpermu.test(H, summaryfunction = a_function, s = 0.3, rinterval = )`.
#'
#' @inheritParams palmstat-arguments
#' @param X A point pattern (`ppp` or `pp3`), or a result of [a_surface()] to take one `s` from.
#' @param s One number in \eqn{[-1, 1]}.
#' @inherit ripley_k return
#' @references Chiu, S. N. (2008). Reduced Palm distribution generating function for a spatial point
#'   process. *Journal of Statistical Computation and Simulation* 78, 1241-1250.
#' @examples
#' plot(a_function(redwood))
#' plot(a_function(cells, s = 0.2, correction = c("border", "km")))
#' @export
a_function <- function(X, ..., r = NULL, rmax = NULL, correction = "best", domain = NULL, s = 0.5) {
  if (!inherits(X, "a_surface")) {
    return(evaluate_fv(a_function_request(environment())))
  }
  # A surface has fixed these already.
  fixed <- list(
    r = r,
    rmax = rmax,
    correction = if (!identical(correction, "best")) TRUE,
    domain = domain
  )
  check_dots(c(list(...), fixed), cures = curve_cures)
  surface_section(X, check_number(s, "s", min = -1, max = 1))
}

a_function_request <- function(given) {
  s <- check_number(given$s, "s", min = -1, max = 1)
  with_labels(a_request(given, s), name = "A", subscript = s)
}

a_request <- function(given, s) {
  request <- new_request(given, c("border", "km", "han", "per", "un"))
  # The Poisson value is 1 - exp(-(1 - s) m) for m expected neighbours, so it flattens later as s
  # grows. The cap bounds the work as s nears 1.
  neighbours <- min(flat_count() / (1 - mean(s)), 100)
  request <- with_distances(request, given, holding_radius(request, neighbours))
  with_statistic(request, "a_function", s = s)
}

surface_section <- function(surface, s) {
  column <- section_column(surface, s)
  curves <- stats::setNames(list(surface$value[, column]), surface$correction)
  labels <- new_labels("A", surface$units, subscript = s)
  section <- new_fv(surface$r, curves, surface$theo[, column], labels)
  if (surface$nsim == 0) section else banded_fv(section, surface$lo[, column], surface$hi[, column])
}

section_column <- function(surface, s) {
  column <- which(abs(surface$s - s) < 1e-9)
  if (length(column) != 1) {
    abort_argument("s", "must be among those of the surface: ", toString(surface$s), ".")
  }
  column
}
