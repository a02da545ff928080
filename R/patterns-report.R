# Tells the user of rows that were left out, and of points that repeat.

# The rows that have a reason, with their numbers; or NULL.
dropped_rows <- function(cells) {
  rows <- which(unclass(cells$reason) > 0)
  if (length(rows) == 0) {
    return(NULL)
  }
  reasons <- cells$reason[rows]
  counts <- stats::setNames(tabulate(reasons, nlevels(reasons)), levels(reasons))
  counts <- counts[counts > 0]
  left_out <- function(counts) {
    paste0(
      "Left out ", counted(sum(counts), "row"), " (",
      paste0(names(counts), ": ", vapply(counts, whole, ""), collapse = ", "),
      "). Get them with `attr(, \"dropped\")`."
    )
  }
  is_lost <- names(counts) %in% lost_reasons
  if (!all(is_lost)) {
    is_flagged <- !all(is_lost | names(counts) == "total")
    inform(
      "dropped", left_out(counts[!is_lost]),
      if (is_flagged) " To use them, name their column in `keep`."
    )
  }
  if (any(is_lost)) {
    is_mostly_outside <- sum(counts[names(counts) == "outside the window"]) > length(cells$x) / 2
    warn(
      "dropped", left_out(counts[is_lost]),
      if (is_mostly_outside) " Check the window's origin, its unit and `window_scale`."
    )
  }
  # `[.data.frame` would make millions of row names.
  picked <- function(column) plain_text(rows_of(column, rows))
  columns <- c(list(row = rows, reason = as.character(reasons)), lapply(cells$table, picked))
  structure(columns, class = "data.frame", row.names = rows)
}

# Rounded coordinates and repeated rows cannot be told apart.
warn_of_duplicates <- function(places) {
  share <- function(own) {
    # A sample that is chosen by x holds all the copies of a point, or none. The factor is
    # irrational, so that whole numbers are sampled evenly too.
    if (length(own$x) > 1e6) {
      key <- own$x * (1009 * sqrt(2))
      own <- lapply(own, `[`, which(key - floor(key) < 1e5 / length(key)))
    }
    points <- complex(real = own$x, imaginary = own$y)
    if (!is.null(own$z)) {
      points <- complex(real = match(points, points), imaginary = own$z)
    }
    # One pair among a few points is no sign of anything.
    count <- sum(duplicated(points))
    if (count > 1) count / length(points) else 0
  }
  repeating <- names(which(vapply(places, share, 0) > 0.1))
  if (length(repeating) > 0) {
    warn(
      "duplicates", "Over a tenth of the points are duplicates in ", images_text(repeating), ", ",
      "which looks like tight clustering. If coordinates are rounded, use `rjitter()` on the ",
      "patterns. If rows are repeated, use `unique()` on them."
    )
  }
}
