# Opens files of text as a store.

separators <- c("\t", ",", ";", "|", " ")

# The same as `table_start()` gives, with the `separator` and its `likeness()`.
text_layout <- function(path, find_axes) {
  records <- lapply(separators, first_records, path = path, count = header_records)
  if (length(records[[1]]) == 0) {
    abort_no_rows(path)
  }
  # Decimal commas and spaces within names are as regular as separators, but give way to others.
  agreement <- vapply(records, function(own) max(tabulate(lengths(own))[-1], 0), 0)
  likeliest <- order(-agreement * c(1, 0.8, 1, 1, 0.6))
  for (k in likeliest) {
    layout <- header_by_names(records[[k]], find_axes)
    if (!is.null(layout)) {
      break
    }
    k <- likeliest[1]
  }
  layout <- layout %||% header_by_shape(records[[k]])
  c(layout, list(separator = separators[k], likeness = likeness(records[[k]], layout)))
}

first_records <- function(path, separator, count) {
  opening <- read_with(core_opening, path, 2^19, charToRaw(separator), count)
  owners <- rep(seq_along(opening$widths), opening$widths)
  records <- unname(split(split_text(opening$fields), owners))
  # A spreadsheet that took a header for one field saves it in quotes.
  if (length(records) > 1 && length(records[[1]]) == 1 && separator != " ") {
    records[1] <- split_lines(records[[1]], separator)
  }
  # A run of spaces is one separator.
  lapply(records, function(own) own[separator != " " | nzchar(own) | all(own == "")])
}

split_lines <- function(lines, separator) {
  strsplit(paste0(lines, separator), separator, fixed = TRUE, useBytes = TRUE)
}

# Files are read as one if they share their header, any units under it and their use of commas.
likeness <- function(records, layout) {
  rows <- unlist(records[layout$skip + 1:3])
  header <- seq(layout$skip - length(layout$words), layout$skip)
  list(records[header], any(grepl("[0-9],[0-9]", rows, useBytes = TRUE)))
}

has_layout <- function(path, layout) {
  records <- first_records(path, layout$separator, layout$skip + 3)
  layout$skip > 0 && identical(likeness(records, layout), layout$likeness)
}

text_store <- function(paths, parts, layout) {
  width <- length(layout$headers)
  decimal <- "."
  read_one <- function(path, choice) {
    marks <- charToRaw(paste0(layout$separator, decimal))
    read_with(core_text, path, marks, width, layout$skip, choice)
  }
  as_it_is <- function(text, place) unquoted(text)
  sample <- read_columns(paths[1], read_one, seq_len(width), logical(width), sample_rows, as_it_is)
  sample <- stats::setNames(lapply(sample$columns, plain_text), layout$headers)
  decimal <- file_decimal_mark(sample, layout, paths[1])
  read <- function(places, rows = NULL, names = NULL) {
    is_numeric <- !places %in% names & vapply(sample[places], are_plain_numbers, NA, decimal)
    typed <- function(values, place) {
      if (is.character(values)) {
        return(typed_text(unquoted(values), decimal, place %in% names))
      }
      is_whole <- !any(grepl(decimal, utils::head(sample[[place]], 100), fixed = TRUE))
      if (is_whole && !place %in% layout$axes) as_integers(values) else values
    }
    read <- read_columns(paths, read_one, places, is_numeric, rows, typed)
    if (is.null(rows)) {
      read$tails <- Map(checked_tail, read$answered, paths, list(layout), sample[width])
    }
    read
  }
  list(parts = parts, sample = sample, read = read, units = words_under(layout))
}

# The last rows of a file, as text. They tell whether it was cut short.
checked_tail <- function(answer, path, layout, usual_ends) {
  if (answer$count == 0) {
    abort_no_rows(path)
  }
  tail <- vapply(answer$tail, rawToChar, "")
  if (!grepl("[\r\n]", tail[length(tail)], useBytes = TRUE)) {
    check_last_row(tail, answer, path, layout$separator, usual_ends)
  }
  if (answer$short$count > 0) {
    warn(
      "short_rows", quoted(path), " has ", counted(answer$short$count, "line"), " with fewer ",
      "fields than the header, the first at line ", whole(answer$short$line), ". Their last ",
      "fields were taken as empty. If others are missing, correct the file."
    )
  }
  # A spreadsheet that opens a longer file keeps as many lines as a sheet holds.
  if (layout$skip > 0 && (answer$count + layout$skip) %in% c(2^16, 2^20)) {
    warn(
      "truncated", quoted(path), " has exactly as many lines as fit in a spreadsheet. If it was ",
      "saved from one, rows may have been cut off: read the original."
    )
  }
  tail
}

# A file that stops within a line may have been cut there.
check_last_row <- function(tail, answer, path, separator, usual_ends) {
  lines <- sub("[\r\n].*", "", tail, useBytes = TRUE)
  fields <- split_lines(lines, separator)
  last <- length(lines)
  cure <- paste0(quoted(strtrim(as_utf8(lines[last]), 80)), ". If it is truncated, copy it again.")
  if (answer$short$count == 1 && which.min(lengths(fields)) == last) {
    abort_file(path, "ends in the middle of a row: ", cure, " If that line is a note, delete it.")
  }
  ends <- c(utils::head(usual_ends, answer$count - 1), utils::tail(fields[[last]], 1))
  if (length(ends) >= 10 && !anyNA(ends) && which.min(nchar(ends, "bytes")) == length(ends)) {
    warn("truncated", quoted(path), " stops in a field that is shorter than any other: ", cure)
  }
}

# The whole text of a file.
file_text <- function(path) rawToChar(read_with(core_opening, path, Inf, charToRaw(","), 1)$text)
