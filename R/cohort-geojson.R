# A window from a GeoJSON file, as QuPath writes them. The format says that its coordinates are
# degrees, but here they are always planar.

geojson_window <- function(path, cells, has_scale) {
  refuse <- function(...) abort_argument("window", "is the file ", quoted(path), ", which ", ...)
  if (!utils::file_test("-f", path)) {
    refuse("does not exist. Check the path.")
  }
  content <- tryCatch(read_json_file(path), error = function(error) NULL)
  features <- tryCatch(geojson_features(content), error = function(error) NULL)
  if (!is.list(content) || is.null(features)) {
    refuse("is not whole GeoJSON. Export it again.")
  }
  kinds <- vapply(features, `[[`, "", "kind")
  is_found <- kinds %in% c("cell", "detection", "tile")
  is_ignored <- is_ignored_class(vapply(features, `[[`, "", "class"))
  rings_of <- function(chosen) unlist(lapply(features[chosen], `[[`, "rings"), recursive = FALSE)
  kept <- rings_of(!is_found & !is_ignored)
  rings <- if (length(kept) > 0) {
    run_core(core_difference, kept, as.list(rings_of(!is_found & is_ignored)))
  }
  if (length(rings) == 0) {
    refuse("has no annotation that encloses an area. Draw a polygon around the tissue.")
  }
  if (!has_scale && any(nzchar(kinds))) {
    warn_if_not_pixels(cells)
  }
  polygon_window(rings)
}

warn_if_not_pixels <- function(cells) {
  unit <- cells[["unit"]] %||% cells$usual_unit
  if (!units_agree(unit, "pixel")) {
    warn(
      "units", "QuPath writes outlines in pixels, but the cells are in ", unit_text(unit),
      ". Give a pixel's width as `window_scale`, or 1 if the outline is converted already."
    )
  }
}

read_json_file <- function(path) {
  scratch <- tempfile()
  on.exit(unlink(scratch, recursive = TRUE))
  plain <- plain_text_file(path, scratch)
  bytes <- without_byte_order_mark(readBin(plain, "raw", file.size(plain)))
  jsonlite::parse_json(as_utf8(rawToChar(bytes)))
}

# The `rings` of each feature that has any, its `class`, and its `kind` among QuPath's objects. The
# content may be a collection, a bare list of features, one feature, or one geometry.
geojson_features <- function(content) {
  if (is.null(names(content))) {
    return(c(list(), unlist(lapply(content, geojson_features), recursive = FALSE)))
  }
  if (identical(content[["type"]], "FeatureCollection")) {
    return(geojson_features(content[["features"]]))
  }
  properties <- content[["properties"]]
  class <- properties[["classification"]]
  if (is.list(class)) {
    class <- class[["name"]] %||% class[["names"]]
  }
  kind <- properties[["objectType"]] %||% properties[["object_type"]]
  rings <- geojson_rings(content[["geometry"]] %||% content)
  feature <- list(rings = rings, class = toString(unlist(class)), kind = toString(kind))
  if (length(rings) > 0) list(feature) else list()
}

geojson_rings <- function(geometry) {
  polygon_rings <- function(polygon) oriented_rings(lapply(polygon, geojson_vertices))
  parts <- switch(
    geometry[["type"]],
    Polygon = list(polygon_rings(geometry[["coordinates"]])),
    MultiPolygon = lapply(geometry[["coordinates"]], polygon_rings),
    GeometryCollection = lapply(geometry[["geometries"]], geojson_rings)
  )
  unlist(parts, recursive = FALSE)
}

geojson_vertices <- function(ring) {
  vertices <- cbind(vapply(ring, `[[`, 0, 1), vapply(ring, `[[`, 0, 2))
  stopifnot(all(abs(vertices) < 1e30))
  vertices
}
