# Null models, and the curves of summaries under them.

# A summary to simulate. One with a `request` can run in the core, unless that `needs_r`.
native_summary <- function(request) list(request = request)

prepare_summary <- function(fun, X, arguments) {
  list(fun = fun, arguments = arguments, request = request_of(fun, X, arguments))
}

# Adds the data's curve as `observed`.
observe <- function(summary, X) {
  if (is.null(summary$request)) {
    summary <- observe_other(summary, X)
    warn_of_guess(X, result_traits(summary$observed))
    return(summary)
  }
  summary$observed <- evaluate_fv(summary$request)
  summary
}

# Warns of the arguments that a `summary` passes over. One without a request must have been
# observed.
warn_of_idle_arguments <- function(summary, X) {
  if (is.null(summary$request)) {
    warn_if_unheeded(summary, X)
  } else {
    warn_if_corrections_are_spare(summary)
  }
}

# Checks all that can be checked before any work starts. Without a `null`, the first summary's own
# is simulated: its reference with shuffled labels, its intensity, or else uniform points.
plan_simulations <- function(X, summaries, null, nsim) {
  check_pattern(X)
  requests <- Filter(Negate(is.null), lapply(summaries, `[[`, "request"))
  base <- if (length(requests) > 0) requests[[1]] else describe_data(X)
  model <- if (is.null(null)) {
    reference_null(summaries[[1]]) %||% intensity_null(summaries[[1]], base)
  }
  model <- model %||% describe_null(null %||% "binomial", base, nsim)
  model <- with_rim(within_compartments(model, summaries[[1]], X), base)
  summaries <- lapply(summaries, function(summary) with_refits(summary, X))
  for (request in requests) {
    check_null_fits(model, request)
  }
  distances <- lapply(requests, request_distances)
  check_limit("values", nsim * sum(lengths(distances)))
  list(X = X, summaries = summaries, model = model, base = base, nsim = nsim)
}

# NULL unless the summary's default is to shuffle the labels.
reference_null <- function(summary) {
  request <- summary$request
  if (request_traits(request)$null != "labels") {
    return(NULL)
  }
  among <- reference_codes(request)
  types <- if (!is.null(among)) paste(" among", quoted(request$types$levels[among], 5))
  list(kind = "labels", title = paste0("random labelling", types), among = among)
}

summary_within <- function(summary) {
  if (is.null(summary$request)) summary$arguments[["within"]] else summary$request$types$within
}

# Labels are shuffled within the summary's `compartments`, if it has any.
within_compartments <- function(model, summary, X) {
  within <- summary_within(summary)
  if (is.null(within)) {
    return(model)
  }
  if (model$kind != "labels" && (is.null(model$pattern) || !is_one_text(within))) {
    abort_argument(
      "within", "gives the compartments of the points of `X`, which simulated points lack. Use ",
      "`null = \"labels\"`."
    )
  }
  if (model$kind == "labels") {
    model$compartments <- compartment_codes(X, within)
    place <- if (is_one_text(within)) quoted(within) else "compartments"
    model$title <- paste(model$title, "within", place)
  }
  model
}

# A null model has a `kind` and a `title`. One that R simulates has a function, `pattern(index)`. An
# image has a `raster`, and a shift the `types` that move apart. Labels are shuffled `among` some
# types, or among all. with_rim() may add a `rim`.
describe_null <- function(null, base, nsim) {
  if (is.function(null)) {
    return(list(
      kind = "function",
      title = "a given model",
      pattern = function(index) if (takes_pattern(null)) null(base$X) else null()
    ))
  }
  if (inherits(null, c("ppm", "kppm"))) {
    return(fitted_null(null, base))
  }
  if (is_pattern_list(null)) {
    if (length(null) < nsim) {
      abort_argument(
        "null", "has ", counted(length(null), "pattern"), ", but `nsim` is ", whole(nsim),
        ". Give more patterns, or lower `nsim`."
      )
    }
    return(list(kind = "list", title = "given patterns", pattern = function(index) null[[index]]))
  }
  if (spatstat.geom::is.im(null) && base$space$dim == 2) {
    raster <- describe_rates(null, region_of(base$X), "null")
    warn_if_total_is_off(integrated_intensity(null, base$space), base$count, "null")
    return(list(kind = "image", title = "an inhomogeneous Poisson process", raster = raster))
  }
  named_null(null, base)
}

