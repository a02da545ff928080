# Opens the sheets of an Excel workbook as stores.

# Those of the sheets with coordinates, or else that of the first. The `format` is "xls" or "xlsx".
workbook_stores <- function(path, name, find_axes, format) {
  check_reader("readxl", path)
  reader <- if (format == "xls") readxl::read_xls else readxl::read_xlsx
  read_cells <- function(sheet, first, last, types = NULL) {
    range <- readxl::cell_limits(c(first, 1), last)
    read <- function() reader(path, sheet, range, FALSE, types, c("", "NA"), guess_max = 2^20)
    unname(as.list(reading(suppressMessages(suppressWarnings(read())), path)))
  }
  is_from_1904 <- format == "xlsx" && counts_from_1904(path)
  names <- reading(readxl::excel_sheets(path), path)
  sheets <- lapply(stats::setNames(nm = names), read_sheet, read_cells, find_axes, is_from_1904)
  sheets <- Filter(function(sheet) isTRUE(sheet$count > 0), sheets)
  if (length(sheets) == 0) {
    abort_no_rows(path)
  }
  counts <- vapply(sheets, function(sheet) sheet$count * sheet$is_named, 0)
  main <- which.max(counts)
  # A short sheet with other columns may hold the images' means.
  is_alike <- vapply(sheets, function(sheet) setequal(sheet$headers, sheets[[main]]$headers), NA)
  is_alike[-main] <- is_alike[-main] & !vapply(sheets[-main], `[[`, NA, "has_means")
  is_used <- is_alike | counts > max(counts[main] / 10, 12)
  if (length(sheets) > 1) {
    inform(
      "sheets", "Reading the sheets ", quoted(names(sheets)[is_used]), ".",
      if (!all(is_used)) paste0(" Passing over ", quoted(names(sheets)[!is_used]), ".")
    )
  }
  parts <- if (sum(is_used) == 1) name else paste(name, names(sheets)[is_used])
  Map(sheet_store, sheets[is_used], parts)
}

# The same as `table_start()` gives, with the `columns`, their `count` of rows, whether the
# header `is_named` by its coordinates, and whether it `has_means` as rows.
read_sheet <- function(sheet, read_cells, find_axes, is_from_1904) {
  top <- do.call(cbind, read_cells(sheet, 1, c(header_records, NA), "text"))
  if (all(is.na(top))) {
    return(NULL)
  }
  filled <- which(rowSums(!is.na(top)) > 0)
  records <- lapply(filled, function(row) replace(top[row, ], is.na(top[row, ]), ""))
  named <- header_by_names(records, find_axes)
  start <- named %||% header_by_shape(records)
  body <- function(...) {
    read_cells(sheet, c(0, filled)[start$skip + 1] + 1, c(NA, length(start$headers)), ...)
  }
  columns <- body()
  is_date <- vapply(columns, inherits, NA, "POSIXct")
  if (is_from_1904 && any(is_date)) {
    as_date <- function(days) as.POSIXct("1904-01-01", "UTC") + round(86400 * as.double(days))
    columns[is_date] <- lapply(body("text")[is_date], as_date)
  }
  # A comment is alone in its row.
  is_row <- Reduce(`+`, lapply(columns, Negate(is.na)), 0) > grepl("^#", unlist(columns[1]))
  columns <- lapply(columns, `[`, is_row)
  has_means <- "mean" %in% tolower(top[, 1])
  start[c("columns", "count", "is_named")] <- list(columns, sum(is_row), !is.null(named))
  c(start, has_means = has_means)
}

sheet_store <- function(sheet, name) {
  typed <- function(values, is_name) {
    if (is.character(values)) {
      distinct <- unique(values)
      typed_text(distinct, c(proven_marks(distinct), ".")[1], is_name)[match(values, distinct)]
    } else if (inherits(values, "POSIXct")) {
      if (all(unclass(values) %% 86400 == 0, na.rm = TRUE)) as.Date(values) else values
    } else {
      if (is.double(values)) as_integers(values) else values
    }
  }
  read <- function(places, rows = NULL, names = NULL) {
    columns <- lapply(sheet$columns[places], `[`, rows %||% TRUE)
    tails <- list(last_rows(sheet$columns))
    list(columns = Map(typed, columns, places %in% names), counts = sheet$count, tails = tails)
  }
  sample <- stats::setNames(lapply(sheet$columns, utils::head, length(sample_rows)), sheet$headers)
  list(parts = name, sample = sample, read = read, units = words_under(sheet))
}

# A workbook counts its days from 1900 or from 1904. readxl 1.4 misses the second if it is declared
# as LibreOffice does, by "true" and not "1".
counts_from_1904 <- function(path) {
  settings <- unz(path, "xl/workbook.xml", "rb")
  on.exit(close(settings))
  grepl("date1904 *= *[\"']true", rawToChar(readBin(settings, "raw", 2^16)), useBytes = TRUE)
}
