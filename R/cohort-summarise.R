#' One summary for many images and types
#'
#' Computes a summary for each image, and for each type or pair of types, at the same distances.
#' [lcf_auc()] turns the table into one number for each, ready for a t-test or a mixed model.
#'
#' An image that is missing, has too few points, or fails does not end the batch. It keeps
#' its rows, with `NA` values and the reason as their `status`, and one warning sums these up.
#'
#' Without `r` or `rmax`, the distances are the default ones of the median image. Choosing `rmax`
#' yourself makes results comparable between cohorts too.
#'
#' Each worker receives only its own images. If one is lost, there is an error and no table.
#'
#' @inheritSection power_study Running in parallel
#' @param patterns A list of patterns, such as a result of [as_patterns()] or a hyperframe's column.
#' @param fun A function of a pattern that returns an `fv`.
#' @param ... Arguments for `fun` or, for `plot()`, graphical arguments.
#' @param types The types to use. If `fun` has the arguments `i` and `j`, it is run for every
#'   ordered pair of them, or for the pairs that are the rows of a two-column matrix or the elements
#'   of a list. If it has only `i`, it is run for each. For both, the default is all types. Any
#'   other `fun` is run on each type's points alone or, by default, on all points together.
#' @param min_points The fewest points that each of the two types must have in an image.
#' @param x A result of `summarise_patterns()`.
#' @param group For `plot()`, a value for each image, in their order or named, to colour it by.
#' @return A data frame with a row for each image, types and distance. `i` and `j` are the types of
#'   the centres and the neighbours (`NA` for all points), and `n_i` and `n_j` their numbers. Then
#'   come `r`, `value`, `theo` and `status`, which is `"ok"` or the reason for a missing curve.
#' @examples
#' curves <- summarise_patterns(pyramidal$Neurons, lcf, rmax = 0.25, min_points = 25)
#' plot(curves, group = pyramidal$group)
#' auc <- lcf_auc(curves, 0.05, 0.25)
#' boxplot(auc$auc ~ pyramidal$group)
#' @export
summarise_patterns <- function(patterns, fun = lcf, ..., types = NULL, min_points = 40) {
  fun <- check_function(fun, "fun", parent.frame())
  min_points <- check_number(min_points, "min_points", min = 0, whole = TRUE)
  patterns <- check_patterns(patterns)
  cohort <- plan_cohort(patterns, fun, list(...), types, min_points)
  cohort <- with_shared_distances(cohort, patterns)
  check_limit("values", length(patterns) * nrow(cohort$pairs) * as.double(length(cohort$r)))
  results <- map_workers(patterns, summarise_image, cohort = cohort)
  table <- cohort_table(results, cohort)
  warn_of_images(results)
  table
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
  warn_if_unlike(Filter(is_pattern, patterns))
  plain_list <- lapply(patterns, identity)
  stats::setNames(plain_list, filled_names(patterns))
}

warn_if_unlike <- function(patterns) {
  units <- unique(lapply(patterns, spatstat.geom::unitname))
  measures <- unique(lapply(units, unit_measure))
  in_space <- unique(vapply(patterns, inherits, NA, "pp3"))
  if (length(measures) > 1 || length(in_space) > 1) {
    warn(
      "units",
      "`patterns` differ in unit or dimension, but share one set of distances. Use `rescale()`."
    )
  }
}

# The pattern `X`, marked with the cohort's types, and the `counts` of centres and of neighbours
# with a row for each pair of types.
typed_image <- function(X, cohort) {
  check_pattern(X, "patterns")
  types <- NULL
  if (cohort$typed) {
    types <- factor(point_types(X, cohort$column, "patterns"), cohort$levels)
    spatstat.geom::marks(X) <- types
  }
  count <- function(type) if (is.na(type)) spatstat.geom::npoints(X) else sum(types == type)
  counts <- matrix(vapply(unlist(cohort$pairs), count, 0), ncol = 2)
  list(X = X, types = types, counts = counts)
}

# The pattern and the arguments for the k-th pair of types. A function that takes no types gets the
# points of one type alone.
pair_call <- function(image, cohort, k) {
  pair <- as.list(cohort$pairs[k, ])
  X <- image$X
  if (cohort$typed && length(cohort$roles) == 0) {
    X <- X[image$types == pair$i]
  }
  list(X = X, arguments = c(pair[cohort$roles], cohort$arguments))
}

# For each pair of types: its counts, its status and perhaps its curves. Also the image's warnings.
summarise_image <- function(X, cohort) {
  result <- holding_warnings(image_results(X, cohort))
  c(result$value, list(warnings = names(result$warnings)))
}

image_results <- function(X, cohort) {
  if (is_missing_object(X)) {
    return(unusable_image(list(status = "missing pattern"), cohort))
  }
  image <- tryCatch(typed_image(X, cohort), error = identity)
  if (inherits(image, "error")) {
    return(unusable_image(failed(image), cohort))
  }
  curves <- lapply(seq_len(nrow(cohort$pairs)), pair_result, image = image, cohort = cohort)
  list(counts = image$counts, curves = curves)
}

unusable_image <- function(result, cohort) {
  pairs <- nrow(cohort$pairs)
  list(counts = matrix(NA, pairs, 2), curves = rep(list(result), pairs))
}

failed <- function(error) list(status = paste("failed:", conditionMessage(error)))

pair_result <- function(k, image, cohort) {
  if (min(image$counts[k, ]) < cohort$min_points) {
    return(list(status = paste("fewer than", counted(cohort$min_points, "point"))))
  }
  tryCatch(image_curve(pair_call(image, cohort, k), cohort), error = failed)
}

image_curve <- function(call, cohort) {
  f <- observe(list(fun = cohort$fun, arguments = call$arguments), call$X)$observed
  if (!has_distances(f, cohort$r)) {
    abort_argument(
      "fun", "chose other distances than for the other images. Give it an argument `r`."
    )
  }
  value <- fv_values(f)
  list(
    status = if (all(is.na(value))) "undefined at every distance" else "ok",
    value = value,
    theo = f[["theo"]]
  )
}
