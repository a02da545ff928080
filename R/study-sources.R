# Summarises a study's images again, after they have been cut, thinned or shuffled.

has_all_sources <- function(study) {
  known <- unlist(lapply(study$sources, `[[`, "images"))
  all(study$images$names %in% known)
}

images_with_values <- function(study) {
  curves <- study$curves
  images <- rep.int(curves$image, curve_lengths(curves))[!is.na(curves$value)]
  tabulate(images, length(study$images$names)) > 0 & !is.na(study$images$sample)
}

# Each source as its `cohort`, for the study's pairs of types, and those of its `patterns` that the
# study has curves of, with the number of each one's `image`.
planned_sources <- function(study) {
  in_use <- study$images$names[images_with_values(study)]
  plan <- function(source) {
    cohort <- suppressMessages(suppressWarnings(source_cohort(source)))
    cohort <- with_pairs(cohort, !is.na(study_pairs(study, cohort$pairs)))
    patterns <- source$patterns[intersect(source$images, in_use)]
    patterns <- if (study$traits$uses_window) patterns else lapply(patterns, without_margins)
    list(cohort = cohort, patterns = patterns, image = match(names(patterns), study$images$names))
  }
  has_curves <- function(source) length(source$patterns) > 0 && nrow(source$cohort$pairs) > 0
  Filter(has_curves, lapply(study$sources, plan))
}

# The same, each with its `curves`, or NULL unless their images can be cut and thinned. An intensity
# or a domain that the user gave would no longer fit. Nor could what the user has done to the values
# be done again.
changeable_sources <- function(study) {
  sources <- if (has_all_sources(study)) planned_sources(study)
  is_free <- function(source) {
    arguments <- source$cohort$arguments
    fixed <- arguments[grepl("^(lambda|domain)", names(arguments))]
    all(vapply(fixed, function(value) is.null(value) || is_one_text(value), NA))
  }
  if (length(sources) == 0 || !all(vapply(sources, is_free, NA))) {
    return(NULL)
  }
  with_curves <- function(source) c(source, list(curves = summarised_again(study, list(source))))
  sources <- lapply(sources, with_curves)
  if (all(vapply(sources, function(source) has_values_of(study$curves, source$curves), NA))) sources
}

unchangeable <- "lacks its cells, has changed values, or was made with a `lambda` or `domain`"

# The places of some `pairs` among the study's.
study_pairs <- function(study, pairs) {
  both <- function(role) c(as.character(study$pairs[[role]]), as.character(pairs[[role]]))
  numbers <- pair_numbers(both("i"), both("j"), study$traits$is_symmetric)
  match(numbers[-seq_len(nrow(study$pairs))], numbers[seq_len(nrow(study$pairs))])
}

# Curves like the study's own, of the patterns of planned `sources`. Each counts as an image of the
# sample that it came from. A curve that the user has taken out of the table stays out.
summarised_again <- function(study, sources) {
  one <- function(source) {
    cohort <- source$cohort
    patterns <- stats::setNames(source$patterns, seq_along(source$patterns))
    table <- cohort_table(with_own_seed(1, summarise_images(patterns, cohort)), cohort)
    pair <- rep(study_pairs(study, cohort$pairs), length(patterns))
    layout <- list(starts = 1L + length(cohort$reported) * (seq_along(pair) - 1L))
    image <- rep(source$image, each = nrow(cohort$pairs))
    curves <- study_curves(table, layout, image, study$images$sample, pair)
    is_turned <- rep(cohort$pairs$i, length(patterns)) != as.character(study$pairs$i)[pair]
    with_sides_turned(curves, is_turned %in% TRUE)
  }
  curves <- Reduce(joined_curves, lapply(sources, one))
  curves$sample[is.na(same_curves(curves, study$curves))] <- NA
  curves
}

joined_curves <- function(first, second) {
  second$starts <- second$starts + length(first$r)
  Map(c, first, second)
}

# For each of the `curves`, the place among the `others` of that of its image and pair.
same_curves <- function(curves, others) {
  key <- function(own) complex(real = own$image, imaginary = own$pair)
  match(key(curves), key(others))
}

# Whether the `curves` have the values of those that were made `again`, in the rows that they have.
has_values_of <- function(curves, again) {
  places <- same_curves(curves, again)
  own <- which(!is.na(places))
  rows <- sequence(curve_lengths(curves)[own], curves$starts[own])
  firsts <- rep.int(again$starts[places[own]], curve_lengths(curves)[own])
  values <- again$value[firsts - 1 + match(curves$r[rows], unique(again$r))]
  isTRUE(all.equal(curves$value[rows], values, tolerance = 1e-6))
}

# The value of `code` under a seed of its own, so that the versions of an image are always the same.
with_own_seed <- function(seed, code) {
  # There must be a state to go back to.
  stats::runif(!exists(".Random.seed", globalenv()))
  state <- get(".Random.seed", globalenv())
  on.exit(assign(".Random.seed", state, globalenv()))
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  code
}
