# Finds the column that names the subjects. Images of one subject resemble each other, so taking
# them for subjects gives false findings.

# The name of one of the `covariates`, which have a value for each image, or NULL if each image is
# a subject.
subject_column <- function(covariates) {
  candidates <- subject_candidates(covariates)
  groupings <- lapply(covariates[names(candidates)], function(values) match(values, values))
  if (!any(vapply(groupings, anyDuplicated, 0L) > 0)) {
    return(NULL)
  }
  if (!any(candidates) || length(unique(groupings)) > 1) {
    abort_argument(
      "subject", "is needed, since several images may be of one subject. Give ",
      paste0("`subject = ", vapply(names(candidates), quoted, ""), "`", collapse = " or "),
      ", or `subject = \"image\"` if each image is of another."
    )
  }
  name <- names(candidates)[1]
  inform(
    "subject", "The column ", quoted(name), " is taken as `subject`, so each of its ",
    whole(length(unique(stats::na.omit(covariates[[name]])))), " values counts once."
  )
  name
}

# For each column that could name them, whether it plainly does. "patient" and "trial_donor_id" do.
# "age_of_patient" and "sample" only could, and count only if there is no plain one.
subject_candidates <- function(covariates) {
  # A join marks a column that both tables have.
  keys <- role_keys(sub("[.][xy]$", "", names(covariates)))
  is_named <- grepl(ending_in(subject_words), keys, perl = TRUE)
  is_plain <- grepl(paste0("^", ending_in(subject_words)), keys, perl = TRUE) |
    (is_named & grepl(paste0("(", id_words, ")$"), keys))
  is_possible <- is_named | grepl(ending_in(c("sample", "specimen", "biopsy")), keys)
  # "case" and "outpatient" may just as well say yes or no.
  has_few <- lengths(lapply(covariates, unique)) <= 2
  is_flag <- vapply(covariates, is.logical, NA) | (has_few & (!is_plain | keys == "case"))
  is_plain <- stats::setNames(is_plain & !is_flag, names(covariates))
  is_plain[if (any(is_plain)) is_plain else is_possible & !is_flag]
}
