# Tells the user of rows that were left out, and of points that repeat.

# The rows that have a reason, with their numbers; or NULL.
dropped_rows <- function(cells) {
  rows <- which(!is.na(cells$reason))
  if (length(rows) == 0) {
    return(NULL)
  }
  counts <- table(cells$reason[rows])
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
  cbind(row = rows, reason = cells$reason[rows], cells$table[rows, , drop = FALSE])
}

# Rounded coordinates and repeated rows cannot be told apart.
warn_of_duplicates <- function(cells) {
  share <- function(rows) {
    # A sample that is chosen by x holds all the copies of a point, or none. The factor is
    # irrational, so that whole numbers are sampled evenly too.
    if (length(rows) > 1e6) {
      key <- at_rows(cells$x, rows) * (1009 * sqrt(2))
      rows <- rows[which(key - floor(key) < 1e5 / length(rows))]
    }
    places <- complex(real = cells$x[rows], imaginary = cells$y[rows])
    if (!is.null(cells$z)) {
      places <- complex(real = match(places, places), imaginary = cells$z[rows])
    }
    # One pair among a few points is no sign of anything.
    count <- sum(duplicated(places))
    if (count > 1) count / length(rows) else 0
  }
  repeating <- if (is.null(cells$counts)) names(which(vapply(cells$rows, share, 0) > 0.1))
  if (length(repeating) > 0) {
    warn(
      "duplicates", "Over a tenth of the points are duplicates in ", images_text(repeating), ", ",
      "which looks like tight clustering. If coordinates are rounded, use `rjitter()` on the ",
      "patterns. If rows are repeated, use `unique()` on them."
    )
  }
}
