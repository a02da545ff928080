# Calls the readers, and words their faults.

sample_rows <- seq_len(1000)

abort_file <- function(path, ...) abort_argument("files", "has ", quoted(path), ", which ", ...)

abort_no_rows <- function(path) abort_file(path, "has no rows. Check what was exported.")

abort_unreadable <- function(path, said) {
  if (file.size(path) < 5) {
    abort_no_rows(path)
  }
  said <- sprintf(" The reader said: %s", strtrim(sub("\n.*", "", said), 200))
  abort_file(path, "could not be read. If it is cut short, copy it again; or save it as CSV.", said)
}

check_reader <- function(package, path, install = "install.packages") {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort_file(path, "needs another package. Run `", install, "(", quoted(package), ")`.")
  }
}

# The value of `code`, which reads the file at `path` with another package.
reading <- function(code, path) {
  value <- tryCatch(code, error = identity, warning = identity)
  if (inherits(value, "condition")) abort_unreadable(path, conditionMessage(value)) else value
}

read_with <- function(entry, path, ...) {
  answer <- run_core(entry, charToRaw(enc2native(path.expand(path))), ...)
  refuse <- function(start, ...) abort_file(path, start, " line ", whole(answer$line), ...)
  switch(
    answer$fault %||% "none",
    none = answer,
    unreadable = abort_unreadable(path, answer$said),
    zero = refuse(
      "has a zero byte in", ", so it is binary or damaged, or is UTF-16 without a byte-order ",
      "mark. Copy it again, or save the table as CSV in UTF-8."
    ),
    quote = refuse(
      "opens a quote in", " and does not close it before the next row. Close the quote, or remove ",
      "it. If what follows is part of a note, put the note on one line."
    ),
    long = refuse(
      "has more fields than its header in", ". A name or a number that holds the separator, as a ",
      "decimal comma does, must be in quotes."
    )
  )
}

# The `columns` at some `places` of files that follow each other, their `counts` of rows and all
# that each has `answered` to `read_one(path, choice)`. A column is text unless it `is_numeric` and
# all its values are plain numbers.
read_parts <- function(paths, read_one, places, is_numeric, rows) {
  answered <- vector("list", length(paths))
  rows <- if (!is.null(rows)) as.integer(rows)
  for (k in seq_along(paths)) {
    choice <- list(places = as.integer(places), is_numeric = is_numeric, rows = rows)
    answered[[k]] <- read_one(paths[[k]], choice)
    rows <- if (!is.null(rows)) as.integer(rows[rows > answered[[k]]$count] - answered[[k]]$count)
  }
  column <- function(k) joined_column(lapply(answered, `[[`, "columns"), k, is_numeric[k])
  counts <- vapply(answered, `[[`, 0, "count")
  list(columns = lapply(seq_along(places), column), counts = counts, answered = answered)
}

# Numbers, or the `codes` of some `labels`. NULL if some value did not fit.
joined_column <- function(tables, place, is_numeric) {
  parts <- lapply(tables, `[[`, place)
  joined <- function(values) if (length(values) == 1) values[[1]] else unlist(values)
  if (any(vapply(parts, `[[`, NA, "misfit"))) {
    return(NULL)
  }
  if (is_numeric) {
    return(joined(lapply(parts, `[[`, "numbers")))
  }
  labels <- lapply(parts, function(own) split_text(own$labels))
  codes <- lapply(parts, `[[`, "codes")
  codes[-1] <- Map(`+`, codes[-1], cumsum(lengths(labels))[-length(labels)])
  list(labels = unlist(labels), codes = joined(codes))
}

# The same for a store. Numbers that did not fit are read again as text. `finish(values, place)`
# gives each column's numbers or distinct labels their type.
read_columns <- function(paths, read_one, places, is_numeric, rows, finish) {
  # R would otherwise collect its garbage a dozen times, as its heap grows with a large table.
  if (is.null(rows) && sum(file.size(paths)) > 2^24) {
    make_room(2^29, paste("Reading", quoted(paths, 3)), "Split it by image.")
  }
  read <- read_parts(paths, read_one, places, is_numeric, rows)
  again <- is_numeric & vapply(read$columns, is.null, NA)
  if (any(again)) {
    read$columns[again] <- read_parts(paths, read_one, places[again], !again[again], rows)$columns
  }
  finished <- function(column, place) {
    if (is.null(column)) {
      # Bytes, such as the outlines of cells, are no values.
      return(vector("list", if (is.null(rows)) sum(read$counts) else length(rows)))
    }
    if (is.list(column)) {
      decoded(finish(column$labels, place), column$codes)
    } else {
      finish(column, place)
    }
  }
  read$columns <- Map(finished, read$columns, places)
  read
}

# Text stays coded, which spares millions of strings. Unlike a factor's, its levels have no order.
decoded <- function(labels, codes) {
  if (!is.character(labels)) {
    return(labels[codes])
  }
  levels <- unique(labels[!is.na(labels)])
  codes <- if (identical(levels, labels)) codes else match(labels, levels)[codes]
  structure(codes, levels = levels, class = c("coded_text", "factor"))
}

plain_text <- function(values) if (inherits(values, "coded_text")) as.character(values) else values

# Strings that each end in a zero byte.
split_text <- function(bytes) readBin(bytes, "character", sum(bytes == 0))

# The text in a table's last rows, among which any totals are.
last_rows <- function(table) {
  columns <- Filter(function(values) is.character(values) || is.factor(values), as.list(table))
  do.call(paste, c(lapply(unname(columns), utils::tail, 6), sep = ","))
}
