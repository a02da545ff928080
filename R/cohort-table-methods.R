# Keeps what a cohort's table knows of its images through R's usual ways to change a data frame.

# A data frame loses its other attributes when columns are chosen, as they are by `subset()`.
#' @export
`[.pattern_summaries` <- function(x, ...) with_attributes_of(NextMethod(), x)

with_attributes_of <- function(part, whole) {
  if (is.data.frame(part)) {
    lost <- c(setdiff(names(attributes(whole)), names(attributes(part))), "class")
    attributes(part)[lost] <- attributes(whole)[lost]
  }
  part
}

# The generic names the argument.
# nolint start: object_name_linter.
#' @export
transform.pattern_summaries <- function(`_data`, ...) with_attributes_of(NextMethod(), `_data`)
# nolint end

#' @export
cbind.pattern_summaries <- function(...) {
  with_attributes_of(cbind.data.frame(...), Find(has_table_attributes, list(...)))
}

# The rows stay in their order, so that the results do too.
#' @export
merge.pattern_summaries <- function(x, y, ...) {
  place <- utils::tail(make.unique(c(names(x), names(y), "place")), 1)
  numbered <- as.data.frame(x)
  numbered[[place]] <- seq_len(nrow(x))
  merged <- merge(numbered, y, ...)
  merged <- merged[order(merged[[place]]), names(merged) != place]
  with_attributes_of(`row.names<-`(merged, NULL), x)
}

#' @export
rbind.pattern_summaries <- function(...) {
  tables <- lapply(Filter(Negate(is.null), list(...)), upgrade_result, "...")
  tables <- lapply(tables, without_absent_images)
  # Summaries differ in their further columns.
  further <- unique(unlist(lapply(tables, function(table) own_columns(result_traits(table)))))
  further <- intersect(further, unlist(lapply(tables, names)))
  with_further <- function(table) replace(table, setdiff(further, names(table)), NA_real_)
  parts <- function(name) Filter(Negate(is.null), lapply(tables, attr, name, exact = TRUE))
  joined <- do.call(rbind.data.frame, lapply(tables, with_further))
  for (name in image_attributes) {
    by_image <- unique(parts(name))
    if (length(by_image) > 1) {
      attr(joined, name) <- list2DF(stacked(by_image, vapply(by_image, nrow, 0L)))
    }
  }
  attr(joined, "sources") <- unique(do.call(c, parts("sources")))
  summaries <- unique(unlist(c(parts("summary"), parts("joined_summaries"))))
  attr(joined, "joined_summaries") <- if (length(summaries) > 1) summaries
  joined
}

# Another table may use the name of an image that this one has lost.
without_absent_images <- function(table) {
  present <- unique(table[["image"]])
  for (name in intersect(image_attributes, names(attributes(table)))) {
    attr(table, name) <- attr(table, name)[attr(table, name)$image %in% present, , drop = FALSE]
  }
  narrowed <- function(source) replace(source, "images", list(intersect(source$images, present)))
  if (!is.null(attr(table, "sources"))) {
    attr(table, "sources") <- lapply(attr(table, "sources"), narrowed)
  }
  table
}

# The table in today's format, if it is still whole. `name` is the argument that holds it.
check_cohort_table <- function(table, name) {
  if (!is.data.frame(table) || !all(c("image", "r", "value") %in% sub("[.]x$", "", names(table)))) {
    abort_argument(name, "must be a result of `summarise_patterns()`, with its columns.")
  }
  if (!has_table_attributes(table)) {
    abort_argument(
      name, "no longer knows its summary or its images, which `summarise_patterns()` keeps as ",
      "attributes. Store a table with `saveRDS()` and not as text, and put it first in a join, as ",
      "in `merge(curves, clinic)`."
    )
  }
  table <- upgrade_result(table, name)
  lost <- setdiff(table_columns, c(names(table), "theo"))
  if (length(lost) > 0) {
    abort_argument(
      name, "has lost the column ", quoted(lost[1]), " of `summarise_patterns()`. Keep it, and ",
      "before a join rename any column of that name in the other table."
    )
  }
  table
}

has_table_attributes <- function(table) {
  inherits(table, "pattern_summaries") || !is.null(attr(table, "summary", exact = TRUE))
}
