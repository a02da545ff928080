#' Monte Carlo test of a summary
#'
#' Compares the data's curve with those of patterns simulated under a null model. The p-value is
#' \deqn{(1 + \textrm{simulations at least as extreme as the data}) / (1 + \textrm{nsim}).}
#'
#' `statistic` says what is extreme:
#' * `"erl"`, the extreme rank length, ranks the curves at each distance and compares their most
#'   extreme ranks. It weighs all distances alike, however the variance changes, and is the test
#'   that [mc_envelope()] draws.
#' * `"dclf"` is the integrated squared deviation from the mean of all curves, and `"mad"` the
#'   largest deviation. Both are studentised, so that the distances where the curves are mostly
#'   noise do not decide them.
#' * `"pointwise"` is the deviation at one distance, which must be chosen before seeing the data.
#'
#' Distances at which any curve is undefined are left out for all curves. A simulation that has no
#' curve at all, for lack of points, is left out with a warning.
#'
#' @inheritSection mc_envelope Null models
#' @inheritSection mc_envelope The independence of two types
#' @inheritSection mc_envelope A window that was guessed
#' @inheritParams mc_envelope
#' @param statistic `"erl"`, `"dclf"`, `"mad"` or `"pointwise"`.
#' @param rinterval The range of distances to use: by default, all. For `"pointwise"`, one distance;
#'   if `r` is given too, or `fun` is not one of this package's, the nearest on the grid is used.
#' @param alternative `"two.sided"`, or `"greater"` or `"less"` to count only departures above or
#'   below the other curves.
#' @param studentise For `"dclf"` and `"mad"`, whether to divide the deviations at each distance by
#'   the standard deviation of all curves there. A distance where that is 0 is left out.
#' @return An `htest`, whose title says what was simulated. Its element `r` holds the distances that
#'   were used.
#' @inherit mc_envelope references
#' @examples
#' set.seed(1)
#' mc_test(redwood, nsim = 199)
#' mc_test(cells, nn_distribution, statistic = "mad", alternative = "less")
#' mc_test(cells, statistic = "dclf", nsim = 199)
#' mc_test(bei, ripley_l, lambda = "kernel", sigma = 100, rmax = 50, nsim = 39)
#' mc_test(amacrine, lcf_cross, nsim = 199, rinterval = c(0.02, 0.2))
#' @export
mc_test <- function(
  X,
  fun = lcf,
  ...,
  nsim = NULL,
  null = NULL,
  statistic = "erl",
  rinterval = NULL,
  alternative = "two.sided",
  studentise = TRUE
) {
  name <- pattern_name(substitute(X))
  fun <- check_function(fun, "fun", parent.frame())
  refuse_envelope_arguments(list(...), fun)
  test <- describe_test(statistic, alternative, studentise)
  rinterval <- check_rinterval(rinterval, test$statistic)
  nsim <- simulation_count(nsim, null)
  summary <- prepare_simulated(fun, X, list(...))
  # A pointwise test needs one distance, unless the user has chosen them.
  chose_distances <- any(c("r", "breaks") %in% ...names())
  if (test$statistic == "pointwise" && !is.null(summary$request) && !chose_distances) {
    # The warnings of the request have been given.
    summary$arguments$r <- rinterval
    summary$request <- suppressWarnings(request_of(fun, X, summary$arguments))
  }
  run <- run_summary(X, summary, null, nsim, rinterval)
  outcome <- rank_fv(run$observed, run$simulated, rinterval, test)
  r <- fv_distances(run$observed)
  distances <- runs_text(r, seq_along(r) %in% outcome$rows)
  new_htest(
    outcome,
    test_title(test),
    run$model,
    ncol(run$simulated),
    r = r[outcome$rows],
    name = paste0(name, "; ", summary_name(run$observed), " at r in ", distances),
    alternative = test$alternative
  )
}

#' @export
print.mc_test <- function(x, ...) {
  print(structure(upgrade_result(x), class = "htest"), ...)
  invisible(x)
}

