# Keeps what a cohort's table knows of its images through R's usual ways to change a data frame.

# A data frame loses its other attributes when columns are chosen, as they are by `subset()`.
#' @export
`[.pattern_summaries` <- function(x, ...) with_attributes_of(NextMethod(), x)

with_attributes_of <- function(part, whole) {
  if (is.data.frame(part)) {
    lost <- setdiff(names(attributes(whole)), names(attributes(part)))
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
rbind.pattern_summaries <- function(...) {
  joined <- do.call(rbind.data.frame, lapply(list(...), upgrade_result, "..."))
  parts <- function(name) Filter(Negate(is.null), lapply(list(...), attr, name, exact = TRUE))
  for (name in c("images", "points", "spaces")) {
    by_image <- parts(name)
    if (length(by_image) > 1) {
      attr(joined, name) <- list2DF(stacked(by_image, vapply(by_image, nrow, 0L)))
    }
  }
  summaries <- unique(unlist(c(parts("summary"), parts("joined_summaries"))))
  attr(joined, "joined_summaries") <- if (length(summaries) > 1) summaries
  joined
}
