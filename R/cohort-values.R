# Reads the columns of a table of cells, in which numbers may have arrived as text.

read_coordinate <- function(table, columns, role) {
  values <- lapply(
    columns,
    function(column) as_numbers(table[[column]], names(table)[column], role)
  )
  Reduce(`+`, values) / length(values)
}

missing_words <- c("", "NA", "N/A", "#N/A", "NAN", "NULL")

# Text is read both with a decimal point and with a decimal comma. One reading must fit every row,
# and if both do they must agree.
as_numbers <- function(values, column, role) {
  if (is.numeric(values)) {
    return(as.double(values))
  }
  text <- iconv(as.character(values), "UTF-8", "UTF-8", sub = "?")
  text <- trimws(text, whitespace = "[\\h\\v]")
  text[toupper(text) %in% missing_words] <- NA
  with_point <- read_decimals(text, mark = ".", separator = ",")
  has_commas <- any(grepl(",", text, fixed = TRUE))
  with_comma <- if (has_commas) read_decimals(text, mark = ",", separator = ".") else with_point
  point_misfits <- which(is.na(with_point) & !is.na(text))
  comma_misfits <- which(is.na(with_comma) & !is.na(text))

  refuse <- function(row, ...) {
    abort_argument(
      role, "is the column ", quoted(column), ", whose row ", row, " holds ", quoted(text[row]), ...
    )
  }
  if (length(point_misfits) > 0 && length(comma_misfits) > 0) {
    fewer <- if (length(point_misfits) <= length(comma_misfits)) point_misfits else comma_misfits
    refuse(fewer[1], ", which is not a number like the others. Correct it.")
  }
  if (length(point_misfits) > 0) {
    return(with_comma)
  }
  if (length(comma_misfits) == 0 && !identical(with_point, with_comma)) {
    refuse(
      which(with_point != with_comma)[1], ", where the comma could mark decimals or thousands. ",
      "Convert the column, or read the file with `dec = \",\"`."
    )
  }
  with_point
}

# NA where the text is not a number with this decimal mark and this separator of thousands.
read_decimals <- function(text, mark, separator) {
  whole_part <- paste0("([0-9]*|[1-9][0-9]{0,2}([", separator, "][0-9]{3})+)")
  fraction <- paste0("([", mark, "][0-9]*)?")
  exponent <- "([eE][+-]?[0-9]+)?"
  number <- paste0("^[+-]?", whole_part, fraction, exponent, "$")
  text[!grepl(number, text, perl = TRUE)] <- NA
  digits <- gsub(separator, "", text, fixed = TRUE)
  suppressWarnings(as.double(chartr(mark, ".", digits)))
}

# A column as a factor, with NA for blanks. Unless it is one already, `arrange` orders its levels.
as_labels <- function(values, role, arrange = identity) {
  if (!is.atomic(values) || !is.null(dim(values))) {
    abort_argument(role, "must be a column with one name or number in each row.")
  }
  ids <- if (is.factor(values)) levels(values) else unique(values)
  # Long numbers can print alike, and must stay apart.
  labels <- if (is.numeric(ids)) {
    vapply(ids, format, "", digits = 15, scientific = FALSE)
  } else {
    as.character(ids)
  }
  # Text that is not valid as it was read comes from a Windows export.
  labels[!validEnc(labels)] <- iconv(labels[!validEnc(labels)], "latin1", "UTF-8")
  kept <- which(!is.na(ids) & nzchar(labels))
  if (!is.factor(values)) {
    keys <- if (is.numeric(ids)) ids[kept] else labels[kept]
    kept <- kept[match(arrange(unique(keys)), keys)]
  }
  structure(match(values, ids[kept]), levels = make.unique(labels[kept]), class = "factor")
}
