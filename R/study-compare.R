#' Compare groups of subjects
#'
#' Tests whether groups have the same mean curve, for each type or pair of types in a cohort's
#' table. Each subject counts once, however many images it has.
#'
#' A subject's images are pooled by the table's `weight`, and the subject is left out at distances
#' where its weights sum to less than 5. At each distance the groups are compared by Welch's t or,
#' for more than two, Welch's F. The statistic is the mean of \eqn{t^2} or F over the distances. A
#' distance is used only if every group has at least two subjects there, and at least half as many
#' as at its fullest distance.
#'
#' The p-value is the largest of three. One comes from permuting the subjects, which alone rejects
#' too often when a type is rarer, and so noisier, in one group. The others come from a wild
#' bootstrap, which gives a random sign to each subject's departure from its group's mean, or from
#' the common mean.
#'
#' A subject that is in several groups, as before and after a treatment, is compared with itself.
#' The statistic then allows for the correlation (Brunner, Dette and Munk 1997), and is the squared
#' paired t if all subjects are in both of two groups. Other subjects may be in one group only.
#'
#' @section Which summary:
#' Use [colocation()] to ask whether types are more together in one group, and [lcf_relative()]
#' whether they gather at another scale. Summaries that measure against the window, such as
#' [lcf_cross()], also differ between groups whose tissue has another architecture, and between
#' those with other numbers of points.
#'
#' @param x A result of [summarise_patterns()] or, for `plot()`, of `compare_groups()`.
#' @param group,subject Each image's group and subject: the name of a column that [as_patterns()]
#'   kept or that you added to `x`, or a value for each image, in their order or named. Without
#'   `subject`, each image is one.
#' @param ... For `plot()`, graphical arguments.
#' @param rinterval The range of distances to use: by default, all.
#' @param nsim The number of permutations, and of sets of signs. No p-value is below
#'   `1 / (nsim + 1)`, so raise it for hundreds of pairs of types: a single true finding could not
#'   otherwise survive the adjustment.
#' @param i,j For `plot()`, a pair of types. Its group means are drawn, with pointwise 95%
#'   confidence bands. Without them, a heat map shows the differences of all pairs.
#' @param alpha For `plot()`, the adjusted p-value up to which a pair is marked.
#' @return A data frame with a row for each pair of types `i` and `j`:
#' * `subjects`: how many have a value.
#' * `difference`: the mean value in the second group less that in the first. For more groups, the
#'   largest mean less the smallest.
#' * `p_value`, and `p_adjusted` for the false discovery rate, by Benjamini and Hochberg's method.
#' * `status`: `"ok"`, `"too few subjects"` or `"no variation"`.
#'
#' Its attribute `subjects` has a `value` for each `subject`, `group` and pair, with the subject's
#' columns, ready for `lm()` or `coxph()`. The value is the mean of the subject's curve over the
#' distances that at least half of them have. If it lacks some, its mean departure from the others
#' is taken over the rest. The attribute `means` has the groups' mean curves.
#' @references Brunner, E., Dette, H. and Munk, A. (1997). Box-type approximations in nonparametric
#'   factorial designs. *Journal of the American Statistical Association* 92, 1494-1502.
#' @examples
#' set.seed(1)
#' stained <- flu[flu$stain == "M2-HA", ]
#' curves <- summarise_patterns(stained$pattern, colocation, rmax = 200)
#' comparison <- compare_groups(curves, stained$virustype)
#' comparison
#' plot(comparison)
#' plot(comparison, "M2", "HA")
#' @export
compare_groups <- function(x, group, subject = NULL, ..., rinterval = NULL, nsim = 9999) {
  check_dots(list(...), cures = comparison_cures)
  if (missing(group)) {
    abort_argument("group", "is needed. Name a column, or give a value for each image.")
  }
  rinterval <- check_rinterval(rinterval)
  nsim <- check_nsim(nsim)
  study <- describe_study(x, group, subject)
  check_rows(study$r, rinterval)
  warn_if_mixed(x)
  check_design(study, has_subjects = !is.null(subject), nsim)
  r <- study$r[interval_rows(study$r, rinterval)]

  bar <- simulation_progress(nrow(study$pairs), wants_progress())
  on.exit(bar$close())
  runs <- describe_runs(new_seed(), nsim)
  outcomes <- run_core(core_compare_groups, core_study(study, r), runs, progress = bar$update)
  structure(
    comparison_table(outcomes, study),
    class = c("group_comparison", "data.frame"),
    subjects = subjects_table(outcomes, study),
    means = group_means(study),
    rinterval = range(r),
    summary = attr(x, "summary"),
    traits = kept_traits(declared_traits(x), result_name(x)),
    units = attr(x, "units")
  )
}

comparison_table <- function(outcomes, study) {
  could_reject <- smallest_p_value(study$samples) <= 0.05
  status <- vapply(outcomes, pair_status, "", study$samples, could_reject)
  p_value <- ifelse(status == "ok", vapply(outcomes, `[[`, 0, "p_value"), NA_real_)
  subject_count <- function(outcome) {
    length(unique(study$samples$subject[union(outcome$samples, which(!is.na(outcome$averages)))]))
  }
  data.frame(
    study$pairs,
    subjects = vapply(outcomes, subject_count, 0L),
    difference = vapply(outcomes, group_difference, 0, study$samples$group),
    p_value = p_value,
    p_adjusted = stats::p.adjust(p_value, "BH"),
    status = status
  )
}

# A pair whose few subjects cannot reach 5% would only weaken the others in the adjustment. If the
# whole study cannot, a warning has said so, and its p-values are given.
pair_status <- function(outcome, samples, could_reject) {
  tested <- samples[outcome$samples, ]
  if (nrow(tested) == 0 || (could_reject && smallest_p_value(tested) > 0.05)) {
    return("too few subjects")
  }
  if (is.na(outcome$p_value)) "no variation" else "ok"
}

group_difference <- function(outcome, group) {
  means <- vapply(split(outcome$averages, group), mean, 0, na.rm = TRUE, USE.NAMES = FALSE)
  if (anyNA(means)) NA_real_ else diff(if (length(means) == 2) means else range(means))
}

subjects_table <- function(outcomes, study) {
  count <- nrow(study$samples)
  own <- c(
    lapply(study$samples, rep, nrow(study$pairs)), lapply(study$pairs, repeat_each, count),
    list(value = unlist(lapply(outcomes, `[[`, "averages")))
  )
  covariates <- study$covariates
  for (name in intersect(names(covariates), c("subject", "group"))) {
    if (identical(as.character(covariates[[name]]), as.character(study$samples[[name]]))) {
      covariates[[name]] <- NULL
    }
  }
  columns <- c(own, lapply(covariates, rep, nrow(study$pairs)))
  list2DF(stats::setNames(columns, make.unique(names(columns))))
}

#' @export
`[.group_comparison` <- function(x, ...) with_attributes_of(NextMethod(), x)

#' @export
print.group_comparison <- function(x, ...) {
  cat(difference_title(x), "\n", sep = "")
  NextMethod()
  invisible(x)
}

difference_title <- function(comparison) {
  groups <- levels(attr(comparison, "means")$group)
  contrast <- if (length(groups) == 2) {
    paste(quoted(groups[2]), "less", quoted(groups[1]))
  } else {
    paste("the range of", length(groups), "groups")
  }
  range <- interval_text(attr(comparison, "rinterval"))
  paste0("Mean ", result_traits(comparison)$title, " at r in ", range, ": ", contrast)
}
