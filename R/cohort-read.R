#' From a table of cells to point patterns
#'
#' Splits a table with a row for each cell into one pattern for each image.
#'
#' Columns that you do not name are recognised, also as `read.csv()` rewrites their names, and a
#' message says which were taken. Two candidates are an error. A unit in a header becomes the
#' patterns' unit, and a `window` in another unit is an error.
#'
#' | source | x | type | image |
#' |---|---|---|---|
#' | any | `x` in any case | `type`, `cell type` | `image`, `image id` |
#' | QuPath | `Centroid X µm`, `Centroid X px` | `Classification`, `Class` | `Image` |
#' | inForm | `Cell X Position` | `Phenotype` | `Sample Name` |
#' | HALO | the middle of `XMin` and `XMax` | | `Image Location` |
#' | Xenium, MCMICRO | `x_centroid`, `X_centroid` | | |
#' | CosMx | `CenterX_global_px` | | |
#' | MERSCOPE | `center_x` | | |
#' | ThunderSTORM | `x [nm]` | | |
#'
#' Coordinates that arrived as text are converted if there is only one way to read them. Cells
#' without a type get the type `"(none)"`. Rows without coordinates or an image, and points outside
#' a window that you gave, are counted in a warning and kept in `attr(, "dropped")`.
#'
#' Other columns that are constant within each image (patient, group, outcome) stay with its
#' pattern, as `attr(, "covariates")`. [summarise_patterns()] passes them on to [compare_groups()].
#'
#' @section The window changes the answer:
#' Every summary compares the points with points spread evenly over the window. Any part of it where
#' cells could not be (glass, a lumen, a tear) makes them look clustered, and two types look
#' attracted. The bounding `"rectangle"` is right only for an image full of tissue, and the convex
#' `"hull"` for a solid core. `"tissue"` follows the cells and leaves out gaps; but a real gap
#' between clusters is left out too, which hides clustering at scales above `gap`. An outline drawn
#' from the image itself is best. Use one rule for all images.
#'
#' A derived window holds every point, and is made from the cells of all types. So pass the whole
#' table, and choose types later.
#'
#' @param data A data frame (tibble, data.table), a matrix, or sf points in a projected system.
#' @param x,y The columns of coordinates, by name or number.
#' @param type,image The columns of cell types and of images, or `FALSE` for none.
#' @param window `"rectangle"`, `"hull"` or `"tissue"`; or an `owin` or sf polygons for all images;
#'   or a list of these named by image; or sf polygons with a column of image names.
#' @param gap For `"tissue"`, the width of the narrowest gap to leave out. By default it is seven
#'   times the spacing of the cells in an image's sparser parts.
#' @return A `solist` of `ppp`, named by image, whose marks all have the same levels.
#' @seealso [summarise_patterns()]
#' @examples
#' cells <- data.frame(`Cell X Position` = mucosa$x, `Cell Y Position` = mucosa$y,
#'                     Phenotype = marks(mucosa), `Sample Name` = "section 1")
#' patterns <- as_patterns(cells, window = "tissue")
#' plot(patterns[[1]], main = names(patterns))
#' @export
as_patterns <- function(
  data,
  x = NULL,
  y = NULL,
  type = NULL,
  image = NULL,
  window = "rectangle",
  gap = NULL
) {
  gap <- check_length(gap, "gap", optional = TRUE)
  cells <- read_cells(data, list(x = x, y = y, type = type, image = image))
  # Why a row is left out, or NA if it is kept.
  reason <- rep(NA_character_, length(cells$x))
  reason[is.na(cells$image)] <- "no image"
  reason[!is.finite(cells$x) | !is.finite(cells$y)] <- "no coordinates"
  rows <- split(which(is.na(reason)), cells$image[is.na(reason)])
  covariates <- image_covariates(cells$table[cells$unused], rows)

  if (is.character(window)) {
    kind <- check_choice(window, "window", derived_windows)
    windows <- windows_from_points(cells, rows, kind, gap)
  } else {
    windows <- given_windows(window, names(rows), cells)
    for (k in seq_along(rows)) {
      own <- rows[[k]]
      is_inside <- spatstat.geom::inside.owin(cells$x[own], cells$y[own], windows[[k]])
      reason[own[!is_inside]] <- "outside the window"
      rows[[k]] <- own[is_inside]
    }
  }
  patterns <- Map(image_pattern, rows, windows, MoreArgs = list(cells = cells))
  for (name in names(covariates)) {
    attr(patterns[[name]], "covariates") <- covariates[[name]]
  }
  structure(spatstat.geom::as.solist(patterns), dropped = dropped_rows(cells$table, reason))
}

