# Validators. Each returns its argument in the form that the core takes, or names it in an error.

check_number <- function(
  x,
  name,
  min = -Inf,
  max = Inf,
  above = -Inf,
  below = Inf,
  whole = FALSE,
  optional = FALSE
) {
  x <- if (!missing(x)) x
  if (optional && is.null(x)) {
    return(NULL)
  }
  number <- if (is.numeric(x) && length(x) == 1) as.double(x) else NA
  is_within <- all(number >= min, number <= max, number > above, number < below)
  is_fraction <- number != round(number)
  if (!isTRUE(is_within) || (whole && is_fraction)) {
    bounds <- c("at least" = min, "above" = above, "at most" = max, "below" = below)
    bounds <- bounds[is.finite(bounds)]
    abort_argument(
      name, "must be one ", if (whole) "whole" else "finite", " number",
      paste0(", ", names(bounds), " ", signif(bounds, 7), collapse = "", recycle0 = TRUE), "."
    )
  }
  number
}

# Squares of lengths beyond these would overflow or vanish.
check_length <- function(x, name, optional = FALSE) {
  x <- check_number(x, name, above = 0, optional = optional)
  check_number(x, name, min = 1e-100, max = 1e100, optional = optional)
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_argument(name, "must be TRUE or FALSE.")
  }
  isTRUE(x)
}

check_choice <- function(x, name, choices) {
  chosen <- if (is.character(x) && length(x) == 1) choices[pmatch(x, choices)] else NA
  if (is.na(chosen)) {
    abort_argument(name, "must be one of ", quoted(choices), ".")
  }
  chosen
}

# Gives `code`'s value. An error in it is put down to the argument `name`, after the words in `...`.
blaming <- function(code, name, ...) {
  tryCatch(code, error = function(error) abort_argument(name, ..., conditionMessage(error)))
}

check_function <- function(fun, name, env) {
  if (is.character(fun) && length(fun) == 1 && nzchar(fun)) {
    fun <- get0(fun, env, mode = "function")
  }
  if (!is.function(fun)) {
    abort_argument(name, "must be a summary function, such as `lcf`.")
  }
  fun
}

# An argument in a function's environment, or NULL if the caller left it out.
given_value <- function(given, name) if (!eval(call("missing", as.name(name)), given)) given[[name]]

is_one_text <- function(x) is.character(x) && length(x) == 1 && is.null(names(x))

argument_names <- function(x) names(x) %||% character(length(x))
