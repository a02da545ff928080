# The covariates of a study, as the columns of a linear model.

# The columns of the `study` with these `names`, as a data frame with a row for each sample.
sample_columns <- function(study, names, argument) {
  unknown <- setdiff(names, names(study$covariates))
  if (length(unknown) > 0) {
    abort_argument(
      argument, "has ", quoted(unknown[1]), ", but no column of that name has one value for each ",
      "subject. ",
      if (length(study$covariates) > 0) {
        paste0("Choose among ", quoted(names(study$covariates)), ". ")
      },
      "Add it to the table of cells, or to `x`."
    )
  }
  list2DF(study$covariates[names], nrow(study$samples))
}

# The model matrix of the right side of `formula`, without its intercept. A sample with a missing
# value keeps its row, with NA.
covariate_matrix <- function(formula, data, argument) {
  terms <- stats::delete.response(stats::terms(formula))
  attr(terms, "intercept") <- 1L
  build <- function() {
    frame <- stats::model.frame(terms, data, na.action = stats::na.pass, drop.unused.levels = TRUE)
    stats::model.matrix(terms, frame)[, -1, drop = FALSE]
  }
  columns <- blaming(build(), argument, "does not make a model. `lm()` would say: ")
  if (any(is.infinite(columns))) {
    abort_argument(argument, "has an infinite value. Correct it, or make it `NA`.")
  }
  columns
}

# `is_known` says which samples have all the values that the `argument` needs.
mention_incomplete <- function(study, is_known, argument) {
  if (!any(is_known)) {
    abort_argument(argument, "has a missing value for every subject. Leave out the empty column.")
  }
  subjects <- unique(study$samples$subject[!is_known])
  if (length(subjects) > 0) {
    warn(
      "incomplete", "Left out ", counted(length(subjects), "subject"), " with a missing value in `",
      argument, "`: ", quoted(subjects, 5), "."
    )
  }
}

# The logarithms of each sample's cells of the k-th pair's types, and of all its cells. A model with
# these allows for the types' numbers and for their shares alike. A sample that lacks a type has NA.
abundance_columns <- function(study, values, k) {
  counts <- cbind(values$n_i[, k], values$n_j[, k], study$points)
  log(replace(counts, counts == 0, NA))
}

# What the core reads of a model.
core_model <- function(covariates, contrasts) {
  list(covariates = as.double(covariates), contrasts = as.double(contrasts))
}
