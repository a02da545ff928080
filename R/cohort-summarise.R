#' One summary for many images and types
#'
#' Computes a summary for each image, and for each type or pair of types, at the same distances.
#' [compare_groups()] tests the table, and [lcf_auc()] turns it into one number for each curve.
#'
#' An image that is missing, has too few points, or fails does not end the batch. It keeps
#' its rows, with `NA` values and the reason as their `status`, and one warning sums these up.
#'
#' Without `r` or `rmax`, the distances are the default ones of the median image. Choose `rmax`
#' yourself if you want to compare cohorts. A table of many images and types can grow too large at
#' the default 513 distances. Beyond 50 million rows, or `options(palmstat.max_values = )` if that
#' is set, it reports fewer distances, and a message says so. That does not change the values that
#' remain.
#'
#' This package's summaries meet each pair of points once, for all the types of an image together,
#' and give the same values as single calls. Any other function is called for each pair of types, as
#' is one that is given an intensity for each type.
#'
#' Each worker receives only its own images. If a worker dies, the call ends with an error, and
#' never with a partial table.
#'
#' @section Changing and storing the table:
#' The table keeps its patterns and the call that it was made by, since a study may have to cut or
#' thin them. It stays whole through `subset()`, `transform()`, `cbind()` and `rbind()`, and through
#' `merge()` and dplyr's joins if it comes first. Store it with `saveRDS()`. A CSV file holds only
#' its columns, and a study refuses a table that was read from one.
#'
#' @inheritSection power_study Running in parallel
#' @param patterns A list of patterns, such as a result of [as_patterns()] or a hyperframe's column.
#' @param fun A function of a pattern that returns an `fv`.
#' @param ... Arguments for `fun` or, for `plot()`, graphical arguments.
#' @param types The types to use. If `fun` has the arguments `i` and `j`, it is run for every
#'   ordered pair of them, or for the pairs that are the rows of a two-column matrix or the elements
#'   of a list. If it has only `i`, it is run for each. For both, the default is all types. Any
#'   other `fun` is run on each type's points alone or, by default, on all points together.
#'   [colocation()] and [lcf_relative()] are symmetric, so they list each pair in one order.
#' @param min_points The fewest points that each of the two types must have in an image. By default
#'   it is 2, or none for [colocation()] and [lcf_relative()]. Studies give few points less say.
#' @param x A result of `summarise_patterns()`.
#' @param group,subject For `plot()`, as in [compare_groups()]. A table of several pairs of types
#'   gets a panel for each pair, with the mean of each group's subjects and its pointwise 95%
#'   confidence band. Images with few pairs count for less, and distances with too few are left
#'   out. The images are not matched, as they may be in the plots of a comparison. In any other
#'   table each image is drawn, in its group's colour.
#' @return A data frame with a row for each image, types and distance. `i` and `j` are the types of
#'   the centres and the neighbours (`NA` for all points), and `n_i` and `n_j` their numbers. Then
#'   come `r`, `value`, `theo` and `status`, which is `"ok"` or the reason for a missing curve.
#'   `weight` says how much a value rests on: the expected pairs for [colocation()], the column
#'   `pairs` for [lcf_relative()], and otherwise the number of points, as the geometric mean of
#'   `n_i` and `n_j`. A table of colocations also has their `zscore`. Both of those summaries have
#'   `from_i`, `from_j` and `by_area`, which are the value by the other yardsticks of
#'   [compare_groups()]. The attribute `images` has the columns that [as_patterns()] kept.
#' @examples
#' curves <- summarise_patterns(pyramidal$Neurons, lcf, rmax = 0.25)
#' plot(curves, group = pyramidal$group)
#' auc <- lcf_auc(curves, 0.05, 0.25)
#' boxplot(auc$auc ~ pyramidal$group)
#' @export
summarise_patterns <- function(patterns, fun = lcf, ..., types = NULL, min_points = NULL) {
  fun <- check_function(fun, "fun", parent.frame())
  min_points <- check_number(min_points, "min_points", min = 0, whole = TRUE, optional = TRUE)
  as_given <- check_patterns(patterns)
  # Windows that are not filled get one error, and none for each image.
  patterns <- lapply(as_given, confirmed_pattern)
  source <- list(
    patterns = patterns,
    images = names(patterns),
    fun = native_name(fun) %||% fun,
    arguments = list(...),
    types = types,
    min_points = min_points
  )
  cohort <- source_cohort(source)
  if (cohort$traits$uses_window) {
    check_windows_are_known(as_given)
  }
  results <- summarise_images(patterns, cohort)
  table <- structure(
    cohort_table(results, cohort),
    images = images_table(patterns),
    points = points_table(patterns),
    counts = counts_table(results, cohort),
    spaces = spaces_table(patterns, cohort$traits),
    sources = list(source)
  )
  warn_of_images(results, cohort)
  table
}

