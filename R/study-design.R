# Checks that a study's groups and subjects can answer the question.

check_design <- function(study, nsim) {
  samples <- study$samples
  if (nlevels(samples$group) < 2) {
    abort_argument(
      "group", "has only the value ", quoted(levels(samples$group)), ". Give two or more groups."
    )
  }
  repeated <- unique(samples$subject[duplicated(samples$subject)])
  if (length(repeated) > 0) {
    inform(
      "paired", "Subjects that are in several groups are compared with themselves: ",
      quoted(repeated, 3),
      ". If their numbers only restart in each group, give them distinct names."
    )
  }
  warn_if_too_small(samples, nsim)
}

warn_if_too_small <- function(samples, nsim) {
  sizes <- tabulate(samples$group)
  if (min(sizes) < 2) {
    warn(
      "small_groups", "Nothing can be tested, since a group has only one subject: ",
      quoted(levels(samples$group)[sizes < 2], 5), ". Leave it out, or merge it with another. For ",
      "a measurement, use `test_outcome()`."
    )
  } else if (smallest_p_value(samples) > 0.05) {
    warn(
      "small_groups", "With groups of ", paste(sizes, collapse = " and "), " subjects, no p-value ",
      "can be below about ", signif(smallest_p_value(samples), 2), ", whatever the data. Reaching ",
      "5% takes 4 subjects in each of two groups, or 6 that are seen in both."
    )
  } else {
    warn_if_few_resamples(nsim)
  }
}

warn_if_few_resamples <- function(nsim) {
  if (nsim < 19) {
    warn("small_nsim", "With this `nsim` no p-value can reach 5%. Use 999 or more.")
  }
}

# The share of all permutations that merely rename the groups, and so tie with the data.
smallest_p_value <- function(samples) {
  memberships <- split(as.integer(samples$group), samples$subject, drop = TRUE)
  sizes <- lengths(memberships)
  log_orders <- function(values) sum(lfactorial(tabulate(match(values, unique(values)))))
  log_permutations <- log_orders(sizes) - log_orders(memberships) + sum(lfactorial(sizes))
  # Groups can be renamed if their subjects are as many, and as often seen.
  profiles <- lapply(split(unname(sizes[as.character(samples$subject)]), samples$group), tabulate)
  signif(exp(log_orders(profiles) - log_permutations), 9)
}
