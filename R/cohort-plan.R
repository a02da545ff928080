# Decides what to run on every image of a cohort: which pairs of types, at which distances.

# What to run on every image: `fun`, its `arguments`, and the `pairs` of types. `roles` are those of
# `i` and `j` that `fun` takes. If the cohort is `typed`, its types come from the marks' `column`,
# and have the same `levels` in every image.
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
  typed <- length(roles) > 0 || length(types) > 0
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
  # An `i` or `j` among the arguments fixes that side of every pair.
  for (role in intersect(roles, names(arguments))) {
    code <- type_code(arguments[[role]], role, cohort$levels)
    cohort$pairs[[role]] <- cohort$levels[code]
  }
  cohort$pairs <- unique(cohort$pairs)
  cohort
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
    return(data.frame(i = rep(types, each = length(types)), j = types))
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
