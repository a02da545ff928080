# Ranks the data's curve among simulated ones.

rank_fv <- function(observed, simulated, rinterval, test, band = NULL) {
  r <- fv_distances(observed)
  statistic <- list(kind = test$statistic)
  if (test$statistic == "dclf") {
    statistic <- list(kind = "dclf", weights = integration_weights(r), reference = NULL)
  }
  rows <- interval_rows(r, rinterval)
  outcome <- rank_curves(
    fv_values(observed),
    simulated,
    statistic,
    rows,
    test$alternative,
    band,
    test$studentise
  )
  if (test$studentise && any(outcome$spread > 0)) {
    outcome$rows <- outcome$rows[outcome$spread > 0]
  } else if (test$statistic %in% c("dclf", "mad")) {
    warn_if_noise_decides(observed, outcome$spread)
  }
  outcome
}

# The LCF and g are ratios, whose noise has no bound as the pairs get few. At 100 points its peak is
# about 8 times its median over the default distances, and 2.4 times over their upper 80%.
warn_if_noise_decides <- function(observed, spread) {
  peaks_early <- which.max(spread) <= length(spread) / 2
  if (
    isTRUE(
      result_traits(observed)$is_noisy && peaks_early && max(spread) > 4 * stats::median(spread)
    )
  ) {
    warn(
      "noise", "The curves are far noisier at the smallest distances than at the others, so that ",
      "noise decides this test, and it has little power. Leave out `studentise = FALSE`, or ",
      "give an `rinterval` that starts later."
    )
  }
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
  band = NULL,
  studentise = FALSE
) {
  test <- list(
    rows = rows,
    statistic = statistic,
    studentise = studentise,
    alternative = alternative,
    band = band
  )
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

# The positions of the distances `r` in an interval, or of the one nearest to a single distance.
interval_rows <- function(r, rinterval) {
  # An end given as 0.3 should include the distance computed as 3 * 0.1.
  slack <- 1e-9 * max(r)
  if (max(rinterval) < r[1] - slack || min(rinterval) > max(r) + slack) {
    return(integer())
  }
  if (length(rinterval) == 1) {
    which.min(abs(r - rinterval))
  } else {
    which(r >= rinterval[1] - slack & r <= rinterval[2] + slack)
  }
}
