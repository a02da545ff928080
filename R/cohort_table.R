# The table that `summarise_patterns()` returns.

cohort_table <- function(results, cohort) {
  curves <- unlist(lapply(unname(results), `[[`, "curves"), recursive = FALSE)
  counts <- do.call(rbind, lapply(results, `[[`, "counts"))
  per_curve <- list(
    image = factor(rep(names(results), each = nrow(cohort$pairs)), names(results)),
    i = rep(factor(cohort$pairs$i, cohort$levels), length(results)),
    j = rep(factor(cohort$pairs$j, cohort$levels), length(results)),
    n_i = as.integer(counts[, 1]), n_j = as.integer(counts[, 2])
  )
  missing <- rep(NA_real_, length(cohort$r))
  column <- function(name) unlist(lapply(curves, function(curve) curve[[name]] %||% missing))
  table <- list2DF(c(lapply(per_curve, rep, each = length(cohort$r)), list(
    r = rep(cohort$r, length(curves)), value = column("value"), theo = column("theo"),
    status = rep(vapply(curves, `[[`, "", "status"), each = length(cohort$r))
  )))
  structure(table, class = c("pattern_summaries", "data.frame"), summary = cohort$name, units = cohort$units)
}

warn_of_images <- function(results) {
  statuses <- lapply(results, function(image) vapply(image$curves, `[[`, "", "status"))
  problems <- setdiff(unlist(statuses), "ok")
  warnings <- lapply(results, `[[`, "warnings")
  # Each text once, with the images that gave it.
  lines <- function(texts, by_image) {
    vapply(utils::head(texts, 5), function(text) {
      images <- names(by_image)[vapply(by_image, function(own) text %in% own, NA)]
      paste0("\n* ", text, " (in ", quoted(images, 3), ")")
    }, "")
  }
  report <- c(
    if (length(problems) > 0) {
      paste0(whole(sum(unlist(statuses) != "ok")), " of ", counted(sum(lengths(statuses)), "curve"), " are NA. See the column `status`:")
    },
    lines(problems, statuses),
    if (length(unlist(warnings)) > 0) "\nThe summary gave warnings:",
    lines(unique(unlist(warnings)), warnings)
  )
  if (length(report) > 0) {
    warn("images", trimws(paste(report, collapse = "")))
  }
}

# The rows of each curve, in order of distance.
cohort_curves <- function(table) {
  key <- 0
  for (column in table[intersect(c("image", "i", "j"), names(table))]) {
    values <- unique(column)
    key <- key * length(values) + match(column, values)
  }
  rows <- order(table$r)
  unname(split(rows, match(key, unique(key))[rows]))
}

#' @rdname summarise_patterns
#' @export
plot.pattern_summaries <- function(x, ..., group = NULL) {
  group <- image_groups(group, levels(x$image))
  colours <- if (nlevels(group) > 1) distinct_colours(nlevels(group)) else "grey30"
  curves <- cohort_curves(x)
  first <- vapply(curves, `[`, 0L, 1)
  i <- as.character(x$i[first])
  j <- as.character(x$j[first])
  titles <- ifelse(is.na(i), "all points", paste(ifelse(is.na(j), "any", j), "around", i))
  panels <- split(curves, factor(titles, unique(titles)))
  if (length(panels) > 1) {
    old <- graphics::par(mfrow = pmin(grDevices::n2mfrow(length(panels)), 5), mar = c(3, 3, 2, 0.5), mgp = c(1.8, 0.6, 0))
    on.exit(graphics::par(old))
  }
  name <- attr(x, "summary") %||% "value"
  limits <- if (name == "LCF" || all(is.na(x$value))) c(-1, 1) else range(x$value, finite = TRUE)
  for (title in names(panels)) {
    draw(plot, list(
      x = range(x$r), y = limits, type = "n", main = title,
      xlab = distance_label(attr(x, "units")), ylab = name
    ), ...)
    for (rows in panels[[title]]) {
      graphics::lines(x$r[rows], x$theo[rows], lty = 2, col = "grey60")
      graphics::lines(x$r[rows], x$value[rows], col = colours[group[as.integer(x$image[rows[1]])]])
    }
    if (nlevels(group) > 1 && title == titles[1]) {
      graphics::legend("bottomright", levels(group), col = colours, lty = 1, bty = "n")
    }
  }
  invisible(x)
}

image_groups <- function(group, images) {
  group <- group %||% rep(1, length(images))
  if (all(images %in% names(group))) {
    group <- group[images]
  }
  if (length(group) != length(images)) {
    abort_argument("group", "must have one value for each of the ", counted(length(images), "image"), ".")
  }
  factor(group)
}
