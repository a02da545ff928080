# Runs a plan of simulations. All its summaries see the same patterns.

# For each summary, a matrix of curves with a column for each simulation.
simulate_curves <- function(plan, progress = interactive()) {
  bar <- progress_bar(plan$nsim, progress)
  on.exit(bar$close())
  plan$seed <- draw_seed()
  direct <- is.null(plan$model$pattern) &
    vapply(plan$summaries, function(summary) runs_in_core(summary$request), NA)
  curves <- vector("list", length(direct))
  # The same seed gives each summary the same patterns.
  curves[direct] <- lapply(plan$summaries[direct], function(summary) {
    request <- summary$request
    run_core(
      core_simulate,
      request$scene,
      null_data(plan, request),
      request$description,
      list(null = plan$model, seed = plan$seed, count = plan$nsim),
      progress = bar$update,
      request = as_simulated(request)
    )
  })
  if (!all(direct)) {
    curves[!direct] <- curves_in_batches(plan, plan$summaries[!direct], bar$update)
  }
  bar$update(plan$nsim)
  lapply(curves, function(values) defined_curves(matrix(values, ncol = plan$nsim)))
}

# A simulation with too few points has no curve at all. The data have one, so leaving such
# simulations out conditions both on the same event, and the test stays exact.
defined_curves <- function(curves) {
  undefined <- if (anyNA(curves)) colSums(!is.na(curves)) == 0 else FALSE
  if (!any(undefined) || all(undefined)) {
    return(curves)
  }
  warn(
    "simulations", "The summary is undefined for ", whole(sum(undefined)), " of ",
    counted(ncol(curves), "simulation"), ", which had too few points. They were left out."
  )
  curves[, !undefined, drop = FALSE]
}

# For messages about the points of a simulation.
as_simulated <- function(request) {
  c(request, point_noun = "simulated point")
}

runs_in_core <- function(request) {
  !is.null(request) && is.null(request$needs_r)
}

# A shift needs the types even if the summary does not.
null_data <- function(plan, request = plan$base) {
  pattern <- request$pattern
  pattern$types <- pattern$types %||% plan$model$types
  pattern
}

# Patterns that pass through R do so a batch at a time, which bounds the memory they take.
curves_in_batches <- function(plan, summaries, progress) {
  size <- max(1, min(100, 1e6 %/% max(plan$base$count, 1)))
  batches <- split(seq_len(plan$nsim), (seq_len(plan$nsim) - 1) %/% size)
  parts <- lapply(batches, function(indices) {
    patterns <- null_patterns(plan, indices)
    on.exit(progress(max(indices)))
    # Whatever a summary had to say, it said of the data.
    suppressWarnings(lapply(summaries, curves_of, patterns), classes = "palmstat_warning")
  })
  lapply(seq_along(summaries), function(k) unlist(lapply(parts, `[[`, k), use.names = FALSE))
}

null_patterns <- function(plan, indices) {
  X <- plan$X
  if (!is.null(plan$model$pattern)) {
    patterns <- lapply(indices, plan$model$pattern)
    class <- if (inherits(X, "pp3")) "pp3" else "ppp"
    for (Y in Filter(function(Y) !is_pattern(Y) || !inherits(Y, class), patterns)) {
      abort_argument(
        "null", "must give patterns of class ", quoted(class), ", not ", class_of(Y), "."
      )
    }
    for (Y in patterns) {
      check_unit(spatstat.geom::unitname(Y), spatstat.geom::unitname(X), "null")
    }
    return(patterns)
  }
  draws <- run_core(
    core_draw,
    plan$base$scene,
    null_data(plan),
    list(
      null = plan$model,
      seed = plan$seed,
      first = indices[1] - 1,
      count = length(indices)
    )
  )
  marks <- spatstat.geom::marks(X)
  lapply(draws, function(draw) {
    taken <- if (is.null(dim(marks))) marks[draw$donors] else marks[draw$donors, , drop = FALSE]
    pattern_like(X, draw$coordinates, taken)
  })
}

curves_of <- function(summary, patterns) {
  request <- summary$request
  if (!runs_in_core(request)) {
    return(vapply(patterns, call_summary, fv_values(summary$observed), summary = summary))
  }
  window <- region_of(request$X)
  if (all(vapply(patterns, function(Y) identical(region_of(Y), window), NA))) {
    return(request_curves(request, patterns))
  }
  lapply(patterns, function(Y) {
    request$space <- describe_space(region_of(Y), "null")
    request$scene <- c(
      list(window = request$space$window),
      describe_domain(request$domain, request$space)
    )
    request_curves(request, list(Y))
  })
}

request_curves <- function(request, patterns) {
  described <- lapply(patterns, function(Y) {
    pattern <- describe_points(Y, request$space, "null")
    if (!is.null(request$types)) {
      types <- as.character(point_types(Y, request$types$column, "null"))
      pattern$types <- match(types, request$types$levels, nomatch = 0L)
    }
    pattern
  })
  run_core(
    core_curves,
    request$scene,
    described,
    request$description,
    request = as_simulated(request)
  )
}

# A function that chooses other distances for a simulation is given the data's.
call_summary <- function(Y, summary) {
  observed <- summary$observed
  matches <- function(f) inherits(f, "fv") && has_distances(f, fv_distances(observed))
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

# A bar that appears once a run has lasted `delay` seconds.
progress_bar <- function(total, wanted, delay = 2) {
  start <- proc.time()[["elapsed"]]
  bar <- NULL
  list(
    update = function(done) {
      if (wanted && proc.time()[["elapsed"]] - start >= delay) {
        bar <<- bar %||% utils::txtProgressBar(0, total, style = 3, file = stderr())
        utils::setTxtProgressBar(bar, done)
      }
    },
    close = function() {
      if (!is.null(bar)) {
        close(bar)
      }
    }
  )
}
