# Hands a study to the core, and labels what comes back.

# A subject counts in full with this much weight. Five expected pairs are the usual rule for a count
# in a table. Summaries that weigh by the number of points take 20, which make 190 pairs.
ample_weight <- function(traits) if (is.null(traits$weight)) 20 else 5

# What the core reads of a study, at the distances `r`. `models` has one for each pair of types, or
# none for a plain comparison of the groups.
core_study <- function(study, r, models = list(), balances_groups = TRUE) {
  list(
    samples = lapply(study$samples, as.integer),
    pair_count = nrow(study$pairs),
    curves = core_image_curves(study$curves),
    doubts = lapply(doubts(study), core_yardstick),
    yardsticks = lapply(study$yardsticks, core_yardstick),
    r = r,
    ample = ample_weight(study$traits),
    are_multiples = study$traits$is_multiple,
    light_share = 0.25,
    models = models,
    balances_groups = balances_groups
  )
}

core_image_curves <- function(curves, value = curves$value) {
  c(curves[c("r", "weight", "starts", "sample", "pair")], list(value = value))
}

core_yardstick <- function(yardstick) {
  list(
    curves = core_image_curves(yardstick$curves, yardstick$value),
    movement = core_image_curves(yardstick$curves, yardstick$movement),
    has_direction = yardstick$has_direction
  )
}

# The study's distances that lie in the user's `rinterval`.
chosen_distances <- function(study, rinterval) {
  rinterval <- check_rinterval(rinterval)
  check_rows(study$r, rinterval)
  study$r[interval_rows(study$r, rinterval)]
}

# For each pair of types, what the core finds at the distances `r`.
test_pairs <- function(study, r, models, balances_groups, nsim, is_strict = FALSE) {
  bar <- simulation_progress(nrow(study$pairs), wants_progress())
  on.exit(bar$close())
  described <- core_study(study, r, models, balances_groups)
  run_core(
    core_compare,
    described,
    is_strict,
    describe_runs(new_seed(), nsim),
    progress = bar$update
  )
}

# A result with the attributes by which it is printed and plotted.
as_study_result <- function(table, class, study, r, ...) {
  result <- structure(with_format(table), class = c(class, "data.frame"), ..., rinterval = range(r))
  attributes(result)[names(study$labels)] <- study$labels
  result
}

# For each pair of types, group and distance: the number of `subjects`, their `mean`, its
# `standard_error`, and the subjects' `credit`, to which each with ample weight adds 1.
group_means <- function(study, ...) {
  means <- run_core(core_group_means, core_study(study, study$r, ...))
  groups <- levels(study$samples$group)
  per_pair <- length(groups) * length(study$r)
  list2DF(list(
    i = repeat_each(study$pairs$i, per_pair),
    j = repeat_each(study$pairs$j, per_pair),
    group = rep(repeat_each(factor(groups, groups), length(study$r)), nrow(study$pairs)),
    r = rep_len(study$r, length(means$mean)),
    subjects = as.integer(means$count),
    mean = means$mean,
    standard_error = means$standard_error,
    credit = means$credit
  ))
}
