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
  problems <- setdiff(unlist(statuses), "ok")
  warnings <- lapply(results, `[[`, "warnings")
  # Each text once, with the images that gave it.
  lines <- function(texts, by_image) {
    vapply(
      utils::head(texts, 5),
      function(text) {
        images <- names(by_image)[vapply(by_image, function(own) text %in% own, NA)]
        paste0("\n* ", text, " (in ", quoted(images, 3), ")")
      },
      ""
    )
  }
  report <- c(
    if (length(problems) > 0) {
      paste0(
        whole(sum(unlist(statuses) != "ok")), " of ", counted(sum(lengths(statuses)), "curve"),
        " are NA. See the column `status`:"
      )
    },
    lines(problems, statuses),
    if (length(unlist(warnings)) > 0) "\nThe summary gave warnings:",
    lines(unique(unlist(warnings)), warnings)
  )
  if (length(report) > 0) {
    warn("images", trimws(paste(report, collapse = "")))
  }
}

# The rows of each curve, in order of distance. Columns that the user added tell curves apart too.
cohort_curves <- function(table, name) {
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

#' @rdname summarise_patterns
#' @export
plot.pattern_summaries <- function(x, ..., group = NULL) {
  images <- as.factor(x$image)
  group <- image_groups(group, images)
  colours <- if (nlevels(group) > 1) distinct_colours(nlevels(group)) else "grey30"
  curves <- cohort_curves(x, "x")
  first <- vapply(curves, `[`, 0L, 1)
  i <- as.character(x$i[first])
  j <- as.character(x$j[first])
  titles <- ifelse(is.na(i), "all points", paste(ifelse(is.na(j), "any", j), "around", i))
  panels <- split(curves, factor(titles, unique(titles)))
  if (length(panels) > 1) {
    old <- graphics::par(
      mfrow = pmin(grDevices::n2mfrow(length(panels)), 5),
      mar = c(3, 3, 2, 0.5),
      mgp = c(1.8, 0.6, 0)
    )
    on.exit(graphics::par(old))
  }
  name <- attr(x, "summary") %||% "value"
  is_lcf <- name == "LCF" && is_within_lcf_limits(x$value)
  limits <- if (is_lcf || all(is.na(x$value))) c(-1, 1) else range(x$value, finite = TRUE)
  for (title in names(panels)) {
    plot_with_defaults(
      plot,
      list(
        x = range(x$r),
        y = limits,
        type = "n",
        main = title,
        xlab = distance_label(attr(x, "units")),
        ylab = name
      ),
      ...
    )
    for (rows in panels[[title]]) {
      graphics::lines(x$r[rows], x$theo[rows], lty = 2, col = "grey60")
      graphics::lines(x$r[rows], x$value[rows], col = colours[group[rows[1]]])
    }
    if (nlevels(group) > 1 && title == titles[1]) {
      graphics::legend("bottomright", paste(levels(group)), col = colours, lty = 1, bty = "n")
    }
  }
  invisible(x)
}

# Each row's group, from a value for each of the images present or for each of their levels.
image_groups <- function(group, images) {
  if (is.null(group)) {
    return(factor(rep(1, length(images))))
  }
  present <- droplevels(images)
  rows <- if (all(levels(present) %in% names(group))) {
    match(images, names(group))
  } else if (length(group) %in% c(nlevels(images), nlevels(present))) {
    as.integer(if (length(group) == nlevels(images)) images else present)
  } else {
    abort_argument(
      "group", "must have one value for each of the ", counted(nlevels(present), "image"), "."
    )
  }
  addNA(factor(group[rows]), ifany = TRUE)
}
