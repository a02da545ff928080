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
  key <- if (length(groups) > 1) {
    fitted_labels(c(column_name(group) %||% "group", groups), graphics::par("fin")[1] / 5, 0.8)
  }
  key_width <- if (is.null(key)) 0 else 0.7 + max(graphics::strwidth(key, "inches", cex = 0.8))

  titles <- list(
    main = paste0(
      "Mean ", traits$title, " with 95% bands", if (is_ordered(study$pairs)) ": rows around columns"
    ),
    xlab = distance_label(attr(table, "units")),
    ylab = paste0(traits$title, if (traits$is_multiple) " (log scale)")
  )
  given <- list(...)[!argument_names(list(...)) %in% c("xlim", "ylim")]
  room <- list(key = key_width, axes = TRUE, square = FALSE)
  layout <- do.call(start_grid, c(list(grid, titles, room), given), quote = TRUE)
  on.exit(graphics::par(layout$old))
  half <- panel_share / 2
  graphics::rect(grid$x - half, grid$y - half, grid$x + half, grid$y + half, border = "grey75")
  panel_ticks(1, seq_along(grid$columns), distances)
  panel_ticks(2, seq_along(grid$rows), scale)

  pair <- rep(seq_len(nrow(study$pairs)), each = length(study$r))
  # An NA after each curve lifts the pen.
  apart <- function(values) c(rbind(matrix(values, length(study$r)), NA))
  across <- apart(grid$x[pair] + panel_offset(study$r, distances))
  up <- function(values) apart(grid$y[pair] + panel_offset(values, scale))
  graphics::lines(across, up(shared_theo(table, study$r)), col = "grey50", lty = 3)
  for (k in seq_along(groups)) {
    own <- means[as.integer(means$group) == k, c("mean", "lower", "upper")]
    width <- if (length(grid$rows) > 6) 1 else 2
    draw_band(list2DF(c(list(r = across), lapply(own, up))), colours[k], width)
  }
  if (!is.null(key)) {
    place <- list(x = beside_grid(layout$key_left), y = length(grid$rows) + 0.5)
    style <- list(col = colours, lwd = 2, bty = "n", cex = 0.8, xpd = NA, title.adj = 0.1)
    do.call(graphics::legend, c(place, list(legend = key[-1], title = key[1]), style))
  }
}

# The name of the column that the user chose as `group`, or NULL if it was given as values.
column_name <- function(group) if (is_one_text(group)) group

# The means with the `lower` and `upper` ends of their 95% bands. Subjects enter a mean gradually,
# as their credit grows. As in the test, it counts where it has half of the most credit that it has
# anywhere.
shown_means <- function(means, distances) {
  most <- apply(matrix(means$credit, distances), 2, max)
  means$mean[2 * means$credit < repeat_each(most, distances)] <- NA
  margin <- stats::qt(0.975, pmax(means$subjects - 1, 1)) * means$standard_error
  means$lower <- means$mean - margin
  means$upper <- means$mean + margin
  means
}

is_ordered <- function(pairs) {
  i <- as.character(pairs$i)
  j <- as.character(pairs$j)
  any(i != j & paste(j, i) %in% paste(i, j), na.rm = TRUE)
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
    (scale$transform(pmax(values, min(scale$limits))) - ends[1]) / diff(ends)
  }
  # Curves keep a little off the panel's frame.
  0.94 * panel_share * (pmin(pmax(share, 0), 1) - 0.5)
}

# Every panel along one `side` gets ticks. Small ones have room for only one or two numbers.
panel_ticks <- function(side, middles, scale) {
  size <- 0.65
  label <- function(ticks) format(ticks, trim = TRUE, drop0trailing = TRUE)
  have_room <- function(ticks) {
    measure <- if (side == 1) graphics::strwidth else graphics::strheight
    halves <- 0.6 * measure(label(ticks), cex = size)
    places <- panel_offset(ticks, scale)
    # After the last comes the first of the next panel.
    all(diff(c(places, places[1] + 1)) >= halves + c(halves[-1], halves[1]))
  }
  ticks <- scale$ticks[scale$ticks >= min(scale$limits) & scale$ticks <= max(scale$limits)]
  inner <- utils::head(ticks, -1)
  choices <- list(ticks, inner, inner[c(TRUE, FALSE)], ticks[ceiling(length(ticks) / 2)])
  ticks <- Find(function(own) length(own) > 0 && !anyNA(own) && have_room(own), choices)
  if (is.null(ticks)) {
    return(invisible())
  }
  graphics::axis(
    side,
    at = outer(panel_offset(ticks, scale), middles, "+"),
    labels = rep(label(ticks), length(middles)),
    lwd = 0,
    lwd.ticks = 0.5,
    tcl = -0.2,
    mgp = c(0, if (side == 1) 0.1 else 0.35, 0),
    cex.axis = size,
    gap.axis = 0.1,
    las = 1
  )
}

# The reference curve at the distances `r`, from the first curve that has one.
shared_theo <- function(table, r) {
  known <- which(!is.na(table[["theo"]]))
  as.double(table[["theo"]])[known[match(r, table$r[known])]]
}
