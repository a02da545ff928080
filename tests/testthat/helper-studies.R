# Tables of curves for the tests of studies.

# A table with one curve for each row of the matrix `values`.
curve_table <- function(values, weights = 10, i = "a", j = "b") {
  images <- paste0("image", seq_len(nrow(values)))
  table <- data.frame(
    image = factor(rep(images, each = ncol(values)), images),
    i = i,
    j = j,
    n_i = 50L,
    n_j = 50L,
    r = as.double(seq_len(ncol(values))),
    value = c(t(values)),
    theo = 0,
    status = "ok",
    weight = c(t(weights + 0 * replace(values, is.na(values), 0)))
  )
  structure(table, class = c("pattern_summaries", "data.frame"))
}

noise <- function(images, distances = 20) matrix(rnorm(images * distances), images)

# The `table` with further columns, each of which has a value for each image.
with_columns <- function(table, ...) {
  columns <- list(...)
  table[names(columns)] <- lapply(columns, `[`, as.integer(table$image))
  table
}

# The tables that `one()` makes, as the pairs of types of one table.
many_pairs <- function(count, one) {
  do.call(rbind, lapply(seq_len(count), function(k) replace(one(), "i", k)))
}
