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
  request <- with_graph(new_request(X, list(...), "none", domain, "un", aliases = NULL), R, graph)
  request <- describe(request, statistic = "graph_marks", r = 0)
  values <- matrix(evaluate(request)$estimates[[1]], ncol = 4)
  levels <- as.character(seq_len(max(values[, 1], 0)))
  marked_centres(
    request,
    data.frame(
      component = structure(as.integer(values[, 1]), levels = levels, class = "factor"),
      size = as.integer(values[, 2]),
      degree = as.integer(values[, 3]),
      clustering = values[, 4]
    )
  )
}
