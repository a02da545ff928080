#' Each point's place in a graph
#'
#' Marks each point with its component, that component's size, its number of neighbours, and the
#' share of the pairs among those that are joined too (0 with fewer than two neighbours). No edge
#' correction is made.
#'
#' @inheritParams connectivity
#' @param domain A window. Only its points are returned, though the graph joins all points.
#' @return The pattern with the marks `component` (a factor), `size`, `degree` and `clustering`.
#' @inherit connectivity references
#' @examples
#' G <- graph_marks(redwood, R = 0.08)
#' plot(G, which.marks = "component", legend = FALSE)
#' plot(markcorr(subset(G, select = degree)))
#' @export
graph_marks <- function(X, R = NULL, graph = NULL, ..., domain = NULL) {
  request <- new_request(environment(), "un", aliases = NULL)
  request <- with_traits(with_graph(request, R, graph), uses_window = FALSE)
  columns <- evaluate_columns(with_statistic(request, "graph_marks"))
  # The components are numbered already, and `factor()` would sort them anew as text.
  levels <- as.character(seq_len(max(columns$component, 0)))
  marks <- data.frame(
    component = structure(as.integer(columns$component), levels = levels, class = "factor"),
    size = as.integer(columns$size),
    degree = as.integer(columns$degree),
    clustering = columns$clustering
  )
  marked_centres(request, marks)
}
