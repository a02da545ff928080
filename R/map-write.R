#' Write a map's regions for QuPath
#'
#' Writes the regions as GeoJSON, which QuPath 0.4 or later imports as annotations: drop the file on
#' the open image. Their classes are "Clustered" and "Dispersed", or "Together" and "Apart", and
#' each has its value, p-value and number of points as measurements.
#'
#' The file also serves as the `window` of [as_patterns()], with `scale` as its `window_scale`.
#'
#' @param map A result of [lcf_map()] or [colocation_map()].
#' @param file The path to write to. It should end in `.geojson`. A file that is there is replaced.
#' @param scale The width of one pixel of the image, in the pattern's unit. QuPath counts in pixels,
#'   so the coordinates are divided by it. It must be given if the map has another unit.
#' @return `file`, invisibly.
#' @examples
#' map <- colocation_map(lansing, "maple", "hickory", r = 0.04)
#' write_regions(map, tempfile(fileext = ".geojson"), scale = 0.001)
#' @export
write_regions <- function(map, file, scale = NULL) {
  check_map(map)
  if (missing(file) || !is_one_text(unname(file)) || file %in% c("", NA)) {
    abort_argument("file", "must be one path, such as \"regions.geojson\".")
  }
  units <- spatstat.geom::unitname(map$window)
  if (is.null(scale) && !units_agree(units, "pixel")) {
    abort_argument(
      "scale", "is needed: QuPath reads outlines in pixels, but the map is in ", unit_text(units),
      ". Give a pixel's width, or 1 to keep that unit."
    )
  }
  scale <- check_length(scale %||% 1, "scale")
  if (nrow(map$regions) == 0) {
    inform("regions", "The map has no region, so the file has no annotation.")
  }
  features <- lapply(seq_along(map$outlines), region_feature, map, scale)
  content <- list(type = "FeatureCollection", features = features)
  write_text(jsonlite::toJSON(content, auto_unbox = TRUE, digits = NA), file)
  invisible(file)
}

check_map <- function(map) {
  if (missing(map) || !inherits(map, "pattern_map")) {
    abort_argument("map", "must be a result of `lcf_map()` or `colocation_map()`.")
  }
  if (nrow(map$regions) != length(map$outlines)) {
    abort_argument(
      "map", "must have an outline for each region. Subset `regions` and `outlines` alike."
    )
  }
}

# A file that is there is replaced only once the new one is whole.
write_text <- function(text, file) {
  target <- normalizePath(file, mustWork = FALSE)
  draft <- tempfile(".regions", dirname(target))
  on.exit(unlink(draft))
  write <- function() {
    writeLines(enc2utf8(text), draft, useBytes = TRUE)
    file.rename(draft, target)
  }
  failure <- tryCatch(write(), warning = identity, error = identity)
  if (!isTRUE(failure)) {
    abort_argument("file", "cannot be written: ", conditionMessage(failure), ". Check its folder.")
  }
}

region_feature <- function(k, map, scale) {
  region <- map$regions[k, ]
  closed <- function(ring) cbind(c(ring$x, ring$x[1]), c(ring$y, ring$y[1])) / scale
  polygons <- lapply(nested_rings(map$outlines[[k]]), lapply, closed)
  geometry <- if (length(polygons) == 1) {
    list(type = "Polygon", coordinates = polygons[[1]])
  } else {
    list(type = "MultiPolygon", coordinates = polygons)
  }
  colour <- diverging_colours(7)[4 + 2 * region$sign]
  properties <- list(
    objectType = "annotation",
    name = paste0(k, ". ", map_title(map)),
    classification = list(name = region_kinds(map)[k], color = c(grDevices::col2rgb(colour))),
    measurements = as.list(region[c("value", "p_value", "points")])
  )
  list(type = "Feature", geometry = geometry, properties = properties)
}

# A list for each piece of a window: its outer ring, and then its holes. A hole belongs to the
# smallest ring around it, since an island may lie in a hole and have holes of its own.
nested_rings <- function(window) {
  rings <- describe_polygon(window)$rings
  areas <- vapply(rings, ring_area, 0)
  outer <- rings[areas > 0][order(areas[areas > 0])]
  holes <- rings[areas < 0]
  # A hole may touch its ring in a corner, but not along a side.
  on_side <- lapply(
    c(x = "x", y = "y"),
    function(axis) vapply(holes, function(ring) mean(ring[[axis]][1:2]), 0)
  )
  owners <- rep(length(outer), length(holes))
  for (k in rev(seq_len(length(outer) - 1))) {
    owners[spatstat.geom::inside.owin(on_side$x, on_side$y, polygon_window(outer[k]))] <- k
  }
  lapply(seq_along(outer), function(k) c(outer[k], holes[owners == k]))
}
