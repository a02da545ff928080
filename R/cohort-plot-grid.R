# Lays pairs of types out type by type: `i` along the bottom, and `j` down the side.
#
# All cells are drawn in one plot region, each a unit square, so that 900 take no longer than one
# plot and need no margins.

# The labels of the `columns` and of the `rows`, and the middle (`x`, `y`) of each pair's cell.
type_grid <- function(i, j) {
  labelled <- function(types, none) {
    types <- addNA(droplevels(as.factor(types)), ifany = TRUE)
    list(codes = as.integer(types), labels = replace(levels(types), is.na(levels(types)), none))
  }
  columns <- labelled(i, "all points")
  rows <- labelled(j, "any")
  list(
    columns = columns$labels,
    rows = rows$labels,
    x = columns$codes,
    y = length(rows$labels) + 1 - rows$codes
  )
}

# Starts a plot of the `grid`, with its names. The `room` has the inches to leave for a `key`, the
# `gap` between the names and the cells, and whether those are `square`. Returns the settings to
# restore.
start_grid <- function(grid, titles, room, ...) {
  figure <- graphics::par("fin")
  line <- graphics::par("csi")
  counts <- lengths(grid[c("columns", "rows")])
  names <- grid_names(grid, figure, room$key)
  bottom <- names$height + room$gap + 2 * line
  margins <- c(bottom, names$width + room$gap + line, 2.2 * line, room$key)
  inner <- figure - c(margins[2] + margins[4], margins[1] + margins[3])
  if (min(inner) <= 0) {
    abort("plot", "The figure is too small for this plot. Enlarge it.")
  }
  cell <- if (room$square) rep(min(inner / counts), 2) else inner / counts
  spare <- inner - cell * counts
  old <- graphics::par(mai = margins + spare[c(2, 1, 2, 1)] / 2)
  frame <- list(x = c(0.5, counts[1] + 0.5), y = c(0.5, counts[2] + 0.5), type = "n", axes = FALSE)
  plot_with_defaults(plot, c(frame, xaxs = "i", yaxs = "i", ann = FALSE), ...)

  titles <- utils::modifyList(titles, list(...))
  figure_text(titles$main, 3, 0.7, size = 1, font = 2)
  figure_text(titles$xlab, 1, bottom / line - 1.4, size = 0.8, font = 1)
  edges <- 0.5 - (room$gap + 0.3 * line) / cell
  write <- function(...) graphics::text(..., cex = names$size, xpd = NA)
  write(edges[1], counts[2]:1, names$rows, adj = 1)
  alignment <- if (names$angle == 0) c(0.5, 1) else c(1, 0.7)
  write(1:counts[1], edges[2], names$columns, adj = alignment, srt = names$angle)
  old
}

# The names as they are shown, their `size`, and the `width` and `height` that they take in inches.
# They have at most a third of the figure, and shrink until they fit that and their cells. Those of
# the columns are slanted at an `angle` if they are wider than a cell.
grid_names <- function(grid, figure, key_width) {
  line <- graphics::par("csi")
  counts <- lengths(grid[c("columns", "rows")])
  most <- min(figure) / 3
  longest <- max(graphics::strwidth(c(grid$columns, grid$rows), "inches"))
  size <- min(0.8, max(0.55, most / longest), 0.56 * min(figure / counts) / line)
  names <- lapply(grid[c("columns", "rows")], fitted_labels, most, size)
  widths <- vapply(names, function(own) max(graphics::strwidth(own, "inches", cex = size)), 0)
  is_level <- widths[1] < 0.7 * min(figure - c(widths[2] + key_width, 0)) / max(counts)
  slanted <- if (is_level) 0 else widths[[1]] / sqrt(2)
  c(
    names,
    size = size,
    angle = if (is_level) 0 else 45,
    width = max(widths[[2]], slanted),
    height = slanted + line / 2
  )
}

# Text in a margin, centred on the figure, and shrunk if it is wider.
figure_text <- function(text, side, line, size, font = 1) {
  width <- max(graphics::strwidth(text, "inches", font = font), 1e-9)
  size <- min(size, 0.95 * graphics::par("fin")[1] / width) * graphics::par("cex")
  graphics::mtext(text, side, line, at = graphics::grconvertX(0.5, "nfc"), cex = size, font = font)
}

# Labels wider than `inches` lose their middle, since long names of types often share a start.
fitted_labels <- function(labels, inches, size) {
  shares <- inches / graphics::strwidth(labels, "inches", cex = size)
  kept <- pmax(floor(nchar(labels) * shares / 2) - 1, 1)
  ends <- substring(labels, nchar(labels) - kept + 1)
  ifelse(shares < 0.999, paste0(substr(labels, 1, kept), "...", ends), labels)
}

# The user coordinate that lies this many inches to the right of the grid.
beside_grid <- function(inches) {
  right <- graphics::grconvertX(1, "npc", "inches")
  graphics::grconvertX(right + inches, "inches")
}
