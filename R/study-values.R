#' One number for each subject and pair of types
#'
#' Pools each subject's images and takes the mean of its curve, for a model of your own.
#' [compare_groups()] and [test_outcome()] use the whole curves instead.
#'
#' Distances at which most subjects have too few pairs are skipped. A subject may still lack values
#' at small distances. We then measure how far it lies above or below the other subjects at the
#' distances it has, and add that to the overall mean.
#'
#' Do not leave out the subjects with a small `weight`. In tissue they tend to have the highest
#' colocation, so that would bias any group that has fewer cells. Since colocation follows
#' abundance, a model should usually have `log(n_i)` and `log(n_j)` too.
#'
#' @inheritParams compare_groups
#' @param x A result of [summarise_patterns()].
#' @param subject Each image's subject: the name of a column that [as_patterns()] kept or that you
#'   added to `x`, or a value for each image. Without it, each image is one.
#' @param ... Not used.
#' @return A data frame with a row for each `subject` and pair of types `i` and `j`. `value` is `NA`
#'   if the subject has no weight. `weight` is the mean over the distances of the table's weights,
#'   summed over the subject's images: for a colocation, the expected pairs. `n_i` and `n_j` are the
#'   subject's cells of the two types. Then come the columns that have one value for each subject.
#' @examples
#' curves <- summarise_patterns(pyramidal$Neurons, ripley_l, rmax = 0.2, min_points = 10)
#' values <- subject_values(curves, rinterval = c(0.05, 0.2))
#' anova(lm(value ~ pyramidal$group, values))
#' @export
subject_values <- function(x, subject = NULL, ..., rinterval = NULL) {
  check_dots(list(...), cures = comparison_cures)
  study <- describe_study(x, NULL, subject)
  r <- chosen_distances(study, rinterval)
  warn_if_mixed(x)
  if (is.null(subject)) {
    warn_if_images_share_subjects(study$covariates)
  }
  values <- sample_values(study, r)
  values_table(study, "subject", values[c("value", "weight", "n_i", "n_j")])
}

# Matrices with a row for each sample and a column for each pair of types: its `value` and `weight`
# at the distances `r`, its `n_i` and `n_j`, and the number of `images` that those are the sums of.
sample_values <- function(study, r) {
  count <- nrow(study$samples)
  cell <- study$curves$sample + count * (study$curves$pair - 1)
  is_counted <- !is.na(cell) & !is.na(study$counts$n_i)
  summed <- function(values) {
    sums <- double(count * nrow(study$pairs))
    sums[sort(unique(cell[is_counted]))] <- rowsum(as.double(values[is_counted]), cell[is_counted])
    sums
  }
  counts <- lapply(c(study$counts, list(images = is_counted)), summed)
  lapply(c(run_core(core_sample_values, core_study(study, r)), counts), matrix, nrow = count)
}

# A row for each sample and pair: the samples' `labels`, the types, the matrices `before`, the
# samples' own columns, and the matrices `after`.
values_table <- function(study, labels, before, after = list()) {
  covariates <- study$covariates
  for (name in intersect(names(covariates), labels)) {
    if (identical(as.character(covariates[[name]]), as.character(study$samples[[name]]))) {
      covariates[[name]] <- NULL
    }
  }
  by_sample <- function(columns) lapply(columns, rep, nrow(study$pairs))
  columns <- c(
    by_sample(study$samples[labels]), lapply(study$pairs, repeat_each, nrow(study$samples)),
    lapply(before, c), by_sample(covariates), lapply(after, c)
  )
  list2DF(stats::setNames(columns, make.unique(names(columns))))
}
