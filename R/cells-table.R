# Reads cells from a table. A store's table has NULL for each column that was not read.
#
# Cells have, with an element or a row for each row of the table:
#   x, y, z     their coordinates; z is NULL in the plane
#   type        a factor, or NULL
#   image       a factor
#   reason      why a row does not count, as a factor with NA for those that do
#   table       all columns that were read, and `others`: those that are no coordinate or type
# and for all:
#   unit        what the table says of its coordinates' unit, and `usual_unit`: what its format does
#   headers     those of x and y, `type_headers`, `image_headers` and `all_headers`
#   genes       the header of the genes, if the rows are molecules
#   crs         of sf points
#   file_rows   the number of rows from each of several files
#   fetch       for a store, a function that gives some of its unread columns at increasing rows

as_table <- function(data) {
  if (inherits(data, "DataFrame")) {
    data <- list2DF(Filter(is_plain_column, lapply(as.list(data), unwrapped_column)), nrow(data))
  }
  if (!is.data.frame(data) && !is.matrix(data)) {
    abort_argument(
      "data", "must be a data frame, a matrix or sf points, not ", class_of(data), ".",
      if (is.character(data)) " For a file, use `read_patterns()`."
    )
  }
  if (is.null(colnames(data)) && ncol(data) == 2) {
    colnames(data) <- c("x", "y")
  }
  table <- as.data.frame(data)
  names(table)[is.na(names(table))] <- ""
  for (k in which(!vapply(table, is.vector, NA))) {
    table[[k]] <- unwrapped_column(table[[k]])
  }
  table
}

# `counts` has the number of rows in each of the table's parts, and names them. Without an image
# column each part is an image. The `tails` are the parts' last rows, as text.
table_cells <- function(table, given, counts = c("1" = nrow(table)), tails = NULL, axes = NULL) {
  names(table) <- known_headers(table, given)
  columns <- find_columns(table, given, own_axes = axes)
  mention_guesses(table, columns)
  mention_depth(table, columns)
  places <- Filter(length, columns[axis_names])
  suspects <- summary_rows(tails %||% list(last_rows(table)), counts)
  cells <- list(file_rows = if (length(counts) > 1) counts)
  for (axis in names(places)) {
    read <- function(place) as_numbers(table[[place]], names(table)[place], axis, cells, suspects)
    values <- lapply(places[[axis]], read)
    cells[[axis]] <- if (length(values) == 1) values[[1]] else (values[[1]] + values[[2]]) / 2
  }
  units <- lapply(places, function(own) column_unit(table, own[1], columns$format))
  cells <- in_one_unit(cells, units)
  cells$usual_unit <- format_unit(columns$format, table)
  cells$headers <- names(table)[c(columns$x[1], columns$y[1])]
  cells <- with_reasons(cells, total_rows(cells, suspects, counts), "total")
  if (isTRUE(columns$format$is_grid)) {
    inform(
      "grid", "Visium's spots lie on a grid, so a summary such as `lcf()` describes only that ",
      "grid. Give the spots types, and use `colocation()` or `null = \"labels\"`."
    )
  }
  with_cell_labels(cells, table, columns, counts)
}

with_cell_labels <- function(cells, table, columns, counts) {
  cells["type"] <- list(joint_labels(table[columns[["type"]]], "type", sort))
  warn_if_type_is_measured(table[columns[["type"]]], cells$type)
  cells$image <- joint_labels(table[columns[["image"]]], "image") %||%
    structure(rep.int(seq_along(counts), counts), levels = names(counts), class = "factor")
  cells$type_headers <- names(table)[columns[["type"]]]
  cells$image_headers <- names(table)[columns[["image"]]]
  if ("tmacore" %in% header_keys(cells$image_headers)) {
    levels(cells$image) <- sub(" \\(none\\)$", "", levels(cells$image))
  }
  if (identical(cells$image_headers, "Label") && "image" %in% columns$guessed) {
    levels(cells$image) <- sub(image_file_pattern, "\\1", levels(cells$image), perl = TRUE)
  }
  is_read <- !vapply(table, is.null, NA)
  is_used <- seq_along(table) %in% unlist(columns[c(axis_names, "type")])
  cells$table <- if (is.data.frame(table)) table else list2DF(table[is_read])
  cells$others <- as.list(table)[is_read & !is_used]
  cells$all_headers <- names(table)
  cells$genes <- if (length(columns$genes) > 0) names(table)[columns$genes]
  cells
}

