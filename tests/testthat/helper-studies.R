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
  traits <- list(name = "curve", weight = "pairs", uses_window = FALSE)
  structure(table, class = c("pattern_summaries", "data.frame"), summary = "curve", traits = traits)
}

noise <- function(images, distances = 20) matrix(rnorm(images * distances), images)

# The `table` with further columns, each of which has a value for each image.
with_columns <- function(table, ...) {
  columns <- list(...)
  table[names(columns)] <- lapply(columns, `[`, as.integer(table$image))
  table
}

quietly <- function(code) suppressMessages(code)

# Two tables of the same curves differ in the call that they were made by.
without_sources <- function(table) structure(table, sources = NULL)

# Uniform cells in a square, with these numbers of each type.
scattered <- function(counts, side = 600) {
  X <- runifpoint(sum(counts), square(side))
  X %mark% factor(rep(names(counts), counts), names(counts))
}

# The same, with the cells of one `type` in six nests.
nested <- function(counts, type, sd) {
  X <- scattered(counts)
  own <- which(marks(X) == type)
  nest <- sample(6, length(own), TRUE)
  X$x[own] <- rnorm(length(own), runif(6, 0, 600)[nest], sd) %% 600
  X$y[own] <- rnorm(length(own), runif(6, 0, 600)[nest], sd) %% 600
  X
}

# The table of two arms of `count` images. `one(TRUE)` gives one of the second.
two_arms <- function(one, fun = colocation, ..., count = 15, r = 1:4 * 10) {
  arm <- rep(c(FALSE, TRUE), each = count)
  with_columns(summarise_patterns(lapply(arm, one), fun, ..., r = r), arm = arm)
}

# The tables that `one()` makes, as the pairs of types of one table.
many_pairs <- function(count, one) {
  do.call(rbind, lapply(seq_len(count), function(k) replace(one(), "i", k)))
}