image_pattern <- function(rows, window, cells) {
  x <- cells$x[rows]
  y <- cells$y[rows]
  X <- spatstat.geom::ppp(x, y, window = window, marks = cells$type[rows], check = FALSE)
  if (!is.null(cells$unit)) {
    spatstat.geom::unitname(X) <- cells$unit
  }
  X
}

read_cells <- function(data, given) {
  if (!is.data.frame(data) && !is.matrix(data)) {
    abort_argument("data", "must be a data frame, a matrix or sf points, not ", class_of(data), ".")
  }
  if (is.matrix(data) && is.null(colnames(data)) && ncol(data) == 2) {
    colnames(data) <- c("x", "y")
  }
  table <- as.data.frame(data)
  if (inherits(data, "sf")) {
    cells <- read_sf_points(data)
    columns <- find_columns(table, given, c("type", "image"))
  } else {
    columns <- find_columns(table, given)
    cells <- list(
      x = read_coordinate(table, columns$x, "x"),
      y = read_coordinate(table, columns$y, "y"),
      unit = shared_unit(table, columns)
    )
  }
  cells$table <- table
  cells$unused <- setdiff(seq_along(table), unlist(columns[c("x", "y", "type")]))
  if (length(columns$type) > 0) {
    cells$type <- read_types(table[[columns$type]])
  }
  if (length(columns$image) > 0) {
    cells$image <- read_images(table[[columns$image]])
  } else {
    cells$image <- factor(rep("1", nrow(table)), "1")
  }
  cells
}

# A column of the units package knows its unit. For any other, the header may tell.
column_unit <- function(column, table) {
  values <- table[[column]]
  if (inherits(values, "units")) {
    attr(values, "units")$numerator[1]
  } else {
    header_unit(names(table)[column])
  }
}

shared_unit <- function(table, columns) {
  units <- lapply(c(columns$x[1], columns$y[1]), column_unit, table)
  if (!units_agree(units[[1]], units[[2]])) {
    abort_argument(
      "y", "is in ", units[[2]][1], " but `x` is in ", units[[1]][1], ". Use one unit."
    )
  }
  units[[1]]
}

read_sf_points <- function(data) {
  crs <- check_projected(data, "data")
  if (!inherits(sf::st_geometry(data), "sfc_POINT")) {
    abort_argument("data", "must hold points. Use `sf::st_centroid()` for cell outlines.")
  }
  places <- unname(sf::st_coordinates(data))
  list(x = places[, 1], y = places[, 2], crs = crs, unit = crs_unit(crs))
}

read_types <- function(values) {
  types <- as_labels(values, "type", sort)
  untyped <- is.na(types)
  if (any(untyped)) {
    inform("untyped", counted(sum(untyped), "cell"), " without a type got the type \"(none)\".")
    levels <- union(levels(types), "(none)")
    types <- replace(factor(types, levels), untyped, "(none)")
  }
  types
}

read_images <- function(values) {
  images <- as_labels(values, "image")
  empty <- levels(images)[tabulate(images, nlevels(images)) == 0]
  if (length(empty) > 0) {
    inform("empty", "No pattern is made for the images without rows: ", quoted(empty), ".")
  }
  droplevels(images)
}

windows_from_points <- function(cells, rows, kind, gap) {
  windows <- lapply(rows, function(own) derive_window(cells$x[own], cells$y[own], kind, gap))
  flat <- vapply(windows, is.null, NA)
  if (any(flat)) {
    warn(
      "window", "The points of ", counted(sum(flat), "image"), " enclose no area, so each got a ",
      "square as its window: ", quoted(names(rows)[flat]), "."
    )
  }
  windows[flat] <- lapply(rows[flat], function(own) fallback_window(cells$x[own], cells$y[own]))
  windows
}

# The rows that have a `reason`, with their numbers; or NULL.
dropped_rows <- function(table, reason) {
  rows <- which(!is.na(reason))
  if (length(rows) == 0) {
    return(NULL)
  }
  counts <- base::table(reason)
  reasons <- paste0(names(counts), ": ", counts, collapse = ", ")
  warn(
    "dropped", "Left out ", counted(length(rows), "row"), " (", reasons,
    "). Get them with `attr(, \"dropped\")`."
  )
  cbind(row = rows, reason = reason[rows], table[rows, , drop = FALSE])
}
