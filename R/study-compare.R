#' Compare groups of subjects
#'
#' Tests whether groups have the same mean curve, for each type or pair of types in a cohort's
#' table. Each subject counts once, however many images it has.
#'
#' First, each subject gets one curve: the mean of its images' curves. Then the groups are compared
#' at each distance, by Welch's t for two groups and Welch's F for more. The test statistic is the
#' mean of \eqn{t^2} or F over the distances.
#'
#' Its p-value is found in up to five ways, and the largest is reported, since each can be too small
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
#' * If the groups differ in their images for each subject, the images are permuted too. A few
#'   images often lie far out, and a group with one image a subject may lack those by luck.
#'
#' So a group of three has little power. A third group that small also weakens the comparison of the
#' other two.
#'
#' A subject may be in several groups, as before and after a treatment. It is then compared with
#' itself, by the ANOVA-type statistic for repeated measures (Brunner, Domhof and Langer 2002). If
#' all subjects are in both of two groups, that is the square of the paired t. Paired and unpaired
#' subjects may be mixed.
#'
#' @section A finding is about its own pair:
#' Any summary measures two types against something else, and so differs between groups if only that
#' does. When a tumour's nests get tighter, they take more of the close pairs, and the colocation of
#' all other types falls. So a difference must also hold by other yardsticks, and gets the largest
#' of their p-values. For [colocation()] and [lcf_relative()] there are three:
#'
#' * *From the side of `i`.* Its cells stay in place, and only the others are shuffled. That takes
#'   no notice of how third types lie among themselves.
#' * *From the side of `j`,* likewise.
#' * *By area:* the pairs against those of points that fill the window. That takes no notice of
#'   third types at all, but follows the tissue's architecture. So it asks only whether the pair has
#'   changed, and not in which direction.
#'
#' Each further test costs power. So a yardstick is asked only if it has itself moved in a way that
#' could explain the difference: both sides by half a standard error, or the area by two. None needs
#' other pairs in the table.
#'
#' If all three show that the reference of all cells has moved, that may also hide a true change.
#' The pair is then measured by the mean of its two sides instead, in `difference` and in the plots,
#' and a finding must hold in one direction by all three.
#'
#' A summary that measures types against the window, such as [lcf_cross()], has one yardstick: the
#' same summary with each image's types shuffled. Its findings thus go beyond what all cells show.
#'
#' @section Like with like:
#' Nearly every summary depends on the size of the field and on the density of the points. If the
#' groups differ in either, by a test at 5%, the images are made alike and summarised again. A
#' message says so, and the result and its plots are then those of the matched images. Gaps under
#' half a percent are passed over. [colocation()] and [lcf_relative()] follow those numbers only
#' weakly, so for them a gap must be 5%, and its test is adjusted for the number of types.
#'
#' Larger fields are cut into pieces, and denser types are thinned at random. Each image is brought
#' down to the least that any group has at the image's own quantile, and stands for the mean of up
#' to eight such versions. They are the same in every call. Since subjects vary, it is not known
#' just how far to thin, so a finding must hold within two standard errors either way.
#' Nor is it known where in a large field a small one would have lain. So a finding must also hold
#' in pieces from the middles alone, and from the corners alone.
#'
#' @section Images with few cells:
#' A value that rests on few pairs of cells is noisy, so it counts for less. An image counts in full
#' if its `weight` reaches a threshold, and otherwise in proportion. The threshold is the lower
#' quartile of the weights. It is at least what gives a typical subject 5 expected pairs, or 20
#' points for a summary against the window. For types that avoid each other it is higher, since
#' their pairs are rarer than expected.
#'
#' That alone would bias the comparison. In tissue, the images with the fewest cells of a type have
#' its highest colocation. A group with fewer cells would lose more of those, and so look lower. To
#' prevent that, the threshold is raised in the other groups until every group has lost the same
#' share.
#'
#' A distance is skipped if pairs are so few there that the subjects count for less than half as
#' much as at the best distance. It is also skipped if some group counts for less than two subjects.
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
#'   tightly as a rare one. Nothing is thinned then. Do not use it if cells were only missed.
#'   Those subjects would be compared with others that truly have fewer cells, which gives a false
#'   difference.
#'
#' @section Which summary:
#' Use [colocation()] to ask whether types are more together in one group, and [lcf_relative()]
#' whether they gather at another scale. A summary against the window, such as [lcf()], suits
#' patterns without types, and asks about the architecture of all cells together.
#'
#' @param x A result of [summarise_patterns()] or, for `plot()`, of `compare_groups()`.
#' @param group,subject Each image's group and subject: the name of a column that [as_patterns()]
#'   kept or that you added to `x`, or a value for each image, in their order or named. By default,
#'   `subject` is the column that names patients, donors, participants or animals. If several could,
#'   an error asks which. If none does, or with `subject = "image"`, each image is a subject.
#' @param ... For `plot()`, graphical arguments.
#' @param rinterval The range of distances to use: by default, all.
#' @param nsim The number of permutations, and of sets of signs. No p-value is below
#'   `1 / (nsim + 1)`, so raise it for hundreds of pairs of types: a single true finding could not
#'   otherwise survive the adjustment.
#' @param covariates The names of columns to allow for, such as `c("age", "stage")`. Each must have
#'   one value for each subject, or in a paired design for each subject in each group.
#' @param abundance Whether to allow for the logarithms of each subject's numbers of cells: of the
#'   two types, and of all types.
#' @param centre Whether a finding must be about its own pair.
#' @param i,j For `plot()`, a pair of types. Its group means are drawn with pointwise 95% confidence
#'   bands, and are adjusted for any covariates. Without `i` and `j`, a heat map shows the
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
#' * `p_uncentred`: the p-value with `centre = FALSE`. If only this is small, the curves do differ,
#'   but other cells can explain that.
#' * `against`: what the values are measured against: `"all cells"`, the pair's `"own sides"`, or
#'   the `"window"`.
#'
#' Its attribute `means` has the groups' mean curves, and `subjects` the mean of each `subject` in
#' each `group`, with the columns of [subject_values()]. Both are adjusted for any covariates, and a
#' subject with few pairs is drawn towards its group. So `difference` is the plain difference of the
#' means of either. For a model of your own, use [subject_values()].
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
  centre = TRUE
) {
  check_dots(list(...), cures = comparison_cures)
  if (missing(group)) {
    abort_argument("group", "is needed. Name a column, or give a value for each image.")
  }
  nsim <- check_nsim(nsim)
  abundance <- check_flag(abundance, "abundance")
  centre <- check_flag(centre, "centre")
  study <- describe_study(x, group, subject)
  r <- chosen_distances(study, rinterval)
  check_design(study, nsim)
  columns <- covariate_columns(study, covariates)
  study <- matched_study(study, study$samples$group, thins = !abundance, is_needed = !abundance)
  mention_matching(study, "The groups")
  values <- sample_values(study, r)
  models <- if (length(covariates) > 0 || abundance) group_models(study, values, columns, abundance)
  tests <- centred_tests(study, r, as.list(models), !abundance, centre, nsim)
  outcomes <- tests$outcomes
  values$value <- tested_values(outcomes, values$value)
  as_study_result(
    comparison_table(outcomes, study, values),
    "group_comparison",
    study,
    r,
    subjects = values_table(
      study,
      c("subject", "group"),
      values["value"],
      values[c("weight", "n_i", "n_j")]
    ),
    means = group_means(tests$study, as.list(models), !abundance),
    group_name = column_name(group),
    adjusted = c(covariates, if (abundance) "abundance"),
    matched = study$matched
  )
}

