# Works out the form of a table from a sample of its lines.
#
# A dialect has:
#   separator   between fields
#   headers     a name for each column
#   skip        the number of lines before the first row, and `lines_before`: those not empty
#   sample      a matrix with the fields of some rows
#   is_regular  whether every line of the sample is a whole row, so that `fread()` can take the file
#               as it is
#   totals      how many rows at the end sum up the others
#
# Once its columns are known, it also gets its `decimal` mark and the places of the two `axes`.

separators <- c("\t", ",", ";", "|", " ")

find_dialect <- function(lines, given, path, has_last_end) {
  start <- utils::head(lines$first, 150)
  candidates <- declared_separator(start[1]) %||% separators
  dialect <- header_by_names(start, candidates, given) %||% header_by_shape(start, candidates)
  body <- c(lines$first[seq_along(lines$first) > dialect$skip], lines$later)
  marked <- marked_lines(joined_rows(body, dialect$separator), dialect$separator)
  is_kept <- is_row(marked, length(dialect$headers))
  rows <- marked[is_kept]
  if (length(rows) == 0) {
    abort_no_rows(path)
  }
  dialect$headers <- fitted_headers(dialect$headers, rows)
  width <- length(dialect$headers)
  if (!has_last_end && is_kept[length(is_kept)]) {
    check_last_row(rows, width, path)
  }
  has_only_rows <- all(is_kept | !nzchar(body)) && !lines$has_odd_ends
  dialect$is_regular <- has_only_rows && are_regular(body[nzchar(body)], dialect$separator, width)
  dialect$totals <- total_rows(rows)
  dialect$lines_before <- sum(nzchar(utils::head(lines$first, dialect$skip)))
  dialect$sample <- sample_fields(rows[seq_len(length(rows) - dialect$totals)], width)
  dialect
}

abort_no_rows <- function(path) abort_file(path, "has no rows of cells. Check what was exported.")

# Excel reads a first line such as "sep=;".
declared_separator <- function(line) {
  if (matches(line, "^\"?sep=[-\t ,;|:~]")) replaced(line, "^\"?sep=(.).*", "\\1")
}

# Whether each line is a row of its own, with `width` fields and equally many empty ones after them.
are_regular <- function(lines, separator, width) {
  marked <- marked_lines(lines, separator)
  counts <- field_counts(marked)
  is_plain <- identical(lines, unwrapped(lines)) && !any(has_open_quote(marked))
  fit <- field_counts(without_spare_fields(marked, width)) == width
  is_plain && all(counts == counts[1] & fit)
}

# A spreadsheet's totals, or the four rows that ImageJ's "Summarize" adds. A word that other rows
# have too is a label.
total_rows <- function(rows) {
  words <- "(grand )?totals?|sum|mean|average|median|sd|min|max"
  places <- which(matches(rows, paste0("(?i)(^|\x1f) *\"?(", words, "):?\"? *(\x1f|$)")))
  are_last <- length(places) <= 5 && all(places > max(length(rows) - length(places), 1))
  if (are_last) length(places) else 0
}

header_fields <- function(line, separator) {
  marked <- marked_lines(replaced(line, "^#+ *", ""), separator)
  clean_text(field_text(split_fields(marked)[[1]]))
}

# The first line that names both coordinates and has numbers under them, or nothing.
header_by_names <- function(lines, candidates, given) {
  for (k in which(matches(lines, "[A-Za-z]"))) {
    later <- utils::head(lines[-seq_len(k)], 50)
    for (separator in candidates[
      vapply(candidates, grepl, NA, lines[k], fixed = TRUE, useBytes = TRUE)
    ]) {
      headers <- header_fields(lines[k], separator)
      axes <- coordinate_places(headers, given)
      has_numbers <- function(fields) all(looks_numeric(fields[axes]))
      is_header <- length(axes) == 2 &&
        (!any(matches(later, "[0-9]")) ||
          any(vapply(split_fields(marked_lines(later, separator)), has_numbers, NA)))
      if (is_header) {
        return(list(separator = separator, headers = headers, skip = k))
      }
    }
  }
  NULL
}

coordinate_places <- function(headers, given) {
  place <- function(axis) {
    name <- given[[axis_names[axis]]]
    if (is.character(name)) {
      return(which(headers %in% as_utf8(name)))
    }
    if (is.null(name)) unlist(axis_candidates(header_keys(headers), axis))
  }
  unlist(lapply(1:2, function(axis) utils::head(place(axis), 1)))
}

