# Intensities given as functions of the coordinates: their values at points, and on a grid.

call_intensity <- function(lambda, axes) {
  count <- length(axes$x)
  if (count == 0) {
    return(double())
  }
  # spatstat's own functions would leave out the locations outside their window.
  keep_all <- if ("drop" %in% names(formals(lambda))) list(drop = FALSE)
  coordinates <- c(list(axes$x, axes$y), if (!is.null(axes$z)) list(axes$z))
  values <- blaming(
    do.call(lambda, c(coordinates, keep_all)), "lambda",
    "must be a function of the coordinates, but: "
  )
  if (!is.numeric(values) || !length(values) %in% c(1, count)) {
    abort_argument(
      "lambda", "returned ", counted(length(values), "value"), " for ", counted(count, "location"),
      ". It must return one number for each."
    )
  }
  rep_len(as.double(values), count)
}

# The core interpolates linearly between cell centres. The cells are halved until that is good to
# 0.1% between them, or a warning says how good it is.
tabulate_intensity <- function(lambda, space) {
  # A thin or scattered window may hold few of the nodes, so the table is also tried inside it.
  # With 500 places, the worst hundredth that is left out is five of them.
  inside <- run_core(core_lattice, space$window, 500)
  truth <- call_intensity(lambda, inside)
  # The finest grids have one or two million nodes.
  counts <- if (space$dim == 2) 2^(6:10) else 2^(4:7)
  for (count in counts) {
    surface <- intensity_raster(lambda, space, count)
    error <- max(interpolation_error(surface), error_at(inside, truth, surface))
    if (error < 1e-3) {
      return(surface)
    }
  }
  warn(
    "rough", "`lambda` varies too fast for a grid of ", count,
    " cells a side: between cells it is ", "off by up to ", signif(100 * error, 1),
    "%. Give it as an image to choose the resolution."
  )
  surface
}

# The values at the centres of `count` cells a side.
intensity_raster <- function(lambda, space, count) {
  step <- space$sides / count
  axes <- Map(function(low, step) low + (seq_len(count) - 0.5) * step, space$frame$low, step)
  names(axes) <- c("x", "y", "z")[seq_along(axes)]
  list(
    origin = space$frame$low + step / 2,
    step = step,
    counts = rep(as.double(count), space$dim),
    frame = space$frame,
    values = call_intensity(lambda, expand.grid(axes, KEEP.OUT.ATTRS = FALSE))
  )
}

# Midway between nodes, linear interpolation is off by an eighth of the second difference on each
# axis. The worst hundredth of the nodes is left out, since no grid resolves a jump or a zero.
interpolation_error <- function(surface) {
  values <- surface$values
  count <- surface$counts[1]
  # A sample of the nodes, at a stride that no row's length divides.
  nodes <- seq(1, length(values), by = 2 * (length(values) %/% 20000) + 1)
  error <- 0
  for (axis in seq_along(surface$counts)) {
    stride <- count^(axis - 1)
    position <- (nodes - 1) %/% stride %% count
    inner <- nodes[position > 0 & position < count - 1]
    second_difference <- values[inner - stride] - 2 * values[inner] + values[inner + stride]
    bend <- stats::quantile(abs(second_difference / values[inner]), 0.99, na.rm = TRUE)
    error <- sum(error, bend / 8, na.rm = TRUE)
  }
  error
}

# How far a table is off at `places`, again leaving out the worst hundredth.
error_at <- function(places, truth, surface) {
  places <- list(x = places$x, y = places$y, z = places$z)
  errors <- abs(run_core(core_interpolate, surface, places) / truth - 1)
  max(stats::quantile(errors[is.finite(errors)], 0.99, names = FALSE), 0, na.rm = TRUE)
}
