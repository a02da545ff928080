# A cohort's table as a study: whose each curve is, and in which group.
#
# A sample is one subject in one group. A study has:
#   samples     a data frame of their `subject` and `group`, both factors
#   covariates  the columns that have one value for each sample
#   pairs       a data frame of the types `i` and `j`
#   curves      for the core: `r`, `value` and `weight` end to end, and each curve's place among
#               them (`starts`), `sample` and `pair`
#   counts      each curve's `n_i` and `n_j`
#   points      the number of points of all types in each sample, or NULL if that is not known
#   r           the distances
#   traits      those of the summary
#   centring    NULL, or how each sample's median over the pairs is taken out: see with_centring()

describe_study <- function(table, group, subject) {
  if (!is_cohort_table(table) || !all(c("i", "j", "n_i", "n_j") %in% names(table))) {
    abort_argument("x", "must be a result of `summarise_patterns()`, with its columns.")
  }
  check_has_rows(table)
  table <- upgrade_result(table)
  layout <- curve_layout(table, "x")
  rows <- first_rows(layout)
  images <- describe_images(table, layout, group, subject)
  sample <- sample_numbers(images)
  firsts <- match(seq_len(max(sample, na.rm = TRUE)), sample)
  pair <- pair_numbers(table$i[rows], table$j[rows], result_traits(table)$is_symmetric)
  pair_rows <- rows[!duplicated(pair)]
  if (anyDuplicated(pair * as.double(length(sample)) + images$of_curve) > 0) {
    abort_argument(
      "x", "has several curves for one image and types. Take one summary at a time, and give the ",
      "images of different cohorts different names."
    )
  }
  r <- as.double(table$r)
  weight <- table[["weight"]] %||% count_weights(table$n_i, table$n_j)
  if (!is.numeric(weight)) {
    abort_argument("x", "has a column `weight` that is not numbers. Give it another name.")
  }
  list(
    samples = droplevels(data.frame(
      subject = images$subject[firsts],
      group = images$group[firsts]
    )),
    covariates = constant_within(images$covariates, sample),
    pairs = data.frame(i = table$i[pair_rows], j = table$j[pair_rows]),
    curves = list(
      r = in_curve_order(r, layout),
      value = in_curve_order(as.double(table$value), layout),
      weight = in_curve_order(as.double(weight), layout),
      starts = layout$starts,
      sample = sample[images$of_curve],
      pair = pair
    ),
    counts = list(n_i = table$n_i[rows], n_j = table$n_j[rows]),
    points = sample_points(attr(table, "points"), images$names, sample),
    r = shared_distances(in_curve_order(r, layout), layout$starts),
    traits = result_traits(table)
  )
}

# `by_image` has each `image` and its `points`. A table that release 0.1.0 saved lacks it.
sample_points <- function(by_image, images, sample) {
  points <- by_image$points[match(images, by_image$image)]
  if (length(points) > 0 && !anyNA(points)) as.vector(tapply(points, sample, sum))
}

check_has_rows <- function(table) {
  if (nrow(table) == 0) {
    abort_argument("x", "has no rows. Check how it was subset.")
  }
}

# Tables that were joined may list a symmetric pair in different orders.
pair_numbers <- function(i, j, is_symmetric) {
  types <- union(as.character(i), as.character(j))
  codes <- list(match(i, types), match(j, types))
  combination_numbers(if (is_symmetric) list(do.call(pmin, codes), do.call(pmax, codes)) else codes)
}

# For each image that the table has, its `subject`, `group` and `covariates`; and the image
# `of_curve`. Without a `subject`, each image is one.
describe_images <- function(table, layout, group, subject) {
  all_images <- table$image[first_rows(layout)]
  # A table that was read back from a file has its images as text, still in their order.
  if (!is.factor(all_images)) {
    all_images <- factor(all_images, unique(all_images))
  }
  images <- droplevels(all_images)
  covariates <- known_covariates(table, images, layout)
  choices <- c(covariates, list(image = levels(images)))
  labels <- function(given, name, default) {
    given <- blaming(given, name, "must be values, or the name of a column in quotes: ")
    values <- image_values(given %||% default, name, levels(images), levels(all_images), choices)
    droplevels(as_labels(values, name, sort))
  }
  group <- labels(group, "group", rep(1, nlevels(images)))
  mention_case(group, "groups")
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

# What the core reads of a study, at the distances `r`.
core_study <- function(study, r) {
  list(
    samples = lapply(study$samples, as.integer),
    curves = study$curves,
    r = r,
    are_multiples = study$traits$is_multiple,
    centring = study$centring
  )
}

# The study's distances that lie in the user's `rinterval`.
chosen_distances <- function(study, rinterval) {
  rinterval <- check_rinterval(rinterval)
  check_rows(study$r, rinterval)
  study$r[interval_rows(study$r, rinterval)]
}

# A summary that is 0 when nothing is going on has its median subtracted. Any other is divided by
# it.
with_centring <- function(study, centre) {
  if (!check_flag(centre, "centre")) {
    return(study)
  }
  if (nrow(study$pairs) < 3) {
    abort_argument(
      "centre", "takes the median over the pairs of types, but `x` has only ", nrow(study$pairs),
      ". Summarise all types, and choose rows of the result."
    )
  }
  study$centring <- if (isTRUE(study$traits$neutral == 0)) "subtract" else "divide"
  study
}

# For each pair of types, what the core finds at the distances `r`. `models` has one for each pair,
# or none for a plain comparison of the groups.
test_pairs <- function(study, r, models, balances_groups, nsim) {
  bar <- simulation_progress(nrow(study$pairs), wants_progress())
  on.exit(bar$close())
  runs <- describe_runs(new_seed(), nsim)
  run_core(core_compare, core_study(study, r), models, balances_groups, runs, progress = bar$update)
}

# A result with the attributes by which it is printed and plotted. `x` is the cohort's table.
as_study_result <- function(table, class, x, r, ...) {
  x <- upgrade_result(x)
  structure(
    with_format(table),
    class = c(class, "data.frame"),
    ...,
    rinterval = range(r),
    summary = attr(x, "summary"),
    traits = kept_traits(declared_traits(x), result_name(x)),
    units = attr(x, "units")
  )
}

# For each pair of types, group and distance: the number of `subjects`, their `mean`, its
# `standard_error`, and the subjects' `credit`, to which each with ample weight adds 1.
group_means <- function(study) {
  means <- run_core(core_group_means, core_study(study, study$r))
  groups <- levels(study$samples$group)
  per_pair <- length(groups) * length(study$r)
  list2DF(list(
    i = repeat_each(study$pairs$i, per_pair),
    j = repeat_each(study$pairs$j, per_pair),
    group = rep(repeat_each(factor(groups, groups), length(study$r)), nrow(study$pairs)),
    r = rep_len(study$r, length(means$mean)),
    subjects = as.integer(means$count),
    mean = means$mean,
    standard_error = means$standard_error,
    credit = means$credit
  ))
}
