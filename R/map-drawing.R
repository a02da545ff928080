# Draws values on a slide: their colours, a legend and a scale bar.

# From blue through a pale middle to red. On white paper, dots need a darker middle than areas do.
diverging_colours <- function(count, middle = "grey97") {
  ramp <- c("#053061", "#2F79B5", "#A7CFE4", middle, "#F5B394", "#C13639", "#67001F")
  grDevices::colorRampPalette(ramp, space = "Lab")(count)
}

# A scale of `colours` for these `values`, centred on no effect. The `position()` of a value on it
# runs from -1 to 1, and the legend has its `title` and `ticks`. Multiples are placed by their
# logarithm.
diverging_scale <- function(values, title, limit, is_multiple = FALSE, middle = "grey97") {
  transform <- if (is_multiple) log2 else identity
  end <- transform(limit %||% usual_limit(values, is_multiple))
  ticks <- if (is_multiple) 2^(c(-1, -0.5, 0, 0.5, 1) * end) else pretty(c(-end, end), 4)
  list(
    title = title,
    colours = diverging_colours(101, middle),
    position = function(values) pmin(pmax(transform(values) / end, -1), 1),
    ticks = ticks[abs(transform(ticks)) <= end * (1 + 1e-9)]
  )
}

# About 2% of the values lie beyond it. For multiples it is 2, 4 or 16, and about a tenth do, not
# counting the zeros.
usual_limit <- function(values, is_multiple) {
  size_at <- function(values, share) stats::quantile(abs(values), share, na.rm = TRUE)[[1]]
  if (!is_multiple) {
    return(max(size_at(values, 0.98), 0.1, na.rm = TRUE))
  }
  doublings <- max(size_at(log2(values[values > 0]), 0.9), 0, na.rm = TRUE)
  c(2, 4, 16)[1 + findInterval(doublings, c(1, 3))]
}

colours_of <- function(values, scale) {
  scale$colours[1 + round((1 + scale$position(values)) / 2 * (length(scale$colours) - 1))]
}

# Opens a plot of the `window`, calls `draw()`, and adds the boundary, the title, the legend and the
# scale bar.
plot_slide <- function(window, scale, main, draw) {
  old <- graphics::par(mar = c(2, 0.5, 3, 6), xpd = TRUE)
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(window$xrange, window$yrange, asp = 1, xaxs = "i", yaxs = "i")
  # With the old margins back, points that the user adds would be cut off at them.
  on.exit(do.call(graphics::clip, as.list(graphics::par("usr"))), add = TRUE)

  draw()
  graphics::polypath(path_of(window), border = "grey30")
  line <- graphics::par("cxy")[2] * graphics::par("cex")
  draw_title(main, window, line)
  draw_legend(window$xrange[2] + line, mean(window$yrange), line, scale)
  draw_scale_bar(window, line)
}

# A window's rings for `polypath()`, which takes NA for the break between two.
path_of <- function(window) {
  rings <- run_core(core_rings, describe_space(window)$window)
  joined <- function(axis) unlist(lapply(rings, function(ring) c(NA, ring[[axis]])))[-1]
  list(x = joined("x"), y = joined("y"))
}

# Places without a value are grey. Pixels that overhang the `window` are covered up.
draw_image <- function(image, scale, window) {
  colours <- replace(colours_of(image$v, scale), is.na(image$v), "grey75")
  top_down <- matrix(colours, nrow(image$v))[rev(seq_len(nrow(image$v))), , drop = FALSE]
  x <- image$xrange
  y <- image$yrange
  graphics::rasterImage(grDevices::as.raster(top_down), x[1], y[1], x[2], y[2])
  inside <- path_of(window)
  paper <- if (graphics::par("bg") == "transparent") "white" else graphics::par("bg")
  x <- grDevices::extendrange(x, f = 0.01)[c(1, 2, 2, 1)]
  y <- grDevices::extendrange(y, f = 0.01)[c(1, 1, 2, 2)]
  graphics::polypath(
    c(x, NA, inside$x),
    c(y, NA, inside$y),
    col = paper,
    border = NA,
    rule = "evenodd"
  )
}

# The white edge keeps an outline in sight on the darkest colours.
draw_outline <- function(window, style, ...) {
  path <- path_of(window)
  graphics::polypath(path, border = "white", lwd = 1.5 + (list(...)[["lwd"]] %||% style$lwd))
  plot_with_defaults(graphics::polypath, c(path, style), ...)
}

# A long title shrinks to fit the panel.
draw_title <- function(main, window, line) {
  left <- window$xrange[1]
  room <- graphics::grconvertX(0.93, "nfc") - left
  size <- min(1, room / graphics::strwidth(main, font = 2))
  graphics::text(left, window$yrange[2] + line, main, adj = c(0, 0), font = 2, cex = size)
}

# `line` is the height of a line of text, in the pattern's unit.
draw_legend <- function(left, middle, line, scale) {
  half_height <- min(5 * line, diff(graphics::par("usr")[3:4]) / 3)
  right <- left + 0.8 * line
  ribbon <- grDevices::as.raster(rev(scale$colours))
  graphics::rasterImage(ribbon, left, middle - half_height, right, middle + half_height)
  graphics::rect(left, middle - half_height, right, middle + half_height, border = "grey30")
  heights <- middle + half_height * scale$position(scale$ticks)
  graphics::segments(right, heights, right + 0.2 * line, col = "grey30")
  graphics::text(right + 0.4 * line, heights, signif(scale$ticks, 2), adj = 0, cex = 0.85)
  graphics::text(right + 3.3 * line, middle, scale$title, srt = 90, cex = 0.9)
}

draw_scale_bar <- function(window, line) {
  length <- diff(pretty(c(0, diff(window$xrange)), 5)[1:2])
  left <- window$xrange[1]
  height <- window$yrange[1] - 0.8 * line
  graphics::segments(left, height, left + length, lwd = 3, lend = "butt")
  graphics::text(left + length, height, length_text(length, window), pos = 4, cex = 0.85)
}

length_text <- function(length, window) {
  units <- spatstat.geom::unitname(window)
  number <- format(signif(length, 4), big.mark = ",", scientific = 4)
  if (is.null(unit_measure(units))) number else paste(number, unit_text(units))
}
