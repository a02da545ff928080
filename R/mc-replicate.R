# Runs a plan of simulations. All its summaries see the same patterns.

# For each summary, a matrix of curves with a column for each simulation.
simulate_curves <- function(plan, progress = wants_progress()) {
  bar <- simulation_progress(plan$nsim, progress)
  on.exit(bar$close())
  # The same seed gives each summary the same patterns.
  plan$seed <- new_seed()
  core_draws <- is.null(plan$model$pattern) && all(lengths(plan$model$functions) == 0)
  in_core <- core_draws & vapply(plan$summaries, runs_in_core, NA)
  curves <- vector("list", length(plan$summaries))
  if (!all(in_core)) {
    in_r <- if (is.null(plan$model$refit)) curves_in_batches else two_stage_curves
    curves[!in_core] <- in_r(plan, plan$summaries[!in_core], bar$update)
  }
  for (k in seq_along(curves)) {
    summary <- plan$summaries[[k]]
    curves[[k]] <- if (length(plan$model$pair) > 0) {
      with_data_trends(plan, summary, curves[[k]], if (in_core[k]) bar$update else identity)
    } else {
      curves[[k]] %||% curves_in_core(plan, summary$request, bar$update)
    }
  }
  bar$update(plan$nsim)
  lapply(curves, defined_curves)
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

# Patterns that pass through R do so a batch at a time. A batch holds at most a million points,
# which bounds its memory, and 100 patterns, which keeps the progress moving.
curves_in_batches <- function(plan, summaries, progress) {
  size <- max(1, min(100, 1e6 %/% max(plan$base$count, 1)))
  batches <- split(seq_len(plan$nsim), (seq_len(plan$nsim) - 1) %/% size)
  parts <- rep(list(list()), length(summaries))
  for (batch in seq_along(batches)) {
    indices <- batches[[batch]]
    given <- !is.null(plan$model$pattern)
    patterns <- if (given) given_patterns(plan, indices) else drawn_patterns(plan, indices)
    for (k in seq_along(summaries)) {
      # Warnings were given for the data already, so they are not repeated for each simulation.
      parts[[k]][[batch]] <- suppressWarnings(
        curves_of(summaries[[k]], patterns),
        classes = "palmstat_warning"
      )
    }
    progress(max(indices))
  }
  lapply(parts, function(matrices) do.call(cbind, matrices))
}

# Patterns from the user's function or list.
given_patterns <- function(plan, indices) {
  patterns <- lapply(indices, plan$model$pattern)
  class <- if (inherits(plan$X, "pp3")) "pp3" else "ppp"
  for (Y in patterns) {
    if (!is_pattern(Y) || !inherits(Y, class)) {
      abort_argument(
        "null", "must give patterns of class ", quoted(class), ", not ", class_of(Y), "."
      )
    }
    check_unit(spatstat.geom::unitname(Y), spatstat.geom::unitname(plan$X), "null")
  }
  if (plan$model$kind == "fitted") {
    conditioned_patterns(patterns, plan$model, plan$base)
  } else {
    patterns
  }
}

# Patterns from one of the core's null models, with marks from the data.
drawn_patterns <- function(plan, indices) {
  runs <- describe_runs(plan$seed, length(indices), skipped = indices[1] - 1)
  draws <- run_core(core_draw, plan$base$region, null_data(plan), core_null(plan$model), runs)
  marks <- spatstat.geom::marks(plan$X)
  lapply(
    with_function_points(draws, plan$model, plan$base),
    function(draw) pattern_like(plan$X, draw$coordinates, rows_of(marks, draw$donors))
  )
}
