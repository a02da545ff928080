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

check_patterns <- function(patterns) {
  patterns <- if (is_pattern(patterns)) list(patterns) else patterns
  if (
    !is.list(patterns) || inherits(patterns, "hyperframe") || !any(vapply(patterns, is_pattern, NA))
  ) {
    abort_argument(
      "patterns",
      "must be a list of point patterns. Use `as_patterns()` on a table, or one column ",
      "of a hyperframe."
    )
  }
  present <- Filter(is_pattern, patterns)
  units <- lapply(unique(lapply(present, spatstat.geom::unitname)), unit_measure)
  in_space <- vapply(present, inherits, NA, "pp3")
  if (length(unique(units)) > 1 || length(unique(in_space)) > 1) {
    warn(
      "units",
      "`patterns` differ in unit or dimension, but share one set of distances. Use `rescale()`."
    )
  }
  stats::setNames(lapply(patterns, identity), filled_names(patterns))
}

# What to run on every image: `fun`, its `arguments`, and the `pairs` of types.
plan_cohort <- function(patterns, fun, arguments, types, min_points) {
  roles <- intersect(c("i", "j"), names(formals(fun)))
  if (length(roles) > 0 && !all(nzchar(argument_names(arguments)))) {
    abort_argument("...", "must be named. Choose types with `types = `.")
  }
  for (role in roles) {
    alias <- c(i = "from", j = "to")[[role]]
    arguments[[role]] <- aliased(arguments[[role]], role, arguments, alias)
    arguments[[alias]] <- NULL
  }
  typed <- length(c(roles, types)) > 0
  cohort <- list(
    fun = fun,
    roles = roles,
    column = arguments[["type"]],
    min_points = min_points,
    typed = typed,
    arguments = arguments[!argument_names(arguments) %in% c(roles, if (typed) "type")]
  )
  cohort$levels <- if (typed) cohort_levels(patterns, cohort$column)
  cohort$pairs <- type_pairs(types %||% cohort$levels, roles, cohort$levels)
  for (role in intersect(roles, names(arguments))) {
    cohort$pairs[[role]] <- cohort$levels[type_code(arguments[[role]], role, cohort$levels)]
  }
  cohort$pairs <- unique(cohort$pairs)
  cohort
}

cohort_levels <- function(patterns, column) {
  levels_of <- function(X) levels(point_types(X, column, "patterns"))
  levels <- unique(unlist(lapply(patterns, function(X) {
    tryCatch(levels_of(X), error = function(error) NULL)
  })))
  # If no image has types, the first one's error says why.
  levels %||% levels_of(Find(is_pattern, patterns))
}

type_pairs <- function(types, roles, levels) {
  if (is.null(levels)) {
    return(data.frame(i = NA_character_, j = NA_character_))
  }
  named <- function(values) levels[vapply(as.list(values), type_code, 0L, "types", levels)]
  pairs <- listed_pairs(types)
  if (length(types) == 0 || (!is.null(pairs) && length(roles) < 2)) {
    abort_argument(
      "types", "must name types. Pairs need a `fun` with `i` and `j`, such as `lcf_cross`."
    )
  }
  if (!is.null(pairs)) {
    return(data.frame(i = named(pairs[[1]]), j = named(pairs[[2]])))
  }
  types <- named(types)
  if (length(roles) == 2) {
    data.frame(i = rep(types, each = length(types)), j = types)
  } else {
    data.frame(i = types, j = if (length(roles) == 0) types else NA_character_)
  }
}

# Two columns, if `types` is a table or a list of pairs.
listed_pairs <- function(types) {
  if (is.list(types) && !is.data.frame(types) && all(lengths(types) == 2)) {
    types <- do.call(rbind, lapply(types, as.character))
  }
  if (isTRUE(ncol(types) == 2)) as.data.frame(types)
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

# Adds the distances `r` of a typical image, and the `name` and `units` of its curve.
with_shared_distances <- function(cohort, patterns) {
  typical <- typical_probe(probe_images(cohort, patterns))
  if (is_native(cohort$fun) && is.null(cohort$arguments[["r"]])) {
    # Unlike `r`, this also gives every fitted curve the same range.
    cohort$arguments$rmax <- max(typical$r)
  } else if (any(c("r", "...") %in% names(formals(cohort$fun)))) {
    cohort$arguments$r <- typical$r
  }
  c(cohort, typical[c("r", "name", "units")])
}

# A function of the user's must be run to learn its distances, so three images with enough points
# stand for all: the fewest that have a median. If every image fails, so does the call.
probe_images <- function(cohort, patterns) {
  wanted <- if (is_native(cohort$fun)) Inf else 3
  probes <- list()
  first_error <- NULL
  for (X in Filter(is_pattern, patterns)) {
    probe <- tryCatch(suppressWarnings(probe_image(X, cohort)), error = identity)
    if (inherits(probe, "error")) {
      first_error <- first_error %||% probe
      next
    }
    probes[[length(probes) + 1]] <- probe
    if (!probe$is_thin) {
      wanted <- wanted - 1
    }
    if (wanted == 0) {
      break
    }
  }
  if (length(probes) == 0) {
    stop(first_error)
  }
  probes
}

# The distances and labels that an image would choose for its most numerous pair of types.
probe_image <- function(X, cohort) {
  image <- typed_image(X, cohort)
  fewest <- pmin(image$counts[, 1], image$counts[, 2])
  call <- pair_call(image, cohort, which.max(fewest))
  summary <- prepare_summary(cohort$fun, call$X, call$arguments)
  request <- summary$request
  if (is.null(request)) {
    f <- observe(summary, call$X)$observed
    probe <- list(
      r = fv_distances(f),
      name = attr(f, "fname")[1],
      units = spatstat.geom::unitname(f)
    )
  } else {
    probe <- c(list(r = request_distances(request)), request$labels[c("name", "units")])
  }
  probe$is_thin <- max(fewest) < cohort$min_points
  probe
}

# The one with the median reach, among the images with enough points if there are any.
typical_probe <- function(probes) {
  full <- Filter(function(probe) !probe$is_thin, probes)
  if (length(full) > 0) {
    probes <- full
  }
  reaches <- vapply(probes, function(probe) max(probe$r), 0)
  middle <- ceiling(length(probes) / 2)
  probes[[order(reaches)[middle]]]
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

failed <- function(error) {
  list(status = paste("failed:", conditionMessage(error)))
}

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
