# The window of each image: derived from its points, or the user's own.

derived_windows <- c("rectangle", "hull", "tissue")

# A window that holds all the points. It is `NULL` if they enclose no area.
derive_window <- function(x, y, kind, gap) {
  if (length(x) < 2 || diff(range(x)) == 0 || diff(range(y)) == 0) {
    return(NULL)
  }
  switch(
    kind,
    rectangle = spatstat.geom::owin(range(x), range(y)),
    hull = hull_window(x, y),
    tissue = tissue_outline(x, y, gap)
  )
}

tissue_outline <- function(x, y, gap) {
  tissue <- list(points = list(x = x, y = y, z = NULL), gap = gap)
  polygon_window(run_core(core_outline, tissue))
}

polygon_window <- function(rings) {
  # spatstat's check would round the vertices, and tell holes by an area that loses its digits far
  # from the origin. So the window is made at the origin and moved.
  origin <- c(rings[[1]]$x[1], rings[[1]]$y[1])
  centred <- lapply(rings, function(ring) list(x = ring$x - origin[1], y = ring$y - origin[2]))
  spatstat.geom::shift(spatstat.geom::owin(poly = centred, check = FALSE), origin)
}

hull_window <- function(x, y) {
  corners <- rev(grDevices::chull(x - x[1], y - y[1]))
  ring <- list(x = x[corners], y = y[corners])
  if (ring_area(ring) <= 1e-9 * diff(range(x)) * diff(range(y))) {
    return(NULL)
  }
  # A hair wider, so that no rounding can leave a point on the boundary outside.
  widen <- function(values) {
    # Far from the origin, the hair must also exceed the few dozen roundings of a containment test.
    rounding <- 64 * .Machine$double.eps * max(abs(values))
    slack <- 1e-9 + rounding / diff(range(values))
    values + slack * (values - mean(values))
  }
  polygon_window(list(lapply(ring, widen)))
}

# A square around points that enclose no area.
fallback_window <- function(x, y) {
  x <- range(if (length(x) > 0) x else 0)
  y <- range(if (length(y) > 0) y else 0)
  half <- max(diff(x), diff(y), 1)
  spatstat.geom::owin(mean(x) + c(-half, half), mean(y) + c(-half, half))
}

# The user's windows as a list named by image.
given_windows <- function(window, images, cells) {
  if (inherits(window, "sf")) {
    window <- features_by_image(window, images)
  }
  if (inherits(window, c("owin", "sf", "sfc", "sfg"))) {
    return(stats::setNames(rep(list(as_window(window, cells)), length(images)), images))
  }
  if (!is.list(window)) {
    abort_window()
  }
  absent <- setdiff(images, names(window))
  if (length(absent) > 0) {
    abort_argument("window", "has none for ", quoted(absent), ". Give a list named by image.")
  }
  unused <- setdiff(names(window), images)
  if (length(unused) > 0) {
    inform("empty", "No pattern is made for the windows without rows: ", quoted(unused), ".")
  }
  lapply(window[images], as_window, cells)
}

# sf polygons split by the first column that names the images. Without one, they serve all images.
features_by_image <- function(features, images) {
  columns <- lapply(Filter(is.atomic, sf::st_drop_geometry(features)), as_labels, "window")
  names_images <- function(labels, key) {
    all(images %in% labels) && (length(images) > 1 || grepl(known_headers$image, key))
  }
  column <- which(as.logical(Map(names_images, columns, header_keys(names(columns)))))
  if (length(column) > 0) {
    return(split(sf::st_geometry(features), columns[[column[1]]]))
  }
  if (nrow(features) > 1 && length(images) > 1) {
    inform(
      "window", "No column of `window` names every image, so all its polygons serve each image."
    )
  }
  features
}

as_window <- function(window, cells) {
  if (inherits(window, c("sf", "sfc", "sfg"))) {
    window <- sf_window(sf::st_geometry(window), cells)
  }
  check_not_missing(window, "window")
  if (!spatstat.geom::is.owin(window)) {
    abort_window()
  }
  check_unit(spatstat.geom::unitname(window), cells$unit, "window")
  window
}

abort_window <- function() {
  abort_argument(
    "window", "must be one of ", quoted(derived_windows),
    ", an `owin`, sf polygons, or a list of these named by image."
  )
}

sf_window <- function(geometry, cells) {
  crs <- cells$crs
  own <- check_projected(geometry, "window")
  if (!is.null(crs) && !is.na(crs) && !is.na(own) && crs != own) {
    abort_argument("window", "has another coordinate system than `data`. Use `sf::st_transform()`.")
  }
  check_unit(crs_unit(own), cells$unit, "window")
  if (length(geometry) == 0 || !isTRUE(all(sf::st_dimension(geometry) == 2))) {
    abort_window()
  }
  if (!isTRUE(all(sf::st_is_valid(geometry)))) {
    abort_argument(
      "window", "has an outline that crosses itself. Repair it with `sf::st_make_valid()`."
    )
  }
  pieces <- sf::st_cast(sf::st_union(geometry), "POLYGON")
  rings <- lapply(pieces, function(piece) Map(oriented_ring, unclass(piece), seq_along(piece) == 1))
  polygon_window(unlist(rings, recursive = FALSE))
}

# spatstat wants outer rings anticlockwise, holes clockwise, and no repeated end.
oriented_ring <- function(vertices, outer) {
  ring <- list(x = vertices[-1, 1], y = vertices[-1, 2])
  if ((ring_area(ring) > 0) == outer) ring else lapply(ring, rev)
}

# The coordinate reference system of an sf object, which must be planar.
check_projected <- function(geometry, name) {
  if (!requireNamespace("sf", quietly = TRUE)) {
    abort_argument(name, "is an sf object, which needs the sf package. Install it.")
  }
  if (isTRUE(sf::st_is_longlat(geometry))) {
    abort_argument(
      name, "is in longitude and latitude, where distances are not planar. ",
      "Project it first with `sf::st_transform()`."
    )
  }
  sf::st_crs(geometry)
}
