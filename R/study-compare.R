#' Compare groups of subjects
#'
#' Tests whether groups have the same mean curve, for each type or pair of types in a cohort's
#' table. Each subject counts once, however many images it has.
#'
#' First, each subject gets one curve: the mean of its images' curves, weighted by the table's
#' `weight`. Then the groups are compared at each distance, by Welch's t for two groups and Welch's
#' F for more. The test statistic is the mean of \eqn{t^2} or F over the distances.
#'
#' Its p-value is found in up to four ways, and the largest is reported, since each can be too small
#' in some studies.
#'
#' * The subjects are permuted among the groups. Alone, this rejects too often when a type is rarer,
#'   and so noisier, in one group.
#' * Each subject's departure from its group's mean gets a random sign. This is a wild bootstrap,
#'   which lets each subject keep its own noise.
#' * The same is done with the departures from the mean of all subjects.
#' * If a small group is compared with a larger one, t is allowed only the degrees of freedom of the
#'   small group. Three or five subjects may lie close together by luck, and would then seem more
#'   certain than they are.
#'
#' So a group of three has little power. A third group that small also weakens the comparison of the
#' other two.
#'
#' A subject may be in several groups, as before and after a treatment. It is then compared with
#' itself, by the ANOVA-type statistic for repeated measures (Brunner, Domhof and Langer 2002). If
#' all subjects are in both of two groups, that is the square of the paired t. Paired and unpaired
#' subjects may be mixed.
#'
#' @section Subjects with few cells:
#' A value that rests on few pairs of cells is noisy, so it counts for less. For a colocation, a
#' subject counts in full at a distance where at least 5 pairs are expected. With 2 expected pairs
#' it counts two fifths. For types that avoid each other the threshold is higher, since their pairs
#' are rarer than expected. Other summaries apply the threshold of 5 to the table's `weight`.
#'
#' That alone would bias the comparison. In tissue, the subjects with the fewest cells of a type
#' have its highest colocation. A group with fewer cells would lose more of those subjects, and so
#' look lower. To prevent that, the threshold is raised in the other groups until every group has
#' lost the same share.
#'
#' A distance is skipped if the subjects together count for less than half as much there as at the
#' best distance. It is also skipped if some group counts for less than two subjects.
#'
#' @section Covariates and abundance:
#' `covariates` compares subjects who are alike in, say, age and stage. The part of the curves that
#' the covariates explain is removed by regression, and so is the part of the grouping. The test
#' asks whether the two remainders are related. Numbers enter linearly, and text as factors.
#' Subjects with a missing value are left out, with a warning.
#'
#' `abundance` changes the question.
#'
#' * With `abundance = FALSE`, you ask whether the *arrangement* of the cells differs. If the
#'   staining merely missed some cells at random in one group, that is no finding.
#' * With `abundance = TRUE`, you ask whether subjects *with equally many cells* of the two types
#'   differ. Use it if a type is truly commoner in one group, since a common type cannot gather as
#'   tightly as a rare one. Do not use it if cells were only missed. Those subjects would be
#'   compared with others that truly have fewer cells, which gives a false difference.
#'
#' @section Findings that mirror another:
#' All pairs of types share out the same close pairs of cells. So when one type gathers and takes
#' more of them, the colocation of all others falls, and those falls can be significant too. `centre
#' = TRUE` divides each subject's values by their median over all pairs of types, at each distance.
#' That removes the common fall, as long as most pairs are unchanged. It needs a table of all types.
#' For an LCF the median is subtracted.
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
#' @param covariates The names of columns to allow for, such as `c("age", "stage")`. Each must have
#'   one value for each subject, or in a paired design for each subject in each group.
#' @param abundance Whether to allow for the logarithms of each subject's numbers of cells: of the
#'   two types, and of all types.
#' @param centre Whether to take out what all pairs of types have in common.
#' @param i,j For `plot()`, a pair of types. Its group means are drawn with pointwise 95% confidence
#'   bands, and are not adjusted for covariates. Without `i` and `j`, a heat map shows the
#'   differences of all pairs. Findings get large squares, and the others small ones.
#' @param alpha For `plot()`, the adjusted p-value up to which a pair is marked.
#' @return A data frame with a row for each pair of types `i` and `j`:
#' * `subjects`: how many have a value.
#' * `difference`: the mean value in the second group less that in the first, given any covariates.
#'   For more groups, the largest mean less the smallest.
#' * `p_value`, and `p_adjusted` for the false discovery rate, by Benjamini and Hochberg's method.
#' * `status`: `"ok"`, `"too few subjects"`, `"no variation"`, or `"confounded"` if the covariates
#'   alone tell the groups apart.
#' * `abundance_i`, `abundance_j`: the cells of each type per image in the second group, as a
#'   multiple of those in the first. For more groups, the most over the fewest.
#' * `left_out`: how many subjects have no value, or lack a covariate. `left_out_gap` is their share
#'   of the second group less that of the first.
#'
#' Its attribute `subjects` has what [subject_values()] gives, for each `subject` and `group`. The
#' attribute `means` has the groups' mean curves.
#' @references Brunner, E., Domhof, S. and Langer, F. (2002). *Nonparametric Analysis of
#'   Longitudinal Data in Factorial Experiments*. Wiley.
#' @examples
#' set.seed(1)
#' stained <- flu[flu$stain == "M2-HA", ]
#' curves <- summarise_patterns(stained$pattern, colocation, rmax = 200)
#' comparison <- compare_groups(curves, stained$virustype)
#' comparison
#' plot(comparison)
#' plot(comparison, "M2", "HA")
#' @export
compare_groups <- function(
  x,
  group,
  subject = NULL,
  ...,
  rinterval = NULL,
  nsim = 9999,
  covariates = NULL,
  abundance = FALSE,
  centre = FALSE
) {
  check_dots(list(...), cures = comparison_cures)
  if (missing(group)) {
    abort_argument("group", "is needed. Name a column, or give a value for each image.")
  }
  nsim <- check_nsim(nsim)
  abundance <- check_flag(abundance, "abundance")
  study <- with_centring(describe_study(x, group, subject), centre)
  r <- chosen_distances(study, rinterval)
  warn_if_mixed(x)
  check_design(study, has_subjects = !is.null(subject), nsim)
  values <- sample_values(study, r)
  models <- group_models(study, values, covariates, abundance)
  outcomes <- test_pairs(
    study,
    r,
    unname(lapply(models, do.call, what = core_model)),
    !abundance,
    nsim
  )
  as_study_result(
    comparison_table(outcomes, study, values, models),
    "group_comparison",
    x,
    r,
    subjects = values_table(
      study,
      c("subject", "group"),
      values["value"],
      values[c("weight", "n_i", "n_j")]
    ),
    means = group_means(study),
    group_name = column_name(group),
    adjusted = c(covariates, if (abundance) "abundance"),
    is_centred = if (centre) TRUE
  )
}

