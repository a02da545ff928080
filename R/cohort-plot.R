# Plots the table that `summarise_patterns()` returns.

#' @rdname summarise_patterns
#' @export
plot.pattern_summaries <- function(x, ..., group = NULL) {
  images <- as.factor(x$image)
  group <- image_groups(group, images)
  colours <- if (nlevels(group) > 1) distinct_colours(nlevels(group)) else "grey30"
  curves <- cohort_curves(x, "x")
  titles <- panel_titles(x, first_rows = vapply(curves, `[`, 0L, 1))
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
  limits <- value_limits(x$value, name)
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

panel_titles <- function(table, first_rows) {
  i <- as.character(table$i[first_rows])
  j <- as.character(table$j[first_rows])
  around <- paste(ifelse(is.na(j), "any", j), "around", i)
  ifelse(is.na(i), "all points", around)
}

value_limits <- function(values, name) {
  is_lcf <- name == "LCF" && is_within_lcf_limits(values)
  if (is_lcf || all(is.na(values))) c(-1, 1) else range(values, finite = TRUE)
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
