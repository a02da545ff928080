# The Cox, linear and logistic models of an outcome.
#
# An outcome has:
#   kind        "survival", "number" or "binary"
#   name        the left side of its formula, with the `answer` that counts as a yes
#   labels      the terms on the right
#   values      for each sample: a matrix of times and events, a number, or 0 or 1
#   covariates  their model matrix, and `strata`: NULL, or each sample's in a Cox model
#   is_known    whether each sample has all of these

describe_outcome <- function(formula, study) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    abort_argument("formula", "must have the outcome on its left, as in `Surv(time, event) ~ age`.")
  }
  # A name that is no column may be a constant of the user's, such as a cut-off.
  is_constant <- function(name) {
    value <- get0(name, environment(formula))
    is.atomic(value) && length(value) > 0 && length(value) < nrow(study$samples) / 2
  }
  names <- all.vars(formula)
  names <- names[names %in% names(study$covariates) | !vapply(names, is_constant, NA)]
  data <- sample_columns(study, names, "formula")
  environment(formula) <- survival_scope(formula)
  left <- blaming(eval(formula[[2]], data, environment(formula)), "formula", "has no outcome: ")
  outcome <- outcome_values(left, nrow(data))
  outcome$name <- paste(c(deparse1(formula[[2]]), outcome$answer), collapse = " = ")
  outcome$labels <- labels(stats::terms(formula))
  outcome$covariates <- covariate_matrix(check_terms(formula, outcome$kind), data, "formula")
  outcome$strata <- cox_strata(formula, data)
  outcome$is_known <- rowSums(is.na(cbind(outcome$values, outcome$covariates, outcome$strata))) == 0
  mention_incomplete(study, outcome$is_known, "formula")
  outcome
}

# The survival package need not be attached.
survival_scope <- function(formula) {
  if (!any(c("Surv", "strata") %in% all.names(formula))) {
    return(environment(formula))
  }
  if (!requireNamespace("survival", quietly = TRUE)) {
    abort_argument("formula", "has a survival time, which needs the survival package. Install it.")
  }
  list2env(list(Surv = survival::Surv, strata = survival::strata), parent = environment(formula))
}

outcome_values <- function(values, count) {
  if (NROW(values) != count) {
    abort_outcome("does not have one value for each subject. Name a column.")
  }
  if (inherits(values, "Surv")) {
    return(survival_outcome(values))
  }
  distinct <- if (is.null(dim(values))) sort(unique(values))
  if (length(distinct) == 1) {
    abort_outcome("is the same for every subject. Check the column.")
  }
  if (length(distinct) == 2) {
    answer <- if (!is.logical(values)) quoted(distinct[2])
    return(list(kind = "binary", values = match(values, distinct) - 1, answer = answer))
  }
  if (!is.numeric(distinct) || any(is.infinite(distinct))) {
    abort_outcome(
      "is no finite number, `Surv()` or choice between two values. For more than two groups, use ",
      "`compare_groups()`."
    )
  }
  list(kind = "number", values = as.double(values))
}

survival_outcome <- function(times) {
  if (!attr(times, "type") %in% c("right", "counting")) {
    abort_outcome("a Cox model cannot take. Give `Surv(time, event)`, with an event of 0 or 1.")
  }
  list(kind = "survival", values = matrix(unclass(times), nrow(times)))
}

abort_outcome <- function(...) abort_argument("formula", "has an outcome that ", ...)

check_terms <- function(formula, kind) {
  unfit <- "^(offset|cluster|frailty([.].*)?|pspline|ridge|tt|[|]{1,2})$"
  called <- called_names(formula[[3]])
  found <- called[grepl(unfit, called) | (called == "strata" & kind != "survival")]
  if (length(found) > 0) {
    abort_argument(
      "formula", "has ", quoted(found[1]), ", which the test cannot allow for. Give plain ",
      "covariates, or fit your model to `subject_values()`."
    )
  }
  formula
}

# The functions that an `expression` calls, without their packages.
called_names <- function(expression) {
  if (!is.call(expression)) {
    return(character())
  }
  own <- sub("^.*::", "", deparse1(expression[[1]]))
  c(own, unlist(lapply(as.list(expression)[-1], called_names)))
}

cox_strata <- function(formula, data) {
  variables <- as.list(attr(stats::terms(formula), "variables"))[-1]
  is_strata <- function(term) is.call(term) && called_names(term)[1] == "strata"
  parts <- lapply(Filter(is_strata, variables), eval, data, environment(formula))
  if (length(parts) > 0) as.integer(interaction(parts))
}

