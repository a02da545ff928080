# Whether a column is constant within each image, or is so but for a few cells, which somebody
# mistyped or left blank.

# The `rows` of all images end to end, each one's `image` and that image's first row (`leaders`),
# and the `firsts` alone.
rows_with_images <- function(rows) {
  firsts <- vapply(rows, `[`, 0L, 1, USE.NAMES = FALSE)
  image <- rep.int(seq_along(rows), lengths(rows))
  rows <- unlist(rows, use.names = FALSE)
  list(rows = rows, image = image, leaders = firsts[image], firsts = firsts)
}

is_constant_in <- function(column, images) agree(column, images$rows, images$leaders)

# Whether the `others` settle the `values`.
follows_from <- function(values, others) {
  !is.null(others) && agree(values, seq_along(others), match(unclass(others), unclass(others)))
}

# Whether the values fall into groups, as those of a measurement or an identifier do not.
has_repeats <- function(values) length(unique(values)) <= max(0.75 * length(values), 2)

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

# The same in lower case, so that a slip of the shift key makes no other value.
folded_text <- function(values) if (is.numeric(values)) values else tolower(cleaned_text(values))

# For `values` in images that are numbered from 1: the place of each image's `usual` value (NA if
# all are missing), and the places of the `odd` ones and of the `blank` ones beside them.
image_constancy <- function(values, image) {
  is_blank <- is.na(values) | if (is.numeric(values)) FALSE else as.vector(values) %in% ""
  combination <- combination_numbers(list(image, as.vector(unclass(values))))
  frequency <- tabulate(combination[!is_blank], max(combination))
  ranked <- match(seq_along(frequency), combination)[order(-frequency)][seq_len(sum(frequency > 0))]
  usual <- ranked[match(seq_len(max(image)), image[ranked])]
  differs <- combination != combination[usual][image]
  list(usual = usual, odd = which(differs & !is_blank), blank = which(differs & is_blank))
}

# A rare marker is also the same in all but a few cells. But its usual value is the same in every
# image, so such a column counts only if it `is_likely` for another reason. Blanks may be many, as
# when a value stands only in each image's first row. A sample needs some `slack`.
is_nearly_constant <- function(values, image, is_likely, slack = 1) {
  if (!has_repeats(values)) {
    return(FALSE)
  }
  values <- folded_text(values)
  found <- image_constancy(values, image)
  few <- slack * max(min(length(values) / 10, 3), length(values) / 200, 1)
  is_left_blank <- length(found$odd) == 0 && mean(is.na(found$usual)) <= 0.1
  # Among a dozen cells, any column with two values might fit.
  tells_images_apart <- length(unique(values[stats::na.omit(found$usual)])) > 1 &&
    length(values) >= 12
  (length(c(found$odd, found$blank)) <= few || is_left_blank) && (is_likely || tells_images_apart)
}
