# The table that `summarise_patterns()` returns.

cohort_table <- function(results, cohort) {
  r <- cohort$r[cohort$reported]
  counts <- do.call(rbind, lapply(results, `[[`, "counts"))
  statuses <- unlist(lapply(results, `[[`, "status"), use.names = FALSE)
  by_row <- function(per_curve) repeat_each(per_curve, length(r))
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
  attr(table, "summary") <- cohort$name
  attr(table, "units") <- cohort$units
  class(table) <- c("pattern_summaries", "data.frame")
  table
}

# `rep(values, each = )`, in half the time and without a copy for a factor.
repeat_each <- function(values, each) {
  repeated <- rep.int(as.vector(unclass(values)), rep.int(each, length(values)))
  attributes(repeated) <- attributes(values)
  repeated
}

# R collects all its garbage whenever its heap must grow, which for a large table would be a dozen
# times, and a third of the time taken. Reading from nothing asks for all the room at once, and
# touches none of it.
make_room_for_table <- function(rows) {
  # Five integers, three doubles and a pointer in the table, and the value as it was computed.
  invisible(readBin(raw(), "raw", n = 60 * rows))
}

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
