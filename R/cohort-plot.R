# Plots the table that `summarise_patterns()` returns.

#' @rdname summarise_patterns
#' @export
plot.pattern_summaries <- function(x, ..., group = NULL, subject = NULL) {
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
  images <- describe_images(x, layout, group, subject = NULL)
  group <- addNA(images$group, ifany = TRUE)[images$of_curve]
  colours <- if (nlevels(group) > 1) distinct_colours(nlevels(group)) else "grey30"
  traits <- result_traits(x)
  titles <- pair_titles(x$i[firsts], x$j[firsts], traits$is_symmetric)
  panels <- split(seq_along(curves), factor(titles, unique(titles)))
  if (length(panels) > 1) {
    old <- graphics::par(
      mfrow = pmin(grDevices::n2mfrow(length(panels)), 5),
      mar = c(3, 3, 2, 0.5),
      mgp = c(1.8, 0.6, 0)
    )
    on.exit(graphics::par(old))
  }
  limits <- value_limits(x$value, traits$bounds)
  for (title in names(panels)) {
    plot_with_defaults(
      plot,
      list(
        x = range(x$r),
        y = limits,
        type = "n",
        main = title,
        xlab = distance_label(attr(x, "units")),
        ylab = traits$title
      ),
      ...
    )
    for (curve in panels[[title]]) {
      rows <- curves[[curve]]
      graphics::lines(x$r[rows], x$theo[rows], lty = 2, col = "grey60")
      graphics::lines(x$r[rows], x$value[rows], col = colours[group[curve]])
    }
    if (nlevels(group) > 1 && title == titles[1]) {
      graphics::legend("bottomright", paste(levels(group)), col = colours, lty = 1, bty = "n")
    }
  }
}

pair_titles <- function(i, j, is_symmetric) {
  j <- ifelse(is.na(j), "any", as.character(j))
  titles <- if (is_symmetric) paste(i, "and", j) else paste(j, "around", i)
  ifelse(is.na(i), "all points", titles)
}

value_limits <- function(values, bounds) {
  if (is_within_bounds(values, bounds)) {
    return(bounds)
  }
  if (all(is.na(values))) c(-1, 1) else range(values, finite = TRUE)
}
