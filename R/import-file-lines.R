# Splits lines of text into fields. All is done on bytes, since the encoding is not known yet.

# The ASCII unit separator stands in for a file's own, so that one between quotes can be told apart.
field_mark <- "\x1f"

quoted_field <- "\"(?:[^\"]++|\"\")*+\""

replaced <- function(text, pattern, by) gsub(pattern, by, text, perl = TRUE, useBytes = TRUE)

matches <- function(text, pattern) grepl(pattern, text, perl = TRUE, useBytes = TRUE)

# A spreadsheet that opened a table with the wrong separator saves a whole line as one quoted field.
unwrapped <- function(lines) {
  is_wrapped <- matches(lines, paste0("^", quoted_field, "$"))
  lines[is_wrapped] <- replaced(replaced(lines[is_wrapped], "^\"|\"$", ""), "\"\"", "\"")
  lines
}

# The lines with `field_mark` between their fields.
marked_lines <- function(lines, separator) {
  lines <- unwrapped(lines)
  between <- paste0("[", separator, "]")
  skipping_quotes <- paste0("(?:^|(?<=", between, ")) *", quoted_field, "(*SKIP)(*F)|", between)
  if (separator == " ") {
    return(replaced(
      replaced(lines, "^ +| +$", ""),
      paste0(sub(" *", "", skipping_quotes, fixed = TRUE), "+"),
      field_mark
    ))
  }
  has_quotes <- grepl("\"", lines, fixed = TRUE, useBytes = TRUE)
  lines[has_quotes] <- replaced(lines[has_quotes], skipping_quotes, field_mark)
  lines[!has_quotes] <- gsub(
    separator,
    field_mark,
    lines[!has_quotes],
    fixed = TRUE,
    useBytes = TRUE
  )
  lines
}

field_counts <- function(marked) {
  unmarked <- gsub(field_mark, "", marked, fixed = TRUE, useBytes = TRUE)
  nchar(marked, "bytes") - nchar(unmarked, "bytes") + 1L
}

has_open_quote <- function(marked) matches(marked, "(?:^|\x1f) *\"(?:[^\"]++|\"\")*+$")

without_quotes <- function(marked) {
  replaced(marked, "(^|\x1f) *\"((?:[^\"]++|\"\")*+)\" *(?=\x1f|$)", "\\1\\2")
}

is_blank_row <- function(marked) !matches(marked, "[^\x1f\x1a\\s\"]")

# Neither blank, nor a comment, nor the fence around a table that was copied from a page. A label
# such as "#1" starts like a comment, but its row has coordinates and at most `width` fields.
is_row <- function(marked, width) {
  is_kept <- !is_blank_row(marked)
  doubtful <- which(matches(marked, "^\\s*(#(?!N/A|[A-Z/0]+!)|//|%|```)"))
  has_cell <- function(fields) {
    sum(looks_numeric(fields)) >= 2 && max(which(nzchar(fields))) <= width
  }
  is_kept[doubtful] <- vapply(split_fields(marked[doubtful]), has_cell, NA)
  is_kept
}

# A list with the trimmed fields of each line.
split_fields <- function(marked) {
  bare <- replaced(without_quotes(marked), "^[ \t]+|[ \t]*(\x1f)[ \t]*|[ \t]+$", "\\1")
  strsplit(paste0(bare, field_mark, recycle0 = TRUE), field_mark, fixed = TRUE, useBytes = TRUE)
}

# A quote within a field is doubled, and a line break within one is taken as a space.
field_text <- function(fields) replaced(replaced(fields, "\"\"", "\""), "\r?\n", " ")

# Rows whose quotes hold line breaks, each moved to its first line. The others are left empty, so
# that all keep their numbers.
joined_rows <- function(lines, separator) {
  is_open <- function(lines) has_open_quote(marked_lines(lines, separator))
  with_quotes <- grep("\"", lines, fixed = TRUE, useBytes = TRUE)
  for (first in with_quotes[is_open(lines[with_quotes])]) {
    for (later in seq_len(min(most_lines_in_row, length(lines) - first))) {
      if (!is_open(lines[first])) {
        break
      }
      lines[first] <- paste(lines[first], lines[first + later])
      lines[first + later] <- ""
    }
  }
  lines
}

# A quote that is still open after so many lines was never meant to open a field.
most_lines_in_row <- 20

lines_of <- function(bytes) {
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  readLines(connection, warn = FALSE)
}

# The `first` lines of a text file, the `later` ones of a sample from all over it that ends with its
# last, and whether it `has_odd_ends` of lines: carriage returns alone. `path` names it in errors.
sample_lines <- function(text, path) {
  size <- file.size(text)
  # `fread()` judges a file by its first hundred lines, so those are all looked at here.
  count <- 2^14
  repeat {
    bytes <- bytes_at(text, 0, count)
    if (count >= min(size, 2^24) || max(sum(bytes == 10), sum(bytes == 13)) > 150) {
      break
    }
    count <- 2 * count
  }
  block <- count / 16
  offsets <- if (size > 2 * count) round(seq(count, size - block, length.out = 16))
  if (is.null(offsets)) {
    bytes <- bytes_at(text, 0, size)
  }
  blocks <- c(
    list(without_byte_order_mark(bytes)), lapply(offsets, bytes_at, path = text, count = block)
  )
  if (any(vapply(blocks, function(bytes) any(bytes == 0), NA))) {
    abort_cut_short(path)
  }
  lines <- lapply(blocks, lines_of)
  # A block starts and ends within a line.
  lines[-1] <- lapply(lines[-1], `[`, -1)
  lines[-length(lines)] <- lapply(lines[-length(lines)], utils::head, -1)
  if (length(lines[[1]]) == 0) {
    abort_file(path, "has no rows, or no line ends. Export the cells as a table, such as CSV.")
  }
  returns <- which(utils::head(bytes, -1) == 13)
  list(
    first = lines[[1]],
    later = as.character(unlist(lines[-1])),
    has_odd_ends = any(bytes[returns + 1] != 10)
  )
}
