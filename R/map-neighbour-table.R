#' Each cell's neighbours, by type
#'
#' Counts the points of each type within a distance of every point. Cells whose rows are alike lie
#' in the same kind of surroundings, or niche. `vignette("maps")` finds niches with
#' [stats::kmeans()].
#'
#' A point is not its own neighbour. There is no edge correction, so a point near the boundary has
#' fewer. Divide each row by its sum to compare the types' shares.
#'
#' @inheritParams palmstat-arguments
#' @inheritParams lcf_map
#' @param r One distance. A point exactly that far away counts.
#' @param ... Not used.
#' @return An integer matrix with a row for each point, in their order in `X`, and a named column
#'   for each type.
#' @examples
#' neighbours <- neighbour_table(lansing, r = 0.05)
#' head(neighbours)
#' rowsum(neighbours, marks(lansing))
#' @export
neighbour_table <- function(X, r, ..., type = NULL) {
  check_pattern(X)
  check_dots(list(...))
  r <- check_distances(check_number(r, "r", min = 0))
  types <- point_types(X, type)
  check_type_is_column(type, X, levels(types))
  data <- describe_data(X)
  data$pattern$types <- as.integer(types)
  # Two whole numbers take the room of one value.
  values <- data$count / 2 * nlevels(types)
  if (values > limit("values")) {
    abort_limit("values", values, "Merge some of the types")
  }
  counts <- if (data$count > 0) {
    run_core(core_neighbour_table, data$region, data$pattern, r, as.double(nlevels(types)))
  }
  matrix(as.integer(counts), data$count, nlevels(types), dimnames = list(NULL, levels(types)))
}
