# Plots the result of `compare_groups()`.

#' @rdname compare_groups
#' @export
plot.group_comparison <- function(x, i = NULL, j = NULL, ..., alpha = 0.05) {
  check_number(alpha, "alpha", above = 0, below = 1)
  check_has_rows(x)
  if (is.null(i) && is.null(j) && nrow(x) > 1) {
    plot_heat_map(x, alpha, ...)
  } else {
    if (!missing(alpha)) {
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
  differences <- ifelse(is_tested, comparison$difference, NA)
  is_signed <- nlevels(attr(comparison, "means")$group) == 2
  scale <- colour_scale(differences, is_signed)
  caption <- paste0(
    if (is_ordered(comparison)) "Rows around columns. ", "Dots: adjusted p-value at most ", alpha,
    ".", if (!all(is_tested)) " Crosses: not tested."
  )
  titles <- list(main = difference_title(comparison), xlab = caption)
  old <- start_grid(grid, titles, list(key = 1.1, gap = 0, square = TRUE), ...)
  on.exit(graphics::par(old))

  step <- findInterval(differences, scale$breaks, all.inside = TRUE)
  graphics::symbols(
    grid$x,
    grid$y,
    squares = rep(1, nrow(comparison)),
    inches = FALSE,
    add = TRUE,
    fg = "grey85",
    bg = scale$colours[step]
  )
  cell <- graphics::par("pin")[1] / length(grid$columns) / graphics::par("csi")
  size <- min(1.6, 0.9 * cell)
  found <- which(comparison$p_adjusted <= alpha)
  graphics::points(grid$x[found], grid$y[found], pch = 21, col = "white", bg = "black", cex = size)
  graphics::points(
    grid$x[!is_tested],
    grid$y[!is_tested],
    pch = 4,
    col = "grey70",
    cex = size / 1.5
  )
  draw_colour_key(scale, length(grid$rows))
}

# One huge difference, as of a type with itself, would leave all others pale. So among many pairs,
# the largest twentieth share the strongest colour.
colour_scale <- function(differences, is_signed) {
  sizes <- sort(abs(differences))
  most <- if (length(sizes) > 0) sizes[ceiling(0.95 * length(sizes))] else 0
  most <- if (most > 0) most else max(sizes, 1)
  colours <- if (is_signed) {
    grDevices::hcl.colors(51, "Blue-Red 3")[4:48]
  } else {
    grDevices::hcl.colors(51, "Reds 3", rev = TRUE)[1:45]
  }
  breaks <- seq(if (is_signed) -most else 0, most, length.out = length(colours) + 1)
  list(breaks = breaks, colours = colours, is_cut = any(sizes > most))
}

draw_colour_key <- function(scale, rows) {
  ends <- range(scale$breaks)
  height <- function(values) 0.5 + rows * (0.25 + 0.5 * (values - ends[1]) / diff(ends))
  edges <- height(scale$breaks)
  left <- beside_grid(0.2)
  right <- beside_grid(0.35)
  below <- utils::head(edges, -1)
  graphics::rect(
    left,
    below,
    right,
    edges[-1],
    col = scale$colours,
    border = scale$colours,
    xpd = NA
  )
  ticks <- c(ends[1], mean(ends), ends[2])
  labels <- as.character(signif(ticks, 2))
  if (scale$is_cut) {
    labels <- paste0(labels, c(if (ends[1] < 0) "\nor less" else "", "", "\nor more"))
  }
  graphics::text(beside_grid(0.4), height(ticks), labels, adj = 0, cex = 0.7, xpd = NA)
}

# `pair` is one row of a comparison.
plot_group_means <- function(pair, ...) {
  means <- attr(pair, "means")
  means <- means[means$i %in% pair$i & means$j %in% pair$j, ]
  means <- shown_means(means, length(unique(means$r)))
  margin <- stats::qt(0.975, pmax(means$subjects - 1, 1)) * means$standard_error
  means$lower <- means$mean - margin
  means$upper <- means$mean + margin
  traits <- result_traits(pair)
  shown <- c(means$lower, means$upper, means$mean, traits$neutral)
  limits <- if (any(is.finite(shown))) range(shown, finite = TRUE) else c(-1, 1)
  groups <- split(means, means$group)
  colours <- distinct_colours(length(groups))
  defaults <- list(
    x = range(means$r),
    # The top is left for the legend.
    y = limits + c(0, 0.07 * (1 + length(groups)) * diff(limits)),
    type = "n",
    xlab = distance_label(attr(pair, "units")),
    ylab = traits$title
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
  graphics::legend("topright", key, col = colours, lwd = 2, bty = "n", cex = 0.9)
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
    interval_text(attr(pair, "rinterval")), adjustment_text(pair)
  )
}

p_text <- function(p_values) format(signif(p_values, 2), scientific = FALSE, drop0trailing = TRUE)

draw_band <- function(group, colour) {
  has_band <- !is.na(group$lower)
  shade <- grDevices::adjustcolor(colour, 0.2)
  for (run in split(group[has_band, ], cumsum(!has_band)[has_band])) {
    graphics::polygon(
      c(run$r, rev(run$r)),
      c(run$lower, rev(run$upper)),
      col = shade,
      border = shade
    )
  }
  graphics::lines(
    group$r,
    group$mean,
    type = if (nrow(group) > 1) "l" else "p",
    col = colour,
    lwd = 2
  )
}
