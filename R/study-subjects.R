# A cohort's table as a study: whose each curve is, and in which group.
#
# A sample is one subject in one group. A study has:
#   samples     a data frame of their `subject` and `group`, both factors
#   covariates  the columns that have one value for each sample
#   images      their `names`, and each one's `sample`, `points`, `counts` by type and `extents`
#   pairs       a data frame of the types `i` and `j`
#   curves      see study_curves()
#   counts      each of the table's curves' `n_i` and `n_j`, with its `sample` and `pair`
#   r           the distances
#   traits      those of the summary, and `labels` the attributes that name it
#   sources     what the table was made from: see source_cohort()
#
# Matching adds `versions`, `matched`, `shares`, `doubt` and `elsewhere`, and centring adds
# `yardsticks`.

describe_study <- function(table, group, subject) {
  table <- check_cohort_table(table, "x")
  check_has_rows(table)
  check_one_summary(table)
  traits <- result_traits(table)
  layout <- curve_layout(table, "x")
  rows <- first_rows(layout)
  check_known_images(table, unique(table$image[rows]))
  images <- describe_images(table, layout, group, subject)
  sample <- sample_numbers(images)
  firsts <- match(seq_len(max(sample, na.rm = TRUE)), sample)
  pairs_of <- function(is_symmetric) pair_numbers(table$i[rows], table$j[rows], is_symmetric)
  has_repeats <- function(pair) anyDuplicated(complex(real = pair, imaginary = images$of_curve)) > 0
  # A user's wrapper of a symmetric summary is run for both orders of each pair.
  traits$is_symmetric <- traits$is_symmetric && !has_repeats(pairs_of(TRUE))
  pair <- pairs_of(traits$is_symmetric)
  if (has_repeats(pair)) {
    abort_several_curves("x")
  }
  if (!is.numeric(table$weight)) {
    abort_argument("x", "has a column `weight` that is not numbers. Give it another name.")
  }
  pair_rows <- rows[!duplicated(pair)]
  curves <- study_curves(table, layout, images$of_curve, sample, pair)
  # Joined tables may list a symmetric pair in different orders.
  is_turned <- (as.character(table$i[rows]) != as.character(table$i[pair_rows])[pair]) %in% TRUE
  counts <- list(
    n_i = ifelse(is_turned, table$n_j[rows], table$n_i[rows]),
    n_j = ifelse(is_turned, table$n_i[rows], table$n_j[rows])
  )
  list(
    samples = droplevels(data.frame(
      subject = images$subject[firsts],
      group = images$group[firsts]
    )),
    covariates = constant_within(images$covariates, sample),
    images = c(list(names = images$names, sample = sample), image_numbers(table, images$names)),
    pairs = data.frame(i = table$i[pair_rows], j = table$j[pair_rows]),
    curves = with_sides_turned(curves, is_turned),
    counts = c(counts, curves[c("sample", "pair")]),
    r = shared_distances(curves$r, layout$starts),
    traits = traits,
    labels = list(
      summary = result_name(table),
      traits = kept_traits(declared_traits(table), result_name(table)),
      units = attr(table, "units")
    ),
    sources = attr(table, "sources")
  )
}

# The columns `r`, `value`, `weight` and any yardsticks, with the curves end to end. Each curve has
# its place among them (`starts`), and its `image`, `sample` and `pair`.
study_curves <- function(table, layout, image, sample_of_image, pair) {
  yardsticks <- if (result_traits(table)$has_yardsticks) intersect(yardstick_columns, names(table))
  in_order <- function(column) in_curve_order(as.double(column), layout)
  c(
    lapply(as.list(table)[c("r", "value", "weight", yardsticks)], in_order),
    list(starts = layout$starts, image = image, sample = sample_of_image[image], pair = pair)
  )
}

curve_lengths <- function(curves) diff(c(curves$starts, length(curves$r) + 1L))

with_sides_turned <- function(curves, is_turned) {
  if (any(is_turned) && all(yardstick_columns %in% names(curves))) {
    rows <- which(rep.int(is_turned, curve_lengths(curves)))
    from_i <- curves$from_i[rows]
    curves$from_i[rows] <- curves$from_j[rows]
    curves$from_j[rows] <- from_i
  }
  curves
}

