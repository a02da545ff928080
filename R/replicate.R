# Runs a plan of simulations. All its summaries see the same patterns.

# For each summary, a matrix of curves with a column for each simulation.
simulate_curves <- function(plan, progress = interactive()) {
  bar <- progress_bar(plan$nsim, progress)
  on.exit(bar$close())
  plan$seed <- draw_seed()
  requests <- lapply(plan$summaries, `[[`, "request")
  # The core makes the patterns for those summaries that share the first one's domain and types.
  direct <- vapply(requests, function(request) {
    is.null(plan$model$pattern) && runs_in_core(request) &&
      identical(request[c("scene", "types")], plan$base[c("scene", "types")])
  }, NA)
  curves <- vector("list", length(requests))
  if (any(direct)) {
    curves[direct] <- run_core(
      core_replicate, plan$base$scene, null_data(plan), lapply(requests[direct], `[[`, "description"),
      list(null = plan$model, seed = plan$seed, count = plan$nsim),
      progress = bar$update, request = plan$base
    )
  }
  if (!all(direct)) {
    curves[!direct] <- curves_in_batches(plan, plan$summaries[!direct], bar$update)
  }
  lapply(curves, function(values) structure(values, dim = c(length(values) / plan$nsim, plan$nsim)))
}

runs_in_core <- function(request) {
  !is.null(request) && is.null(request$needs_r)
}

null_data <- function(plan) {
  pattern <- plan$base$pattern
  pattern$types <- plan$model$types %||% pattern$types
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
    for (Y in Filter(function(Y) !inherits(Y, class), patterns)) {
      abort_argument("null", "must give patterns of class ", quoted(class), ", not ", class_of(Y), ".")
    }
    return(patterns)
  }
  draws <- run_core(core_draw, plan$base$scene, null_data(plan), list(
    null = plan$model, seed = plan$seed, first = indices[1] - 1, count = length(indices)
  ))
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
    return(core_curves(request, patterns))
  }
  lapply(patterns, function(Y) {
    request$space <- describe_space(region_of(Y), "null")
    request$scene <- c(list(window = request$space$window), describe_domain(request$domain, request$space))
    core_curves(request, list(Y))
  })
}

core_curves <- function(request, patterns) {
  described <- lapply(patterns, function(Y) {
    pattern <- describe_points(Y, request$space, "null")
    if (!is.null(request$types)) {
      types <- as.character(point_types(Y, request$types$column, "null"))
      pattern$types <- match(types, request$types$levels, nomatch = 0L)
    }
    pattern
  })
  run_core(
    core_replicate, request$scene, request$pattern, list(request$description),
    list(patterns = described, count = length(patterns)),
    request = request
  )[[1]]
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
      "Fix its `r` and its `correction`."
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
        utils::setTxtProgressBar(bar, total)
        close(bar)
      }
    }
  )
}
