# A window from sf polygons.

sf_window <- function(features, cells, scale) {
  own <- check_projected(features, "window")
  crs <- cells$crs %||% own
  if (!is.na(crs) && !is.na(own) && crs != own) {
    abort_argument("window", "has another coordinate system than `data`. Use `sf::st_transform()`.")
  }
  if (is.null(scale) && any(c("objectType", "object_type") %in% names(features))) {
    check_is_in_pixels(cells)
  }
  window <- sf_outline(features, cells$wants_classes)
  spatstat.geom::unitname(window) <- crs_unit(own)
  window
}

sf_outline <- function(features, wants_classes) {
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
  with_classes(polygon_window(rings_of(pieces)), outlines, classes[is_classified])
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
