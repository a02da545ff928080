# Tells whether a study's groups differ in their fields, or in their densities of cells.
#
# A gap that these tests at 5% miss is too small to make findings: the part of a summary that
# follows a number can differ no more plainly than that number does.
#
# The `fields` are images or pieces of them. Each has its `sample`, and a row of `counts` by type
# and of `extents`. The `contrasts` have a row for each sample.

group_contrasts <- function(group) 1 * outer(as.integer(group), seq_len(nlevels(group))[-1], "==")

differ_in_size <- function(study, fields, contrasts) {
  !is.null(fields$extents) &&
    any(gap_tests(study, fields, log(fields$extents), contrasts)$p_value <= 0.05)
}

# For each type whose density differs, by its name: the gap's margin of error, as a share of it.
density_gaps <- function(study, fields, contrasts) {
  tests <- gap_tests(study, fields, log(field_densities(fields, padding = 0.5)), contrasts)
  # Against the tissue's own cells, the credits and the yardsticks take care of small gaps. With
  # many types, some would otherwise differ by chance in most studies.
  p_values <- stats::p.adjust(tests$p_value, if (study$traits$uses_window) "none" else "BH")
  margins <- stats::setNames(pmin(2 / tests$score, 1), colnames(fields$counts))
  margins[p_values <= 0.05]
}

field_densities <- function(fields, padding = 0) {
  extents <- fields$extents %||% matrix(1, nrow(fields$counts), 3)
  (fields$counts + padding) / (extents[, 1] * extents[, 2] * extents[, 3])
}

# For each column of the fields' `numbers`: the `p_value` for a gap in its mean or in its spread,
# and the `score` of the first, which is the gap over its standard error.
gap_tests <- function(study, fields, numbers, contrasts) {
  is_known <- is.finite(rowSums(numbers) + rowSums(contrasts)[fields$sample])
  if (!any(is_known)) {
    return(list(p_value = rep(1, ncol(numbers)), score = double(ncol(numbers))))
  }
  numbers <- numbers[is_known, , drop = FALSE]
  sample <- fields$sample[is_known]
  known <- sort(unique(sample))
  # Smaller gaps in the logarithms do not matter, however certain they are. Guessed windows have
  # them. A summary against the window may follow a number in full, and any other only weakly.
  least <- if (study$traits$uses_window) 0.005 else 0.05
  tests <- function(numbers) {
    means <- rowsum(numbers, sample) / tabulate(sample)[known]
    f_tests(means, contrasts[known, , drop = FALSE], study$samples$subject[known], least)
  }
  of_means <- tests(numbers)
  of_spreads <- tests(abs(scale(numbers, scale = FALSE)))
  # A gap in spread matters less, so it must be five times as plain.
  list(p_value = pmin(of_means$p_value, 5 * of_spreads$p_value), score = of_means$score)
}

# A gap that is below the `least` counts as none.
f_tests <- function(values, contrasts, subject, least) {
  values <- within_subjects(values, subject)
  left <- function(columns) colSums(qr.resid(qr(within_subjects(columns, subject)), values)^2)
  intercept <- matrix(1, nrow(values))
  total <- left(intercept)
  errors <- left(cbind(intercept, contrasts))
  freedom <- max(nrow(values) - sum(table(subject) > 1) - ncol(contrasts) - 1, 1)
  explained <- pmax(total - errors, 0)
  # For two groups of one size, this is the difference of their means.
  gap <- 2 * sqrt(explained / nrow(values))
  squares <- ifelse(gap > least, explained / (errors / freedom), 0)
  p_value <- stats::pf(squares / ncol(contrasts), ncol(contrasts), freedom, lower.tail = FALSE)
  list(p_value = p_value, score = sqrt(squares))
}