# For each pair of types, the `covariates` and the `contrasts` of the groups. There are none for a
# plain comparison.
group_models <- function(study, values, covariates, abundance) {
  if (!is.null(covariates) && (!is.character(covariates) || anyNA(covariates))) {
    abort_argument("covariates", "must be the names of columns, such as `c(\"age\", \"stage\")`.")
  }
  if (length(covariates) == 0 && !abundance) {
    return(list())
  }
  data <- sample_columns(study, unique(covariates), "covariates")
  names(data) <- sprintf("v%d", seq_along(data))
  columns <- covariate_matrix(stats::reformulate(c("1", names(data))), data, "covariates")
  is_known <- rowSums(is.na(columns)) == 0
  mention_incomplete(study, is_known, "covariates")
  group <- study$samples$group
  contrasts <- 1 * outer(as.integer(group), seq_len(nlevels(group))[-1], "==")
  if (
    anyNA(group_coefficients(
      0 * is_known,
      list(covariates = columns, contrasts = contrasts),
      study
    ))
  ) {
    abort_argument(
      "covariates",
      "tell the groups apart by themselves, so that nothing is left to compare. Leave ",
      "out any that merely names or follows the group."
    )
  }
  lapply(seq_len(nrow(study$pairs)), function(k) {
    own <- if (abundance) abundance_columns(study, values, k)
    list(covariates = cbind(columns, own), contrasts = contrasts)
  })
}

