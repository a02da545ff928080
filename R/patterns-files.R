#' From files of cells to point patterns
#'
#' Reads the tables that imaging software and spreadsheets write, and makes a pattern of each image.
#' [as_patterns()] says which columns are recognised, and which rows make an image.
#'
#' Where a file has no image column, its name is the image. With several files, the column `file`
#' (or `source_file`, if that is taken) holds those names too.
#'
#' Only the columns that are needed are read: coordinates, types, images, flags, those to
#' `keep`, and those that may be constant within each image. So `attr(, "dropped")` has only those.
#'
#' @section Text and workbooks:
#' A file may be plain text, or compressed with gzip, bzip2, xz or zip. It may be in UTF-8, in
#' UTF-16 with a byte-order mark, or in the Western code page of Windows. Its fields may be
#' separated by commas, semicolons, tabs, bars or spaces, and its numbers may have decimal commas
#' and separated thousands. Titles, comments, rows of units and empty rows are passed over. `NA` is
#' a missing value, and `"NA"` in quotes is a name.
#'
#' A row with too many fields is an error that names its line, and so is a quote that would swallow
#' the rows after it. So is a file that is cut short before the last field of a row. One that is cut
#' exactly between two rows cannot be told from a whole one, unless it is compressed.
#'
#' An Excel workbook needs the readxl package. Each sheet with coordinates is read like a file,
#' except a short one with other columns than the longest. Dates stay dates.
#'
#' @section Parquet and h5ad:
#' A folder of Parquet files, such as SpatialData's points, is one table. Lists and records are
#' passed over. Whole numbers with more digits than R holds become text.
#'
#' AnnData's h5ad needs Bioconductor's rhdf5. Its table is `obs`, in which categories keep their
#' order, and the expression matrix is never read. A matrix in `obsm` with two or three columns is
#' added to that table. So `obsm["spatial"]` gives `spatial_1` and `spatial_2`, which are the
#' coordinates unless others place the cells on the slide. The file does not record their unit.
#'
#' @section Transcripts:
#' In a table from Xenium, CosMx, MERSCOPE or Stereo-seq, each gene is a type. The points are laid
#' flat unless you give `z`. Only Xenium records a depth. CosMx and MERSCOPE number their planes, so
#' multiply that column by the planes' spacing first.
#'
#' @param files The paths of one or more files. Their names, if they have any, name their images.
#' @param ... Arguments for [as_patterns()], such as `x`, `y`, `type`, `image` and `window`.
#' @inherit as_patterns return
#' @examples
#' file <- tempfile("section", fileext = ".csv")
#' write.csv2(data.frame(x = mucosa$x, y = mucosa$y, Phenotype = marks(mucosa)), file)
#' read_patterns(file, unit = "mm", window = "hull")
#' @export
read_patterns <- function(files, ...) {
  check_files(if (!missing(files)) files)
  named <- setdiff(...names(), "")
  unknown <- named[is.na(pmatch(named, names(formals(as_patterns))[-1]))]
  if (length(unknown) > 0) {
    abort_argument(
      unknown[1], "is not an argument of `as_patterns()`. The form of a file is found by itself. ",
      "To choose it, read the file yourself and give the table to `as_patterns()`."
    )
  }
  scratch <- tempfile()
  on.exit(unlink(scratch, recursive = TRUE))
  as_patterns(structure(list(paths = files, scratch = scratch), class = "cell_files"), ...)
}

check_files <- function(files) {
  if (!is.character(files) || length(files) == 0 || anyNA(files)) {
    abort_argument(
      "files", "must be the paths of one or more files. For a table that is read already, use ",
      "`as_patterns()`."
    )
  }
  refuse_first <- function(is_wrong, complaint) {
    if (any(is_wrong)) {
      abort_file(files[is_wrong][1], complaint)
    }
  }
  refuse_first(!file.exists(files), "does not exist. Check the path.")
  refuse_first(file.access(files, 4) != 0, "cannot be read. Check its permissions.")
  refuse_first(duplicated(normalizePath(files)), "is given twice. Give it once.")
}
