# The types of a pattern's points.

# The types as a factor. `type` names a column, if the marks are a table.
point_types <- function(X, type = NULL, name = "X") {
  marks <- spatstat.geom::marks(X, dfok = TRUE, drop = FALSE)
  if (inherits(marks, c("data.frame", "hyperframe"))) {
    table <- mark_table(X)
    marks <- table[[type_column(table, type)]]
  } else if (!is_categorical(marks)) {
    abort_argument(
      name, "has no types. Give it factor, character or logical marks, as in ",
      "`marks(X) <- factor(types)`.", if (is.numeric(marks)) numeric_marks_cure
    )
  }
  if (anyNA(marks)) {
    abort_argument(
      name, "has ", counted(sum(is.na(marks)), "point"), " with a missing type. ",
      "Give such points a type of their own, or remove them."
    )
  }
  if (is.logical(marks)) factor(marks, c(FALSE, TRUE)) else as.factor(marks)
}

# `X` with other types, and its other marks as they were.
with_types <- function(X, types, type = NULL) {
  if (is.null(dim(spatstat.geom::marks(X)))) {
    spatstat.geom::marks(X) <- types
  } else {
    spatstat.geom::marks(X)[[type_column(mark_table(X), type)]] <- types
  }
  X
}

# The types, or NULL if the marks give no types.
types_if_any <- function(X, type) {
  tryCatch(point_types(X, type), palmstat_error = function(error) NULL)
}

is_categorical <- function(values) is.factor(values) || is.character(values) || is.logical(values)

# NULL unless the marks are a table.
mark_table <- function(X) {
  marks <- spatstat.geom::marks(X, dfok = TRUE, drop = FALSE)
  if (inherits(marks, c("data.frame", "hyperframe"))) as.data.frame(marks, warn = FALSE)
}

# The name of the column of types: the one that is given, the only one that could be, or "type".
type_column <- function(table, type) {
  candidates <- names(table)[vapply(table, is_categorical, NA)]
  type <- type %||% if (length(candidates) == 1) candidates else "type"
  if (!is.character(type) || !isTRUE(type %in% candidates)) {
    abort_argument(
      "type", "must name the column of marks that holds the types. ",
      if (length(candidates) > 0) paste0("Choose among ", quoted(candidates), "."),
      if (length(candidates) == 0) "None is a factor, character or logical column: make one.",
      if (any(type %in% names(Filter(is.numeric, table)))) numeric_marks_cure
    )
  }
  type
}

# The position among the `levels` of a type given by its name or, failing that, its position.
type_code <- function(value, name, levels) {
  code <- NA
  if (is.atomic(value) && length(value) == 1) {
    code <- match(as.character(value), levels)
    # In the C locale, a name that is typed has no encoding.
    if (is.na(code)) {
      code <- match(as_utf8(as.character(value)), levels)
    }
    # Among types that are numbers themselves, a position would be ambiguous.
    if (is.na(code) && is.numeric(value) && !any(grepl("^[0-9]+$", levels))) {
      code <- match(value, seq_along(levels))
    }
  }
  if (is.na(code)) {
    abort_argument(
      name, "must be one of the types in `X`: ", quoted(levels),
      if (is.atomic(value) && length(value) > 0) paste0("; not ", quoted(value)), "."
    )
  }
  code
}

type_codes <- function(values, name, levels) {
  # Names that are found as they are need no second look.
  codes <- if (is.character(values)) match(values, levels) else rep(NA_integer_, length(values))
  codes[is.na(codes)] <- vapply(as.list(values)[is.na(codes)], type_code, 0L, name, levels)
  codes
}

# A request whose centres are of type `i`, and whose neighbours are of type `j` if `cross`. By
# default these are the first and the second type. It `offers` corrections, best first. spatstat's
# names for the two types' intensities are understood if the summary `has_lambda`. Unless it
# `uses_window`, the `correction` that `envelope()` passes is left for its builder to check.
typed_request <- function(
  given,
  cross,
  offers = pair_corrections,
  has_lambda = TRUE,
  uses_window = TRUE
) {
  intensities <- if (has_lambda) c("lambdaI", if (cross) "lambdaJ" else "lambdadot")
  aliases <- c("breaks", "from", if (cross) "to", if (!uses_window) "correction", intensities)
  request <- new_request(given, offers, aliases = aliases, uses_window = uses_window)
  i <- aliased(given$i, "i", request$given$dots, "from")
  j <- aliased(given$j, "j", request$given$dots, "to")
  types <- point_types(request$X, given$type)
  levels <- levels(types)
  check_type_is_column(given$type, request$X, levels)
  centres <- type_code(i %||% levels[1], "i", levels)
  neighbours <- if (cross) type_code(j %||% levels[min(2, length(levels))], "j", levels)

  request$pattern$types <- as.integer(types)
  request$types <- list(levels = levels, column = given$type, aliases = intensities)
  request <- with_type_pairs(request, centres, neighbours)
  # Type names go into plot labels as strings, which are never parsed as code.
  subscript <- call("list", levels[centres], if (cross) levels[neighbours] else "any")
  with_labels(request, subscript = subscript)
}

# Each of the codes of `centres` goes with the one beside it, or with all points for NULL.
with_type_pairs <- function(request, centres, neighbours) {
  request$summary$type_pairs <- list(centres = centres, neighbours = neighbours)
  request
}

check_type_is_column <- function(type, X, levels) {
  has_columns <- !is.null(dim(spatstat.geom::marks(X)))
  if (is.null(type) || has_columns) {
    return(invisible())
  }
  if (any(type %in% levels)) {
    abort_argument("type", "names a column of marks, not a type. Choose types by `i` and `j`.")
  }
  warn_passed_over("type", "the marks are the types themselves")
}

# The code of the type that serves as "centres" or as "neighbours", or NULL if all points do.
role_type <- function(request, role) request$summary$type_pairs[[role]]

role_count <- function(request, role) {
  code <- role_type(request, role)
  if (is.null(code)) request$count else sum(request$pattern$types == code)
}

# The size of an unmarked pattern with as many pairs.
typical_count <- function(request) {
  sqrt(as.double(role_count(request, "centres")) * role_count(request, "neighbours"))
}
