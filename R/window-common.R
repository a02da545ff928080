# What the kinds of window share.

abort_window <- function(...) {
  abort_argument(
    "window", ..., "must be one of ", quoted(derived_windows),
    ", an `owin`, sf polygons, a table of ",
    "vertices with the columns x and y, the path of a GeoJSON file or of a CSV file of vertices, ",
    "a mask as an `im` or a logical matrix, or a list of these named by image."
  )
}

abort_window_in_space <- function() {
  abort_argument("window", "must be \"rectangle\" or a `box3` when `z` is given.")
}

derived_windows <- c("rectangle", "hull", "tissue")

# spatstat wants outer rings anticlockwise, holes clockwise, and no repeated end. `polygon` is a
# list of matrices of vertices, with the outer ring first.
oriented_rings <- function(polygon) {
  one_ring <- function(vertices, is_outer) {
    is_closed <- all(vertices[1, 1:2] == vertices[nrow(vertices), 1:2])
    kept <- seq(1 + is_closed, length.out = nrow(vertices) - is_closed)
    ring <- list(x = as.double(vertices[kept, 1]), y = as.double(vertices[kept, 2]))
    if ((ring_area(ring) > 0) == is_outer) ring else lapply(ring, rev)
  }
  Map(one_ring, unclass(polygon), seq_along(polygon) == 1)
}

# NULL if the points lie on a line.
hull_ring <- function(x, y) {
  corners <- rev(grDevices::chull(x - x[1], y - y[1]))
  ring <- list(x = x[corners], y = y[corners])
  if (ring_area(ring) > 1e-9 * diff(range(ring$x)) * diff(range(ring$y))) ring
}

hull_window <- function(ring) {
  if (is.null(ring)) {
    return(NULL)
  }
  # A hair wider, so that no rounding can leave a point on the boundary outside.
  hairs <- vapply(ring, function(values) hair(range(values)), 0)
  widen <- function(values, hair) values + hair * (values - mean(values)) / diff(range(values))
  with_guess(polygon_window(list(Map(widen, ring, hairs))), rule = "hull")
}

box_window <- function(ranges) {
  do.call(if (length(ranges) == 2) spatstat.geom::owin else spatstat.geom::box3, unname(ranges))
}

common_rings <- function(first, second) {
  run_core(core_intersection, ring_shape(first), ring_shape(second))
}

ring_shape <- function(rings) list(kind = "polygon", rings = rings)
