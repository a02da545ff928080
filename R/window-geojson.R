# A window from a GeoJSON file, as QuPath writes them. The format says that its coordinates are
# degrees, but here they are always planar.

geojson_window <- function(path, cells, scale) {
  refuse <- function(...) abort_argument("window", "is the file ", quoted(path), ", which ", ...)
  if (!utils::file_test("-f", path)) {
    refuse("does not exist. Check the path.")
  }
  content <- tryCatch(read_json_file(path), error = function(error) NULL)
  features <- tryCatch(geojson_features(content), error = function(error) NULL)
  if (!is.list(content) || is.null(features)) {
    refuse("is not whole GeoJSON. Export it again.")
  }
  features <- on_first_plane(features, path)
  kinds <- vapply(features, `[[`, "", "kind")
  classes <- vapply(features, `[[`, "", "class")
  roles <- outline_roles(kinds, classes, vapply(features, `[[`, NA, "is_missing"))
  rings_of <- function(role) {
    unlist(lapply(features[roles == role], `[[`, "rings"), recursive = FALSE)
  }
  kept <- rings_of("kept")
  rings <- if (length(kept) > 0) run_core(core_difference, kept, as.list(rings_of("cut")))
  if (length(rings) == 0) {
    ignored <- if (any(roles == "cut")) ", besides those of ignored classes"
    refuse("has no annotation that encloses an area", ignored, ". Draw one around the tissue.")
  }
  if (is.null(scale) && any(kinds %in% unlist(qupath_kinds))) {
    check_is_in_pixels(cells)
  }
  is_classified <- roles == "kept" & cells$wants_classes
  outlines <- lapply(features[is_classified], `[[`, "rings")
  with_classes(polygon_window(rings), outlines, classes[is_classified])
}

read_json_file <- function(path) {
  # Before 0.4, QuPath writes a measurement that is not finite as a bare word, which is not JSON.
  bare <- '"(?:[^"\\\\]++|\\\\.)*+"(*SKIP)(*F)|NaN|-?Infinity'
  jsonlite::parse_json(as_utf8(gsub(bare, "null", file_text(path), perl = TRUE, useBytes = TRUE)))
}

# The `rings` of each feature that has any, and as QuPath has them its `class`, `kind` and `plane`,
# and whether it is a core that `is_missing`. The content may be a collection, a bare list of
# features, one feature, one geometry, or QuPath's hierarchy, whose features hold their children.
geojson_features <- function(content) {
  if (is.null(names(content))) {
    return(c(list(), unlist(lapply(content, geojson_features), recursive = FALSE)))
  }
  if (identical(content[["type"]], "FeatureCollection") || !is.null(content[["root"]])) {
    return(geojson_features(content[["features"]] %||% content[["root"]]))
  }
  properties <- content[["properties"]]
  is_feature <- "geometry" %in% names(content) || identical(content[["type"]], "Feature")
  geometry <- if (is_feature) content[["geometry"]] else content
  # Version 0.2 has the kind as the feature's id.
  kind <- properties[["objectType"]] %||% properties[["object_type"]] %||% properties[["type"]]
  plane <- geometry[["plane"]]
  feature <- list(
    rings = if (!is.null(geometry)) geojson_rings(geometry),
    class = class_text(properties[["classification"]]),
    kind = toString(kind %||% content[["id"]]),
    plane = c(t = as.double(plane[["t"]] %||% 0), z = as.double(plane[["z"]] %||% 0)),
    is_missing = isTRUE(properties[["isMissing"]])
  )
  children <- properties[["childObjects"]] %||% properties[["children"]]
  c(if (length(feature$rings) > 0) list(feature), if (is.list(children)) geojson_features(children))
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
