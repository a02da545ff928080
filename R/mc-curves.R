# The curves of a summary for simulated patterns, in the core or from R.

runs_in_core <- function(summary) {
  !is.null(summary$request) && !summary$request$constraints$needs_r && is.null(summary$refits)
}

# A null model may need types or compartments that the summary does not.
null_data <- function(plan, request = plan$base) {
  pattern <- request$pattern
  pattern["types"] <- list(pattern$types %||% plan$model$types)
  pattern["compartments"] <- list(pattern$compartments %||% plan$model$compartments)
  pattern
}

# What the core reads of a null model.
core_null <- function(model) {
  fields <- switch(
    model$kind,
    labels = "among",
    shift = "moved",
    shifted_labels = c("among", "held"),
    image = "raster",
    intensity = c("groups", "sources")
  )
  lapply(stats::setNames(nm = c("kind", fields, "rim")), function(name) model[[name]])
}

curves_in_core <- function(plan, request, progress) {
  run_core(
    core_simulate,
    request$region,
    null_data(plan, request),
    request$summary,
    core_null(plan$model),
    describe_runs(plan$seed, plan$nsim),
    progress = progress,
    request = request,
    noun = "simulated point"
  )
}

# A matrix with a column for each of `patterns`.
curves_of <- function(summary, patterns) {
  request <- summary$request
  if (!runs_in_core(summary)) {
    return(do.call(cbind, lapply(patterns, call_summary, summary = summary)))
  }
  window <- region_of(request$X)
  shares_window <- vapply(patterns, function(Y) identical(region_of(Y), window), NA)
  if (all(shares_window)) {
    return(request_curves(request, patterns))
  }
  curves <- lapply(patterns, function(Y) {
    request$space <- describe_space(region_of(Y), "null")
    request$region <- describe_region(request$space, request$given$domain)
    request_curves(request, list(Y))
  })
  do.call(cbind, curves)
}

request_curves <- function(request, patterns) {
  described <- lapply(patterns, function(Y) {
    pattern <- describe_points(Y, request$space, "null")
    if (!is.null(request$types)) {
      types <- as.character(point_types(Y, request$types$column, "null"))
      pattern$types <- match(types, request$types$levels, nomatch = 0L)
    }
    if (!is.null(request$marks)) {
      pattern$numbers <- mark_numbers(Y, request$marks$columns, "null")
    }
    if (!is.null(request$types$within)) {
      pattern$compartments <- compartment_codes(Y, request$types$within)
    }
    pattern
  })
  run_core(
    core_curves,
    request$region,
    described,
    request$summary,
    request = request,
    noun = "simulated point"
  )
}

# A function that chooses other distances for a simulation is given the data's.
call_summary <- function(Y, summary) {
  observed <- summary$observed
  matches <- function(f) inherits(f, "fv") && has_distances(f, fv_distances(observed))
  summary$arguments <- refitted_arguments(summary, Y)
  f <- invoke(summary$fun, Y, summary$arguments)
  if (!matches(f) && any(c("r", "...") %in% names(formals(summary$fun)))) {
    fixed <- c(list(r = fv_distances(observed)), attr(observed, "conserve"))
    summary$arguments[names(fixed)] <- fixed
    f <- invoke(summary$fun, Y, summary$arguments)
  }
  column <- spatstat.explore::fvnames(observed, ".y")
  if (!matches(f) || !column %in% names(f)) {
    abort_argument(
      "fun", "gave a simulation other distances or columns than the data. ",
      "Fix its `r` and its `correction`, or let it pass `...` on."
    )
  }
  as.double(f[[column]])
}
