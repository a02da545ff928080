# Finds the columns of a table of cells by their headers.

# A header in lower-case ASCII letters and digits, so that it reads the same before and after
# `read.csv()` has rewritten it, in any encoding. A micro sign or byte-order mark leaves nothing.
header_keys <- function(names) {
  unmarked <- sub("^X([.]{3}|[.]U[.]FEFF[.])(.)", "\\2", names, useBytes = TRUE)
  gsub("u00b5|u03bc", "", tolower(gsub("[^A-Za-z0-9]", "", unmarked, useBytes = TRUE)))
}

# Keys by role. In those of coordinates, @ stands for the axis.
known_headers <- list(
  coordinate = "^((centroid)?@(nm|u?m|mm|px)?|cell@position|@centroid|center@(globalpx)?)$",
  type = "^(classification|class|phenotype|type|celltype)$",
  image = "^(image|samplename|imagelocation|imageid)$"
)

# The unit that a coordinate's header names, or NULL.
header_unit <- function(name) {
  key <- header_keys(name)
  if (grepl("px$", key)) {
    return(c("pixel", "pixels"))
  }
  if (grepl("[xy](nm|mm)$", key)) {
    return(substring(key, nchar(key) - 1))
  }
  # A key has lost its micro sign. QuPath's "Centroid X" never comes in metres.
  had_micro_sign <- grepl("[xy]m$", key) && grepl("[^ -~]", name, useBytes = TRUE)
  if (had_micro_sign || grepl("[xy]um$|^centroid[xy]m$", key)) {
    return("\u00b5m")
  }
  NULL
}

# The positions of the columns to use for each of x, y, type and image. A coordinate has two if it
# is the middle of a bounding box.
find_columns <- function(table, given, roles = names(given)) {
  columns <- list()
  guesses <- character()
  for (role in roles) {
    if (!is.null(given[[role]])) {
      columns[[role]] <- named_column(table, role, given[[role]])
      next
    }
    found <- recognise_column(table, role)
    columns[[role]] <- found
    if (length(found) > 0) {
      middle <- if (length(found) == 2) "the middle of "
      guesses <- c(guesses, paste0(role, " = ", middle, quoted(names(table)[found])))
    }
  }
  if (length(guesses) > 0) {
    lacks_image <- is.null(given$image) && length(columns$image) == 0
    inform(
      "columns", "Using ", paste(guesses, collapse = "; "), ".",
      if (lacks_image) " No image column was found, so all rows are one image."
    )
  }
  columns
}

named_column <- function(table, role, choice) {
  if (role %in% c("type", "image") && (isFALSE(choice) || identical(choice, NA))) {
    return(integer())
  }
  found <- if (length(choice) == 1) {
    which(if (is.numeric(choice)) seq_along(table) == choice else names(table) == choice)
  }
  if (length(found) != 1) {
    abort_argument(role, "must name one column of `data`: ", quoted(names(table), 40), ".")
  }
  found
}

recognise_column <- function(table, role) {
  keys <- header_keys(names(table))
  is_axis <- role %in% c("x", "y")
  pattern <- if (is_axis) gsub("@", role, known_headers$coordinate) else known_headers[[role]]
  candidates <- as.list(grep(pattern, keys))
  box <- match(paste0(role, c("min", "max")), keys)
  if (is_axis && !anyNA(box)) {
    candidates <- c(candidates, list(box))
  }
  if (length(candidates) > 1) {
    candidates <- Filter(function(found) !is_row_names(table, found[1]), candidates)
  }
  if (length(candidates) > 1) {
    abort_argument(
      role, "could be any of the columns ", quoted(names(table)[unlist(candidates)]),
      ". Name one with `", role, " = `."
    )
  }
  if (is_axis && length(candidates) == 0) {
    abort_argument(
      role, "was not recognised among the columns ", quoted(names(table), 40), ". Name it with `",
      role, " = `."
    )
  }
  as.integer(unlist(candidates))
}

# `read.csv()` calls the row numbers that `write.csv()` and pandas save "X".
is_row_names <- function(table, column) {
  values <- table[[column]]
  names(table)[column] == "X" && is.integer(values) && isFALSE(is.unsorted(values, strictly = TRUE))
}
