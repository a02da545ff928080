# Patterns and windows as spatstat holds them.

is_pattern <- function(X) inherits(X, c("ppp", "pp3")) && !is_missing_object(X)

# Current spatstat stands for a missing object by an empty one of the same class.
is_missing_object <- function(x) inherits(x, "NAobject")

check_not_missing <- function(x, name) {
  if (is_missing_object(x)) {
    abort_argument(name, "is missing (an `NAobject`). Give one that is not.")
  }
}

region_of <- function(X) {
  if (inherits(X, "pp3")) spatstat.geom::as.box3(X) else spatstat.geom::Window(X)
}

frame_ranges <- function(window) rbind(window$xrange, window$yrange, window$zrange)

frame_sides <- function(window) drop(frame_ranges(window) %*% c(-1, 1))

describe_polygon <- function(region) {
  rings <- lapply(region$bdry, function(ring) list(x = as.double(ring$x), y = as.double(ring$y)))
  list(kind = "polygon", rings = rings)
}

# The shoelace formula, negative for a hole. It is taken relative to a vertex, so that map
# coordinates lose no precision.
ring_area <- function(ring) {
  x <- ring$x - ring$x[1]
  y <- ring$y - ring$y[1]
  sum(x * c(y[-1], 0) - y * c(x[-1], 0)) / 2
}

describe_mask <- function(region) {
  pixels <- if (anyNA(region$m)) !is.na(region$m) & region$m else region$m
  x <- pixel_axis(region$xcol, region$xstep, region$xrange)
  y <- pixel_axis(region$yrow, region$ystep, region$yrange)
  list(kind = "mask", pixels = pixels, x = x, y = y)
}

# spatstat gives a point in the frame its nearest pixel, and one outside it none. So the outer
# pixels end at the frame, whether they overhang it or fall short of it.
pixel_axis <- function(centres, step, range) {
  count <- length(centres)
  ends <- centres[c(1, count)] + c(-0.5, 0.5) * step
  # Ends that differ from the frame's only by rounding must not shift the borders between them.
  rounding <- 1e-6 * step
  ends <- ifelse(abs(ends - range) < rounding, range, ends)
  borders <- seq(ends[1], ends[2], length.out = count + 1)
  borders[borders < range[1] + rounding] <- range[1]
  borders[borders > range[2] - rounding] <- range[2]
  borders[c(1, count + 1)] <- range
  list(first_centre = as.double(centres[1]), step = as.double(step), borders = as.double(borders))
}

polygon_window <- function(rings) {
  # spatstat's check would round the vertices, and tell holes by an area that loses its digits far
  # from the origin. So the window is made at the origin and moved.
  origin <- c(rings[[1]]$x[1], rings[[1]]$y[1])
  centred <- lapply(rings, function(ring) list(x = ring$x - origin[1], y = ring$y - origin[2]))
  spatstat.geom::shift(spatstat.geom::owin(poly = centred, check = FALSE), origin)
}
