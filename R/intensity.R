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
  if (is.null(names(lambda)) && length(lambda) == 2) {
    own <- lambda[[match(role, c("from", "to"))]]
  } else if (
    all(wanted %in% names(lambda)) &&
      (length(wanted) == 1 || all(vapply(lambda, spatstat.geom::is.im, NA)))
  ) {
    own <- Reduce(`+`, lambda[wanted])
  } else {
    abort_argument(
      "lambda",
      "must be, as a list, two unnamed intensities (for centres and for neighbours) ",
      "or an image for each of the types ",
      quoted(wanted),
      "."
    )
  }
  if (is.numeric(own) && !is.null(code) && length(own) == role_count(request, role)) {
    own <- replace(rep(NA_real_, request$count), request$pattern$types == code, own)
  }
  own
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
      "lambda",
      "was fitted to the types ",
      quoted(levels),
      ". Fit it to those of `X`."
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
    intensity <- describe_image(lambda, "lambda")
  } else {
    intensity <- describe_values(lambda, request$count)
    request$tied_to_points <- c(request$tied_to_points, if (intensity$kind == "points") "lambda")
  }
  request$description[[field]] <- intensity
  # spatstat's `envelope()` then warns that the intensity is not estimated anew for simulations.
  request$attributes$dangerous <- "lambda"
  request
}

abort_intensity <- function(count, noun = NULL) {
  abort_argument(
    "lambda",
    "is zero, negative or missing at ",
    counted(count, noun %||% "point"),
    ". Give an intensity that is positive and finite wherever points lie."
  )
}

describe_values <- function(lambda, count) {
  if (!is.numeric(lambda)) {
    abort_argument(
      "lambda",
      "must be a number, values at the points, a function, or in the plane an image or ",
      "a fitted model; not ",
      class_of(lambda),
      "."
    )
  }
  if (!length(lambda) %in% c(1, count)) {
    abort_argument(
      "lambda",
      "has ",
      counted(length(lambda), "value"),
      " for ",
      counted(count, "point"),
      ". Give one value for each point."
    )
  }
  list(kind = if (length(lambda) == 1) "constant" else "points", values = as.double(lambda))
}

describe_image <- function(image, name) {
  if (!is.numeric(image$v) || image$type == "factor") {
    abort_argument(name, "must be an image of numbers: points per unit area.")
  }
  list(
    kind = "image",
    origin = as.double(c(image$xcol[1], image$yrow[1])),
    step = as.double(c(image$xstep, image$ystep)),
    counts = as.double(rev(image$dim)),
    values = as.double(t(image$v))
  )
}

# An image to draw points from, which must say how many to expect everywhere in the window.
describe_rates <- function(image, window, name) {
  described <- describe_image(image, name)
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
      name,
      "must be finite, nowhere negative and somewhere positive: points per unit area."
    )
  }
  raster
}

call_intensity <- function(lambda, axes) {
  count <- length(axes$x)
  if (count == 0) {
    return(double())
  }
  # spatstat's own functions would leave out the locations outside their window.
  keep_all <- if ("drop" %in% names(formals(lambda))) list(drop = FALSE)
  values <- blaming(
    do.call(lambda, c(unname(as.list(axes[intersect(c("x", "y", "z"), names(axes))])), keep_all)),
    "lambda",
    "must be a function of the coordinates, but: "
  )
  if (!is.numeric(values) || !length(values) %in% c(1, count)) {
    abort_argument(
      "lambda",
      "returned ",
      counted(length(values), "value"),
      " for ",
      counted(count, "location"),
      ". It must return one number for each."
    )
  }
  rep_len(as.double(values), count)
}

# The core interpolates linearly between cell centres. The cells are halved until that is good to
# 0.1% between them, or a warning says how good it is.
tabulate_intensity <- function(lambda, space) {
  sample <- function(count) {
    step <- space$sides / count
    axes <- Map(function(low, step) low + (seq_len(count) - 0.5) * step, space$frame$low, step)
    places <- expand.grid(
      stats::setNames(axes, c("x", "y", "z")[seq_along(axes)]),
      KEEP.OUT.ATTRS = FALSE
    )
    list(
      kind = "surface",
      origin = space$frame$low + step / 2,
      step = step,
      counts = rep(as.double(count), space$dim),
      values = call_intensity(lambda, places)
    )
  }
  for (count in if (space$dim == 2) 2^(6:10) else 2^(4:7)) {
    surface <- sample(count)
    error <- interpolation_error(surface)
    if (error < 1e-3) {
      return(surface)
    }
  }
  warn(
    "rough",
    "`lambda` varies too fast for a grid of ",
    count,
    " cells a side: between cells it is ",
    "off by up to ",
    signif(100 * error, 1),
    "%. Give it as an image to choose the resolution."
  )
  surface
}

# Midway between nodes, linear interpolation is off by an eighth of the second difference on each
# axis. The worst hundredth of the nodes is left out, since no grid resolves a jump or a zero.
interpolation_error <- function(surface) {
  values <- surface$values
  count <- surface$counts[1]
  # A sample of the nodes, at a stride that no row's length divides.
  nodes <- seq(1, length(values), by = 2 * (length(values) %/% 20000) + 1)
  bends <- lapply(count^(seq_along(surface$counts) - 1), function(stride) {
    inner <- nodes[((nodes - 1) %/% stride %% count) %in% seq_len(count - 2)]
    abs(values[inner - stride] - 2 * values[inner] + values[inner + stride]) / abs(values[inner])
  })
  worst <- vapply(bends, stats::quantile, 0, 0.99, na.rm = TRUE, names = FALSE)
  sum(worst, na.rm = TRUE) / 8
}
