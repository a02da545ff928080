# Brings results that an earlier release saved up to date. Only this file and upgrade.R know of
# older formats.
#
#   format  release
#   1       0.1.0 (d19c694)
#   2       0.1.0 (10dd750)
#   3       0.2.0
#   4       the present one, and the first that results record
#
# The first three are told apart by what they lack.

current_format <- 4L

with_format <- function(result) {
  attr(result, "palmstat_format") <- current_format
  result
}

# `name` is the argument that holds the result.
upgrade_result <- function(result, name = "x") {
  format <- attr(result, "palmstat_format", exact = TRUE) %||% 3L
  if (format > current_format) {
    abort_argument(name, "was saved by a later version of palmstat. Install that version.")
  }
  if (format == current_format) {
    return(result)
  }
  with_format(upgraded(result))
}

# Each class has its method in upgrade.R.
upgraded <- function(result) UseMethod("upgraded")
