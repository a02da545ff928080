# Decides what to run on every image of a cohort, and for which pairs of types.

# What to run on every image: `fun`, its `arguments`, and the `pairs` of types. `roles` are those of
# `i` and `j` that `fun` takes. If the cohort is `typed`, its types come from the marks' `column`,
# and have the same `levels` in every image. `codes` has the places of each pair among those. The
# types are all that `fun` sees of the marks, unless it needs others and the cohort `keeps_marks`.
plan_cohort <- function(patterns, fun, arguments, types, min_points) {
  traits <- all_traits(function_traits(fun))
  roles <- if (traits$takes_marks) character() else intersect(c("i", "j"), names(formals(fun)))
  if (length(roles) > 0 && !all(nzchar(argument_names(arguments)))) {
    abort_argument("...", "must be named. Choose types with `types = `.")
  }
  for (role in roles) {
    alias <- c(i = "from", j = "to")[[role]]
    arguments[[role]] <- aliased(arguments[[role]], role, arguments, alias)
    arguments[[alias]] <- NULL
  }
  typed <- length(roles) > 0 || length(types) > 0
  keeps_marks <- traits$takes_marks || !is.null(arguments[["within"]])
  passes_type <- !typed || (keeps_marks && !traits$takes_marks)
  cohort <- list(
    fun = fun,
    is_native = is_native(fun),
    traits = traits,
    roles = roles,
    column = arguments[["type"]],
    min_points = min_points %||% traits$min_points,
    thin_status = paste("fewer than", counted(min_points %||% traits$min_points, "point")),
    # An image with fewer has no say in the default distances, if there are others.
    telling_points = min_points %||% if (traits$min_points > 0) 40 else 0,
    typed = typed,
    keeps_marks = keeps_marks,
    arguments = arguments[!argument_names(arguments) %in% c(roles, if (!passes_type) "type")]
  )
  cohort$levels <- if (typed) cohort_levels(patterns, cohort$column)
  check_type_count(patterns, cohort, types, names(arguments))
  fixed <- fixed_types(arguments, cohort, types)
  cohort$pairs <- type_pairs(types %||% cohort$levels, roles, cohort$levels, fixed)
  cohort$pairs[names(fixed)] <- fixed
  cohort$codes <- cbind(match(cohort$pairs$i, cohort$levels), match(cohort$pairs$j, cohort$levels))
  with_mark_names(with_distinct_pairs(cohort))
}

# A table of all points' numeric marks has their names as `i` and `j`, so that several can be
# joined.
with_mark_names <- function(cohort) {
  i <- cohort$arguments[["i"]]
  j <- cohort$arguments[["j"]] %||% i
  if (cohort$traits$takes_marks && !cohort$typed && is_one_text(i) && is_one_text(j)) {
    cohort$pairs <- data.frame(i, j)
    cohort$levels <- unique(c(i, j))
  }
  cohort
}

# An `i` or `j` among the `arguments` fixes that side of every pair.
fixed_types <- function(arguments, cohort, types) {
  fixed <- list()
  for (role in intersect(cohort$roles, names(arguments))) {
    fixed[[role]] <- cohort$levels[type_code(arguments[[role]], role, cohort$levels)]
  }
  if (length(fixed) == max(length(cohort$roles), 1) && !is.null(types)) {
    warn_passed_over("types", "the other arguments have chosen the types")
  }
  fixed
}

with_distinct_pairs <- function(cohort) {
  is_first <- !duplicated(pair_numbers(cohort$pairs$i, cohort$pairs$j, cohort$traits$is_symmetric))
  with_pairs(cohort, is_first)
}

with_pairs <- function(cohort, is_kept) {
  cohort$pairs <- list2DF(lapply(cohort$pairs, `[`, is_kept))
  cohort$codes <- cohort$codes[is_kept, , drop = FALSE]
  cohort
}

# Refuses all pairs of too many types before they are listed, which alone could take gigabytes. The
# `fixed` arguments may settle `i` or `j`.
check_type_count <- function(patterns, cohort, types, fixed) {
  if (!cohort$typed || !is.null(listed_pairs(types))) {
    return(invisible())
  }
  count <- as.double(length(types %||% cohort$levels))
  free_roles <- if (length(cohort$roles) == 0) 1 else length(setdiff(cohort$roles, fixed))
  pairs <- if (free_roles == 2 && cohort$traits$is_symmetric) {
    count * (count + 1) / 2
  } else {
    count^free_roles
  }
  points <- sum(vapply(Filter(is_pattern, patterns), spatstat.geom::npoints, 0))
  if (pairs > 1e5 && points < 10 * count) {
    abort(
      "limit", "`patterns` have ", counted(count, "type"), " among ", counted(points, "point"),
      ", which makes ", counted(pairs, "curve"), " for each image. The types are probably the ",
      "cells' identifiers or a measurement. Name another column as `type`, or choose `types`.",
      numeric_marks_cure
    )
  }
  size <- list(images = length(patterns), pairs = pairs)
  check_table_size(size, fewest_distances(cohort))
  make_room_for_table(size, fewest_distances(cohort))
}

cohort_levels <- function(patterns, column) {
  levels_of <- function(X) levels(point_types(X, column, "patterns"))
  levels <- NULL
  for (X in patterns) {
    levels <- union(levels, tryCatch(levels_of(X), error = function(error) NULL))
  }
  # If no image has types, the first one's error says why.
  levels %||% levels_of(Find(is_pattern, patterns))
}

type_pairs <- function(types, roles, levels, fixed) {
  if (is.null(levels)) {
    return(data.frame(i = NA_character_, j = NA_character_))
  }
  named <- function(values) levels[type_codes(values, "types", levels)]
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
    i <- fixed[["i"]] %||% types
    j <- fixed[["j"]] %||% types
    return(data.frame(i = rep(i, each = length(j)), j = j))
  }
  # A dot function takes all points as neighbours. Any other sees one type at a time.
  data.frame(i = types, j = if (length(roles) == 1) NA_character_ else types)
}

# Two columns, if `types` is a table or a list of pairs.
listed_pairs <- function(types) {
  if (is.list(types) && !is.data.frame(types) && all(lengths(types) == 2)) {
    types <- do.call(rbind, lapply(types, as.character))
  }
  if (isTRUE(ncol(types) == 2)) as.data.frame(types)
}
