# Cells and windows from sf objects.

sf_cells <- function(data, given) {
  crs <- check_projected(data, "data")
  points <- sf_points(sf::st_geometry(data))
  table <- as_table(as.data.frame(data))
  for (axis in names(effective(given[c("x", "y")]))) {
    warn_passed_over(axis, "sf points have their own coordinates")
  }
  if (length(points$rows) > nrow(table)) {
    table <- table[points$rows, , drop = FALSE]
  }
  has_z <- !is.null(points$z) && (isTRUE(given$z) || isTRUE(toupper(given$z) == "Z"))
  columns <- find_columns(table, given, c(if (!has_z) "z", "type", "image"))
  mention_guesses(table, columns)
  cells <- list(x = points$x, y = points$y, crs = crs, unit = crs_unit(crs))
  if (has_z) {
    cells$z <- points$z
  } else if (length(columns[["z"]]) > 0) {
    cells$z <- read_coordinate(table, columns[["z"]], "z")
  } else if (!is.null(points$z) && is.null(given$z)) {
    mention_spare_z(points$z, "Z")
  } else if (length(columns$spare_z) > 0) {
    mention_spare_z(table[[columns$spare_z]], names(table)[columns$spare_z])
  }
  cells$reason <- ifelse(points$is_point, NA_character_, "not a point")
  with_cell_labels(cells, table, columns, "1")
}

# The `x`, `y` and any `z` of each point, and the `rows` that they come from. A row without points
# is there once, and not `is_point`.
sf_points <- function(geometry) {
  if (inherits(geometry, "sfc_POINT")) {
    places <- sf::st_coordinates(geometry)
    z <- if ("Z" %in% colnames(places)) unname(places[, "Z"])
    rows <- seq_along(geometry)
    return(list(
      x = unname(places[, 1]),
      y = unname(places[, 2]),
      z = z,
      rows = rows,
      is_point = rows > 0
    ))
  }
  by_row <- lapply(geometry, points_within)
  is_point <- lengths(by_row) > 0
  if (!any(is_point)) {
    abort_argument("data", "must hold points. Use `sf::st_centroid()` for cell outlines.")
  }
  by_row[!is_point] <- list(matrix(NA_real_, 1, 3))
  places <- do.call(rbind, by_row)
  rows <- rep(seq_along(by_row), lengths(by_row) / 3)
  z <- if (!all(is.na(places[, 3]))) places[, 3]
  list(x = places[, 1], y = places[, 2], z = z, rows = rows, is_point = is_point[rows])
}

# A matrix with the columns x, y and z, or NULL.
points_within <- function(shape) {
  if (inherits(shape, "GEOMETRYCOLLECTION")) {
    return(do.call(rbind, lapply(shape, points_within)))
  }
  if (inherits(shape, c("POINT", "MULTIPOINT")) && length(shape) > 0) {
    places <- rbind(unclass(shape), deparse.level = 0)
    cbind(places[, 1], places[, 2], if (inherits(shape, c("XYZ", "XYZM"))) places[, 3] else NA)
  }
}

sf_window <- function(features, cells, scale) {
  own <- check_projected(features, "window")
  crs <- cells$crs %||% own
  if (!is.na(crs) && !is.na(own) && crs != own) {
    abort_argument("window", "has another coordinate system than `data`. Use `sf::st_transform()`.")
  }
  if (is.null(scale) && any(c("objectType", "object_type") %in% names(features))) {
    warn_if_not_pixels(cells)
  }
  if (!isTRUE(scale != 1)) {
    check_unit(crs_unit(own), cells[["unit"]], "window")
  }
  sf_outline(features, cells$wants_classes, scale)
}

sf_outline <- function(features, wants_classes, scale) {
  geometry <- sf::st_geometry(features)
  has_area <- lengths(lapply(geometry, function(shape) polygons_among(list(shape)))) > 0
  property <- function(...) {
    name <- if (inherits(features, "sf")) intersect(c(...), names(features))
    values <- if (length(name) > 0) as.character(features[[name[1]]])[has_area] else ""
    rep_len(replace(values, is.na(values), ""), sum(has_area))
  }
  classes <- vapply(property("classification"), sf_class_text, "", USE.NAMES = FALSE)
  roles <- outline_roles(
    property("objectType", "object_type", "id"),
    classes,
    property("isMissing") == "TRUE"
  )
  geometry <- geometry[has_area]
  region <- valid_union(geometry[roles == "kept"])
  if (any(roles == "cut")) {
    region <- sf::st_difference(region, valid_union(geometry[roles == "cut"]))
  }
  pieces <- polygons_among(region)
  if (length(pieces) == 0) {
    abort_argument("window", "holds no polygon. Give the outline of the region.")
  }
  rings_of <- function(polygons) unlist(lapply(polygons, oriented_rings), recursive = FALSE)
  is_classified <- roles == "kept" & wants_classes
  outlines <- lapply(geometry[is_classified], function(shape) rings_of(polygons_among(list(shape))))
  with_classes(polygon_window(rings_of(pieces)), outlines, classes[is_classified], scale)
}

# sf leaves a classification as JSON.
sf_class_text <- function(text) {
  is_json <- grepl("^\\s*[[{]", text) && jsonlite::validate(text)
  if (is_json) class_text(jsonlite::parse_json(text)) else text
}

valid_union <- function(geometry) {
  polygons <- sf::st_sfc(lapply(polygons_among(geometry), sf::st_polygon))
  if (!isTRUE(all(sf::st_is_valid(polygons)))) {
    abort_argument(
      "window", "has an outline that crosses itself. Repair it with `sf::st_make_valid()`."
    )
  }
  sf::st_union(polygons)
}

# Each polygon in a list of shapes, as a list of planar rings. Points and lines are passed over.
polygons_among <- function(shapes) {
  polygons <- list()
  for (shape in shapes) {
    if (inherits(shape, "GEOMETRYCOLLECTION")) {
      polygons <- c(polygons, polygons_among(shape))
    } else if (inherits(shape, c("POLYGON", "MULTIPOLYGON")) && length(shape) > 0) {
      parts <- if (inherits(shape, "POLYGON")) list(shape) else shape
      polygons <- c(polygons, lapply(parts, lapply, function(ring) ring[, 1:2]))
    }
  }
  polygons
}

check_sf_package <- function(name) {
  if (!requireNamespace("sf", quietly = TRUE)) {
    abort_argument(name, "is an sf object, which needs the sf package. Install it.")
  }
}

# The coordinate reference system of an sf object, which must be planar.
check_projected <- function(geometry, name) {
  check_sf_package(name)
  geometry <- sf::st_geometry(geometry)
  crs <- sf::st_crs(geometry)
  if (!isTRUE(sf::st_is_longlat(crs))) {
    return(crs)
  }
  box <- sf::st_bbox(geometry)
  if (isFALSE(could_be_degrees(box[c("xmin", "xmax")], box[c("ymin", "ymax")]))) {
    abort_argument(
      name, "is marked as longitude and latitude, as sf marks all GeoJSON, but its coordinates ",
      "cannot be degrees. Say that they are planar with `st_crs(x) <- NA`."
    )
  }
  abort_argument(
    name, "is in longitude and latitude, where distances are not planar. ",
    "Project it first with `sf::st_transform()`."
  )
}