# For the images with these `names`: their `points`, and matrices of their `counts` by type and of
# their windows' `extents`. What the table does not know is NULL.
image_numbers <- function(table, names) {
  counts <- attr(table, "counts")
  counts <- counts[counts$image %in% names, ]
  types <- unique(counts$type)
  by_type <- matrix(0, length(names), length(types), dimnames = list(NULL, types))
  by_type[cbind(match(counts$image, names), match(counts$type, types))] <- counts$count
  points <- attr(table, "points")
  points <- points$points[match(names, points$image)]
  spaces <- attr(table, "spaces")
  list(
    points = if (!anyNA(points)) points,
    counts = by_type,
    extents = if (all(extent_names %in% names(spaces))) {
      as.matrix(spaces[match(names, spaces$image), extent_names])
    }
  )
}

check_known_images <- function(table, names) {
  unknown <- setdiff(names, attr(table, "counts")$image)
  if (length(unknown) > 0) {
    abort_argument(
      "x", "has images that it was not made from: ", quoted(unknown, 3), ". Name the patterns ",
      "before they are summarised, stack tables with `rbind()`, and let a join add no rows."
    )
  }
}

check_one_summary <- function(table) {
  summaries <- attr(table, "joined_summaries")
  if (length(summaries) > 1) {
    abort_argument(
      "x", "was joined from tables of ", quoted(summaries), ". Give the table of one of them."
    )
  }
}

check_has_rows <- function(table) {
  if (nrow(table) == 0) {
    abort_argument("x", "has no rows. Check how it was subset or joined.")
  }
}

# Tables that were joined may list a symmetric pair in different orders.
pair_numbers <- function(i, j, is_symmetric) {
  types <- union(as.character(i), as.character(j))
  codes <- list(match(i, types), match(j, types))
  combination_numbers(if (is_symmetric) list(do.call(pmin, codes), do.call(pmax, codes)) else codes)
}

# For each image that the table has, its `subject`, `group` and `covariates`; and the image
# `of_curve`. Without a `subject`, the columns say who they are.
describe_images <- function(table, layout, group, subject) {
  all_images <- table$image[first_rows(layout)]
  # A join may have turned the images into text, and sorted them.
  if (!is.factor(all_images)) {
    all_images <- factor(all_images, union(attr(table, "counts")$image, all_images))
  }
  images <- droplevels(all_images)
  covariates <- known_covariates(table, images, layout)
  choices <- c(covariates, list(image = levels(images)))
  unquoted <- "must be values, or the name of a column in quotes: "
  labels <- function(given, name, default) {
    given <- blaming(given, name, unquoted)
    values <- image_values(given %||% default, name, levels(images), levels(all_images), choices)
    droplevels(as_labels(values, name, sort))
  }
  group <- labels(group, "group", rep(1, nlevels(images)))
  mention_case(group, "groups")
  subject <- blaming(subject, "subject", unquoted) %||% subject_column(covariates)
  subjects <- labels(subject, "subject", factor(levels(images), levels(images)))
  if (!is.null(subject)) {
    mention_case(subjects, "subjects")
  }
  list(
    names = levels(images),
    subject = subjects,
    group = group,
    covariates = covariates,
    of_curve = as.integer(images)
  )
}

# Each image's sample, numbered in the order of the subjects. It is NA if that is not known.
sample_numbers <- function(images) {
  keys <- as.integer(images$subject) * as.double(nlevels(images$group)) + as.integer(images$group)
  if (all(is.na(keys))) {
    abort_argument("group", "or `subject` is missing for every image. Give their values.")
  }
  if (anyNA(keys)) {
    warn(
      "unassigned", "Left out ", counted(sum(is.na(keys)), "image"), " without a `group` or a ",
      "`subject`: ", quoted(images$names[is.na(keys)], 5), "."
    )
  }
  match(keys, sort(unique(keys)))
}

# Curves may lack some rows, but must not have distances of their own.
shared_distances <- function(r, starts) {
  sizes <- diff(c(starts, length(r) + 1))
  distances <- r[seq(starts[which.max(sizes)], length.out = max(sizes))]
  if (anyNA(r) || anyNA(match(r, distances))) {
    abort_argument(
      "x", "has curves at different distances. Give `summarise_patterns()` the same `r` or `rmax` ",
      "for all images."
    )
  }
  distances
}
