# Plots the group means of every pair of types in a cohort's table, type by type.

# A panel fills this share of its cell.
panel_share <- 0.92

plot_pairs <- function(table, group, subject, ...) {
  study <- describe_study(table, group, subject)
  means <- shown_means(group_means(study), length(study$r))
  traits <- result_traits(table)
  grid <- type_grid(study$pairs$i, study$pairs$j)
  scale <- value_scale(means$mean, traits, list(...)[["ylim"]])
  distances <- list(limits = range(study$r), transform = identity, ticks = pretty(study$r, 3))
  groups <- levels(means$group)
  colours <- if (length(groups) > 1) distinct_colours(length(groups)) else "grey20"
  key <- if (length(groups) > 1) fitted_labels(groups, graphics::par("fin")[1] / 5, 0.8)
  key_width <- if (is.null(key)) 0.2 else 0.7 + max(graphics::strwidth(key, "inches", cex = 0.8))
  has_ticks <- max(grid$x, grid$y) <= 6

  titles <- list(
    main = paste("Mean", traits$title),
    xlab = panel_caption(distances, scale, table, is_ordered(study$pairs))
  )
  given <- list(...)[!argument_names(list(...)) %in% c("xlim", "ylim")]
  room <- list(key = key_width, gap = 0.3 * has_ticks, square = FALSE)
  old <- do.call(start_grid, c(list(grid, titles, room), given), quote = TRUE)
  on.exit(graphics::par(old))
  half <- panel_share / 2
  graphics::rect(grid$x - half, grid$y - half, grid$x + half, grid$y + half, border = "grey75")
  draw <- function(pair, r, values, ...) {
    x <- grid$x[pair] + panel_offset(r, distances)
    y <- grid$y[pair] + panel_offset(values, scale)
    # An NA after each curve lifts the pen.
    apart <- function(values) c(rbind(matrix(values, length(study$r)), NA))
    graphics::lines(apart(x), apart(y), type = if (length(study$r) > 1) "l" else "p", ...)
  }
  pair <- rep(seq_len(nrow(study$pairs)), each = length(study$r))
  r <- rep_len(study$r, length(pair))
  draw(pair, r, rep_len(shared_theo(table, study$r), length(pair)), col = "grey60", lty = 3)
  for (k in seq_along(groups)) {
    draw(pair, r, means$mean[as.integer(means$group) == k], col = colours[k], lwd = 1 + has_ticks)
  }
  if (has_ticks) {
    panel_ticks(1, seq_along(grid$columns), distances)
    panel_ticks(2, seq_along(grid$rows), scale)
  }
  if (!is.null(key)) {
    top <- length(grid$rows) + 0.5
    graphics::legend(
      beside_grid(0),
      top,
      key,
      col = colours,
      lwd = 2,
      bty = "n",
      cex = 0.8,
      xpd = NA
    )
  }
}

# As in the test, a group's mean counts where it has half of the most credit that it has anywhere.
shown_means <- function(means, distances) {
  # In a result that release 0.1.0 saved, each subject has full credit.
  credit <- means[["credit"]] %||% means$subjects
  most <- apply(matrix(credit, distances), 2, max)
  means$mean[2 * credit < repeat_each(most, distances)] <- NA
  means
}

is_ordered <- function(pairs) {
  i <- as.character(pairs$i)
  j <- as.character(pairs$j)
  any(i != j & paste(j, i) %in% paste(i, j), na.rm = TRUE)
}

panel_caption <- function(distances, scale, table, is_ordered) {
  ends <- function(limits) paste(signif(limits[1], 3), "to", signif(limits[2], 3))
  paste0(
    if (is_ordered) "Rows around columns. ", "Across: ", distance_label(attr(table, "units")), ", ",
    ends(distances$limits), ". Up: ", result_traits(table)$title, ", ", ends(scale$limits),
    if (!identical(scale$transform, identity)) " (log scale)", "."
  )
}

# One scale for all panels. Colocation is a ratio, for which a half is as far from 1 as 2 is. Its
# scale ends at a sixteenth, since it may be 0.
value_scale <- function(values, traits, limits = NULL) {
  values <- c(values, traits$neutral)
  limits <- limits %||% if (any(is.finite(values))) range(values, finite = TRUE) else c(-1, 1)
  if (traits$is_multiple) {
    limits <- pmax(limits, 1 / 16)
    ticks <- grDevices::axisTicks(log10(limits * c(0.99, 1.01)), log = TRUE, nint = 3)
    return(list(limits = limits, transform = log, ticks = ticks))
  }
  list(limits = limits, transform = identity, ticks = pretty(limits, 3))
}

# From the middle of a panel. A value beyond the limits is drawn at the edge.
panel_offset <- function(values, scale) {
  ends <- scale$transform(scale$limits)
  share <- if (ends[1] == ends[2]) {
    0 * values + 0.5
  } else {
    (scale$transform(values) - ends[1]) / diff(ends)
  }
  # Curves keep a little off the panel's frame.
  0.94 * panel_share * (pmin(pmax(share, 0), 1) - 0.5)
}

panel_ticks <- function(side, middles, scale) {
  ticks <- scale$ticks[scale$ticks >= min(scale$limits) & scale$ticks <= max(scale$limits)]
  graphics::axis(
    side,
    at = outer(panel_offset(ticks, scale), middles, "+"),
    labels = rep(format(ticks, trim = TRUE, drop0trailing = TRUE), length(middles)),
    lwd = 0,
    lwd.ticks = 0.5,
    tcl = -0.2,
    mgp = c(0, if (side == 1) 0.1 else 0.35, 0),
    cex.axis = 0.65,
    las = 1
  )
}

# The reference curve at the distances `r`, from the first curve that has one.
shared_theo <- function(table, r) {
  known <- which(!is.na(table[["theo"]]))
  as.double(table[["theo"]])[known[match(r, table$r[known])]]
}
