# The other yardsticks by which a finding must hold, if it is to be about its own pair of types.

# The `outcomes` of `test_pairs()`, and the `study` with the values that they are of.
#
# Where the reference of all cells has moved, it says nothing of a pair, and may hide a true change.
# Such a pair is measured by the mean of its two sides instead.
centred_tests <- function(study, r, models, balances_groups, centre, nsim) {
  study <- with_yardsticks(study, centre)
  outcomes <- test_pairs(study, r, models, balances_groups, nsim)
  displaced <- which(vapply(outcomes, `[[`, NA, "is_displaced"))
  if (length(displaced) > 0) {
    curves <- study$curves
    is_displaced <- curves$pair %in% displaced
    rows <- rep.int(is_displaced, curve_lengths(curves))
    study$curves$value[rows] <- (curves$from_i[rows] + curves$from_j[rows]) / 2
    others_left_out <- study
    others_left_out$curves$sample[!is_displaced] <- NA
    again <- test_pairs(others_left_out, r, models, balances_groups, nsim, is_strict = TRUE)
    for (k in displaced) {
      kept <- c("p_uncentred", "is_displaced")
      outcomes[[k]] <- replace(again[[k]], kept, outcomes[[k]][kept])
    }
  }
  list(study = study, outcomes = outcomes)
}

# Says what the values of each of the `outcomes` were measured against.
reference_names <- function(outcomes, study) {
  usual <- if (study$traits$uses_window) "window" else "all cells"
  ifelse(vapply(outcomes, `[[`, NA, "is_displaced"), "own sides", usual)
}

# Adds the `yardsticks`. Each has a `value` and a `movement` for every row of some `curves`, and
# says whether it `has_direction`. The core's centring.rs tells what those are.
with_yardsticks <- function(study, centre) {
  if (!centre) {
    return(study)
  }
  if (study$traits$has_yardsticks) {
    return(with_yardstick_columns(study))
  }
  has_types <- !all(is.na(study$pairs$i)) && !is.null(study$labels$summary)
  if (study$traits$uses_window && has_types) {
    study$yardsticks <- list(beyond_shuffles(study))
  }
  study
}

with_yardstick_columns <- function(study) {
  curves <- study$curves
  if (!all(yardstick_columns %in% names(curves))) {
    abort_centring(paste("lacks the columns", quoted(yardstick_columns)))
  }
  yardstick <- function(name) {
    movement <- (if (study$traits$is_multiple) `/` else `-`)(curves$value, curves[[name]])
    list(
      curves = curves,
      value = curves[[name]],
      movement = movement,
      has_direction = name != "by_area"
    )
  }
  study$yardsticks <- lapply(yardstick_columns, yardstick)
  study
}

# A summary that measures types against the window shows the whole tissue's architecture too. This
# is by how much it departs from the same summary with each image's types shuffled.
beyond_shuffles <- function(study) {
  if (!has_all_sources(study)) {
    abort_centring("does not hold the cells of all its images")
  }
  sources <- study$versions %||% planned_sources(study)
  own <- if (is.null(study$versions)) summarised_again(study, sources) else study$curves
  count <- sum(vapply(sources, function(source) length(source$patterns), 0))
  rounds <- ceiling(wanted_versions(study) * length(study$images$names) / count)
  yardstick <- list(curves = own, value = 0, movement = 0, has_direction = TRUE)
  for (round in seq_len(rounds)) {
    shuffled <- summarised_again(
      study,
      with_own_seed(round, lapply(sources, shuffled_source))
    )$value
    yardstick$value <- yardstick$value + departure(own$value, shuffled, study$traits) / rounds
    yardstick$movement <- yardstick$movement + shuffled / rounds
  }
  yardstick
}

shuffled_source <- function(source) {
  shuffle <- function(X) {
    types <- point_types(X, source$cohort$column)
    with_types(X, types[sample.int(length(types))], source$cohort$column)
  }
  replace(source, "patterns", list(lapply(source$patterns, shuffle)))
}

# Both forms change their sign if the two are exchanged, and so have the mean 0 if the types are
# placed at random. The second is for summaries such as K, which empty glass multiplies.
departure <- function(values, shuffled, traits) {
  if (identical(traits$neutral, 0)) {
    return(values - shuffled)
  }
  (values - shuffled) / pmax(abs(values) + abs(shuffled), .Machine$double.xmin)
}

abort_centring <- function(fault) {
  abort_argument(
    "x", fault, ", which are needed to tell whether a finding is its own pair's. Make it anew ",
    "with `summarise_patterns()`, or give `centre = FALSE` to test it as it is."
  )
}
