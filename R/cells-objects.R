# Cells from Bioconductor's experiments and from sf points.

# A `SpatialExperiment` keeps its coordinates apart from its `colData`, and names its images there
# as "sample_id".
experiment_cells <- function(data, given) {
  table <- as_table(SummarizedExperiment::colData(data))
  places <- if (inherits(data, "SingleCellExperiment")) {
    SingleCellExperiment::int_colData(data)$spatialCoords
  }
  if (NCOL(places) < 2) {
    return(table_cells(table, given))
  }
  axes <- colnames(places) %||% axis_names[seq_len(ncol(places))]
  table[axes] <- lapply(seq_along(axes), function(axis) unname(places[, axis]))
  axes <- in_axis_order(axes)
  given[c("x", "y")] <- list(given$x %||% axes[1], given$y %||% axes[2])
  table_cells(table, given, axes = axes)
}

sf_cells <- function(data, given) {
  crs <- check_projected(data, "data")
  points <- sf_points(sf::st_geometry(data))
  table <- as_table(as.data.frame(data))
  for (axis in names(Filter(length, given[c("x", "y")]))) {
    warn_passed_over(axis, "sf points have their own coordinates")
  }
  if (length(points$rows) > nrow(table)) {
    table <- table[points$rows, , drop = FALSE]
  }
  has_z <- !is.null(points$z) && (isTRUE(given$z) || isTRUE(toupper(given$z) == "Z"))
  columns <- find_columns(table, given, c(if (!has_z) "z", "type", "image"))
  mention_guesses(table, columns)
  mention_depth(table, columns)
  cells <- list(x = points$x, y = points$y, crs = crs, unit = crs_unit(crs))
  if (has_z) {
    cells$z <- points$z
  } else if (length(columns[["z"]]) > 0) {
    cells$z <- as_numbers(table[[columns[["z"]]]], names(table)[columns[["z"]]], "z")
  } else if (!is.null(points$z) && is.null(given$z)) {
    mention_spare_z(points$z, "Z")
  }
  cells <- with_reasons(cells, which(!points$is_point), "not a point")
  with_cell_labels(cells, table, columns, c("1" = nrow(table)))
}

# The `x`, `y` and any `z` of each point, and the `rows` that they come from. A row without points
# is there once, and not `is_point`.
sf_points <- function(geometry) {
  rows <- seq_along(geometry)
  is_point <- rows > 0
  if (inherits(geometry, "sfc_POINT")) {
    places <- sf::st_coordinates(geometry)
    places <- unname(cbind(places[, 1], places[, 2], if ("Z" %in% colnames(places)) places[, "Z"]))
  } else {
    by_row <- lapply(geometry, points_within)
    is_point <- lengths(by_row) > 0
    if (!any(is_point)) {
      abort_argument("data", "must hold points. Use `sf::st_centroid()` for cell outlines.")
    }
    by_row[!is_point] <- list(matrix(NA_real_, 1, 3))
    places <- do.call(rbind, by_row)
    rows <- rep(rows, lengths(by_row) / 3)
  }
  z <- if (ncol(places) == 3 && !all(is.na(places[, 3]))) places[, 3]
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
