# What is known of each image as a whole, such as its patient and group.
#
# Each pattern carries its own values, as the attribute `covariates`, so that they follow it through
# any subsetting or joining of lists.

# For the `rows` of each image, the values of those `columns` that are constant in all.
image_covariates <- function(columns, rows) {
  rows <- rows[lengths(rows) > 0]
  is_plain <- vapply(columns, is_plain_column, NA)
  columns <- columns[is_plain & !names(columns) %in% c("", "image")]
  firsts <- vapply(rows, `[`, 0L, 1)
  lasts <- vapply(rows, function(own) own[length(own)], 0L)
  # The ends of the images rule out nearly every column of measurements at once.
  columns <- Filter(function(column) agree(column, firsts, lasts), columns)
  if (length(columns) > 0) {
    all_rows <- unlist(rows, use.names = FALSE)
    leaders <- rep.int(firsts, lengths(rows))
    columns <- Filter(function(column) agree(column, all_rows, leaders), columns)
  }
  columns <- Filter(function(column) !all(is.na(column[firsts])), columns)
  if (length(columns) > 0) lapply(firsts, function(first) lapply(columns, `[`, first))
}

agree <- function(column, rows, others) {
  identical(as.vector(unclass(column)[rows]), as.vector(unclass(column)[others]))
}

# A row for each of the named `patterns`, with NA for what one of them lacks.
images_table <- function(patterns) {
  covariates <- unname(lapply(patterns, attr, "covariates"))
  image <- factor(names(patterns), names(patterns))
  list2DF(c(list(image = image), stacked(covariates, rep(1, length(patterns)))))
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

# What a cohort's table knows of each of its `images`: its own, and the columns that were added to
# it. `images` has that of each curve.
known_covariates <- function(table, images, layout) {
  kept <- attr(table, "images")
  known <- lapply(kept[names(kept) != "image"], `[`, match(levels(images), kept$image))
  added <- lapply(as.list(table)[setdiff(layout$keys, table_columns)], `[`, first_rows(layout))
  added <- constant_within(added, as.integer(images))
  known[names(added)] <- added
  known
}

# Those of the `columns` that have one value for each of the codes in `unit`, by that code.
constant_within <- function(columns, unit) {
  firsts <- match(seq_len(max(unit, na.rm = TRUE)), unit)
  rows <- which(!is.na(unit))
  is_constant <- function(column) is.atomic(column) && agree(column, rows, firsts[unit[rows]])
  lapply(Filter(is_constant, columns), `[`, firsts)
}

# A value for each of the `images` that a table still has, from the user's argument `name`. That is
# the name of one of the `covariates`, or has a value for each of those images or for `all_images`.
image_values <- function(given, name, images, all_images, covariates) {
  is_word <- is_one_text(given)
  if (is_word && given %in% names(covariates)) {
    return(covariates[[given]])
  }
  if (is_word && length(images) > 1) {
    abort_argument(
      name, "is ", quoted(given), ", but no column of that name has one value in each image. ",
      "Choose among ", quoted(names(covariates)),
      ", or give a value for each image. A pattern loses its columns when its points are changed."
    )
  }
  unname(given[image_places(given, name, images, all_images)])
}

image_places <- function(given, name, images, all_images) {
  by_name <- match(images, names(given))
  if (is.atomic(given) && !anyNA(by_name)) {
    return(by_name)
  }
  if (!all(is.na(by_name)) && is.atomic(given)) {
    abort_argument(name, "is named by image, but lacks ", quoted(images[is.na(by_name)], 5), ".")
  }
  if (!is.atomic(given) || !length(given) %in% c(length(images), length(all_images))) {
    abort_argument(
      name, "must name a column, or have one value for each of the ",
      counted(length(images), "image"), "."
    )
  }
  match(images, if (length(given) == length(all_images)) all_images else images)
}
