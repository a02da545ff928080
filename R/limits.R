#' Options and limits
#'
#' palmstat refuses work past a limit at once, with an error of class `palmstat_error_limit`.
#' Each limit is an option, so `options(palmstat.max_pairs = Inf)` lifts that one.
#'
#' | option | default | what it counts |
#' |---|---|---|
#' | `palmstat.max_points` | 1e8 | points in one pattern (never more than 2e9) |
#' | `palmstat.max_distances` | 1e5 | values of `r` |
#' | `palmstat.max_simulations` | 1e6 | simulations or replicates |
#' | `palmstat.max_pairs` | 1e11 | pairs within the largest distance, in one pattern |
#' | `palmstat.max_triangles` | 2e11 | pairs of neighbours that may close a triangle |
#' | `palmstat.max_values` | 1e8 | stored values (8 bytes each), such as simulated curves |
#'
#' Pairs and triangles are estimated from a sample of the points. At their limits, a summary takes
#' about a minute on two cores. A window's sides must lie between 1e-30 and 1e30 units.
#'
#' @section Threads:
#' `options(palmstat.threads = )` sets the number of threads. The default is
#' [parallelly::availableCores()], which respects containers, schedulers and `R CMD check`.
#' Results are identical on any number of threads.
#'
#' `options(palmstat.simd = )` picks the vector instructions: `"avx512"`, `"avx2"` or `"portable"`
#' on x86-64, and `"neon"` on ARM. The default is the widest that the processor has. All give
#' identical results.
#'
#' @section Conditions:
#' Errors have the class `palmstat_error`, and warnings `palmstat_warning`. An error about an
#' argument also has the class `palmstat_error_argument`, and the argument's name as `$argument`.
#'
#' @examples
#' old <- options(palmstat.max_pairs = 1e5)
#' try(ripley_k(bei))
#' options(old)
#' @name palmstat-options
NULL

limit_table <- list(
  points = list(default = 1e8, cure = "Use fewer points"),
  distances = list(default = 1e5, cure = "Use a shorter `r`"),
  simulations = list(default = 1e6, cure = "Use a smaller `nsim` or `nrep`"),
  pairs = list(default = 1e11, cure = "Use a smaller distance", power = 1),
  triangles = list(default = 2e11, cure = "Use a smaller distance", power = 2),
  values = list(default = 1e8, cure = "Use a smaller `nsim`, or a shorter `r` or `rmax`")
)

limit <- function(work) {
  option <- paste0("palmstat.max_", work)
  value <- getOption(option, limit_table[[work]]$default)
  if (!is.numeric(value) || !isTRUE(value > 0)) {
    abort_argument(option, "must be one positive number. Set it with `options()`.")
  }
  # Points are numbered with 32 bits.
  min(value, if (work == "points") 2e9)
}

check_limit <- function(work, amount) {
  if (amount > limit(work)) {
    abort_limit(work, amount)
  }
}

# With the `reach` that was asked for, suggests one at which uniform points would fit the limit.
abort_limit <- function(work, amount, reach = NULL, dim = 2) {
  entry <- limit_table[[work]]
  if (!is.null(reach) && !is.null(entry$power)) {
    smaller <- reach * (limit(work) / amount / 4)^(1 / (dim * entry$power))
    entry$cure <- paste0("Use a smaller `rmax` (try ", signif(smaller, 1), ")")
  }
  abort(
    "limit",
    "This needs about ",
    whole(signif(amount, 3)),
    " ",
    work,
    ", and the limit is ",
    whole(limit(work)),
    ". ",
    entry$cure,
    ", or lift the limit with `options(palmstat.max_",
    work,
    " = Inf)`."
  )
}

check_nsim <- function(nsim, name = "nsim", min = 1) {
  nsim <- check_number(nsim, name, min = min, whole = TRUE)
  check_limit("simulations", nsim)
  nsim
}
