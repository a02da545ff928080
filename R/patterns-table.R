#' From a table of cells to point patterns
#'
#' Splits a table with a row for each cell into one pattern for each image. [read_patterns()] does
#' the same for files.
#'
#' Columns that you do not name are recognised, in any case and also as `read.csv()` rewrites their
#' names, and a message says which were taken. Two candidates are an error. The headers in the first
#' row of the table below are recognised in a file from any source. Without a column of types, the
#' genes serve: `r toString(paste0("\x60", gene_headers, "\x60"))`.
#'
#' `r formats_markdown()`
#'
#' A table may place its cells both on the slide and within their fields. The slide's coordinates
#' are then taken, unless `image` names the fields. A unit in a header, as in `x [nm]`, becomes the
#' patterns' unit. Known lengths are converted to one unit. Pixels beside lengths are an error, and
#' so are degrees.
#'
#' Coordinates that arrived as text are converted if there is only one way to read them. Spaces
#' around labels are removed, and the two ways in which Unicode can write an accented letter count
#' as the same. Cells without a type get the type `"(none)"`.
#'
#' Other columns that are constant within each image (patient, group, outcome) stay with its
#' pattern, as `attr(, "covariates")`. [summarise_patterns()] passes them on to [compare_groups()].
#' They survive any subsetting of the list, but spatstat drops them from a pattern whose points it
#' changes. So subset and rescale the table first, and choose types in `summarise_patterns()`.
#'
#' @section Which cells make an image:
#' Images that are joined by mistake look clustered, so other columns may split them. A message
#' says so.
#' * Patients, samples, cores, slides and wells are separate images, unless you give `image`.
#' * So are those, and fields, censuses, time points and planes, whose cells lie on top of each
#'   other. Fields side by side stay one image. The planes of transcripts are laid flat, and so are
#'   the frames of a localisation microscope.
#' * Another column may only seem to tell stacked images apart, as when cells keep a distance within
#'   its groups but not between them. The call then stops, and offers both readings. Spacing tells
#'   this from some hundreds of cells in each group.
#'
#' A column that is named in `keep` or `type` splits nothing. With `image = FALSE`, none does.
#'
#' @section Rows that do not count:
#' These are left out with a message, unless their column is named in `keep` or `type`:
#' * spots off the tissue (`in_tissue`), and cells that failed a check or are flagged as excluded;
#' * transcripts with a `qv` below 20, and control probes;
#' * dead trees and cells, by a column such as `status`, but not people who differ in age or sex;
#' * each tree's stems after its first row;
#' * QuPath's annotations, and last rows whose coordinates are the totals or means of the others.
#'
#' Rows without coordinates or an image, and points outside a window that you gave, are left out
#' with a warning. All are in `attr(, "dropped")`, each with its reason. A row of a gene with a
#' count, such as `MIDCount`, stands for that many molecules.
#'
#' @section Warnings:
#' Each has its own class, such as `palmstat_warning_sparse`:
#' * `duplicates`: over a tenth of an image's points repeat others.
#' * `odd_cells`: a column is constant within images but for a few cells, and so is not kept.
#' * `marker_types`: there is a phenotype column for each marker, and none was named as `type`.
#' * `planes`: the column that you gave as `z` numbers the planes, and is no length.
#' * `sparse`: a stray cell stretches the window, or a window that you gave is far too large.
#'
#' @section The window changes the answer:
#' Every summary but [colocation()] and [lcf_relative()] compares the points with points spread
#' evenly over the window. Any part of it where cells could not be (glass, a lumen, a tear) makes
#' them look clustered, and two types look attracted. An outline drawn from the image itself is
#' best. Without one, the window is guessed from the cells of all types, so pass the whole table and
#' choose types later. There are three rules:
#' * The bounding `"rectangle"` is right only for an image full of tissue.
#' * The convex `"hull"` is right for a solid core.
#' * `"tissue"` follows the cells, and leaves out each hole that uniform points would hardly leave.
#'   A real gap between clusters is left out too, which hides the clustering at that scale. A larger
#'   `gap` keeps such gaps in.
#'
#' [`plot()`][plot.cell_patterns] shows the patterns in their windows.
#'
#' By default an image gets its rectangle if the cells fill that as uniform points would, and
#' otherwise their hull. They may plainly not fill the hull either: under 95% of it, beyond chance.
#' The gaps may then be glass or may be the pattern, and only you can tell. So a summary that needs
#' the window stops, until you name a rule or give a window. It takes some 500 cells to show holes.
#'
#' A guess is remembered when its pattern is subset, rescaled or turned, and [mc_test()],
#' [mc_envelope()] and [confidence_band()] allow for it. Points that enclose no area or volume get a
#' stand-in, in which no summary that needs the window has a curve.
#'
#' @section Outlines as vertices or masks:
#' A table of vertices has the columns x and y, in their order along the outline. It may be a data
#' frame, a matrix, or the path of a file, such as the selections that Xenium Explorer saves. A new
#' outline starts where a column such as `name`, `id` or `polygon` changes, after an empty row, or
#' once the last is closed. Several are joined, unless a column names the images. Holes are marked
#' by a yes in `hole` or, as spatstat and sf do it, by a `sign` of -1 or an `L1` above 1.
#'
#' A mask is an `im` or a logical matrix. The tissue is where it is not `FALSE`, 0 or `NA`. A matrix
#' has a row for each y and a column for each x, and starts at the origin. Give the width of its
#' pixels as `window_scale`.
#'
#' @section Outlines from QuPath:
#' `window` may be the path of a GeoJSON file, as QuPath writes them from version 0.2 on.
#' * Annotations are joined. Points, lines and detections are passed over.
#' * Those of an ignored class are cut out. Its name ends in an asterisk, as in `Ignore*` or
#'   `Tumor: Fold*`. `Region*` is a region like any other.
#' * The circles of a microarray's cores serve only if the file has no other tissue, and missing
#'   cores never do. If the images are cores, each gets the pieces of its slide's outline that hold
#'   its cells.
#' * With `keep = "annotation"`, each cell is marked with the class of the smallest classified
#'   annotation that it lies in, or with `"(none)"`. That can serve as `within` in [colocation()].
#'   So can the column `Parent` of QuPath's table.
#' * Of several planes or time points, only the first is used, with a warning. `sf::st_read()` loses
#'   the planes, so give the path.
#'
#' The coordinates are taken as planar. QuPath writes them in pixels even when it lists cells in
#' microns, so the pixel's width must then be given as `window_scale`.
#'
#' @param data A data frame (tibble, data.table, DataFrame), a matrix, sf points in a projected
#'   system, or a `SingleCellExperiment` or `SpatialExperiment`.
#' @param x,y The columns of coordinates, by name or number.
#' @param type,image The columns of cell types and of images, or `FALSE` for none. The values of
#'   several columns are joined by spaces.
#' @param window `"rectangle"`, `"hull"` or `"tissue"`, to guess it by that rule. By default the
#'   cells choose between the first two. Or, for all images, an `owin`,
#'   sf polygons, a table of vertices, a mask, or the path of a GeoJSON or CSV file. Or a list of
#'   these named by image, paths of files that are named after the images, or polygons or vertices
#'   with a column of image names. With `z`, `"rectangle"` or a `box3`.
#' @param gap For `"tissue"`, the width of the narrowest gap to leave out. By default it is about
#'   four times the spacing of the cells in an image's sparser parts.
#' @param z The column of a third coordinate, in the same unit as the others; for sf points, `"Z"`.
#' @param unit The patterns' unit, as for [spatstat.geom::unitname()]. If the table states
#'   another, the coordinates are converted. `gap`, and a `window` without a unit, are in this one.
#' @param window_scale The length of one unit of a given `window`, in the patterns' unit.
#' @param keep The names of columns to keep with each cell, such as its compartment or a marker's
#'   intensity. The marks are then a table: `type`, and these. This package's summaries find `type`
#'   by themselves; for spatstat's, use `subset(X, select = type)`. `"annotation"` keeps the class
#'   of the annotation in `window` that each cell lies in.
#' @return A `solist` of `ppp` or, with `z`, an `anylist` of `pp3`. It is named by image, and all
#'   its marks have the same levels.
#' @seealso [summarise_patterns()]
#' @examples
#' cells <- data.frame(`Cell X Position` = mucosa$x, `Cell Y Position` = mucosa$y,
#'                     Phenotype = marks(mucosa), `Sample Name` = "section 1")
#' patterns <- as_patterns(cells, window = "tissue")
#' plot(patterns)
#' @export
as_patterns <- function(
  data,
  x = NULL,
  y = NULL,
  type = NULL,
  image = NULL,
  window = NULL,
  gap = NULL,
  z = NULL,
  unit = NULL,
  window_scale = NULL,
  keep = NULL
) {
  keep <- check_keep(keep)
  gap <- check_length(gap, "gap", optional = TRUE)
  scale <- check_length(window_scale, "window_scale", optional = TRUE)
  kind <- window_kind(window, scale)
  if (!is.null(gap) && kind != "tissue") {
    warn_passed_over("gap", "it goes with `window = \"tissue\"`")
  }
  given <- list(x = x, y = y, z = z, type = type, image = image)
  cells <- each_said_once(read_cells(data, given, keep))
  cells <- finished_cells(with_unit(cells, unit), given, keep)
  cells$wants_classes <- annotation_mark %in% keep
  rows <- cells$rows
  covariates <- image_covariates(cells, rows)
  if (kind == "given") {
    windows <- given_windows(window, rows, cells, scale)
    is_inside <- Map(inside_window, list(cells), rows, windows)
    cells <- with_reasons(cells, unlist(rows)[!unlist(is_inside)], "outside the window")
    rows <- Map(`[`, rows, is_inside)
  }
  places <- lapply(rows, function(own) lapply(cell_axes(cells), at_rows, own))
  if (is.null(cells$counts)) {
    warn_of_duplicates(places)
  }
  if (kind == "given") {
    warn_if_sparse(places, windows)
  } else {
    warn_of_strays(cells, rows, places, kind)
    windows <- windows_from_points(places, is.null(cells$z), kind, gap)
  }
  cells$marks <- cell_marks(cells, keep, rows, windows)
  patterns <- Map(image_pattern, rows, places, windows, MoreArgs = list(cells = cells))
  own <- match(names(patterns), names(covariates))
  for (k in which(!is.na(own))) {
    attr(patterns[[k]], "covariates") <- covariates[[own[k]]]
  }
  as_list <- if (is.null(cells$z)) spatstat.geom::as.solist else spatstat.geom::as.anylist
  # spatstat would pass the names through a call, which garbles accents outside a UTF-8 locale.
  patterns <- structure(as_list(unname(patterns)), names = names(patterns))
  attr(patterns, "dropped") <- dropped_rows(cells)
  class(patterns) <- c("cell_patterns", class(patterns))
  patterns
}

