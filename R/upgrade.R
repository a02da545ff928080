# How results of formats 1 to 3 differ from today's: see utils-upgrade.R.

# lintr knows only the generics of the file at hand.
# nolint start: object_name_linter.

#' @export
upgraded.default <- function(result) {
  is_table <- is_cohort_table(result) && has_table_attributes(result)
  if (is_table) upgrade_table(with_released_traits(result)) else result
}

# Format 3 has its curve's label in plotmath as `data.name`, and the name that it prints apart.
#' @export
upgraded.mc_test <- function(result) {
  result$data.name <- result$data_text %||% result$data.name
  result$data_text <- NULL
  result
}

#' @export
upgraded.mc_envelope <- function(result) {
  test <- attr(result, "test")
  # Format 1 has only the level that its ranks attain.
  attr(result, "test")$alpha <- test$alpha %||% envelope_alpha(attr(result, "einfo"))
  # Formats 1 and 2 also have the distances outside `rinterval`. They are those at which the curves
  # are defined, but were not used.
  is_defined <- stats::complete.cases(result$obs, simulated_curves(result))
  if (all(fv_distances(result)[is_defined] %in% test$r)) {
    return(result)
  }
  cropped_envelope(result, range(test$r))
}

# In format 2, each subject has full credit.
#' @export
upgraded.group_comparison <- function(result) {
  comparison <- with_released_traits(result)
  means <- attr(comparison, "means")
  attr(comparison, "means")$credit <- means[["credit"]] %||% means$subjects
  comparison
}

# nolint end

# Formats 1 and 2 have only the name of their summary.
with_released_traits <- function(result) {
  name <- result_name(result)
  attr(result, "traits") <- attr(result, "traits") %||% kept_traits(named_traits(name), name)
  result
}

# No earlier table has its patterns, or the extents of their windows.
upgrade_table <- function(table) {
  if (!all(c("i", "j", "n_i", "n_j") %in% names(table))) {
    return(table)
  }
  # Format 1 has no weights, and no list of images.
  if (is.null(attr(table, "images"))) {
    table[["weight"]] <- table[["weight"]] %||% count_weights(table$n_i, table$n_j)
  }
  if (isTRUE(named_traits(result_name(table))$has_yardsticks)) {
    attr(table, "traits")$has_yardsticks <- TRUE
  }
  firsts <- first_rows(curve_layout(table, "x"))
  attr(table, "counts") <- unique(data.frame(
    image = as.character(table$image[firsts]),
    type = as.character(c(table$i[firsts], table$j[firsts])),
    count = c(table$n_i[firsts], table$n_j[firsts])
  ))
  if (identical(result_name(table), "colocation") && !is.null(table[["weight"]])) {
    table[["zscore"]] <- table[["zscore"]] %||% rep(NA_real_, nrow(table))
    table <- with_derived_yardsticks(table)
  }
  table
}

# A table of the colocations of all pairs of types holds all that the yardsticks are made of, except
# the windows' sizes. It is taken that those are equal.
with_derived_yardsticks <- function(table) {
  counts <- attr(table, "counts")
  types <- length(unique(counts$type))
  pairs <- max(pair_numbers(table$i, table$j, is_symmetric = TRUE), 0)
  points <- attr(table, "points")
  lacks_cells <- sum(counts$count, na.rm = TRUE) <
    sum(points$points[points$image %in% counts$image])
  if (pairs < types * (types + 1) / 2 || (types < 3 && lacks_cells)) {
    return(table)
  }
  is_alike <- as.character(table$i) == as.character(table$j)
  observed <- ifelse(table$weight > 0, table$value * table$weight, 0)
  # A row for each side of each row: first all of type i, and then all of type j.
  held <- combination_numbers(list(rep(table$image, 2), rep(table$r, 2), c(table$i, table$j)))
  with_others <- function(pairs) rowsum(rep(pairs * !is_alike, 2), held)[held]
  sides <- table$value * with_others(table$weight) / (with_others(observed) + is_alike)
  has_thirds <- types > 2 | is_alike
  sides <- matrix(ifelse(has_thirds & is.finite(sides), sides, NA), ncol = 2)
  table[c("from_i", "from_j")] <- list(sides[, 1], sides[, 2])
  table$by_area <- observed / (as.double(table$n_i) * (table$n_j - is_alike) * table$r^2)
  table
}