# The coefficients of the groups after the first, in the linear model of the samples' `values`. A
# subject that is in several groups has a mean of its own.
group_coefficients <- function(values, model, study) {
  columns <- cbind(values, 1, model$covariates, model$contrasts)
  is_known <- rowSums(is.na(columns)) == 0
  if (!any(is_known)) {
    return(NA_real_)
  }
  columns <- columns[is_known, , drop = FALSE]
  subject <- as.integer(droplevels(study$samples$subject[is_known]))
  sizes <- tabulate(subject)
  own_means <- rowsum(columns, subject) / sizes * (sizes > 1)
  centred <- columns - own_means[subject, , drop = FALSE]
  # Of a column that is constant within subjects, only rounding is left.
  centred[, colSums(centred^2) < 1e-14 * colSums(columns^2) & seq_len(ncol(columns)) > 1] <- 0
  fit <- stats::lm.fit(centred[, -1, drop = FALSE], centred[, 1])
  unname(utils::tail(fit$coefficients, ncol(model$contrasts)))
}

comparison_table <- function(outcomes, study, values, models) {
  samples <- study$samples
  could_reject <- smallest_p_value(samples) <= 0.05
  status <- vapply(outcomes, pair_status, "", samples, could_reject)
  p_value <- ifelse(status == "ok", vapply(outcomes, `[[`, 0, "p_value"), NA_real_)
  pairs <- seq_along(outcomes)
  # A pair that cannot be tested still tells who has a value.
  has_value <- vapply(
    pairs,
    function(k) with_value(outcomes[[k]], values$value[, k]),
    logical(nrow(samples))
  )
  subjects <- as.integer(colSums(rowsum(1 * has_value, samples$subject) > 0))
  by_group <- function(matrix) rowsum(matrix, samples$group)
  abundance <- function(counts) {
    exp(apply(log(by_group(counts) / by_group(values$images)), 2, spread))
  }
  difference <- function(k) {
    spread(group_levels(
      outcomes[[k]],
      values$value[, k],
      if (length(models) > 0) models[[k]],
      study
    ))
  }
  data.frame(
    study$pairs,
    subjects = subjects,
    difference = vapply(pairs, difference, 0),
    p_value = p_value,
    p_adjusted = stats::p.adjust(p_value, "BH"),
    status = status,
    abundance_i = abundance(values$n_i),
    abundance_j = abundance(values$n_j),
    left_out = nlevels(samples$subject) - subjects,
    left_out_gap = apply(by_group(1 * !has_value) / tabulate(samples$group), 2, spread)
  )
}

with_value <- function(outcome, values) {
  if (length(outcome$tested) > 0) seq_along(values) %in% outcome$tested else !is.na(values)
}

# A pair whose few subjects cannot reach 5% would only weaken the others in the adjustment. If the
# whole study cannot, a warning has said so, and its p-values are given.
pair_status <- function(outcome, samples, could_reject) {
  tested <- samples[outcome$tested, ]
  is_too_small <- any(tabulate(tested$group, nlevels(tested$group)) < 2) ||
    (could_reject && smallest_p_value(tested) > 0.05)
  if (is_too_small) "too few subjects" else outcome$status
}

# The groups' means as the test sees them or, with a `model`, their adjusted differences from the
# first. Without a test, the samples' own `values` serve.
group_levels <- function(outcome, values, model, study) {
  if (length(outcome$tested) > 0) {
    values <- outcome$shrunk_means
  }
  if (!is.null(model)) {
    return(c(0, group_coefficients(values, model, study)))
  }
  vapply(split(values, study$samples$group), mean, 0, na.rm = TRUE, USE.NAMES = FALSE)
}

# The second of two values less the first. Of more, the largest less the smallest.
spread <- function(values) {
  gap <- unname(diff(if (length(values) == 2) values else range(values)))
  if (is.na(gap)) NA_real_ else gap
}

#' @export
`[.group_comparison` <- function(x, ...) with_attributes_of(NextMethod(), x)

#' @export
print.group_comparison <- function(x, ...) {
  cat(difference_title(upgrade_result(x)), "\n", sep = "")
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
  paste0(
    "Mean ", if (isTRUE(attr(comparison, "is_centred"))) "centred ",
    result_traits(comparison)$title, " at r in ", range, ": ", contrast, adjustment_text(comparison)
  )
}

adjustment_text <- function(result) {
  adjusted <- attr(result, "adjusted")
  if (length(adjusted) > 0) paste0(", given ", toString(adjusted))
}
