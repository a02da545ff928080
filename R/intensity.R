# Intensities, in the plain form that the core reads.

is_fitted_model <- function(x) {
  inherits(x, c("ppm", "kppm", "dppm", "slrm"))
}

# Sets the intensities of an inhomogeneous summary.
with_intensity <- function(request, lambda) {
  if (is.null(lambda)) {
    return(request)
  }
  roles <- c(lambda = "from", neighbour_lambda = "to")
  shared <- is.null(request$types) || !(is_fitted_model(lambda) || is_intensity_list(lambda))
  for (field in names(roles)[seq_len(2 - shared)]) {
    own <- if (shared) lambda else role_intensity(lambda, request, roles[[field]])
    request <- set_intensity(request, field, own)
    request$tied_to_types <- isTRUE(request$tied_to_types) || (is.numeric(own) && anyNA(own))
  }
  request$subscript <- if (is.null(request$types)) {
    quote(inhom)
  } else {
    as.call(append(as.list(request$subscript), quote(inhom), after = 1))
  }
  request
}

is_intensity_list <- function(lambda) {
  is.list(lambda) && (!is.object(lambda) || inherits(lambda, c("anylist", "listof")))
}

# The part of a fitted model, or of a list of intensities, that serves centres or neighbours.
role_intensity <- function(lambda, request, role) {
  code <- request$description[[role]]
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
    return(lambda[[match(role, c("from", "to"))]])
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

# A fitted model's intensity: for a multitype model, the sum over `types` (by default, all).
model_intensity <- function(model, types = NULL) {
  if (!requireNamespace("spatstat.model", quietly = TRUE)) {
    abort_argument("lambda", "is a fitted model, which needs spatstat.model. Install that package.")
  }
  if (inherits(model, "slrm")) {
    return(stats::predict(model, type = "intensity"))
  }
  model <- spatstat.model::as.ppm(model)
  levels <- levels(spatstat.geom::marks(spatstat.model::data.ppm(model)))
  if (!is.null(levels) && !all(types %in% levels)) {
    abort_argument(
      "lambda", "was fitted to the types ", quoted(levels), ". Fit it to those of `X`."
    )
  }
  function(x, y) {
    at <- function(...) {
      suppressWarnings(stats::predict(model, locations = data.frame(x, y, ...), type = "intensity"))
    }
    if (is.null(levels)) {
      return(at())
    }
    Reduce(`+`, lapply(types %||% levels, function(type) at(marks = factor(type, levels))))
  }
}

# Puts one intensity in a field of the description. With `surface`, a function is tabulated over
# the whole frame; otherwise R evaluates it at the points of each pattern.
set_intensity <- function(request, field, lambda, surface = FALSE) {
  if (is_fitted_model(lambda)) {
    lambda <- model_intensity(lambda)
  }
  if (is.function(lambda) && surface) {
    values <- call_intensity(lambda, request$pattern)
    if (!all(is.finite(values) & values > 0)) {
      abort_intensity(sum(!(is.finite(values) & values > 0)))
    }
    intensity <- tabulate_intensity(lambda, request$space)
  } else if (is.function(lambda)) {
    intensity <- list(kind = "points", values = call_intensity(lambda, request$pattern))
    request$needs_r <- TRUE
  } else if (spatstat.geom::is.im(lambda) && request$space$dim == 2) {
    intensity <- describe_image(lambda, request$space$units, "lambda")
  } else {
    intensity <- describe_values(lambda, request$count)
    request$tied_to_points <- c(request$tied_to_points, if (intensity$kind == "points") "lambda")
  }
  request$description[[field]] <- intensity
  # spatstat's `envelope()` then warns that the intensity is not estimated anew for simulations.
  request$attributes$dangerous <- c("lambda", intersect(request$intensity_aliases, names(request$dots)))
  request
}

abort_intensity <- function(count, noun = NULL) {
  abort_argument(
    "lambda", "is zero, negative or missing at ", counted(count, noun %||% "point"),
    ". Give an intensity that is positive and finite wherever points lie."
  )
}

describe_values <- function(lambda, count) {
  if (!is.numeric(lambda)) {
    abort_argument(
      "lambda", "must be a number, values at the points, a function, or in the plane an image or ",
      "a fitted model; not ", class_of(lambda), "."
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
    kind = "image",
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
  margins <- c(box$xrange - image$xrange, box$yrange - image$yrange) *
    c(1, -1) /
    rep(described$step, each = 2)
  if (any(margins < -1)) {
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