# The model matrix of the columns that are named as `covariates`.
covariate_columns <- function(study, covariates) {
  if (!is.null(covariates) && (!is.character(covariates) || anyNA(covariates))) {
    abort_argument("covariates", "must be the names of columns, such as `c(\"age\", \"stage\")`.")
  }
  data <- sample_columns(study, unique(covariates), "covariates")
  names(data) <- sprintf("v%d", seq_along(data))
  columns <- covariate_matrix(stats::reformulate(c("1", names(data))), data, "covariates")
  is_known <- rowSums(is.na(columns)) == 0
  mention_incomplete(study, is_known, "covariates")
  rank <- function(columns) {
    qr(within_subjects(columns[is_known, , drop = FALSE], study$samples$subject[is_known]))$rank
  }
  contrasts <- group_contrasts(study$samples$group)
  if (rank(cbind(1, columns, contrasts)) < rank(cbind(1, columns)) + ncol(contrasts)) {
    abort_argument(
      "covariates", "tell the groups apart by themselves, so that nothing is left to compare. ",
      "Leave out any that merely names or follows the group."
    )
  }
  columns
}

# One for each pair of types.
group_models <- function(study, values, columns, abundance) {
  contrasts <- group_contrasts(study$samples$group)
  model <- function(k) {
    core_model(cbind(columns, if (abundance) abundance_columns(values, k)), contrasts)
  }
  lapply(seq_len(nrow(study$pairs)), model)
}

