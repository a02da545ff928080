# What a cohort's table knows of each image as a whole, such as its patient and group.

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
  given <- stats::setNames(unwrapped_column(given), names(given) %||% rownames(given))
  unname(given[image_places(given, name, images, all_images)])
}

image_places <- function(given, name, images, all_images) {
  by_name <- match(images, clean_text(as.character(names(given))))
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
