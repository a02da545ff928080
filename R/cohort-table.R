# The table that `summarise_patterns()` returns.

# Five integers, three doubles, and a pointer to the status.
row_bytes <- 52

cohort_table <- function(results, cohort) {
  r <- cohort$r[cohort$reported]
  counts <- do.call(rbind, lapply(results, `[[`, "counts"))
  statuses <- unlist(lapply(results, `[[`, "status"), use.names = FALSE)
  make_room(row_bytes * length(r) * length(statuses))
  times <- rep.int(length(r), length(statuses))
  by_row <- function(per_curve) rep.int(per_curve, times)
  table <- list2DF(list(
    image = by_row(factor(rep(names(results), each = nrow(cohort$pairs)), names(results))),
    i = by_row(rep(factor(cohort$pairs$i, cohort$levels), length(results))),
    j = by_row(rep(factor(cohort$pairs$j, cohort$levels), length(results))),
    n_i = by_row(as.integer(counts[, 1])),
    n_j = by_row(as.integer(counts[, 2])),
    r = rep.int(r, length(statuses)),
    value = curve_column(results, "value", cohort),
    theo = curve_column(results, "theo", cohort),
    status = by_row(statuses)
  ))
  structure(
    table,
    class = c("pattern_summaries", "data.frame"),
    summary = cohort$name,
    units = cohort$units
  )
}

# R collects all its garbage whenever its heap must grow, which for a large table would be once for
# each column, and most of the time taken. Reading from nothing asks for all the room at once, and
# touches none of it.
make_room <- function(bytes) invisible(readBin(raw(), "raw", n = bytes))

curve_column <- function(results, name, cohort) {
  pairs <- nrow(cohort$pairs)
  column <- matrix(NA_real_, length(cohort$reported), pairs * length(results))
  for (image in seq_along(results)) {
    for (curves in results[[image]]$curves) {
      column[, (image - 1) * pairs + curves$pairs] <- curves[[name]] %||% NA_real_
    }
  }
  dim(column) <- NULL
  column
}

warn_of_images <- function(results) {
  statuses <- lapply(results, `[[`, "status")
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
