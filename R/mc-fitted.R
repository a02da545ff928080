# Fitted models in Monte Carlo methods: as the null model, and as an intensity to fit anew.

fitted_null <- function(model, base) {
  check_model_package("null")
  if (base$space$dim != 2) {
    abort_argument("null", "is a model in the plane, but `X` is in space. Give a function.")
  }
  is_poisson <- inherits(model, "ppm") && spatstat.model::is.poisson.ppm(model)
  kind <- if (is_poisson) {
    "Poisson"
  } else if (inherits(model, "kppm")) {
    "cluster"
  } else {
    "interaction"
  }
  if (!is_poisson) {
    warn(
      "conservative", "`null` is a fitted ", kind, " model. If it was fitted to `X`, it resembles ",
      "`X` more than the truth does, and the test rejects far too rarely. spatstat's ",
      "`bits.test()` allows for the fitting, and takes this package's summaries."
    )
  }
  marks <- spatstat.geom::marks(base$X)
  simulate <- function(index) {
    Y <- stats::simulate(model, nsim = 1, verbose = FALSE, drop = TRUE)
    # As under an image, a model without types takes its marks from the data's.
    if (is.null(spatstat.geom::marks(Y)) && NROW(marks) > 0) {
      donors <- sample.int(NROW(marks), spatstat.geom::npoints(Y), replace = TRUE)
      spatstat.geom::marks(Y) <- donated_marks(marks, donors)
    }
    Y
  }
  title <- paste("a fitted", kind, "model")
  list(kind = "fitted", title = title, pattern = simulate, is_poisson = is_poisson)
}

# A model that was fitted to the data fits them better than it fits any simulation. So each
# simulation gets a fit of its own. This adds `refits`, with an element for each argument of the
# summary: NULL, or a function of a pattern that gives the argument's value for it.
with_refits <- function(summary, X) {
  column <- summary$request$types$column
  refits <- argument_refits(summary$arguments, X, column)
  if (any(lengths(refits) > 0)) {
    summary$refits <- refits
  }
  summary
}

refitted_arguments <- function(summary, Y) {
  arguments <- summary$arguments
  for (k in which(lengths(summary$refits) > 0)) {
    arguments[[k]] <- summary$refits[[k]](Y)
  }
  arguments
}

argument_refits <- function(arguments, X, column) {
  lapply(arguments, function(value) argument_refit(value, X, column))
}

argument_refit <- function(value, X, column) {
  if (is_fitted_model(value)) {
    model <- if (inherits(value, "slrm")) value else spatstat.model::as.ppm(value)
    return(model_refit(model, X, column))
  }
  if (!is_intensity_list(value) || !any(vapply(value, is_fitted_model, NA))) {
    return(NULL)
  }
  parts <- list(arguments = value, refits = argument_refits(value, X, column))
  if (any(lengths(parts$refits) > 0)) function(Y) refitted_arguments(parts, Y)
}

# NULL unless the model was fitted to all of `X`, or to one of its types. One that comes from other
# data is an intensity like any other.
model_refit <- function(model, X, column) {
  fitted <- spatstat.model::response(model)
  levels <- model_levels(model)
  types <- types_if_any(X, column)
  part_of <- function(Y, type) {
    own <- if (!is.null(levels) || !is.na(type)) point_types(Y, column, "null")
    Y <- spatstat.geom::unmark(Y)
    if (!is.null(levels)) {
      spatstat.geom::marks(Y) <- factor(own, levels)
    }
    if (is.na(type)) Y else Y[own == type]
  }
  is_fitted_to <- function(type) {
    part <- part_of(X, type)
    isTRUE(all.equal(c(part$x, part$y), c(fitted$x, fitted$y), check.attributes = FALSE))
  }
  if (inherits(X, "pp3") || (!is.null(levels) && is.null(types))) {
    return(NULL)
  }
  type <- Find(is_fitted_to, c(NA, levels(types)))
  if (is.null(type)) {
    return(NULL)
  }
  refit <- if (inherits(model, "slrm")) refit_slrm else refit_ppm
  function(Y) {
    blaming(
      suppressWarnings(refit(model, part_of(Y, type))), "lambda",
      "could not be fitted anew to a simulation. Try `lambda = \"kernel\"`. The fit said: "
    )
  }
}

# `update()` runs a model's call again, and looks its names up anew. By then they may be gone or, as
# after a loop over formulas, mean something else. So these two take the formula and the covariates
# from the model itself.
refit_ppm <- function(model, Y) {
  call <- as.list(stats::getCall(model))[-1]
  call[c("Q", "trend", "data", "covariates")] <- NULL
  own <- list(
    Q = spatstat.model::quad.ppm(model),
    trend = stats::formula(model),
    covariates = model$covariates
  )
  model$call <- as.call(c(quote(ppm), own, call))

  # spatstat.model need not be attached.
  scope <- list2env(list(ppm = spatstat.model::ppm), parent = environment(stats::terms(model)))
  window <- spatstat.geom::Window(spatstat.model::response(model))
  has_same_window <- identical(spatstat.geom::Window(Y), window)
  # The random dummy points of a logistic fit cannot be kept.
  keeps_dummies <- has_same_window && !inherits(own$Q, "logiquad")
  do.call(stats::update, list(model, Y, fixdummy = keeps_dummies, envir = scope))
}

refit_slrm <- function(model, Y) {
  formula <- stats::formula(model)
  call <- as.list(stats::getCall(model))[-1]
  call[c("formula", "data")] <- NULL
  settings <- lapply(call, eval, environment(formula))
  data <- as.list(model$Data$covariates)
  data[[deparse1(formula[[2]])]] <- Y
  do.call(spatstat.model::slrm, c(list(formula, data = data), settings))
}