read_cells <- function(data, given, keep) {
  if (inherits(data, "cell_files")) {
    file_cells(data, given, keep)
  } else if (inherits(data, c("sf", "sfc"))) {
    sf_cells(data, given)
  } else if (inherits(data, "SummarizedExperiment")) {
    experiment_cells(data, given)
  } else {
    table_cells(as_table(data), given)
  }
}

image_pattern <- function(rows, places, window, cells) {
  # What a format usually has gives way to what the user's window says.
  unit <- cells[["unit"]]
  if (is.null(unit) && !is.null(cells$usual_unit)) {
    has_own_unit <- !is.null(unit_measure(spatstat.geom::unitname(window)))
    unit <- if (!has_own_unit) cells$usual_unit
  }
  if (!is.null(unit)) {
    spatstat.geom::unitname(window) <- unit
  }
  attr(window, "classes") <- NULL
  if (!is.null(cells$counts)) {
    places <- lapply(places, rep.int, cells$counts[rows])
    rows <- rep.int(rows, cells$counts[rows])
  }
  marks <- if (is.data.frame(cells$marks)) {
    list2DF(lapply(cells$marks, `[`, rows))
  } else {
    at_rows(cells$marks, rows)
  }
  if (is.null(cells$z)) {
    spatstat.geom::ppp(
      places$x,
      places$y,
      window = window,
      marks = marks,
      check = FALSE,
      drop = FALSE
    )
  } else {
    spatstat.geom::pp3(places$x, places$y, places$z, window, marks = marks)
  }
}

