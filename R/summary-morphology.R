#' Area, boundary length and Euler number of the discs around the points
#'
#' Put a disc of radius \eqn{r} around every point, and let them grow. These functions describe the
#' union of the discs: how much it covers, how long its boundary is, and its number of pieces less
#' its number of holes. They depend on how three and more points lie together, and so can tell apart
#' patterns that have the same K.
#'
#' Each is a mean for one point, scaled so that it is 1 while no two discs touch. With
#' \eqn{x = \lambda \pi r^2}:
#'
#' | `measure` | a point's part | divided by | under randomness |
#' |---|---|---|---|
#' | `"area"` | its disc within its Voronoi cell | \eqn{\pi r^2} | \eqn{(1 - e^{-x}) / x} |
#' | `"length"` | its circle within that cell | \eqn{2 \pi r} | \eqn{e^{-x}} |
#' | `"euler"` | its share of the pieces less the holes | 1 | \eqn{(1 - x) e^{-x}} |
#'
#' All three start to fall early in a clustered pattern, and late in a regular one. The Euler number
#' is negative where the discs form a net with many holes.
#'
#' The values are exact, and one Delaunay triangulation serves all distances. Discs that touch are
#' joined. Coincident points share one disc. For the Euler number, a point starts with 1, loses a
#' half for each side of its cell that its disc has reached, and gains a third for each corner. A
#' corner where \eqn{k} cells meet, as in a grid, gives each \eqn{1/k}.
#'
#' A point's part depends on its neighbours within \eqn{2r}. So the border correction (best) uses
#' the points that are at least \eqn{2r} from the boundary. The others are periodic and none. With
#' none, the values describe the whole union, also where it reaches beyond the window.
#'
#' @inheritParams palmstat-arguments
#' @param X A point pattern in the plane: a `ppp` in a rectangle, polygon or mask.
#' @param measure `"area"`, `"length"` or `"euler"`.
#' @inherit ripley_k return
#' @references Mecke, K. R. and Stoyan, D. (2005). Morphological characterization of point patterns.
#'   *Biometrical Journal* 47, 473-488.
#' @examples
#' plot(morphology(redwood))
#' plot(morphology(bei, measure = "euler"))
#' @export
morphology <- function(
  X,
  ...,
  measure = "area",
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL
) {
  evaluate_fv(morphology_request(environment()))
}

morphology_request <- function(given) {
  request <- new_request(given, c("border", "per", "un"))
  if (request$space$dim == 3) {
    abort_argument(
      "X", "lies in three dimensions, and `morphology()` is planar. `empty_space()` gives the ",
      "share of a box that the balls cover."
    )
  }
  symbols <- c(area = "a", length = "l", euler = "e")
  titles <- c(area = "relative area", length = "relative boundary length", euler = "Euler number")
  measure <- check_choice(given$measure, "measure", names(symbols))
  # As for other summaries, no point need be deeper than a quarter of the frame.
  default_rmax <- min(holding_radius(request, flat_count()), request$space$sides / 8)
  request <- with_distances(request, given, default_rmax)
  request <- with_statistic(request, "morphology", measure = measure)
  request <- with_traits(request, title = titles[[measure]])
  with_labels(request, name = symbols[[measure]])
}
