# Finds the header among the first records of a table, each of which is a vector of fields.
#
# The result has the `headers`, the number of records to `skip` before the first row, any rows of
# `words` among those, and the places of the `axes` if they were found.

header_records <- 150

# The first record that names both coordinates and has numbers under them, or NULL.
header_by_names <- function(records, find_axes) {
  for (k in which(lengths(records) >= 2)) {
    later <- utils::head(records[-seq_len(k)], 50)
    headers <- if (!all(looks_numeric(records[[k]]))) fitted_headers(records[[k]], later)
    axes <- if (!is.null(headers)) find_axes(headers)
    has_numbers <- function(fields) all(looks_numeric(fields[axes]))
    is_last <- function() !any(grepl("[0-9]", unlist(later), useBytes = TRUE))
    if (length(axes) == 2 && (!is.null(Find(has_numbers, later)) || is_last())) {
      return(table_start(headers, k, records, axes))
    }
  }
  NULL
}

# Without known names: the fullest record before the numbers start. There may be none.
header_by_shape <- function(records) {
  width <- most_common(lengths(records))
  numbers <- vapply(records, function(fields) sum(looks_numeric(fields)), 0L)
  first <- match(TRUE, numbers >= 2 & lengths(records) == width, nomatch = length(records) + 1)
  before <- records[seq_len(first - 1)]
  # Titles have fewer fields than the header, and rows of units fewer different ones.
  filled <- lengths(lapply(before, setdiff, "")) * (lengths(before) >= width - 1)
  if (!any(filled > 1)) {
    headers <- if (width == 2) c("x", "y") else paste0("V", seq_len(width))
    return(list(headers = headers, skip = first - 1))
  }
  k <- which.max(filled)
  headers <- fitted_headers(records[[k]], records[-seq_len(k)])
  table_start(headers, k, records, which(looks_numeric(unlist(records[first]))))
}

most_common <- function(counts) which.max(tabulate(counts))

filled_width <- function(fields) max(which(nzchar(fields)), 0)

# A header may be a comment, end in spare separators, or lack a name for R's row names.
fitted_headers <- function(fields, rows) {
  width <- most_common(vapply(rows, filled_width, 0))
  if (fields[1] == "#" && length(fields) == width + 1) {
    fields <- fields[-1]
  }
  headers <- clean_text(unquoted(c(sub("^#+ *", "", fields[1], useBytes = TRUE), fields[-1])))
  headers <- headers[seq_len(max(filled_width(headers), min(width, length(headers))))]
  firsts <- as_utf8(vapply(rows, `[`, "", 1))
  are_names <- !anyDuplicated(firsts) && !isTRUE(is.unsorted(suppressWarnings(as.double(firsts))))
  has_row_names <- width == length(headers) + 1 && all(lengths(rows) == width) && are_names
  c(if (has_row_names) "", headers)
}

# Up to three rows under the header may have words or units where the coordinates belong.
table_start <- function(headers, skip, records, axes) {
  has_words <- function(fields) {
    !any(grepl("[0-9]", fields[axes], useBytes = TRUE)) && !all(is.na(number_text(fields[axes])))
  }
  later <- utils::head(records[-seq_len(skip)], 3)
  words <- later[cumprod(vapply(later, has_words, NA)) == 1]
  list(headers = headers, skip = skip + length(words), words = words, axes = axes)
}

# For each column, what the rows of words say. They are no rows of the table.
words_under <- function(start) {
  if (length(start$words) == 0) {
    return(NULL)
  }
  words <- lapply(start$words, as_utf8)
  inform(
    "words", counted(length(words), "row"), " of words under the header left out: ",
    quoted(words[[1]], 5), "."
  )
  lapply(seq_along(start$headers), function(place) vapply(words, `[`, "", place))
}