file_cells <- function(files, given, keep) {
  find_axes <- function(headers) coordinate_places(headers, given)
  stores <- open_files(files$paths, find_axes, files$scratch)
  names <- lapply(stores, `[[`, "parts")
  # The file's name serves as a column only where it can tell something.
  names_files <- length(unlist(names)) > 1 || "file" %in% unlist(given)
  read_one <- function(store) {
    naming_file <- function(error) {
      if (error$argument != "files" && length(stores) > 1) {
        error$message <- paste0(error$message, " This is in ", quoted(store$parts), ".")
      }
      stop(error)
    }
    tryCatch(store_cells(store, given, keep, names_files), palmstat_error_argument = naming_file)
  }
  cells <- joined_cells(lapply(stores, read_one), unlist(names))
  if (isFALSE(given$image) && "file" %in% given$type) {
    levels(cells$image) <- rep("1", nlevels(cells$image))
  }
  cells
}

# For the help.
formats_markdown <- function() {
  code <- function(headers) paste0("`", headers, "`", collapse = ", ", recycle0 = TRUE)
  one_row <- function(format) {
    x <- format$axes[[1]]
    units <- c(
      format[["unit"]], format$signs, if (endsWith(x[1], "_px")) "pixel",
      sprintf("as in `%s`", format$unit_column)
    )
    cells <- c(
      format$source, paste0(if (length(x) == 2) "the middle of ", code(x)),
      paste(unique(units), collapse = " or "), code(format$type),
      code(c(format$image, format$field))
    )
    paste("|", paste(cells, collapse = " | "), "|")
  }
  rows <- vapply(known_formats, one_row, "")
  paste(c("| source | x | unit | type | image |", "|---|---|---|---|---|", rows), collapse = "\n")
}
