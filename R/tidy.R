#' Results as data frames
#'
#' `as.data.frame()` turns every result of this package into a plain table with one observation in
#' each row, ready for ggplot2 or a file.
#'
#' | result | a row for each | columns |
#' |---|---|---|
#' | a curve, envelope or band | distance | `r`, and those that its help names |
#' | [mc_test()] and the other tests | test | `data`, `method`, `statistic`, `nsim`, `p_value` |
#' | [lcf_map()], [colocation_map()] | pixel with a value | `x`, `y`, `value`, `zscore`, `region` |
#' | [a_surface()] | `s` and distance | `s`, `r`, `value`, `theo`, and any `lo` and `hi` |
#' | [scaled_compare()] | tile and distance | `tile`, `r`, `value`, `theo` |
#' | [as_patterns()], [read_patterns()] | point | `image`, `x`, `y`, marks and covariates |
#' | [lcf_local()], [graph_marks()] | point | `x`, `y` and the marks |
#'
#' A pixel's `region` is its row in the map's `regions`, or `NA` if it lies in none. The results of
#' cohorts, comparisons and power studies are data frames already. The mean curves of a comparison's
#' groups are in `attr(, "means")`.
#'
#' @param x A result.
#' @param row.names,optional,... Not used.
#' @return A data frame.
#' @examples
#' set.seed(1)
#' head(as.data.frame(mc_envelope(redwood, nsim = 99)))
#' as.data.frame(mc_test(redwood, nsim = 99))
#' head(as.data.frame(colocation_map(lansing, "maple", "hickory", r = 0.04)))
#' @name palmstat-tables
NULL

# The generic names the arguments.
# nolint start: object_name_linter.

#' @rdname palmstat-tables
#' @export
as.data.frame.mc_test <- function(x, row.names = NULL, optional = FALSE, ...) {
  data.frame(
    data = upgrade_result(x)$data.name,
    method = x$method,
    statistic = unname(x$statistic),
    nsim = x$parameter[["nsim"]],
    p_value = x$p.value
  )
}

#' @rdname palmstat-tables
#' @export
as.data.frame.pattern_map <- function(x, row.names = NULL, optional = FALSE, ...) {
  known <- which(!is.na(x$value$v), arr.ind = TRUE)
  table <- data.frame(
    x = x$value$xcol[known[, "col"]],
    y = x$value$yrow[known[, "row"]],
    value = x$value$v[known],
    zscore = x$zscore$v[known],
    region = rep(NA_integer_, nrow(known))
  )
  for (k in seq_along(x$outlines)) {
    table$region[spatstat.geom::inside.owin(table$x, table$y, x$outlines[[k]])] <- k
  }
  table
}

#' @rdname palmstat-tables
#' @export
as.data.frame.a_surface <- function(x, row.names = NULL, optional = FALSE, ...) {
  surfaces <- lapply(unclass(x)[intersect(c("value", "theo", "lo", "hi"), names(x))], c)
  data.frame(s = rep(x$s, each = length(x$r)), r = x$r, surfaces)
}

#' @rdname palmstat-tables
#' @export
as.data.frame.scaled_compare <- function(x, row.names = NULL, optional = FALSE, ...) {
  curve <- function(f) list(r = fv_distances(f), value = fv_values(f), theo = f[["theo"]])
  stacked_table(lapply(x, curve), "tile")
}

#' @rdname palmstat-tables
#' @export
as.data.frame.cell_patterns <- function(x, row.names = NULL, optional = FALSE, ...) {
  points <- function(X) {
    marks <- spatstat.geom::marks(X)
    if (is.atomic(marks)) {
      marks <- list(type = marks)
    }
    covariates <- lapply(attr(X, "covariates"), rep, spatstat.geom::npoints(X))
    own <- c(spatstat.geom::coords(X), as.list(marks), covariates)
    lapply(own[!duplicated(names(own))], unname)
  }
  stacked_table(stats::setNames(lapply(x, points), filled_names(x)), "image")
}

# nolint end

# Named lists of columns, one below another. A first column with this `header` tells them apart.
stacked_table <- function(parts, header) {
  counts <- vapply(parts, function(part) length(part[[1]]), 0L)
  labels <- factor(rep(names(parts), counts), names(parts))
  columns <- c(stats::setNames(list(labels), header), stacked(parts, counts))
  list2DF(columns[lengths(columns) == sum(counts)])
}
