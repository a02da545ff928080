# Writes the sheets of an Excel workbook as text, so that they are read like any other table.

is_workbook <- function(path) {
  is_old <- starts_with_bytes(bytes_at(path, 0, 4), 0xd0, 0xcf, 0x11, 0xe0)
  (is_old && grepl("[.]xls$", path, ignore.case = TRUE)) ||
    (packing(path) == "zip" && "xl/workbook.xml" %in% zip_members(path))
}

# The paths of the texts, named by sheet. If no sheet has known coordinates, the first one's.
sheets_as_text <- function(path, given, scratch) {
  if (!requireNamespace("readxl", quietly = TRUE)) {
    abort_file(path, "is a workbook, and needs the readxl package. Install it, or save as CSV.")
  }
  # readxl goes by the extension where there is one that it knows.
  book <- scratch_file(scratch)
  file.copy(path, book)
  sheets <- tryCatch(
    sapply(readxl::excel_sheets(book), sheet_lines, book = book, simplify = FALSE),
    error = function(error) abort_cut_short(path)
  )
  sheets <- sheets[lengths(sheets) > 0]
  if (length(sheets) == 0) {
    abort_no_rows(path)
  }
  find_headers <- function(lines) header_by_names(utils::head(lines, 150), "\t", given)$headers
  headers <- lapply(sheets, find_headers)
  # Another sheet with coordinates may hold the images' means.
  main <- which.max(lengths(sheets) * (lengths(headers) > 0))
  is_used <- vapply(headers, setequal, NA, headers[[main]]) & lengths(headers) > 0
  is_used[main] <- TRUE
  if (length(sheets) > 1) {
    inform(
      "sheets", "Reading the sheets ", quoted(names(sheets)[is_used]), ".",
      if (!all(is_used)) paste0(" Passing over ", quoted(names(sheets)[!is_used]), ".")
    )
  }
  as_text <- function(lines) {
    text <- scratch_file(scratch)
    writeLines(lines, text, useBytes = TRUE)
    text
  }
  vapply(sheets[is_used], as_text, "")
}

sheet_lines <- function(sheet, book) {
  cells <- readxl::read_excel(
    book,
    sheet,
    col_names = FALSE,
    col_types = "text",
    .name_repair = "minimal"
  )
  as_field <- function(text) {
    text <- gsub("[\t\r\n]+", " ", replace(text, is.na(text), ""))
    ifelse(grepl("\"", text, fixed = TRUE), paste0("\"", gsub("\"", "\"\"", text), "\""), text)
  }
  do.call(paste, c(unname(lapply(cells, as_field)), sep = "\t"))
}