# The samples' values as the test saw them. For a pair that it could not use, their `own` serve.
tested_values <- function(outcomes, own) {
  tested <- vapply(outcomes, `[[`, double(nrow(own)), "values")
  is_used <- colSums(!is.na(tested)) > 0
  own[, is_used] <- tested[, is_used]
  own
}

comparison_table <- function(outcomes, study, values) {
  samples <- study$samples
  could_reject <- smallest_p_value(samples) <= 0.05
  status <- vapply(outcomes, pair_status, "", samples, could_reject)
  when_ok <- function(name) ifelse(status == "ok", vapply(outcomes, `[[`, 0, name), NA_real_)
  has_value <- 1 * !is.na(values$value)
  subjects <- as.integer(colSums(rowsum(has_value, samples$subject) > 0))
  by_group <- function(matrix) rowsum(matrix, samples$group, na.rm = TRUE)
  gaps <- function(means) apply(means, 2, spread)
  abundance <- function(counts) exp(gaps(log(by_group(counts) / by_group(values$images))))
  data.frame(
    study$pairs,
    subjects = subjects,
    difference = gaps(by_group(values$value) / by_group(has_value)),
    p_value = when_ok("p_value"),
    p_adjusted = stats::p.adjust(when_ok("p_value"), "BH"),
    status = status,
    abundance_i = abundance(values$n_i),
    abundance_j = abundance(values$n_j),
    left_out = nlevels(samples$subject) - subjects,
    left_out_gap = gaps(by_group(1 - has_value) / tabulate(samples$group)),
    p_uncentred = when_ok("p_uncentred"),
    against = reference_names(outcomes, study)
  )
}

# A pair whose few subjects cannot reach 5% would only weaken the others in the adjustment. If the
# whole study cannot, a warning has said so, and its p-values are given.
pair_status <- function(outcome, samples, could_reject) {
  tested <- samples[!is.na(outcome$values), ]
  is_too_small <- any(tabulate(tested$group, nlevels(tested$group)) < 2) ||
    (could_reject && smallest_p_value(tested) > 0.05)
  if (is_too_small) "too few subjects" else outcome$status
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
  cat(difference_title(upgrade_result(x)), "\n", matching_note(x), sep = "")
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
    "Mean ", result_traits(comparison)$title, " at r in ", range, ": ", contrast,
    adjustment_text(comparison)
  )
}

matching_note <- function(result) {
  sprintf("The images were matched in %s\n", attr(result, "matched"))
}

adjustment_text <- function(result) {
  adjusted <- attr(result, "adjusted")
  if (length(adjusted) > 0) paste0(", given ", toString(adjusted))
}