# For one pair of types, whose samples have these `values` and `abundances`: its `status`, its
# number of `subjects`, the `effect` with its interval, and the `model` that the core tests.
fit_pair <- function(outcome, values, abundances) {
  covariates <- cbind(outcome$covariates, abundances)
  rows <- which(outcome$is_known & !is.na(values) & rowSums(is.na(covariates)) == 0)
  residuals <- rep(NA_real_, length(values))
  result <- list(subjects = length(rows), effect = NA_real_, lower = NA_real_, upper = NA_real_)
  result$status <- sample_status(outcome, rows)
  if (result$status == "ok") {
    columns <- independent_columns(covariates[rows, , drop = FALSE])
    without <- fit_outcome(outcome, rows, columns)
    result$status <- fit_status(without, length(rows) - ncol(columns))
  }
  if (result$status == "ok") {
    residuals[rows] <- without$residuals
    result[c("effect", "lower", "upper")] <- as.list(last_effect(
      outcome,
      rows,
      columns,
      values[rows]
    ))
  }
  c(result, list(model = core_model(cbind(covariates, type_shares(abundances)), residuals)))
}

# A risk may follow a type's share itself, which its logarithm fits badly. What is left over would
# go with the colocation, so the test allows for both.
type_shares <- function(abundances) {
  if (is.null(abundances)) {
    return(NULL)
  }
  # A table that has lost its images' totals has only the numbers.
  totals <- if (ncol(abundances) > 2) abundances[, 3] else 0
  exp(abundances[, 1:2, drop = FALSE] - totals)
}

# With fewer events, or fewer of either answer, the test would rest on a handful of subjects.
fewest_events <- 5

sample_status <- function(outcome, rows) {
  events <- switch(
    outcome$kind,
    survival = sum(outcome$values[rows, ncol(outcome$values)]),
    binary = min(sum(outcome$values[rows]), sum(1 - outcome$values[rows])),
    number = Inf
  )
  if (length(rows) < 8) {
    "too few subjects"
  } else if (events < fewest_events) {
    "too few events"
  } else {
    "ok"
  }
}

fit_status <- function(fit, freedom) {
  if (freedom < 6) {
    "too few subjects"
  } else if (!isTRUE(fit$leaves_something) || !all(is.finite(fit$residuals))) {
    # A Cox model that orders a few subjects' deaths perfectly can overflow.
    "no fit"
  } else {
    "ok"
  }
}

# Those that follow neither from the earlier ones nor from an intercept.
independent_columns <- function(columns) {
  decomposition <- qr(cbind(1, columns))
  columns[, sort(decomposition$pivot[seq_len(decomposition$rank)])[-1] - 1, drop = FALSE]
}

# The coefficient of the standardised `values` beside the `columns`, and the ends of its interval.
last_effect <- function(outcome, rows, columns, values) {
  fit <- if (stats::sd(values) > 0) fit_outcome(outcome, rows, cbind(columns, scale(values)))
  if (is.null(fit) || is.na(fit$last)) {
    return(rep(NA_real_, 3))
  }
  fit$last + c(0, -1, 1) * stats::qt(0.975, fit$freedom) * fit$error
}

# The `residuals` of the model with these `columns`, and whether it `leaves_something` to explain.
# Also the `last` coefficient, its standard `error` and the `freedom` of that. NULL if the fit
# fails. A coefficient that runs off to infinity, as for a stage without deaths, does no harm to the
# others.
fit_outcome <- function(outcome, rows, columns) {
  fitter <- if (outcome$kind == "survival") fit_cox else fit_glm
  tryCatch(suppressWarnings(fitter(outcome, rows, columns)), error = function(error) NULL)
}

# A result keeps its times as a plain matrix, so that it opens without the survival package.
survival_times <- function(values, rows) {
  do.call(survival::Surv, lapply(seq_len(ncol(values)), function(column) values[rows, column]))
}

fit_cox <- function(outcome, rows, columns) {
  data <- list(times = survival_times(outcome$values, rows), columns = columns)
  data$stratum <- outcome$strata[rows]
  terms <- c("1", if (ncol(columns) > 0) "columns", if (!is.null(data$stratum)) "strata(stratum)")
  scope <- list2env(list(strata = survival::strata), parent = baseenv())
  fit <- survival::coxph(stats::reformulate(terms, "times", env = scope), data)
  last <- ncol(columns)
  list(
    residuals = fit$residuals,
    leaves_something = sum(fit$residuals^2) > 0.1,
    last = unname(fit$coefficients[last]),
    error = if (last > 0) sqrt(fit$var[last, last]),
    freedom = Inf
  )
}

fit_glm <- function(outcome, rows, columns) {
  is_binary <- outcome$kind == "binary"
  data <- list(y = outcome$values[rows], columns = cbind(1, columns))
  fit <- stats::glm(y ~ 0 + columns, if (is_binary) stats::binomial() else stats::gaussian(), data)
  residuals <- data$y - stats::fitted(fit)
  last <- ncol(data$columns)
  list(
    residuals = residuals,
    leaves_something = sum(residuals^2) > if (is_binary) 0.1 else 1e-14 * stats::var(data$y),
    last = unname(stats::coef(fit)[last]),
    error = sqrt(stats::vcov(fit)[last, last]),
    freedom = if (is_binary) Inf else fit$df.residual
  )
}
