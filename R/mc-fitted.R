# A fitted model as the null model.

is_poisson_model <- function(model) {
  check_model_package("null")
  inherits(model, "ppm") && spatstat.model::is.poisson.ppm(model)
}

# A cluster or interaction model that was fitted to the data also has the `fit`, a function to
# `refit` it to a pattern, and one to `simulate` any such fit.
fitted_null <- function(fit, basis, base) {
  is_poisson <- is_poisson_model(fit)
  if (base$space$dim != 2) {
    abort_argument("null", "is a model in the plane, but `X` is in space. Give a function.")
  }
  marks <- spatstat.geom::marks(base$X)
  simulate <- function(fit) {
    Y <- stats::simulate(fit, nsim = 1, verbose = FALSE, drop = TRUE)
    # As under an image, a model without types takes its marks from the data's.
    if (is.null(spatstat.geom::marks(Y)) && NROW(marks) > 0) {
      donors <- sample.int(NROW(marks), spatstat.geom::npoints(Y), replace = TRUE)
      spatstat.geom::marks(Y) <- rows_of(marks, donors)
    }
    Y
  }
  refit <- if (!is_poisson) model_refit(fit, base$X, basis$column, "null")
  kind <- if (is_poisson) {
    "Poisson"
  } else if (inherits(fit, "kppm")) {
    "cluster"
  } else {
    "interaction"
  }
  list(
    kind = "fitted",
    title = paste0("a fitted ", kind, " model", if (!is.null(refit)) ", in two stages"),
    pattern = function(index) simulate(fit),
    is_poisson = is_poisson,
    fit = fit,
    refit = refit,
    simulate = simulate
  )
}

# The mean of this many curves adds a tenth to the variance of a curve's departure from it.
second_stage_count <- 10

# A model fits its data better than it fits any simulation, so the data's curve would never stand
# out. As in Baddeley and others (2017), each simulation gets a fit and simulations of its own. Its
# curve is its departure from their mean, added to the like mean of the data's fit.
two_stage_curves <- function(plan, summaries, progress) {
  model <- plan$model
  curves <- function(patterns) {
    patterns <- conditioned_patterns(patterns, model, plan$base)
    suppressWarnings(lapply(summaries, curves_of, patterns), classes = "palmstat_warning")
  }
  means <- function(fit) {
    patterns <- replicate(second_stage_count, model$simulate(fit), simplify = FALSE)
    lapply(curves(patterns), rowMeans, na.rm = TRUE)
  }
  own <- means(model$fit)
  one <- function(index) {
    on.exit(progress(index))
    Y <- model$pattern(index)
    # A few points fit no model, and have no curve.
    centres <- if (spatstat.geom::npoints(Y) > 2) means(model$refit(Y)) else list(NA)
    Map(function(curve, centre, own) curve - centre + own, curves(list(Y)), centres, own)
  }
  do.call(Map, c(cbind, lapply(seq_len(plan$nsim), one)))
}