# A table keeps the arguments that it was made from as its `source`, so that a study can summarise
# its images again. This is the plan for them.
source_cohort <- function(source) {
  fun <- if (is.function(source$fun)) source$fun else get(source$fun, topenv())
  cohort <- plan_cohort(source$patterns, fun, source$arguments, source$types, source$min_points)
  with_shared_distances(cohort, source$patterns)
}

summarise_images <- function(patterns, cohort) {
  size <- list(images = length(patterns), pairs = nrow(cohort$pairs))
  make_room_for_table(size, length(cohort$reported), own_columns(cohort$traits))
  batches <- image_batches(patterns, cohort)
  unlist(map_workers(batches, summarise_batch, cohort = cohort), recursive = FALSE)
}

# A list with a distinct name for each element. Those that are no pattern get a status later.
check_patterns <- function(patterns) {
  if (is_pattern(patterns)) {
    patterns <- list(patterns)
  }
  is_list <- is.list(patterns) && !inherits(patterns, "hyperframe")
  if (!is_list || !any(vapply(patterns, is_pattern, NA))) {
    abort_argument(
      "patterns", "must be a list of point patterns. Use `as_patterns()` on a table, or one ",
      "column of a hyperframe."
    )
  }
  check_alike(Filter(is_pattern, patterns))
  plain_list <- lapply(patterns, identity)
  stats::setNames(plain_list, filled_names(patterns))
}

check_alike <- function(patterns) {
  units <- unique(lapply(patterns, spatstat.geom::unitname))
  measures <- unique(lapply(units, unit_measure))
  in_space <- unique(vapply(patterns, inherits, NA, "pp3"))
  if (sum(lengths(measures) > 0) > 1) {
    abort_argument("patterns", "differ in their unit, so no distance suits all. Use `rescale()`.")
  }
  if (length(measures) > 1 || length(in_space) > 1) {
    warn(
      "units",
      "`patterns` differ in dimension, or only some have a unit. All share their distances."
    )
  }
}

# Images go to the core together, so that small ones keep all its threads busy. A batch has at most
# 64 MB, and there are enough for every worker and for a progress bar. A user's function gets one
# image, and one seed, at a time.
image_batches <- function(patterns, cohort) {
  most_images <- 1
  if (cohort$is_native) {
    fewest_batches <- max(future::nbrOfWorkers(), if (wants_progress()) 10)
    most_images <- min(images_per_batch(), ceiling(length(patterns) / fewest_batches))
  }
  sizes <- vapply(patterns, utils::object.size, 0) + as.double(utils::object.size(cohort$arguments))
  batches <- list()
  first <- 1
  while (first <= length(patterns)) {
    candidates <- first:min(length(patterns), first + max(most_images, 1) - 1)
    count <- max(1, sum(cumsum(sizes[candidates]) <= 2^26))
    batches[[length(batches) + 1]] <- patterns[candidates[seq_len(count)]]
    first <- first + count
  }
  batches
}

# For each image: its `census` and `counts`, the `status` of each pair of types, its `curves` and
# its `warnings`.
summarise_batch <- function(patterns, cohort) {
  images <- lapply(patterns, open_image, cohort = cohort)
  if (cohort$is_native) {
    images <- evaluate_together(images, cohort)
  }
  lapply(images, function(image) {
    image <- noting_warnings(image, evaluate_pair_by_pair(image, cohort))
    image[c("census", "counts", "status", "curves", "warnings")]
  })
}
