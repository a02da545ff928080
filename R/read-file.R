# Opens files as stores, from which columns are read as they are needed.
#
# A store stands for one table, or for several files with the same header. It has:
#   parts    the names of those files
#   sample   its first rows, as a list of columns that is named by their headers
#   read     `function(places, rows = NULL, names = NULL)`. It gives the `columns` at some places,
#            in all rows or in some increasing ones, and the `counts` of rows in its parts. It may
#            give the `tails`: each part's last rows, as text. The places in `names` hold names, in
#            which "1.10" is not 1.1
#   units    any row of units under the header
#   axes     the headers of the coordinates, if the format keeps them apart

# `find_axes(headers)` has the places of x and y, and so tells a header from a title. Archives are
# unpacked in the folder `scratch`.
open_files <- function(paths, find_axes, scratch) {
  names <- file_names(paths)
  kinds <- vapply(paths, file_kind, "")
  first <- if (kinds[1] == "text") text_layout(paths[1], find_axes)
  if (all(kinds == "text") && all(vapply(paths[-1], has_layout, NA, first))) {
    return(list(text_store(paths, names, first)))
  }
  open <- function(path, name, kind) {
    switch(
      kind,
      parquet = list(parquet_store(path, name)),
      hdf5 = list(h5ad_store(path, name)),
      xls = workbook_stores(path, name, find_axes, "xls"),
      zip = archive_stores(path, name, find_axes, scratch),
      text = list(text_store(path, name, text_layout(path, find_axes)))
    )
  }
  unlist(Map(open, unname(paths), names, kinds), recursive = FALSE, use.names = FALSE)
}

signatures <- c(parquet = "50415231", hdf5 = "89484446", xls = "d0cf11e0", zip = "504b0304")

file_kind <- function(path) {
  if (dir.exists(path)) {
    return("parquet")
  }
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  start <- paste(readBin(connection, "raw", 4), collapse = "")
  c(names(which(signatures == start)), "text")[1]
}

archive_stores <- function(path, name, find_axes, scratch) {
  members <- reading(utils::unzip(path, list = TRUE)$Name, path)
  if ("xl/workbook.xml" %in% members) {
    return(workbook_stores(path, name, find_axes, "xlsx"))
  }
  members <- grep("/$|^__MACOSX/", members, value = TRUE, invert = TRUE, useBytes = TRUE)
  if (length(members) != 1) {
    abort_file(path, "is an archive of ", counted(length(members), "file"), ". Unpack it first.")
  }
  folder <- file.path(scratch, basename(tempfile()))
  member <- reading(utils::unzip(path, members, exdir = folder, junkpaths = TRUE), path)
  open_files(stats::setNames(member, name), find_axes, scratch)
}

# Instruments give one name to the table in each sample's folder, so as many folders are added as it
# takes to tell the files apart.
file_names <- function(paths) {
  names <- file_stem(paths)
  folders <- dirname(normalizePath(paths, winslash = "/"))
  while (anyDuplicated(names) > 0 && length(unique(folders)) > 1) {
    names <- paste(basename(folders), names, sep = "/")
    folders <- dirname(folders)
  }
  given <- argument_names(paths)
  make.unique(clean_text(ifelse(nzchar(given), given, names)))
}

# A name without its folders and its extensions. That of "slide.tif.csv.gz" is "slide.tif".
file_stem <- function(paths) {
  names <- sub("[.](gz|bz2|xz|zip)$", "", basename(paths), ignore.case = TRUE)
  sub("(.)[.][A-Za-z][A-Za-z0-9]{0,6}$", "\\1", names)
}
