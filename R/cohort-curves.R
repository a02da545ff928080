# Finds the curves in a cohort's table, which the user may have sorted, cut or added to.

# The columns that tell curves apart. Those that the user added do too, unless they change along the
# curves, as a distance in another unit does.
key_columns <- function(table) {
  optional <- Filter(
    function(name) is.double(table[[name]]),
    c("weight", own_columns(result_traits(table)))
  )
  by_distance <- c("r", "value", "theo", optional)
  keys <- as.list(table)[setdiff(names(table), by_distance)]
  is_added <- !names(keys) %in% table_columns
  if (!any(is_added)) {
    return(keys)
  }
  run_count <- function(keys) length(run_starts(as.double(table$r), keys))
  runs <- run_count(keys[!is_added])
  changes_along <- function(key) {
    more_runs <- run_count(c(keys[!is_added], list(key)))
    more_runs > runs && more_runs >= min(2 * runs + 1, nrow(table))
  }
  is_added[is_added] <- vapply(keys[is_added], changes_along, NA)
  keys[!is_added]
}

is_cohort_table <- function(x) {
  is.data.frame(x) && all(c("image", "r", "value", "status") %in% names(x))
}

# The `rows` in the order of curve and distance, or NULL if that is their order already; where in
# that order each curve `starts`; and the names of the `keys` that tell them apart.
curve_layout <- function(table, name) {
  r <- as.double(table$r)
  keys <- key_columns(table)
  starts <- run_starts(r, keys)
  curve_of_run <- combination_numbers(lapply(keys, `[`, starts))
  if (anyDuplicated(curve_of_run) == 0) {
    return(list(rows = NULL, starts = starts, keys = names(keys)))
  }
  curve <- rep.int(curve_of_run, diff(c(starts, length(r) + 1)))
  rows <- order(curve, r)
  starts <- run_starts(r[rows], list(curve[rows]))
  if (length(starts) > max(curve_of_run)) {
    abort_several_curves(name)
  }
  list(rows = rows, starts = starts, keys = names(keys))
}

abort_several_curves <- function(name) {
  abort_argument(
    name,
    "has several curves for one image and types. Take one summary at a time, give the images ",
    "of different cohorts different names, and join only tables with one row for each image."
  )
}

run_starts <- function(r, keys) {
  is_readable <- vapply(keys, typeof, "") %in% c("integer", "double", "character")
  keys[!is_readable] <- lapply(keys[!is_readable], function(key) match(key, key))
  core_value(core_curve_starts(r, keys))
}

in_curve_order <- function(values, layout) if (is.null(layout$rows)) values else values[layout$rows]

# The first row of each curve.
first_rows <- function(layout) {
  if (is.null(layout$rows)) layout$starts else layout$rows[layout$starts]
}

# The rows of each curve, in order of distance.
cohort_curves <- function(table, layout) {
  rows <- in_curve_order(seq_len(nrow(table)), layout)
  ends <- c(layout$starts[-1] - 1, length(rows))[seq_along(layout$starts)]
  Map(function(start, end) rows[start:end], layout$starts, ends)
}
