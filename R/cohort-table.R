# The table that `summarise_patterns()` returns.

cohort_table <- function(results, cohort) {
  curves <- unlist(lapply(unname(results), `[[`, "curves"), recursive = FALSE)
  counts <- do.call(rbind, lapply(results, `[[`, "counts"))
  per_curve <- list(
    image = factor(rep(names(results), each = nrow(cohort$pairs)), names(results)),
    i = rep(factor(cohort$pairs$i, cohort$levels), length(results)),
    j = rep(factor(cohort$pairs$j, cohort$levels), length(results)),
    n_i = as.integer(counts[, 1]),
    n_j = as.integer(counts[, 2])
  )
  missing <- rep(NA_real_, length(cohort$r))
  column <- function(name) unlist(lapply(curves, function(curve) curve[[name]] %||% missing))
  table <- list2DF(c(
    lapply(per_curve, rep, each = length(cohort$r)),
    list(
      r = rep(cohort$r, length(curves)),
      value = column("value"),
      theo = column("theo"),
      status = rep(vapply(curves, `[[`, "", "status"), each = length(cohort$r))
    )
  ))
  structure(
    table,
    class = c("pattern_summaries", "data.frame"),
    summary = cohort$name,
    units = cohort$units
  )
}

warn_of_images <- function(results) {
  statuses <- lapply(results, function(image) vapply(image$curves, `[[`, "", "status"))
  problems <- lapply(statuses, function(own) own[own != "ok"])
  warnings <- lapply(results, `[[`, "warnings")
  report <- character()
  if (any(lengths(problems) > 0)) {
    heading <- paste0(
      whole(sum(lengths(problems))), " of ", counted(sum(lengths(statuses)), "curve"),
      " are NA. See the column `status`:"
    )
    report <- c(heading, image_bullets(problems))
  }
  if (any(lengths(warnings) > 0)) {
    report <- c(report, "The summary gave warnings:", image_bullets(warnings))
  }
  if (length(report) > 0) {
    warn("images", paste(report, collapse = "\n"))
  }
}

# The first five distinct texts, each with the images that gave it.
image_bullets <- function(by_image) {
  bullets <- character()
  for (text in utils::head(unique(unlist(by_image)), 5)) {
    gave_it <- vapply(by_image, function(own) text %in% own, NA)
    bullets <- c(bullets, paste0("* ", text, " (in ", quoted(names(by_image)[gave_it], 3), ")"))
  }
  bullets
}

# The rows of each curve, in order of distance. Columns that the user added tell curves apart too.
cohort_curves <- function(table, name) {
  # Rows get one number for each combination of values so far. Numbering them anew after each column
  # keeps the numbers small enough to be exact.
  key <- 0
  for (column in as.data.frame(table)[setdiff(names(table), c("r", "value", "theo"))]) {
    values <- unique(column)
    key <- key * as.double(length(values)) + match(column, values)
    key <- match(key, unique(key))
  }
  rows <- order(table$r)
  curves <- unname(split(rows, key[rows]))
  if (any(vapply(curves, function(rows) anyDuplicated(table$r[rows]) > 0, NA))) {
    abort_argument(
      name, "has several curves for one image and types. Add a column that tells them apart."
    )
  }
  curves
}
