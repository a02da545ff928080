# Columns that are constant within each image but for a few cells, which somebody mistyped or left
# blank.

# Text and factors with their values cleaned as labels are. Any other column stays as it is.
cleaned_text <- function(column) {
  if (is.factor(column)) {
    levels(column) <- clean_text(levels(column))
  } else if (is.character(column)) {
    distinct <- unique(column)
    column[] <- clean_text(distinct)[match(column, distinct)]
  }
  column
}

# Whether the values fall into groups, as those of a measurement or an identifier do not.
has_repeats <- function(values) length(unique(values)) <= max(0.75 * length(values), 2)

# For `values` in images that are numbered from 1: the place of each image's `usual` value (NA if
# all are missing), the number of `distinct` usual values, and the places of the `odd` ones and of
# the `blank` ones beside them. It also says whether the odd ones differ only in case.
image_constancy <- function(values, image) {
  is_blank <- is.na(values)
  if (!is.numeric(values)) {
    is_blank <- is_blank | as.vector(values) %in% ""
  }
  combination <- combination_numbers(list(image, as.vector(unclass(values))))
  frequency <- tabulate(combination[!is_blank], max(combination))
  firsts <- match(seq_along(frequency), combination)
  ranked <- firsts[order(-frequency)][seq_len(sum(frequency > 0))]
  usual <- ranked[match(seq_len(max(image)), image[ranked])]
  differs <- combination != combination[usual][image]
  odd <- which(differs & !is_blank)
  list(
    usual = usual,
    distinct = length(unique(values[stats::na.omit(usual)])),
    odd = odd,
    is_only_case = !is.numeric(values) &&
      identical(tolower(values[odd]), tolower(values[usual[image[odd]]])),
    blank = which(differs & is_blank),
    count = length(values)
  )
}

# A rare marker is also the same in all but a few cells. But its usual value is the same in every
# image, so such a column counts only if it `is_named` like a covariate. Blanks may be many, as when
# a value stands only in each image's first row. A sample needs some `slack`.
is_nearly_constant <- function(constancy, is_named, slack = 1) {
  few <- slack * max(min(constancy$count / 10, 3), constancy$count / 200, 1)
  is_left_blank <- length(constancy$odd) == 0 && mean(is.na(constancy$usual)) <= 0.1
  has_few <- length(c(if (!constancy$is_only_case) constancy$odd, constancy$blank)) <= few
  # Among a dozen cells, any column with two values might fit.
  tells_images_apart <- constancy$distinct > 1 && constancy$count >= 12
  (has_few || is_left_blank) && (is_named || tells_images_apart)
}

# Judges a column by a sample of its `values`. Text that is constant there may have padding
# elsewhere.
may_be_nearly_constant <- function(values, image, header) {
  if (!has_repeats(values)) {
    return(FALSE)
  }
  constancy <- image_constancy(cleaned_text(values), image)
  is_constant_text <- length(c(constancy$odd, constancy$blank)) == 0 && !is.numeric(values)
  is_constant_text || is_nearly_constant(constancy, is_covariate_name(header), slack = 4)
}

# Names the first odd cell of a `column` that is nearly constant in the images of `all` rows, or
# NULL.
oddity_text <- function(cells, header, column, all) {
  is_named <- is_covariate_name(header)
  constancy <- image_constancy(column[all$rows], all$image)
  places <- c(constancy$odd, constancy$blank)
  # The region that a cell lies in may well be the same for nearly all cells of an image.
  if (length(places) == 0 || is_outline_name(header) || !is_nearly_constant(constancy, is_named)) {
    return(NULL)
  }
  first <- places[which.min(all$rows[places])]
  row <- all$rows[first]
  usual <- column[all$rows[constancy$usual[all$image[first]]]]
  paste0(
    "* ", quoted(header), " is ", if (first %in% constancy$blank) "blank" else quoted(column[row]),
    " in ", row_text(cells, row), ", but ", quoted(usual), " elsewhere in the image ",
    quoted(cells$image[row]),
    if (length(places) > 1) paste0(" (", counted(length(places), "such row"), " in all)"), "."
  )
}

warn_of_oddities <- function(oddities) {
  if (length(oddities) > 0) {
    warn(
      "odd_cells",
      "Some columns are not kept with the patterns, since a few cells differ from the ",
      "rest of their image. If such a column describes whole images, correct or fill them.\n",
      paste(utils::head(oddities, 5), collapse = "\n"),
      if (length(oddities) > 5) paste("\n* and", length(oddities) - 5, "more.")
    )
  }
}
