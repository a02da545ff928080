# `lambda = "kernel"`: an intensity that the core estimates from each pattern.

is_kernel <- function(lambda) identical(lambda, "kernel")

# The kernel's standard deviation. The default is that of spatstat's `density()`.
check_sigma <- function(sigma, space) {
  if (is.function(sigma)) {
    abort_argument("sigma", "must be one number. Call the function first, as in `bw.scott.iso(X)`.")
  }
  # The result of a bandwidth selector is a number with attributes.
  if (inherits(sigma, "bw.optim")) {
    sigma <- as.double(sigma)
  }
  sigma <- check_length(sigma, "sigma", optional = TRUE) %||% (min(space$sides) / 8)
  if (sigma > 1000 * max(space$sides)) {
    abort_argument("sigma", "is over 1,000 times the size of the window. Check its unit.")
  }
  sigma
}

check_no_sigma <- function(sigma) {
  if (!is.null(sigma)) {
    abort_argument(
      "sigma", "is the width of a kernel estimate. Give `lambda = \"kernel\"` with it."
    )
  }
}

describe_kernel <- function(sigma, by_type = FALSE) {
  list(kind = "kernel", sigma = sigma, by_type = by_type)
}

# Each point gets the estimate for its own type. The neighbours of a dot function are all points.
kernel_weighting <- function(request, sigma) {
  is_typed <- !is.null(request$types)
  is_dot <- is_typed && is.null(role_type(request, "neighbours"))
  list(
    kind = "inhomogeneous",
    centres = describe_kernel(sigma, by_type = is_typed),
    neighbours = if (is_dot) describe_kernel(sigma)
  )
}
