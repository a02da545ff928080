# Null models, and the plan to simulate one.

# Checks all that can be checked before any work starts. Without a `null`, that of the first summary
# is simulated. Those without a request must have been observed.
plan_simulations <- function(X, summaries, null, nsim) {
  check_pattern(X)
  requests <- Filter(Negate(is.null), lapply(summaries, `[[`, "request"))
  base <- if (length(requests) > 0) requests[[1]] else describe_data(X)
  basis <- null_basis(summaries[[1]], X, is_needed = is.null(null))
  model <- if (is.null(null)) {
    default_null(summaries[[1]], basis, base)
  } else {
    describe_null(null, basis, base, nsim)
  }
  model <- with_rim(within_compartments(model, basis$within, X), base)
  summaries <- lapply(summaries, with_refits, X)
  if (model$kind == "shift") {
    summaries <- lapply(summaries, with_moving_intensity)
  }
  for (request in Filter(Negate(is.null), lapply(summaries, `[[`, "request"))) {
    check_null_fits(model, request)
  }
  distances <- lapply(requests, request_distances)
  check_limit("values", nsim * sum(lengths(distances)))
  list(X = X, summaries = summaries, model = model, base = base, nsim = nsim)
}

default_null <- function(summary, basis, base) {
  if (!is.null(basis$pair)) {
    return(shift_null(basis, base, is_default = TRUE))
  }
  if (basis$shuffles || !is.null(basis$within)) {
    return(labels_null(basis, base))
  }
  check_intensity_is_seen(summary, basis, base$X)
  named_null("intensity", basis, base)
}

keeps_places <- function(model) model$kind %in% c("labels", "shifted_labels")

# Labels move only within the `compartments`, if there are any.
within_compartments <- function(model, within, X) {
  if (is.null(within) || (!is.null(model$pattern) && is_one_text(within))) {
    return(model)
  }
  if (!keeps_places(model)) {
    abort_argument(
      "within", "gives the compartments of the points of `X`, which simulated points lack. Use ",
      "`null = \"labels\"`."
    )
  }
  model$compartments <- compartment_codes(X, within)
  place <- if (is_one_text(within)) quoted(within) else "compartments"
  replace(model, "title", paste(model$title, "within", place))
}

# A null model has a `kind` and a `title`. One that R simulates has a function, `pattern(index)`. An
# image has a `raster`. Labels are shuffled `among` some of the points' `types`, or among all.
# with_rim() may add a `rim`.
describe_null <- function(null, basis, base, nsim) {
  if (is.function(null)) {
    return(list(
      kind = "function",
      title = "a given model",
      pattern = function(index) if (takes_pattern(null)) null(base$X) else null()
    ))
  }
  if (inherits(null, c("ppm", "kppm"))) {
    return(fitted_null(null, basis, base))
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
  named_null(null, basis, base)
}

is_pattern_list <- function(x) is.list(x) && length(x) > 0 && all(vapply(x, is_pattern, NA))

# A list of patterns sets the default number of simulations. A model that is fitted anew to each has
# fewer, since each takes ten more.
simulation_count <- function(nsim, null, usual = 999, ...) {
  if (is_pattern_list(null)) {
    usual <- length(null)
  } else if (inherits(null, c("ppm", "kppm")) && !is_poisson_model(null)) {
    usual <- min(usual, 99)
  }
  check_nsim(nsim %||% usual, ...)
}

# Whether a function has a first argument that needs a value.
takes_pattern <- function(fun) {
  first <- utils::head(as.list(formals(fun)), 1)
  length(first) == 1 && names(first) != "..." && !nzchar(deparse1(first[[1]]))
}

named_null <- function(null, basis, base) {
  names <- c("binomial", "intensity", "labels", "poisson", "shift")
  if (!is.character(null) || !isTRUE(tolower(null) %in% names)) {
    abort_argument(
      "null", "must be one of ", quoted(names), ", an intensity image (in the plane), ",
      "a fitted `ppm` or `kppm`, a function that returns a pattern, or a list of patterns."
    )
  }
  switch(
    tolower(null),
    binomial = list(kind = "binomial", title = "complete spatial randomness (binomial)"),
    poisson = list(kind = "poisson", title = "complete spatial randomness (Poisson)"),
    intensity = intensity_null(basis, base) %||% named_null("binomial", basis, base),
    labels = labels_null(basis, base),
    shift = shift_null(basis, base, is_default = FALSE)
  )
}

check_null_fits <- function(model, request) {
  if (keeps_places(model)) {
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
