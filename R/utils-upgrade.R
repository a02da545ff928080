# Brings results that an earlier release saved up to date. No other code knows of older formats.
#
#   format  release
#   1       0.1.0 (d19c694)
#   2       0.1.0 (10dd750)
#   3       0.2.0
#   4       the present one, and the first that results record
#
# The first three are told apart by what they lack.

current_format <- 4L

with_format <- function(result) {
  attr(result, "palmstat_format") <- current_format
  result
}

# `name` is the argument that holds the result.
upgrade_result <- function(result, name = "x") {
  format <- attr(result, "palmstat_format", exact = TRUE) %||% 3L
  if (format > current_format) {
    abort_argument(name, "was saved by a later version of palmstat. Install that version.")
  }
  if (format == current_format) {
    return(result)
  }
  if (inherits(result, "mc_envelope")) {
    result <- upgrade_envelope(result)
  } else if (inherits(result, "group_comparison")) {
    result <- upgrade_comparison(with_released_traits(result))
  } else if (inherits(result, "pattern_summaries")) {
    result <- upgrade_table(with_released_traits(result))
  }
  with_format(result)
}

upgrade_envelope <- function(envelope) {
  test <- attr(envelope, "test")
  # Format 1 has only the level that its ranks attain.
  attr(envelope, "test")$alpha <- test$alpha %||% envelope_alpha(attr(envelope, "einfo"))
  # Formats 1 and 2 also have the distances outside `rinterval`. They are those at which the curves
  # are defined, but were not used.
  is_defined <- stats::complete.cases(envelope$obs, simulated_curves(envelope))
  if (all(fv_distances(envelope)[is_defined] %in% test$r)) {
    return(envelope)
  }
  cropped_envelope(envelope, range(test$r))
}

# Formats 1 and 2 have only the name of their summary.
with_released_traits <- function(result) {
  name <- result_name(result)
  attr(result, "traits") <- attr(result, "traits") %||% kept_traits(named_traits(name), name)
  result
}

# In format 2, each subject has full credit.
upgrade_comparison <- function(comparison) {
  means <- attr(comparison, "means")
  attr(comparison, "means")$credit <- means[["credit"]] %||% means$subjects
  comparison
}

upgrade_table <- function(table) {
  table[["weight"]] <- table[["weight"]] %||% count_weights(table$n_i, table$n_j)
  if (identical(result_name(table), "colocation")) {
    table[["zscore"]] <- table[["zscore"]] %||% rep(NA_real_, nrow(table))
  }
  table
}
