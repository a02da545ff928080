# Ranks the data's curve among simulated ones.

rank_fv <- function(observed, simulated, rinterval, test, band = NULL) {
  r <- fv_distances(observed)
  statistic <- list(kind = test$statistic)
  if (test$statistic == "dclf") {
    statistic <- list(kind = "dclf", weights = integration_weights(r), reference = NULL)
  }
  rows <- interval_rows(r, rinterval)
  rank_curves(fv_values(observed), simulated, statistic, rows, test$alternative, band)
}

# Each distance stands for half the step on either side, and an end for its one step.
integration_weights <- function(r) {
  if (length(r) == 1) {
    return(1)
  }
  steps <- as.double(diff(r))
  (c(steps[1], steps) + c(steps, steps[length(steps)])) / 2
}

global_band <- function(alpha) list(kind = "global", alpha = alpha)

pointwise_band <- function(rank) list(kind = "pointwise", rank = rank)

# The `statistic` and `p_value` of a test at those `rows` where all curves are defined, and the `lo`
# and `hi` of a `band`, which are NA at the others.
rank_curves <- function(
  observed,
  simulated,
  statistic,
  rows = seq_along(observed),
  alternative = "two.sided",
  band = NULL
) {
  test <- list(rows = rows, statistic = statistic, alternative = alternative, band = band)
  outcome <- run_core(core_rank, observed, simulated, test)
  if (is.null(outcome)) {
    abort(
      "undefined", "There is no distance at which the curves of `X` and of all simulations are ",
      "defined. Check that the patterns have enough points, and that the distances suit the window."
    )
  }
  for (side in names(outcome$band)) {
    limits <- rep(NA_real_, length(observed))
    limits[outcome$rows] <- outcome$band[[side]]
    outcome$band[[side]] <- limits
  }
  outcome
}
