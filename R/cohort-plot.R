# Plots the table that `summarise_patterns()` returns.

#' @rdname summarise_patterns
#' @export
plot.pattern_summaries <- function(x, ..., group = NULL, subject = NULL) {
  x <- check_cohort_table(x, "x")
  check_has_rows(x)
  if (has_pairs_of_types(x)) {
    plot_pairs(x, group, subject, ...)
  } else {
    if (!is.null(subject)) {
      warn_passed_over("subject", "each image is drawn by itself")
    }
    plot_images(x, group, ...)
  }
  invisible(x)
}

# Whether there are several pairs, not all of one type. A table with several curves for an image
# and pair, as of two methods, has no means to show.
has_pairs_of_types <- function(table) {
  rows <- first_rows(curve_layout(table, "x"))
  keys <- lapply(table[c("image", "i", "j")], `[`, rows)
  is_mixed <- any(as.character(keys$i) != as.character(keys$j), na.rm = TRUE)
  is_mixed && max(combination_numbers(keys[-1])) > 1 && !anyDuplicated(combination_numbers(keys))
}

# A panel for each type, with a curve for each image.
plot_images <- function(x, group, ...) {
  layout <- curve_layout(x, "x")
  curves <- cohort_curves(x, layout)
  firsts <- first_rows(layout)
  images <- describe_images(x, layout, group, subject = "image")
  name <- column_name(group)
  group <- addNA(images$group, ifany = TRUE)[images$of_curve]
  colours <- if (nlevels(group) > 1) distinct_colours(nlevels(group)) else "grey30"
  traits <- result_traits(x)
  titles <- pair_titles(x$i[firsts], x$j[firsts], traits$is_symmetric)
  panels <- split(seq_along(curves), factor(titles, unique(titles)))
  key <- group_key(name, paste(levels(group)), colours)
  has_panels <- length(panels) > 1
  if (has_panels) {
    old <- graphics::par(
      mfrow = pmin(grDevices::n2mfrow(length(panels)), 5),
      mar = c(3, 3, 2, 0.5),
      mgp = c(1.8, 0.6, 0),
      oma = c(0, 0, 1.5 * !is.null(key), 0)
    )
    on.exit(graphics::par(old))
  }
  limits <- value_limits(x$value, traits$bounds)
  for (title in names(panels)) {
    plot_with_key(
      plot,
      list(
        x = range(x$r),
        y = limits,
        type = "n",
        main = fitted_labels(title, 0.75 * graphics::par("fin")[1], 1.2),
        xlab = distance_label(attr(x, "units")),
        ylab = traits$title
      ),
      if (!has_panels) key,
      ...
    )
    for (curve in panels[[title]]) {
      rows <- curves[[curve]]
      graphics::lines(x$r[rows], x$theo[rows], lty = 2, col = "grey60")
      graphics::lines(x$r[rows], x$value[rows], col = colours[group[curve]])
    }
    if (has_panels) {
      draw_page_key(key)
    }
  }
}

# Above the first panel of each page.
draw_page_key <- function(key) {
  if (!is.null(key) && all(graphics::par("mfg")[1:2] == 1)) {
    draw_key(key, graphics::grconvertY(1, "nfc"), across = "ndc")
  }
}

# A key to the `groups`, which starts with the `name` of their column if there is one. One group
# needs none.
group_key <- function(name, groups, colours) {
  if (length(groups) == 1) {
    return(NULL)
  }
  list(legend = c(sprintf("%s:", name), groups), col = c(rep(NA, length(name)), colours), lwd = 2)
}

pair_titles <- function(i, j, is_symmetric) {
  j <- ifelse(is.na(j), "any", as.character(j))
  titles <- if (is_symmetric) paste(i, "and", j) else ifelse(i == j, j, paste(j, "around", i))
  ifelse(is.na(i), "all points", titles)
}

value_limits <- function(values, bounds) {
  if (is_within_bounds(values, bounds)) {
    return(bounds)
  }
  if (all(is.na(values))) c(-1, 1) else range(values, finite = TRUE)
}
