# What a summary says of itself, so that envelopes, tests, cohorts and plots need not know its name.
#
# A builder declares those of its traits that differ from these, by `with_traits()`. A result keeps
# what was declared as its attribute `traits`.
usual_traits <- list(
  # The summary in words, if the name of its curve is not enough.
  title = NULL,
  # Whether it is the same with `i` and `j` exchanged, so that a cohort lists each pair once.
  is_symmetric = FALSE,
  # Whether `i` and `j` name numeric marks, and not types.
  takes_marks = FALSE,
  # Whether it compares the points with the window. If not, a curve without pairs is no loss.
  uses_window = TRUE,
  # The column by which images are weighed. Without one, they weigh as their numbers of points.
  weight = NULL,
  # Further columns that a cohort's table keeps. The parameter of the same name asks for each.
  columns = NULL,
  # Whether it also has the `yardstick_columns`, for which the parameter `yardsticks` asks.
  has_yardsticks = FALSE,
  # The default null model of one type: "binomial", or "labels" within its `among`.
  null = "binomial",
  # The fewest points of each type that a cohort asks of an image, unless the user says otherwise.
  min_points = 2,
  # Its value at every distance when nothing is going on, if it has one.
  neutral = NULL,
  # The bounds of its values, if it has any.
  bounds = NULL,
  # Whether it is a multiple of the neutral value, and so is drawn on a log scale.
  is_multiple = FALSE,
  # Whether its noise has no bound at small distances, where the pairs are few.
  is_noisy = FALSE,
  # Whether it is too low where pairs are few, so that an area under it must start later.
  needs_pairs = FALSE,
  # Whether it allows for an uneven intensity, so that uniform points are the wrong null model.
  has_intensity = FALSE,
  # Whether its distances are locally scaled.
  is_scaled = FALSE
)

# Their mean under random labelling is the same at any number of points.
relative_traits <- list(
  is_symmetric = TRUE,
  uses_window = FALSE,
  has_yardsticks = TRUE,
  null = "labels",
  min_points = 0,
  is_noisy = TRUE
)

# The traits that a kind of curve has whatever its arguments, under its name.
curve_traits <- list(
  LCF = list(neutral = 0, bounds = c(-1, 1), is_noisy = TRUE, needs_pairs = TRUE),
  g = list(neutral = 1, is_noisy = TRUE),
  J = list(neutral = 1),
  colocation = c(
    relative_traits, list(weight = "expected", columns = "zscore", neutral = 1, is_multiple = TRUE)
  ),
  relLCF = c(
    relative_traits, list(title = "relative LCF", weight = "pairs", neutral = 0, bounds = c(-1, 1))
  ),
  markcorr = list(
    title = "mark correlation",
    takes_marks = TRUE,
    uses_window = FALSE,
    null = "labels"
  )
)

yardstick_columns <- c("from_i", "from_j", "by_area")

# Those that a cohort's table has beyond the usual ones.
own_columns <- function(traits) c(traits$columns, if (traits$has_yardsticks) yardstick_columns)

with_traits <- function(.request, ...) {
  stopifnot(...names() %in% names(usual_traits))
  .request$traits[...names()] <- list(...)
  .request
}

with_curve_traits <- function(request, name) {
  request$traits[names(curve_traits[[name]])] <- curve_traits[[name]]
  request
}

# All the traits of a summary whose curve has this `name`, given those that it has `declared`.
all_traits <- function(declared, name = NULL) {
  traits <- usual_traits
  traits[names(declared)] <- declared
  traits$title <- traits$title %||% name %||% "value"
  traits
}

request_traits <- function(request) all_traits(request$traits, request$labels$name)

# What a result keeps, or NULL. It holds only under that `name`, since spatstat's tools keep a
# curve's attributes when they transform it.
kept_traits <- function(declared, name) if (length(declared) > 0) c(list(name = name), declared)

# What was declared of a curve, a cohort's table or a comparison.
declared_traits <- function(result) {
  name <- result_name(result)
  kept <- attr(result, "traits", exact = TRUE)
  if (!is.null(kept) && identical(kept$name, name)) {
    return(kept[-1])
  }
  if (inherits(result, "fv")) named_traits(name, attr(result, "fname")[-1])
}

result_traits <- function(result) all_traits(declared_traits(result), result_name(result))

result_name <- function(result) {
  if (inherits(result, "fv")) attr(result, "fname")[1] else attr(result, "summary", exact = TRUE)
}

# spatstat's curves declare nothing, and its tools may take the traits from one of ours. Such a
# curve is known by its `name` and `subscript`.
named_traits <- function(name, subscript = NULL) {
  traits <- curve_traits[[match(name %||% NA, names(curve_traits))]]
  traits$has_intensity <- if (any(grepl("inhom|scaled", subscript))) TRUE
  traits$is_scaled <- if ("scaled" %in% subscript) TRUE
  traits
}

# What a cohort must know of a summary before it has a pattern to ask about. NULL for the usual.
function_traits <- function(fun) {
  curves <- c(colocation = "colocation", lcf_relative = "relLCF", mark_correlation = "markcorr")
  named_traits(curves[native_name(fun) %||% NA_character_])
}
