# Copies an irregular table into one that `fread()` cannot misread. Given lines of several lengths,
# it would choose some of them by itself.

# The path of the copy's `text`, its `dialect`, and its `count` of rows. It has whole rows only, no
# quotes, and an empty field for each missing value. The first `unwanted` rows are left out.
tidy_copy <- function(text, dialect, unwanted, path, copy) {
  source <- file(text, "rb", raw = TRUE)
  on.exit(close(source))
  target <- file(copy, "wb")
  on.exit(close(target), add = TRUE)
  width <- length(dialect$headers)
  readLines(source, dialect$skip, warn = FALSE)
  done <- dialect$skip
  count <- 0
  short <- integer()
  repeat {
    lines <- read_whole_rows(source, 1 + 2e6 %/% width)
    if (length(lines) == 0) {
      break
    }
    lines[1] <- replaced(lines[1], "^\\xef\\xbb\\xbf", "")
    joined <- joined_rows(lines, dialect$separator)
    check_no_row_in_quotes(lines, joined, done, dialect, path)
    marked <- marked_lines(joined, dialect$separator)
    kept <- which(is_row(marked, width))
    left_out <- min(unwanted, length(kept))
    unwanted <- unwanted - left_out
    kept <- kept[seq_along(kept) > left_out]
    rows <- without_spare_fields(marked[kept], width)
    check_rows_fit(rows, done + kept, width, path)
    lacking <- width - field_counts(rows)
    short <- c(short, done + kept[lacking > 0])
    # Only a bare NA is missing. In quotes it is a name, as for noradrenaline.
    rows <- without_quotes(replaced(rows, "(^|\x1f) *NA *(?=\x1f|$)", "\\1"))
    writeLines(paste0(rows, strrep(field_mark, lacking)), target, useBytes = TRUE)
    count <- count + length(rows)
    done <- done + length(lines)
  }
  if (length(short) > 0) {
    warn(
      "short_rows", quoted(path), " has ", counted(length(short), "line"), " with fewer fields ",
      "than the header, the first at line ", whole(short[1]), ". Their last fields were taken as ",
      "empty. If others are missing, correct the file."
    )
  }
  dialect[c("separator", "skip", "lines_before")] <- list(field_mark, 0, 0)
  list(text = copy, dialect = dialect, count = count)
}

# About `count` lines, and more if those end between quotes.
read_whole_rows <- function(source, count) {
  has_odd_quotes <- function(lines) sum(quote_counts(lines)) %% 2 == 1
  lines <- readLines(source, count, warn = FALSE)
  is_open <- has_odd_quotes(grep("\"", lines, fixed = TRUE, useBytes = TRUE, value = TRUE))
  for (more in seq_len(most_lines_in_row)) {
    if (is_open) {
      line <- readLines(source, 1, warn = FALSE)
      lines <- c(lines, line)
      is_open <- !has_odd_quotes(line)
    }
  }
  lines
}

quote_counts <- function(lines) nchar(replaced(lines, "[^\"]+", ""), "bytes")

# Two stray quotes, such as ditto marks, make one field of all the rows between them. A true field
# with line breaks leaves its coordinates in only one of its lines.
check_no_row_in_quotes <- function(lines, joined, done, dialect, path) {
  involved <- which(nchar(lines, "bytes") != nchar(joined, "bytes"))
  openings <- involved[nzchar(joined[involved])]
  fields <- split_fields(marked_lines(lines[involved], dialect$separator))
  is_cell <- vapply(fields, function(own) all(looks_numeric(own[dialect$axes])), NA)
  # Where a program has quoted the text of every row, a line with fewer quotes is no row.
  usual <- stats::median(quote_counts(spread_sample(joined[nzchar(joined)], 101)))
  is_cell <- is_cell & (involved %in% openings | quote_counts(lines[involved]) >= usual)
  owners <- findInterval(involved[is_cell], openings)
  if (anyDuplicated(owners) > 0) {
    abort_open_quote(path, done + openings[owners[anyDuplicated(owners)]])
  }
}

abort_open_quote <- function(path, line) {
  abort_file(
    path,
    "opens a quote in line ",
    whole(line),
    " and does not close it before the next row. ",
    "Close the quote, or remove it. If what follows is part of a note, put the note on one line."
  )
}

check_rows_fit <- function(rows, numbers, width, path) {
  for (row in utils::head(which(has_open_quote(rows)), 1)) {
    abort_open_quote(path, numbers[row])
  }
  counts <- field_counts(rows)
  for (row in utils::head(which(counts > width), 1)) {
    abort_file(
      path,
      "has ",
      counts[row],
      " fields in line ",
      whole(numbers[row]),
      ", but ",
      width,
      " in its header: ",
      quoted(shown_row(rows[row])),
      ". A name or a number that holds the ",
      "separator, as a decimal comma does, must be in quotes."
    )
  }
}
