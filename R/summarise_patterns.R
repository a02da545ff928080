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

# The numbers of centres and of neighbours for each pair, and a function that gives the pattern and
# the arguments for one of them.
image_calls <- function(X, cohort) {
  check_pattern(X, "patterns")
  if (cohort$typed) {
    spatstat.geom::marks(X) <- types <- factor(
      point_types(X, cohort$column, "patterns"),
      cohort$levels
    )
  }
  count <- function(type) if (is.na(type)) spatstat.geom::npoints(X) else sum(types == type)
  list(
    counts = matrix(vapply(unlist(cohort$pairs), count, 0), ncol = 2),
    call = function(k) {
      pair <- as.list(cohort$pairs[k, ])
      alone <- cohort$typed && length(cohort$roles) == 0
      list(
        X = if (alone) X[types == pair$i] else X,
        arguments = c(pair[cohort$roles], cohort$arguments)
      )
    }
  )
}

# Adds `r`, and the labels of a typical curve.
with_shared_distances <- function(cohort, patterns) {
  probe <- function(X) {
    image <- image_calls(X, cohort)
    fewest <- apply(image$counts, 1, min)
    call <- image$call(which.max(fewest))
    summary <- prepare_summary(cohort$fun, call$X, call$arguments)
    request <- summary$request %||% curve_outline(observe(summary, call$X)$observed)
    list(
      r = request$description$r,
      name = request$name,
      units = request$space$units,
      thin = max(fewest) < cohort$min_points
    )
  }
  # A function of the user's must be run to learn its distances, so a few images stand for all.
  own <- is_native(cohort$fun)
  probes <- list()
  for (X in Filter(is_pattern, patterns)) {
    probes <- c(probes, list(tryCatch(suppressWarnings(probe(X)), error = identity)))
    if (!own && sum(vapply(probes, function(probe) isFALSE(probe$thin), NA)) == 3) break
  }
  usable <- Filter(function(probe) !inherits(probe, "error"), probes)
  if (length(usable) == 0) {
    stop(probes[[1]])
  }
  thin <- vapply(usable, `[[`, NA, "thin")
  usable <- usable[!thin | all(thin)]
  typical <- usable[[order(vapply(usable, function(probe) max(probe$r), 0))[ceiling(
    length(usable) / 2
  )]]]
  if (own && is.null(cohort$arguments[["r"]])) {
    # Unlike `r`, this also gives every fitted curve the same range.
    cohort$arguments$rmax <- max(typical$r)
  } else if (any(c("r", "...") %in% names(formals(cohort$fun)))) {
    cohort$arguments$r <- typical$r
  }
  c(cohort, typical[c("r", "name", "units")])
}

# As much of a request as can be read from a result.
curve_outline <- function(f) {
  list(
    description = list(r = fv_distances(f)),
    name = attr(f, "fname")[1],
    space = list(units = spatstat.geom::unitname(f))
  )
}

# For each pair of types: its counts, its status and perhaps its curves. Also the image's warnings.
summarise_image <- function(X, cohort) {
  result <- holding_warnings(image_results(X, cohort))
  c(result$value, list(warnings = names(result$warnings)))
}

image_results <- function(X, cohort) {
  attempt <- function(work) {
    tryCatch(work, error = function(error) list(status = paste("failed:", conditionMessage(error))))
  }
  image <- if (is_missing_object(X)) {
    list(status = "missing pattern")
  } else {
    attempt(image_calls(X, cohort))
  }
  curves <- lapply(seq_len(nrow(cohort$pairs)), function(k) {
    if (!is.null(image$status)) {
      image
    } else if (min(image$counts[k, ]) < cohort$min_points) {
      list(status = paste("fewer than", counted(cohort$min_points, "point")))
    } else {
      attempt(image_curve(image$call(k), cohort))
    }
  })
  list(counts = image$counts %||% matrix(NA, nrow(cohort$pairs), 2), curves = curves)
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
