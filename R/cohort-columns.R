# Finds the columns of a table of cells, and reads coordinates that arrived as text.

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

# The unit that a coordinate's header names.
header_unit <- function(name) {
  key <- header_keys(name)
  if (grepl("px$", key)) {
    c("pixel", "pixels")
  } else if (grepl("[xy](nm|mm)$", key)) {
    substring(key, nchar(key) - 1)
  } else if (
    grepl("[xy]um$|^centroid[xy]m$", key) ||
      (grepl("[xy]m$", key) && grepl("[^ -~]", name, useBytes = TRUE))
  ) {
    "\u00b5m"
  }
}

# The positions of the columns to use for each of x, y, type and image. A coordinate has two if it
# is the middle of a bounding box.
find_columns <- function(table, given, roles = names(given)) {
  columns <- Map(
    function(role, choice) {
      if (is.null(choice)) recognise_column(table, role) else named_column(table, role, choice)
    },
    roles,
    given[roles]
  )
  recognised <- Filter(length, columns[vapply(given[roles], is.null, NA)])
  if (length(recognised) > 0) {
    shown <- vapply(
      recognised,
      function(found) {
        paste0(if (length(found) == 2) "the middle of ", quoted(names(table)[found]))
      },
      ""
    )
    inform(
      "columns",
      "Using ",
      paste(names(shown), "=", shown, collapse = "; "),
      ".",
      if (is.null(given$image) && length(columns$image) == 0) {
        " No image column was found, so all rows are one image."
      }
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

read_coordinate <- function(table, columns, role) {
  values <- lapply(columns, function(column) {
    as_numbers(table[[column]], names(table)[column], role)
  })
  Reduce(`+`, values) / length(values)
}

missing_words <- c("", "NA", "N/A", "#N/A", "NAN", "NULL")

as_numbers <- function(values, column, role) {
  if (is.numeric(values)) {
    return(as.double(values))
  }
  text <- trimws(iconv(as.character(values), "UTF-8", "UTF-8", sub = "?"), whitespace = "[\\h\\v]")
  text[toupper(text) %in% missing_words] <- NA
  with_point <- read_decimals(text, ".", ",")
  with_comma <- if (any(grepl(",", text, fixed = TRUE))) {
    read_decimals(text, ",", ".")
  } else {
    with_point
  }
  unread <- lapply(list(with_point, with_comma), function(numbers) {
    which(is.na(numbers) & !is.na(text))
  })
  refuse <- function(row, ...) {
    abort_argument(
      role, "is the column ", quoted(column), ", whose row ", row, " holds ", quoted(text[row]), ...
    )
  }
  if (all(lengths(unread) > 0)) {
    refuse(
      unread[[which.min(lengths(unread))]][1],
      ", which is not a number like the others. Correct it."
    )
  }
  if (all(lengths(unread) == 0) && !identical(with_point, with_comma)) {
    refuse(
      which(with_point != with_comma)[1], ", where the comma could mark decimals or thousands. ",
      "Convert the column, or read the file with `dec = \",\"`."
    )
  }
  if (length(unread[[1]]) == 0) with_point else with_comma
}

# NA where the text is not a number with this decimal mark and this separator of thousands.
read_decimals <- function(text, mark, separator) {
  pattern <- paste0(
    "^[+-]?([0-9]*|[1-9][0-9]{0,2}([",
    separator,
    "][0-9]{3})+)([",
    mark,
    "][0-9]*)?([eE][+-]?[0-9]+)?$"
  )
  text[!grepl(pattern, text, perl = TRUE)] <- NA
  suppressWarnings(as.double(chartr(mark, ".", gsub(separator, "", text, fixed = TRUE))))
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
  keys <- (if (is.numeric(ids)) ids else labels)[kept]
  kept <- kept[if (is.factor(values)) TRUE else match(arrange(unique(keys)), keys)]
  structure(match(values, ids[kept]), levels = make.unique(labels[kept]), class = "factor")
}
