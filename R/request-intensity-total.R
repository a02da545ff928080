# Warns of an intensity that does not add up to about the number of points, as a covariate, a
# probability density or an intensity in another unit does not. K is then off by the square of the
# factor.

# `lambda` was described as `intensity`, and serves the points with this `role`.
check_intensity_total <- function(lambda, intensity, request, role = "centres") {
  count <- role_count(request, role)
  size <- request$space$size
  if (intensity$kind == "constant") {
    return(warn_if_total_is_off(size * intensity$values, count, "lambda"))
  }
  code <- role_type(request, role)
  chosen <- if (is.null(code)) seq_len(request$count) else which(request$pattern$types == code)
  chosen <- scattered_sample(chosen, 2000)
  values <- if (intensity$kind == "points") {
    intensity$values[chosen]
  } else {
    places <- list(
      x = request$pattern$x[chosen],
      y = request$pattern$y[chosen],
      z = request$pattern$z[chosen]
    )
    run_core(core_interpolate, intensity$raster, places)
  }
  values <- values[is.finite(values) & values > 0]
  # The reciprocals at the points add up to the window's size on average (Stoyan and Grabarnik
  # 1991). That is quick, but misses any part of the window that is nearly empty.
  estimate <- size / mean(1 / values)
  if (length(values) == 0 || !is_far_from(estimate, count)) {
    return(invisible())
  }
  if (!is.numeric(lambda)) {
    return(warn_if_total_is_off(integrated_intensity(lambda, request$space), count, "lambda"))
  }
  # Values at the points can say no more, so they are judged without their lowest tenth, where one
  # isolated point may decide. They may be far above the window's mean, if the points fill little of
  # it.
  lowest <- stats::quantile(values, 0.1, names = FALSE)
  if (size * lowest > 25 * count || size / mean((values >= lowest) / values) < count / 2) {
    warn_if_total_is_off(estimate, count, "lambda")
  }
}

# The integral over the window, from a lattice of places.
integrated_intensity <- function(lambda, space) {
  inside <- run_core(core_lattice, space$window, 20000)
  if (is_fitted_model(lambda)) {
    lambda <- model_intensity(lambda)
  }
  values <- if (is.function(lambda)) {
    call_intensity(lambda, inside)
  } else {
    lambda[inside[c("x", "y")], drop = FALSE]
  }
  space$size * mean(positive_part(values[!is.na(values)]))
}

# By a factor of 2, and by more than a Poisson count would be once in a million times.
is_far_from <- function(total, count) {
  tail <- min(stats::ppois(count, total), stats::ppois(count - 1, total, lower.tail = FALSE))
  isTRUE(abs(log(total / count)) > log(2) && tail < 1e-6)
}

warn_if_total_is_off <- function(total, count, name) {
  if (count > 0 && isTRUE(total > 0 && is.finite(total)) && is_far_from(total, count)) {
    warn(
      "intensity_total", "`", name, "` adds up to about ", whole(signif(total, 2)),
      " points in the ", "window, but there are ", whole(count),
      " that it describes. It must be in points per unit ",
      "area or volume, and for a type, of that type. For a covariate, fit a model with `ppm()`. ",
      "Otherwise multiply it by ", signif(count / total, 2), "."
    )
  }
}

positive_part <- function(values) ifelse(is.finite(values) & values > 0, values, 0)

is_fitted_model <- function(x) inherits(x, c("ppm", "kppm", "dppm", "slrm"))
