# Finds a spreadsheet's totals, and the four rows that ImageJ's "Summarize" adds. A word is not
# enough, since "SD" may be a type of cell: the coordinates must be those sums or means too.

summary_pattern <- "(?i)(^|[\t,;| ])\"?(totals?|sum|mean|average|median|sd|min|max):?[\"\t,;| \r\n]"

# The last rows of each part that have such a word, if the row before them has none.
summary_rows <- function(tails, counts) {
  has_word <- grepl(summary_pattern, sprintf("%s ", unlist(tails)), perl = TRUE, useBytes = TRUE)
  by_part <- split(has_word, factor(rep(seq_along(tails), lengths(tails)), seq_along(tails)))
  sizes <- vapply(by_part, function(own) match(FALSE, rev(own), nomatch = 1L) - 1L, 0L)
  sequence(sizes, cumsum(counts)[seq_along(sizes)] - sizes + 1)
}

# Those of the `suspects` whose coordinates are missing, or are one statistic of the other rows.
total_rows <- function(cells, suspects, counts) {
  starts <- cumsum(counts) - counts
  is_total <- function(row) {
    others <- setdiff(seq(max(starts[starts < row]) + 1, row), suspects)
    fits <- function(values) {
      own <- stats::na.omit(values[others])
      statistics <- c(summary(own), sum(own), stats::sd(own), length(own))
      # They were rounded for printing.
      slack <- min(if (isTRUE(values[row] %% 1 == 0)) 0.5 else 0.05, diff(range(own)) / 100)
      is.na(values[row]) | abs(statistics - values[row]) <= slack
    }
    any(fits(cells$x) & fits(cells$y), na.rm = TRUE)
  }
  Filter(is_total, suspects)
}
