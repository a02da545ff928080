# Columns of tables, and samples of their rows.

# Whether a column holds one value in each row, as a list or a matrix does not.
is_plain_column <- function(column) is.atomic(column) && is.null(dim(column))

# A plain column for one that only wraps a value for each row. Any other stays as it is.
unwrapped_column <- function(column) {
  if (inherits(column, "Rle")) {
    S4Vectors::decode(column)
  } else if (inherits(column, "POSIXlt")) {
    as.POSIXct(column)
  } else if (inherits(column, "integer64")) {
    # Its bits are no double's, and it may have more digits than a double holds.
    utils::type.convert(as.character(column), as.is = TRUE, numerals = "no.loss")
  } else if (is.array(column) && is.atomic(column) && length(column) == NROW(column)) {
    c(unname(column))
  } else {
    column
  }
}

# Some `rows` of a vector, a matrix or a data frame.
rows_of <- function(values, rows) {
  if (is.null(dim(values))) values[rows] else values[rows, , drop = FALSE]
}

# A number for each combination of values in the columns, in the order in which they first appear.
combination_numbers <- function(columns) {
  numbers <- 0
  for (column in columns) {
    values <- unique(column)
    numbers <- numbers * as.double(length(values)) + match(column, values)
    # Numbering them anew after each column keeps the numbers small enough to be exact.
    numbers <- match(numbers, unique(numbers))
  }
  numbers
}

# Whether a column has the same values in the `rows` as in the `others`. A few often settle it.
agree <- function(column, rows, others) {
  at <- function(places) as.vector(unclass(column[places]))
  few <- scattered_places(length(rows), 64)
  identical(at(rows[few]), at(others[few])) && identical(at(rows), at(others))
}

# Lists of columns with these `counts` of rows, one below another. What one lacks is NA there.
stacked <- function(parts, counts) {
  columns <- list()
  for (name in setdiff(unlist(lapply(parts, names)), c(NA, ""))) {
    values <- lapply(unname(parts), `[[`, name)
    has_it <- lengths(values) > 0
    is_alike <- length(unique(lapply(values[has_it], class))) == 1
    known <- do.call(c, if (is_alike) values[has_it] else lapply(values[has_it], as.vector))
    is_known <- rep.int(has_it, counts)
    columns[[name]] <- if (all(has_it)) known else known[ifelse(is_known, cumsum(is_known), NA)]
  }
  columns
}

# At most about `count` of the values, in their order.
scattered_sample <- function(values, count) {
  values[sort(unique(scattered_places(length(values), count)))]
}

# Steps of the golden ratio never fall in with the cycle of a column, as even steps may.
scattered_places <- function(total, count) {
  if (total <= count) {
    seq_len(total)
  } else {
    ceiling(total * ((seq_len(count) * (sqrt(5) - 1) / 2) %% 1))
  }
}
