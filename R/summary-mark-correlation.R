#' Mark correlation: do nearby points have alike values?
#'
#' The mean product of the numeric marks of two points that are \eqn{r} apart, over the product of
#' the marks' means. It is 1 if the marks do not depend on where the points lie. Above 1, points
#' that far apart both tend to have high values; below 1, at least one of them tends to have a low
#' one. The marks may be the diameters of trees, the intensities of markers, or the probabilities of
#' uncertain types.
#'
#' With the mark \eqn{u} at the first point of a pair and \eqn{v} at the second, the estimate is
#' \deqn{\hat k(r) = \frac{\sum_{a \ne b} e_{ab} \kappa(r - d_{ab}) u_a v_b}{\bar u \bar v
#'   \sum_{a \ne b} e_{ab} \kappa(r - d_{ab})}}
#' with the kernel \eqn{\kappa} and the edge weights of [pair_correlation()]. It is `NA` where no
#' pair is within the kernel's reach, and if a mark is 0 everywhere.
#'
#' That is spatstat's `markcorr(X, kernel = "epanechnikov", bw = )`, or `markcrosscorr()` for two
#' marks. By default spatstat takes a wider, Gaussian kernel. It also leaves out the pairs beyond
#' the last distance, so the two differ near that.
#'
#' A product of values measures size only if 0 means "none". So a negative mark is an error, and
#' adding a constant to the marks changes the curve. A missing mark is an error too: no point is
#' left out unasked.
#'
#' [mc_envelope()] and [mc_test()] shuffle the marks among the points, and keep each point's two
#' together. spatstat's `envelope()` does that with `simulate = expression(rlabel(X))`.
#'
#' @section In a cohort:
#' Keep the columns with `as_patterns(keep = )`, and give `i` and `j` to [summarise_patterns()]. A
#' marker mostly follows the cell's type, so its curve over all cells mostly shows how the types
#' gather. With `types`, each type's cells are taken alone.
#'
#' @inheritParams pair_correlation
#' @param X A `ppp` or `pp3` with numeric marks, or with a table of marks.
#' @param i,j The names of the numeric columns of marks for the first and the second point of a
#'   pair. If there is only one, it needs no name. A logical column counts as 0 and 1.
#' @param bw The kernel's standard deviation. By default it follows Stoyan's rule, as in
#'   [pair_correlation()].
#' @inherit ripley_k return
#' @inherit pair_correlation references
#' @examples
#' plot(mark_correlation(longleaf, bw = 1.5))
#' plot(mc_envelope(finpines, mark_correlation, i = "diameter", j = "height", nsim = 199))
#' @export
mark_correlation <- function(
  X,
  i = NULL,
  j = i,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  bw = NULL
) {
  evaluate_fv(mark_correlation_request(environment()))
}

mark_correlation_request <- function(given) {
  request <- with_numeric_marks(g_request(given), given$i, given$j)
  request <- with_distances(request, given, second_order_rmax(request, request$count))
  request <- with_kernel(request, "mark_correlation", given$bw)
  request <- with_curve_traits(request, "markcorr")
  columns <- request$marks$columns
  with_labels(
    request,
    name = "k",
    subscript = if (is.null(columns)) "mm" else call("list", columns[1], columns[length(columns)]),
    theory = "value of %s for independent marks"
  )
}
