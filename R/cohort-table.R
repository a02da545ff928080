# The table that `summarise_patterns()` returns.

table_columns <- c("image", "i", "j", "n_i", "n_j", "r", "value", "theo", "status", "weight")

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
    status = by_row(statuses),
    weight = if (!is.null(cohort$traits$weight)) {
      curve_column(results, cohort$traits$weight, cohort, absent = 0)
    } else {
      by_row(count_weights(counts[, 1], counts[, 2]))
    }
  ))
  for (name in own_columns(cohort$traits)) {
    table[[name]] <- curve_column(results, name, cohort)
  }
  attr(table, "summary") <- cohort$name
  attr(table, "traits") <- kept_traits(cohort$declared, cohort$name)
  attr(table, "units") <- cohort$units
  class(table) <- c("pattern_summaries", "data.frame")
  with_format(table)
}

# The size of an unmarked pattern with as many pairs. Diggle, Lange and Benes (1991) weight
# replicated patterns by their numbers of points.
count_weights <- function(n_i, n_j) sqrt(as.double(n_i) * n_j)

# `rep(values, each = )`, in half the time and without a copy for a factor.
repeat_each <- function(values, each) {
  repeated <- rep.int(as.vector(unclass(values)), rep.int(each, length(values)))
  attributes(repeated) <- attributes(values)
  repeated
}

# A row has five integers, four doubles and a pointer, and its value and weight are held once more.
# So is each of a summary's own `columns`. Each curve takes about 400 bytes besides. The core takes
# 40 for each row of one batch of images.
make_room_for_table <- function(size, distances, columns = NULL) {
  curves <- size$images * as.double(size$pairs)
  in_batch <- min(size$images, images_per_batch()) * as.double(size$pairs)
  make_room(
    curves * ((76 + 16 * length(columns)) * distances + 400) + in_batch * 40 * distances,
    paste("A table of", counted(curves, "curve"), "at", counted(distances, "distance")),
    "Choose fewer `types`, give a shorter `r`, or take fewer images at a time."
  )
}

curve_column <- function(results, name, cohort, absent = NA_real_) {
  pairs <- nrow(cohort$pairs)
  column <- matrix(absent, length(cohort$reported), pairs * length(results))
  for (image in seq_along(results)) {
    for (curves in results[[image]]$curves) {
      column[, (image - 1) * pairs + curves$places] <- curves[[name]] %||% absent
    }
  }
  dim(column) <- NULL
  column
}

warn_of_images <- function(results, cohort) {
  statuses <- lapply(results, `[[`, "status")
  # With a reference, an image without pairs of some types has no weight, and nothing is lost.
  harmless <- c("ok", if (!cohort$traits$uses_window) undefined_status)
  problems <- lapply(statuses, function(own) own[!own %in% harmless])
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

images_per_batch <- function() 16 * threads()