statistic_table <- list(
  erl = c("extreme rank" = "Extreme rank length test"),
  dclf = c(u = "Diggle-Cressie-Loosmore-Ford test"),
  mad = c(mad = "Maximum absolute deviation test"),
  pointwise = c(deviation = "Pointwise deviation test")
)

# Ranks and a single distance are the same in any scale, so only two statistics can be studentised.
describe_test <- function(statistic, alternative, studentise) {
  statistic <- check_choice(statistic, "statistic", names(statistic_table))
  has_scale <- statistic %in% c("dclf", "mad")
  list(
    statistic = statistic,
    alternative = check_choice(alternative, "alternative", c("two.sided", "less", "greater")),
    studentise = check_flag(studentise, "studentise") && has_scale
  )
}

test_title <- function(test) {
  title <- statistic_table[[test$statistic]]
  if (test$studentise) {
    title[] <- paste("Studentised", sub("^Max", "max", title))
  }
  title
}

# Two ends, or for a pointwise test one distance.
check_rinterval <- function(rinterval, statistic = "erl") {
  if (statistic == "pointwise") {
    return(check_number(if (is.numeric(rinterval)) unique(rinterval), "rinterval", min = 0))
  }
  rinterval <- rinterval %||% c(0, Inf)
  if (!is.numeric(rinterval) || length(rinterval) != 2 || !isTRUE(rinterval[1] <= rinterval[2])) {
    abort_argument("rinterval", "must be two distances, the smaller first.")
  }
  as.double(rinterval)
}

check_rows <- function(r, rinterval) {
  if (length(interval_rows(r, rinterval)) == 0) {
    abort_argument(
      "rinterval", "holds none of the summary's distances, which cover ", interval_text(range(r)),
      ". Change it, or give `r` or `rmax`."
    )
  }
  # An end that is rounded may lie a little beyond the last distance.
  warn_if_beyond(rinterval, r, slack = 0.01)
}

warn_if_beyond <- function(ends, r, slack) {
  if (any(is.finite(ends) & ends > (1 + slack) * max(r))) {
    warn(
      "range", "`rinterval` reaches beyond the summary's distances, and is tested only up to ",
      signif(max(r), 4), ". Shorten it, or give the summary a larger `rmax`."
    )
  }
}

# The data's `fv`, the simulated curves, and the null model.
run_summary <- function(X, summary, null, nsim, rinterval = c(0, Inf)) {
  check_pattern(X)
  # Shuffled labels stay on the data's points, so an empty part of the window cannot mislead them.
  if (identical(null, "labels")) {
    X <- confirmed_pattern(X)
    summary$request <- if (!is.null(summary$request)) replace(summary$request, "X", list(X))
  }
  # Only its curve tells what a user's function is.
  if (is.null(summary$request)) {
    summary <- observe(summary, X)
  }
  plan <- plan_simulations(X, list(summary), null, nsim)
  summary <- if (is.null(summary$observed)) observe(summary, X) else summary
  plan$summaries[[1]]$observed <- summary$observed
  check_idle_arguments(summary, X)
  observed <- summary$observed
  check_rows(fv_distances(observed), rinterval)
  check_limit("values", nsim * nrow(observed))
  simulated <- simulate_curves(plan)[[1]]
  # Only its curves tell whether a user's function looks at the types. With fewer than ten
  # simulations they could be equal by chance.
  if (keeps_places(plan$model) && is.null(summary$request) && nsim >= 10) {
    if (identical(c(simulated), rep(fv_values(observed), ncol(simulated)))) {
      abort_ignored_labels()
    }
  }
  if (!is.null(plan$summaries[[1]]$refits)) {
    plan$model$title <- paste0(plan$model$title, ", with `lambda` fitted anew to each simulation")
  }
  list(observed = observed, simulated = simulated, model = plan$model)
}

# `title` is the test's name, itself named by the statistic's.
new_htest <- function(outcome, title, model, nsim, name, ...) {
  test <- structure(
    list(
      statistic = stats::setNames(outcome$statistic, names(title)),
      parameter = c(nsim = nsim),
      p.value = outcome$p_value,
      method = paste(title, "of", model$title),
      data.name = name,
      ...
    ),
    class = c("mc_test", "htest")
  )
  with_format(test)
}