# What the core reads of a null model.
core_null <- function(model) {
  fields <- if (model$kind == "labels") {
    list(kind = model$kind, among = model$among)
  } else {
    model[intersect(c("kind", "raster", "groups", "sources"), names(model))]
  }
  c(fields, list(rim = model$rim))
}

is_pattern_list <- function(x) is.list(x) && length(x) > 0 && all(vapply(x, is_pattern, NA))

# A list of patterns sets the default number of simulations.
simulation_count <- function(nsim, is_default, null) {
  if (is_default && is_pattern_list(null)) length(null) else nsim
}

# Whether a function has a first argument that needs a value.
takes_pattern <- function(fun) {
  first <- utils::head(as.list(formals(fun)), 1)
  length(first) == 1 && names(first) != "..." && !nzchar(deparse1(first[[1]]))
}

named_null <- function(null, base) {
  titles <- c(
    binomial = "complete spatial randomness (binomial)",
    labels = "random labelling",
    poisson = "complete spatial randomness (Poisson)",
    shift = "random toroidal shifts"
  )
  if (!is.character(null) || !isTRUE(tolower(null) %in% names(titles))) {
    abort_argument(
      "null", "must be one of ", quoted(names(titles)), ", an intensity image (in the plane), ",
      "a fitted `ppm` or `kppm`, a function that returns a pattern, or a list of patterns."
    )
  }
  model <- list(kind = tolower(null), title = titles[[tolower(null)]])
  if (model$kind == "shift") {
    if (!base$space$is_cuboid) {
      abort_argument("null", "can be \"shift\" only in a rectangle or a box. Try \"labels\".")
    }
    model$types <- base$pattern$types %||%
      as.integer(blaming(
        point_types(base$X), "null", "is \"shift\", which needs one set of types as the marks: "
      ))
  }
  if (model$kind == "labels" && is.null(spatstat.geom::marks(base$X))) {
    abort_argument(
      "null", "is \"labels\", but `X` has no types. Give it marks, or use another null."
    )
  }
  model
}

check_null_fits <- function(model, request) {
  if (model$kind == "labels") {
    return(check_labels_fit(request))
  }
  if (length(request$constraints$tied_to_points) > 0) {
    name <- request$constraints$tied_to_points[1]
    abort_argument(
      name, "describes the points of `X`, so it cannot serve simulated points. Give ",
      if (name == "graph") {
        "`R` or a nearest-neighbour rule."
      } else {
        "\"kernel\", an image or a function."
      }
    )
  }
}

check_labels_fit <- function(request) {
  if (is.null(request$types) && is.null(request$marks)) {
    abort_ignored_labels()
  }
  if (request$constraints$tied_to_types) {
    abort_argument(
      "lambda", "has values only for points of one type, which relabelling changes. Give images."
    )
  }
}

abort_ignored_labels <- function() {
  abort_argument(
    "null", "is \"labels\", but the summary ignores the types, so every simulation equals the ",
    "data. Use a summary such as `lcf_cross`, or another null."
  )
}

# A function of the user's may allow for an intensity or a reference that no argument shows.
warn_if_null_is_hidden <- function(summary, model, null) {
  traits <- result_traits(summary$observed)
  warn_if_within_is_hidden(traits, model)
  if (!is.null(summary$request) || !is.null(null) || model$kind != "binomial") {
    return(invisible())
  }
  if (traits$null == "labels") {
    warn(
      "hidden_reference", "`fun` measures types against their own tissue, but uniform points were ",
      "simulated. Give `null = \"labels\"`, or pass the summary itself, with `i` and `j`."
    )
  } else if (traits$has_intensity) {
    warn(
      "hidden_intensity", "`fun` allows for an uneven intensity, but uniform points were ",
      "simulated, so a mere trend may be rejected. Pass `lambda` as an argument, or choose `null`."
    )
  }
}

warn_if_within_is_hidden <- function(traits, model) {
  if (traits$has_compartments && model$kind == "labels" && is.null(model$compartments)) {
    warn(
      "hidden_reference", "`fun` allows for compartments, but the labels were shuffled across ",
      "them. Pass `within` as an argument."
    )
  }
}