# Text is read both with a decimal point and with a decimal comma. One reading must fit every row,
# and if both do they must agree. The `suspects` may have a word such as "Total" instead.
as_numbers <- function(values, header, axis, cells = NULL, suspects = NULL) {
  if (is.numeric(values)) {
    return(as.double(values))
  }
  text <- number_text(values)
  text[suspects[!looks_numeric(text[suspects])]] <- NA
  marks <- c(".", if (any(grepl(",", text, fixed = TRUE))) ",")
  readings <- lapply(marks, read_decimals, text = text)
  misfits <- lapply(readings, function(numbers) which(is.na(numbers) & !is.na(text)))
  refuse <- function(row, ...) {
    abort_argument(
      axis, "is the column ", quoted(header), ", whose ", row_text(cells, row), " holds ",
      quoted(text[row]), ...
    )
  }
  if (all(lengths(misfits) > 0)) {
    row <- misfits[[which.min(lengths(misfits))]][1]
    refuse(row, ", which is not a number like the others. Correct it.")
  }
  readings <- unique(readings[lengths(misfits) == 0])
  if (length(readings) > 1) {
    refuse(
      which(readings[[1]] != readings[[2]])[1], ", where the comma could mark decimals or ",
      "thousands. Read the file with `dec = \",\"` or convert the column, and use `as_patterns()`."
    )
  }
  readings[[1]]
}

# Of a third coordinate that is not used, or that only numbers the planes.
mention_depth <- function(table, columns) {
  for (column in c(columns$spare_z, columns[["z"]])) {
    name <- names(table)[column]
    values <- table[[column]]
    is_used <- length(columns[["z"]]) > 0
    counts_planes <- header_keys(name) %in% header_keys(columns$format$planes) &&
      is.numeric(values) &&
      all(scattered_sample(values, 1000) %% 1 == 0, na.rm = TRUE)
    cure <- "multiply it by their spacing, in the unit of x and y"
    if (counts_planes && is_used) {
      warn("planes", quoted(name), " seems to number the planes. To make it a depth, ", cure, ".")
    } else if (counts_planes) {
      inform("z", "The planes in ", quoted(name), " are laid flat. To use it as `z`, ", cure, ".")
    } else if (!is_used) {
      mention_spare_z(values, name)
    }
  }
}

mention_spare_z <- function(values, name) {
  varies <- function(values) any(values != values[!is.na(values)][1], na.rm = TRUE)
  if (is.atomic(values) && (varies(utils::head(values, 1000)) || varies(values))) {
    inform(
      "z", quoted(name), " is not used, so the points are laid flat. For three dimensions, give ",
      "`z = ", quoted(name), "`. `z = FALSE` says that flat is meant."
    )
  }
}

# Where a row of the cells is, for the user to find it.
row_text <- function(cells, row) {
  ends <- cumsum(cells$file_rows)
  file <- match(TRUE, row <= ends)
  if (is.na(file)) {
    return(paste("row", whole(row)))
  }
  paste("row", whole(row - c(0, ends)[file]), "of", quoted(names(ends)[file]))
}

# Gives the `reason` to those of the `rows` that have none yet.
with_reasons <- function(cells, rows, reason) {
  if (length(rows) > 0 || is.null(cells$reason)) {
    codes <- as.integer(cells$reason %||% rep.int(NA_integer_, length(cells$x)))
    levels <- union(levels(cells$reason), reason)
    codes[rows[is.na(codes[rows])]] <- match(reason, levels)
    cells$reason <- structure(codes, levels = levels, class = "factor")
  }
  cells
}

# The rows of each image that count.
image_rows <- function(cells) {
  rows <- if (any(tabulate(cells$reason) > 0)) which(is.na(cells$reason)) else seq_along(cells$x)
  if (nlevels(cells$image) == 1) {
    return(stats::setNames(list(rows), levels(cells$image)))
  }
  split(rows, at_rows(cells$image, rows))
}

# One image may have all of ten million `rows`, whose values need no copy.
at_rows <- function(values, rows) {
  is_all <- length(rows) == length(values) && !is.unsorted(rows, strictly = TRUE)
  if (is_all) values else values[rows]
}

has_place <- function(cells) Reduce(`&`, lapply(cell_axes(cells), is.finite))
