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
#' Pairs and triangles are estimated from a sample of the points. The error names a smaller distance
#' that would fit, which is found on the same sample. At their limits, a summary takes about a
#' minute on two cores. Among up to about a thousand neighbours, triangles are found many at a time,
#' and count for a sixteenth.
#'
#' A cohort's table that memory cannot hold is refused before the work too, and so are types or
#' images so many that they must be the identifiers of single cells.
#'
#' A window's sides must lie between 1e-30 and 1e30 units.
#'
#' The last four polygons or masks stay prepared between calls, within 256 MB. That saves time in a
#' loop, and changes no result.
#'
#' @section Threads:
#' `options(palmstat.threads = )` sets the number of threads. The default is
#' [parallelly::availableCores()], which respects containers, schedulers and `R CMD check`.
#' Results are identical on any number of threads.
#'
#' `options(palmstat.simd = )` picks the vector instructions: `"avx512"`, `"avx2"` or `"portable"`
#' on x86-64, and `"neon"` on ARM. The default is the widest that the processor has. All give
#' identical results. AVX-512 is there only if palmstat was built with Rust 1.89 or later.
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
  pairs = list(default = 1e11, cure = "Use fewer points or a smaller distance"),
  triangles = list(default = 2e11, cure = "Use fewer points or a smaller distance"),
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

abort_limit <- function(work, amount, cure = NULL) {
  abort(
    "limit", "This needs about ", whole(signif(amount, 3)), " ", work, ", and the limit is ",
    whole(limit(work)), ". ", cure %||% limit_table[[work]]$cure,
    ", or lift the limit with `options(palmstat.max_", work, " = Inf)`."
  )
}

# Words the remedy that the core found for a refusal.
limit_cure <- function(failure, request) {
  switch(
    failure$remedy,
    distance = distance_cure(failure$length, request),
    graph_radius = paste0("Use a smaller `R` (try ", rounded_down(failure$length), ")"),
    half_width = paste0(
      distance_cure(failure$length, request), " and a smaller `", request$distances$band$argument,
      "` (try ", rounded_down(failure$length / request$distances$band$factor), ")"
    ),
    map_radius = paste0("Use a larger `radius` (try ", rounded_up(failure$length), ")"),
    order = "Use a smaller `k`",
    graph = "Use a `graph` with fewer edges",
    correction = "Use `correction = \"border\"`",
    duplicates = "Too many points coincide for any distance to help. Use `unique()` or `rjitter()`"
  )
}

# Names the argument that set the distances. A function that takes only one has no `distances`.
distance_cure <- function(length, request) {
  suggestion <- paste0(" (try ", rounded_down(length), ")")
  switch(
    request$distances$argument %||% "one",
    rmax = paste0("Use a smaller `rmax`", suggestion),
    r = paste0("In place of `r`, use a smaller `rmax`", suggestion),
    one = paste0("Use a smaller `r`", suggestion)
  )
}

rounded_down <- function(length) to_two_digits(length, floor)

rounded_up <- function(length) to_two_digits(length, ceiling)

to_two_digits <- function(length, rounding) {
  unit <- 10^(floor(log10(length)) - 1)
  signif(rounding(length / unit) * unit, 2)
}

check_nsim <- function(nsim, name = "nsim", min = 1) {
  nsim <- check_number(nsim, name, min = min, whole = TRUE)
  check_limit("simulations", nsim)
  nsim
}

# Asks for all the room that some `work` needs, so that it is refused at once if there is none. That
# also saves time: R collects all its garbage whenever its heap must grow, which for a large table
# would be a dozen times. Reading from nothing asks for the room, and touches none of it.
make_room <- function(bytes, work, cure) {
  tryCatch(
    readBin(raw(), "raw", n = bytes),
    error = function(error) {
      abort(
        "memory", work, " needs about ", whole(ceiling(bytes / 2^20)), " MB, which is more than ",
        "R can get. ", cure
      )
    }
  )
  # Until it is collected, the core cannot have that room.
  if (bytes > 2^29) {
    gc(full = FALSE)
  }
  invisible()
}

check_distances <- function(r) {
  if (!is.numeric(r) || length(r) == 0 || !all(is.finite(r))) {
    abort_argument("r", "must be a vector of finite distances.")
  }
  check_limit("distances", length(r))
  r <- as.double(r)
  if (r[1] < 0 || is.unsorted(r, strictly = TRUE)) {
    abort_argument("r", "must be non-negative and increasing. Use `sort(unique(r[r >= 0]))`.")
  }
  if (any(r > 1e100 | (r > 0 & r < 1e-100))) {
    abort_argument("r", "must hold 0 or distances from 1e-100 to 1e100. Rescale the pattern.")
  }
  r
}
