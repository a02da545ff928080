# The numeric marks of a pattern's points.

# A request whose centres have the mark `i`, and whose neighbours have `j`.
with_numeric_marks <- function(request, i, j) {
  table <- mark_table(request$X)
  columns <- NULL
  if (!is.null(table)) {
    i <- numeric_column(table, i, "i")
    columns <- unique(c(i, numeric_column(table, j %||% i, "j")))
  } else if (!identical(i %||% j, j %||% i)) {
    # One name is let pass, since spatstat makes a vector of a table that has a single column.
    abort_argument("j", "differs from `i`, but `X` has no table of marks. Give it both as columns.")
  }
  request$marks <- list(columns = columns)
  request$pattern$numbers <- mark_numbers(request$X, columns)
  request
}

# The name of a column: the one that is given by its name or its position, or the only numeric one.
numeric_column <- function(table, value, name) {
  is_numeric <- vapply(table, is.numeric, NA)
  if (is.null(value) && sum(is_numeric) == 1) {
    return(names(table)[is_numeric])
  }
  column <- if (is.numeric(value) && isTRUE(value %in% seq_along(table))) {
    names(table)[value]
  } else {
    value
  }
  usable <- names(table)[is_numeric | vapply(table, is.logical, NA)]
  if (!is.character(column) || !isTRUE(as_utf8(column) %in% as_utf8(usable))) {
    choices <- if (length(usable) > 0) paste0("Choose among ", quoted(usable), ". ")
    abort_argument(
      name, "must name a numeric column of marks. ", choices,
      "A table's columns become marks with `as_patterns(keep = )`."
    )
  }
  usable[match(as_utf8(column), as_utf8(usable))]
}

# The values of some `columns` of marks one after another or, for NULL, those of the only mark.
mark_numbers <- function(X, columns, name = "X") {
  marks <- mark_table(X)[columns] %||% list(spatstat.geom::marks(X))
  is_number <- vapply(marks, function(values) is.numeric(values) || is.logical(values), NA)
  if (length(marks) == 0 || !all(is_number)) {
    abort_argument(
      name,
      "has no numeric marks. Give it some, as in `marks(X) <- sizes`, or keep a table's column ",
      "with `as_patterns(keep = )`. For types, use `colocation()`."
    )
  }
  count <- function(is_bad) sum(Reduce(`|`, lapply(marks, is_bad)))
  missing <- count(Negate(is.finite))
  if (missing > 0) {
    abort_argument(
      name, "has ", counted(missing, "point"), " with a missing or infinite mark. Remove such ",
      "points, as with `subset()`."
    )
  }
  negative <- count(function(values) values < 0)
  if (negative > 0) {
    abort_argument(
      name, "has ", counted(negative, "point"), " with a negative mark, for which a product is no ",
      "measure of size. Use a scale that starts at 0, such as the raw values or their ranks."
    )
  }
  as.double(unlist(marks, use.names = FALSE))
}