# Without known names: the separator that gives most lines the same number of fields, and the
# fullest line before the numbers start. A table with no such line has no header.
header_by_shape <- function(lines, candidates) {
  agreement <- function(separator) {
    counts <- field_counts(marked_lines(lines, separator))
    # Decimal commas and spaces within names are as regular as separators, but give way to others.
    max(tabulate(counts)[-1], 0) *
      if (separator %in% c(",", " ")) 0.8 - (separator == " ") / 5 else 1
  }
  separator <- candidates[which.max(vapply(candidates, agreement, 0))]
  marked <- marked_lines(lines, separator)
  counts <- field_counts(marked)
  width <- most_common(counts[!is_blank_row(marked)])
  fields <- split_fields(marked)
  numbers <- vapply(fields, function(own) sum(looks_numeric(own)), 0L)
  first_row <- c(which(numbers >= min(2, width) & counts == width), length(lines) + 1)[1]
  before <- seq_len(first_row - 1)
  filled <- vapply(fields[before], function(own) length(unique(own[nzchar(own)])), 0L)
  # Titles have fewer fields than the header, and rows of units fewer different ones.
  header <- which.max(filled * (counts[before] >= width - 1))
  if (length(header) == 0 || counts[header] < width - 1 || filled[header] == 0) {
    headers <- if (width == 2) c("x", "y") else paste0("V", seq_len(width))
    return(list(separator = separator, headers = headers, skip = first_row - 1))
  }
  list(separator = separator, headers = header_fields(lines[header], separator), skip = header)
}

most_common <- function(counts) if (length(counts) > 0) which.max(tabulate(counts)) else 1L

# The header may end in spare separators, or lack a name for the row names that R writes.
fitted_headers <- function(headers, rows) {
  width <- most_common(field_counts(without_spare_fields(rows, 1)))
  headers <- headers[seq_len(max(which(nzchar(headers)), min(width, length(headers))))]
  if (all(field_counts(rows) == length(headers) + 1) && width > length(headers)) {
    firsts <- replaced(rows, "\x1f.*", "")
    is_counted <- all(matches(firsts, "^[0-9]+$")) &&
      all(diff(as.double(utils::head(firsts, 9))) == 1)
    if (is_counted || (all(matches(firsts, "^\"")) && !anyDuplicated(firsts))) {
      headers <- c("", headers)
    }
  }
  headers
}

# Drops empty fields at the ends of rows, but leaves them `width` fields.
without_spare_fields <- function(rows, width) {
  counts <- field_counts(rows)
  long <- which(counts > width)
  trimmed <- replaced(rows[long], "(\x1f *(\"\")? *)+$", "")
  rows[long] <- paste0(trimmed, strrep(field_mark, pmax(width - field_counts(trimmed), 0)))
  rows
}

# A file that stops within a line may have been cut there.
check_last_row <- function(rows, width, path) {
  last <- rows[length(rows)]
  counts <- field_counts(rows)
  if (has_open_quote(last) || identical(which(counts < width), length(rows))) {
    abort_file(
      path,
      "ends in the middle of a row: ",
      quoted(shown_row(last)),
      ". If it is truncated, ",
      "copy it again. If that line is a note, delete it."
    )
  }
  ends <- nchar(replaced(rows, "^.*\x1f", ""), "bytes")
  if (length(rows) >= 10 && which.min(ends) == length(rows)) {
    warn(
      "truncated", quoted(path), " stops within its last line, whose last field is shorter than ",
      "any other: ", quoted(shown_row(last)), ". If it is truncated, copy it again."
    )
  }
}

shown_row <- function(marked) strtrim(as_utf8(replaced(marked, "\x1f", " | ")), 80)

# At most 600 of the rows, the first among them.
sample_fields <- function(rows, width) {
  chosen <- sort(union(utils::head(seq_along(rows), 100), spread_sample(seq_along(rows), 500)))
  fields <- lapply(split_fields(rows[chosen]), `[`, seq_len(width))
  matrix(unlist(fields), ncol = width, byrow = TRUE)
}

# "," if some number can only have a decimal comma, and none can only have a point. Where the text
# leaves both open, semicolons between the fields decide for the comma.
decimal_mark <- function(fields, separator) {
  text <- number_text(unique(fields[looks_numeric(fields)]))
  with_point <- !is.na(read_decimals(text, ".", ","))
  with_comma <- !is.na(read_decimals(text, ",", "."))
  has_commas <- any(grepl(",", text, fixed = TRUE))
  is_comma <- any(with_comma & !with_point) || (separator == ";" && has_commas)
  if (is_comma && !any(with_point & !with_comma)) "," else "."
}
