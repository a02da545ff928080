# Plots the result of `compare_groups()`.

#' @rdname compare_groups
#' @export
plot.group_comparison <- function(x, i = NULL, j = NULL, ..., alpha = 0.05) {
  check_number(alpha, "alpha", above = 0, below = 1)
  check_has_rows(x)
  x <- upgrade_result(x)
  if (is.null(i) && is.null(j) && nrow(x) > 1) {
    plot_heat_map(x, alpha, ...)
  } else {
    if (alpha != 0.05) {
      warn_passed_over("alpha", "it marks the heat map of several pairs")
    }
    plot_group_means(x[chosen_pair(x, i, j), ], ...)
  }
  invisible(x)
}

# The row of a pair of types. A symmetric summary has it in only one order.
chosen_pair <- function(comparison, i, j) {
  has <- function(column, type) if (is.null(type)) TRUE else column %in% as.character(type)
  rows <- which(rep_len(has(comparison$i, i) & has(comparison$j, j), nrow(comparison)))
  if (length(rows) == 0 && result_traits(comparison)$is_symmetric) {
    rows <- which(has(comparison$i, j) & has(comparison$j, i))
  }
  if (length(rows) != 1) {
    types <- stats::na.omit(union(as.character(comparison$i), as.character(comparison$j)))
    abort_argument("i", "and `j` must name one pair in `x`, whose types are ", quoted(types), ".")
  }
  rows
}

plot_heat_map <- function(comparison, alpha, ...) {
  grid <- type_grid(comparison$i, comparison$j)
  is_tested <- comparison$status == "ok"
  is_found <- is_tested & comparison$p_adjusted <= alpha
  is_mixed <- (as.character(comparison$i) != as.character(comparison$j)) %in% TRUE
  is_signed <- nlevels(attr(comparison, "means")$group) == 2
  scale <- colour_scale(comparison$difference[is_tested], is_mixed[is_tested], is_signed)
  caption <- paste0(
    if (is_ordered(comparison)) "Rows around columns. ", "Large squares: adjusted p-value at most ",
    alpha, ".", if (!all(is_tested)) " Crosses: not tested."
  )
  titles <- list(main = difference_title(comparison), xlab = caption)
  layout <- start_grid(grid, titles, list(key = 1.1, axes = FALSE, square = TRUE), ...)
  on.exit(graphics::par(layout$old))

  squares <- function(chosen, half, ...) {
    x <- grid$x[chosen]
    y <- grid$y[chosen]
    graphics::rect(x - half, y - half, x + half, y + half, ...)
  }
  colours <- scale$colours[findInterval(comparison$difference, scale$breaks, all.inside = TRUE)]
  squares(TRUE, 0.5, border = "grey85")
  # A difference that may be chance gets a sixth of the ink.
  is_weak <- is_tested & !is_found
  squares(is_weak, 0.18, col = colours[is_weak], border = "grey85")
  squares(is_found, 0.45, col = colours[is_found], border = "black")
  cell <- graphics::par("pin")[1] / length(grid$columns) / graphics::par("csi")
  size <- min(1, 0.6 * cell)
  graphics::points(grid$x[!is_tested], grid$y[!is_tested], pch = 4, col = "grey70", cex = size)
  draw_colour_key(scale, length(grid$rows), layout$key_left)
}

# A type's difference with itself is often huge, and would leave all others pale. So the scale ends
# with the pairs that are `mixed`, less the largest twentieth of those.
colour_scale <- function(differences, is_mixed, is_signed) {
  sizes <- sort(abs(if (any(is_mixed)) differences[is_mixed] else differences))
  most <- if (length(sizes) > 0) sizes[ceiling(0.95 * length(sizes))] else 0
  most <- if (most > 0) most else max(sizes, 1)
  colours <- if (is_signed) {
    grDevices::hcl.colors(51, "Blue-Red 3")[4:48]
  } else {
    grDevices::hcl.colors(51, "Reds 3", rev = TRUE)[1:45]
  }
  breaks <- seq(if (is_signed) -most else 0, most, length.out = length(colours) + 1)
  list(breaks = breaks, colours = colours, is_cut = any(abs(differences) > most, na.rm = TRUE))
}

# It stands beside the upper half of the `rows`, from `inches` to the right of them.
draw_colour_key <- function(scale, rows, inches) {
  ends <- range(scale$breaks)
  height <- function(values) 0.5 + rows * (0.5 + 0.42 * (values - ends[1]) / diff(ends))
  edges <- height(scale$breaks)
  sides <- beside_grid(inches + c(0.15, 0.3))
  colours <- scale$colours
  below <- utils::head(edges, -1)
  graphics::rect(sides[1], below, sides[2], edges[-1], col = colours, border = colours, xpd = NA)
  ticks <- c(ends[1], mean(ends), ends[2])
  labels <- as.character(signif(ticks, 2))
  if (scale$is_cut) {
    labels <- paste0(labels, c(if (ends[1] < 0) " or less" else "", "", " or more"))
  }
  write <- function(...) graphics::text(..., cex = 0.7, xpd = NA)
  write(beside_grid(inches + 0.35), height(ticks), labels, adj = 0)
  write(sides[1], height(ends[2]), "difference", adj = c(0, -1.2))
}

# `pair` is one row of a comparison.
plot_group_means <- function(pair, ...) {
  means <- attr(pair, "means")
  means <- means[means$i %in% pair$i & means$j %in% pair$j, ]
  means <- shown_means(means, length(unique(means$r)))
  traits <- result_traits(pair)
  shown <- c(means$lower, means$upper, means$mean, traits$neutral)
  limits <- if (any(is.finite(shown))) range(shown, finite = TRUE) else c(-1, 1)
  groups <- split(means, means$group)
  colours <- distinct_colours(length(groups))
  defaults <- list(
    x = range(means$r),
    # The top is left for the legend.
    y = limits + c(0, 0.07 * (2 + length(groups)) * diff(limits)),
    type = "n",
    xlab = distance_label(attr(pair, "units")),
    ylab = paste0(
      traits$title, if (identical(pair[["against"]], "own sides")) ", from its own sides"
    )
  )
  plot_with_defaults(plot, defaults, ...)
  title_pair(pair, ...)
  graphics::abline(h = traits$neutral, col = "grey50", lty = 2)
  for (k in seq_along(groups)) {
    draw_band(groups[[k]], colours[k])
  }
  counts <- vapply(groups, function(group) max(group$subjects), 0L)
  key <- paste0(
    fitted_labels(names(groups), graphics::par("pin")[1] / 2, 0.9), " (n = ", counts, ")"
  )
  title <- attr(pair, "group_name")
  graphics::legend("topright", key, col = colours, lwd = 2, bty = "n", cex = 0.9, title = title)
}

# Names the types of one row of a result, and says what its test found.
title_pair <- function(pair, ...) {
  if (!"main" %in% ...names()) {
    title <- pair_titles(pair$i, pair$j, result_traits(pair)$is_symmetric)
    figure_text(title, 3, 1.5, size = 1.1, font = 2)
  }
  figure_text(verdict_text(pair), 3, 0.3, size = 0.8)
}

verdict_text <- function(pair) {
  if (pair$status != "ok") {
    return(paste("Not tested:", pair$status))
  }
  paste0(
    "p = ", p_text(pair$p_value), ", adjusted ", p_text(pair$p_adjusted), ", at r in ",
    interval_text(attr(pair, "rinterval")), adjustment_text(pair),
    if (isTRUE(pair$p_value > 0.05 && pair[["p_uncentred"]] <= 0.05)) {
      "; other cells can explain the gap"
    }
  )
}
