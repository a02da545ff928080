# Intensities, in the plain form that the core reads.

stationary <- list(kind = "stationary")

# Sets the weighting of a summary of pairs. `lambda` is NULL if the intensity is taken as even.
with_intensity <- function(request, lambda, sigma) {
  if (is_kernel(lambda)) {
    sigma <- check_sigma(sigma, request$space)
    request <- with_parameters(request, weighting = kernel_weighting(request, sigma))
  } else {
    check_no_sigma(sigma)
    if (is.null(lambda)) {
      return(with_parameters(request, weighting = stationary))
    }
    request <- with_given_intensity(request, lambda)
  }
  request$intensity <- list(lambda = lambda, sigma = sigma)
  subscript <- quote(inhom)
  if (!is.null(request$types)) {
    subscript <- as.call(append(as.list(request$labels$subscript), subscript, after = 1))
  }
  with_labels(with_traits(request, has_intensity = TRUE), subscript = subscript)
}

with_given_intensity <- function(request, lambda) {
  by_role <- list(centres = lambda)
  if (!is.null(request$types) && (is_fitted_model(lambda) || is_intensity_list(lambda))) {
    by_role <- list(
      centres = role_intensity(lambda, request, "centres"),
      neighbours = role_intensity(lambda, request, "neighbours")
    )
    request$constraints$tied_to_pair <- TRUE
  }
  # Without an intensity of their own, the neighbours have that of the centres.
  weighting <- list(kind = "inhomogeneous", centres = NULL, neighbours = NULL)
  for (role in names(by_role)) {
    weighting[[role]] <- describe_intensity(by_role[[role]], request)
    request <- with_intensity_constraints(request, by_role[[role]], weighting[[role]])
  }
  each_said_once({
    for (role in c("centres", if (!is.null(request$types)) "neighbours")) {
      own <- if (role %in% names(by_role)) role else "centres"
      check_intensity_total(by_role[[own]], weighting[[own]], request, role)
    }
  })
  with_parameters(request, weighting = weighting)
}

is_intensity_list <- function(lambda) {
  is.list(lambda) && (!is.object(lambda) || inherits(lambda, c("anylist", "listof")))
}

# The part of a fitted model, or of a list of intensities, that serves centres or neighbours.
role_intensity <- function(lambda, request, role) {
  code <- role_type(request, role)
  wanted <- if (is.null(code)) request$types$levels else request$types$levels[code]
  if (is_fitted_model(lambda)) {
    return(model_intensity(lambda, wanted))
  }
  own <- listed_intensity(lambda, role, wanted)
  if (is_fitted_model(own)) {
    return(model_intensity(own, wanted))
  }
  if (is.numeric(own) && !is.null(code) && length(own) == role_count(request, role)) {
    own <- replace(rep(NA_real_, request$count), request$pattern$types == code, own)
  }
  own
}

listed_intensity <- function(lambda, role, types) {
  if (is.null(names(lambda)) && length(lambda) == 2) {
    return(lambda[[match(role, c("centres", "neighbours"))]])
  }
  summable <- length(types) == 1 || all(vapply(lambda, spatstat.geom::is.im, NA))
  if (!all(types %in% names(lambda)) || !summable) {
    abort_argument(
      "lambda", "must be, as a list, two unnamed intensities (for centres and for neighbours) ",
      "or an image for each of the types ", quoted(types), "."
    )
  }
  Reduce(`+`, lambda[types])
}

# With `surface`, a function is tabulated over the whole frame. Otherwise only its values at the
# points are needed.
describe_intensity <- function(lambda, request, surface = FALSE) {
  if (is_fitted_model(lambda)) {
    lambda <- model_intensity(lambda)
  }
  if (spatstat.geom::is.im(lambda) && request$space$dim == 2) {
    return(list(kind = "image", raster = describe_image(lambda, request$space$units, "lambda")))
  }
  if (!is.function(lambda)) {
    return(describe_values(lambda, request$count))
  }
  values <- call_intensity(lambda, request$pattern)
  if (!surface) {
    return(list(kind = "points", values = values))
  }
  is_usable <- is.finite(values) & values > 0
  if (!all(is_usable)) {
    abort_intensity(sum(!is_usable))
  }
  list(kind = "surface", raster = tabulate_intensity(lambda, request$space))
}

# Notes what it means for simulations that `lambda` was described as `intensity`.
with_intensity_constraints <- function(request, lambda, intensity) {
  if (intensity$kind == "points" && is.numeric(lambda)) {
    request$constraints$tied_to_points <- "lambda"
    request$constraints$tied_to_types <- request$constraints$tied_to_types || anyNA(lambda)
  } else if (intensity$kind == "points") {
    request$constraints$needs_r <- TRUE
  }
  # spatstat's `envelope()` then warns that the intensity is not estimated anew for simulations.
  used_aliases <- intersect(request$types$aliases, names(request$given$dots))
  with_attributes(request, dangerous = c("lambda", used_aliases))
}

describe_values <- function(lambda, count) {
  if (is_kernel(lambda)) {
    abort_argument("lambda", "can be \"kernel\" only as a whole, which estimates it by type.")
  }
  if (!is.numeric(lambda)) {
    abort_argument(
      "lambda", "must be \"kernel\", a number, values at the points, a function, or in the plane ",
      "an image or a fitted model; not ", class_of(lambda), "."
    )
  }
  if (!length(lambda) %in% c(1, count)) {
    abort_argument(
      "lambda", "has ", counted(length(lambda), "value"), " for ", counted(count, "point"),
      ". Give one value for each point."
    )
  }
  list(kind = if (length(lambda) == 1) "constant" else "points", values = as.double(lambda))
}

describe_image <- function(image, units, name) {
  check_not_missing(image, name)
  check_unit(spatstat.geom::unitname(image), units, name)
  if (!is.numeric(image$v) || image$type == "factor") {
    abort_argument(name, "must be an image of numbers: points per unit area.")
  }
  list(
    origin = as.double(c(image$xcol[1], image$yrow[1])),
    step = as.double(c(image$xstep, image$ystep)),
    counts = as.double(rev(image$dim)),
    frame = list(
      low = as.double(c(image$xrange[1], image$yrange[1])),
      high = as.double(c(image$xrange[2], image$yrange[2]))
    ),
    values = as.double(t(image$v))
  )
}

# An image to draw points from, which must say how many to expect everywhere in the window.
describe_rates <- function(image, window, name) {
  described <- describe_image(image, spatstat.geom::unitname(window), name)
  box <- spatstat.geom::boundingbox(window)
  # An image made for this window may fall short of it by a pixel.
  starts_late <- described$frame$low - described$step > c(box$xrange[1], box$yrange[1])
  ends_early <- described$frame$high + described$step < c(box$xrange[2], box$yrange[2])
  if (any(starts_late, ends_early)) {
    abort_argument(name, "must cover the window. Give an image of the same region.")
  }
  check_rates(described, name)
}

# Kernel estimates can be negative by a rounding error.
check_rates <- function(raster, name) {
  highest <- max(raster$values, 0, na.rm = TRUE)
  if (highest %in% c(0, Inf) || min(raster$values, na.rm = TRUE) < -1e-9 * highest) {
    abort_argument(
      name, "must be finite, nowhere negative and somewhere positive: points per unit area."
    )
  }
  raster
}
