# Intensities given as fitted models.

check_model_package <- function(name) {
  if (!requireNamespace("spatstat.model", quietly = TRUE)) {
    abort_argument(name, "is a fitted model, which needs spatstat.model. Install that package.")
  }
}

# The types that a model was fitted to, or NULL.
model_levels <- function(model) {
  check_model_package("lambda")
  if (!inherits(model, "slrm")) {
    levels(spatstat.geom::marks(spatstat.model::data.ppm(spatstat.model::as.ppm(model))))
  }
}

# A fitted model's intensity: for a multitype model, the sum over `types` (by default, all).
model_intensity <- function(model, types = NULL) {
  levels <- model_levels(model)
  if (inherits(model, "slrm")) {
    return(stats::predict(model, type = "intensity"))
  }
  model <- spatstat.model::as.ppm(model)
  if (!is.null(levels) && !all(types %in% levels)) {
    abort_argument(
      "lambda", "was fitted to the types ", quoted(levels), ". Fit it to those of `X`."
    )
  }
  force(types)
  predicted <- function(x, y) {
    at <- function(...) {
      suppressWarnings(stats::predict(model, locations = data.frame(x, y, ...), type = "intensity"))
    }
    if (is.null(levels)) {
      return(at())
    }
    Reduce(`+`, lapply(types %||% levels, function(type) at(marks = factor(type, levels))))
  }
  pixels <- covariate_pixels(model)
  if (is.null(pixels)) predicted else function(x, y) once_per_pixel(predicted, x, y, pixels)
}

# If a model's trend depends only on images with the same pixels, one of them. Otherwise NULL.
covariate_pixels <- function(model) {
  names <- setdiff(all.vars(stats::formula(model)), "marks")
  images <- lapply(names, function(name) if (is.list(model$covariates)) model$covariates[[name]])
  if (
    length(images) == 0 ||
      any(c("x", "y") %in% names) ||
      !all(vapply(images, spatstat.geom::is.im, NA))
  ) {
    return(NULL)
  }
  grids <- lapply(images, function(image) unclass(image)[c("xcol", "yrow")])
  if (length(unique(grids)) > 1) {
    return(NULL)
  }
  pixels <- images[[1]]
  pixels$v[Reduce(`|`, lapply(images, function(image) is.na(image$v)))] <- NA
  pixels
}

# A table of the intensity asks for a million places, which a model takes a second over. Where the
# `pixels` have no value, a prediction looks for the nearest one, and so depends on the very place.
once_per_pixel <- function(predicted, x, y, pixels) {
  column <- round((x - pixels$xcol[1]) / pixels$xstep)
  row <- round((y - pixels$yrow[1]) / pixels$ystep)
  keys <- 1 + row + nrow(pixels$v) * column
  if (min(row, column) < 0 || max(row) >= nrow(pixels$v) || max(column) >= ncol(pixels$v)) {
    return(predicted(x, y))
  }
  keys <- as.integer(keys)
  apart <- if (anyNA(pixels$v)) which(is.na(pixels$v[keys]))
  keys[apart] <- length(pixels$v) + seq_along(apart)
  places <- integer(max(keys))
  places[keys] <- seq_along(keys)
  used <- places[places > 0]
  replace(double(length(places)), keys[used], predicted(x[used], y[used]))[keys]
}
