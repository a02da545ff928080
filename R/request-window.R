# Patterns and windows, checked and put in the plain form that the core reads.

is_pattern <- function(X) inherits(X, c("ppp", "pp3")) && !is_missing_object(X)

# Current spatstat stands for a missing object by an empty one of the same class.
is_missing_object <- function(x) inherits(x, "NAobject")

check_not_missing <- function(x, name) {
  if (is_missing_object(x)) {
    abort_argument(name, "is missing (an `NAobject`). Give one that is not.")
  }
}

check_pattern <- function(X, name = "X") {
  X <- if (!missing(X)) X
  check_not_missing(X, name)
  if (!is_pattern(X)) {
    abort_argument(
      name, "must be a point pattern of class \"ppp\" or \"pp3\", not ", class_of(X),
      ". Make one with `ppp()`, `pp3()` or `as_patterns()`."
    )
  }
}

region_of <- function(X) {
  if (inherits(X, "pp3")) spatstat.geom::as.box3(X) else spatstat.geom::Window(X)
}

frame_ranges <- function(window) rbind(window$xrange, window$yrange, window$zrange)

frame_sides <- function(window) drop(frame_ranges(window) %*% c(-1, 1))

# A window's frame, size and units, and the `window` that the core reads.
describe_space <- function(region, name = "X") {
  check_not_missing(region, name)
  ranges <- frame_ranges(region)
  frame <- list(low = as.double(ranges[, 1]), high = as.double(ranges[, 2]))
  sides <- frame$high - frame$low
  kind <- if (inherits(region, "box3")) "rectangle" else region$type
  window <- switch(
    kind,
    rectangle = c(list(kind = "cuboid"), frame),
    polygonal = describe_polygon(region),
    mask = describe_mask(region)
  )
  size <- switch(
    kind,
    rectangle = prod(sides),
    polygonal = sum(vapply(window$rings, ring_area, 0)),
    mask = drop(diff(window$y$borders) %*% window$pixels %*% diff(window$x$borders))
  )
  if (!isTRUE(all(sides > 0, size > 0, is.finite(size)))) {
    abort_argument(name, "has a window with no area or volume. Give it one with `owin()`.")
  }
  # The highest power of a length in any estimate must neither overflow nor vanish.
  if (any(sides < 1e-30 | sides > 1e30)) {
    abort_argument(name, "has a window with a side below 1e-30 or above 1e30. Use `rescale()`.")
  }
  list(
    dim = length(sides),
    frame = frame,
    sides = sides,
    size = size,
    window = window,
    is_cuboid = kind == "rectangle",
    units = spatstat.geom::unitname(region)
  )
}

describe_polygon <- function(region) {
  rings <- lapply(region$bdry, function(ring) list(x = as.double(ring$x), y = as.double(ring$y)))
  list(kind = "polygon", rings = rings)
}

# The shoelace formula, negative for a hole. It is taken relative to a vertex, so that map
# coordinates lose no precision.
ring_area <- function(ring) {
  x <- ring$x - ring$x[1]
  y <- ring$y - ring$y[1]
  sum(x * c(y[-1], 0) - y * c(x[-1], 0)) / 2
}

describe_mask <- function(region) {
  pixels <- if (anyNA(region$m)) !is.na(region$m) & region$m else region$m
  x <- pixel_axis(region$xcol, region$xstep, region$xrange)
  y <- pixel_axis(region$yrow, region$ystep, region$yrange)
  list(kind = "mask", pixels = pixels, x = x, y = y)
}

# spatstat gives a point in the frame its nearest pixel, and one outside it none. So the outer
# pixels end at the frame, whether they overhang it or fall short of it.
pixel_axis <- function(centres, step, range) {
  count <- length(centres)
  ends <- centres[c(1, count)] + c(-0.5, 0.5) * step
  # Ends that differ from the frame's only by rounding must not shift the borders between them.
  rounding <- 1e-6 * step
  ends <- ifelse(abs(ends - range) < rounding, range, ends)
  borders <- seq(ends[1], ends[2], length.out = count + 1)
  borders[borders < range[1] + rounding] <- range[1]
  borders[borders > range[2] - rounding] <- range[2]
  borders[c(1, count + 1)] <- range
  list(first_centre = as.double(centres[1]), step = as.double(step), borders = as.double(borders))
}

describe_points <- function(X, space, name = "X") {
  axes <- if (space$dim == 3) as.list(spatstat.geom::coords(X))[1:3] else list(X$x, X$y)
  axes <- lapply(axes, as.double)
  if (length(unique(lengths(axes))) != 1) {
    abort_argument(name, "has coordinates of different lengths. Make it anew with `ppp()`.")
  }
  check_limit("points", length(axes[[1]]))
  # Coordinates that were saved with seven digits may lie this far outside the frame.
  slack <- 1e-6 * space$sides
  low <- space$frame$low - slack
  high <- space$frame$high + slack
  least <- vapply(axes, min, 0, Inf)
  most <- vapply(axes, max, 0, -Inf)
  if (!isTRUE(all(least >= low, most <= high))) {
    report_strays(axes, low, high, name)
  }
  core_pattern(axes[[1]], axes[[2]], if (space$dim == 3) axes[[3]])
}

# What the core reads of a pattern. A summary that uses marks fills them in, with a value for each
# point.
core_pattern <- function(x, y, z) {
  list(x = x, y = y, z = z, types = NULL, numbers = NULL, compartments = NULL)
}

report_strays <- function(axes, low, high, name) {
  undefined <- sum(!Reduce(`&`, lapply(axes, is.finite)))
  if (undefined > 0) {
    abort_argument(
      name, "has ", counted(undefined, "point"),
      " with a missing or infinite coordinate. Remove or mend such points."
    )
  }
  strays <- sum(Reduce(`|`, Map(function(x, low, high) x < low | x > high, axes, low, high)))
  warn(
    "outside", "`", name, "` has ", counted(strays, "point"), " outside its window. Such points ",
    "are kept, and their edge corrections are rough. Enlarge the window to hold them."
  )
}

describe_region <- function(space, domain) {
  list(window = space$window, domain = if (!is.null(domain)) describe_domain(domain, space))
}

# The `domain` as given, and its part inside the window.
describe_domain <- function(domain, space) {
  class <- if (space$dim == 3) "box3" else "owin"
  if (!inherits(domain, class)) {
    abort_argument(
      "domain", "must be a window of class ", quoted(class), ", not ", class_of(domain), "."
    )
  }
  given <- describe_space(domain, "domain")
  check_unit(given$units, space$units, "domain")
  low <- pmax(given$frame$low, space$frame$low)
  high <- pmin(given$frame$high, space$frame$high)
  clipped <- if (any(low >= high)) {
    NULL
  } else if (given$is_cuboid && space$is_cuboid) {
    list(kind = "cuboid", low = low, high = high)
  } else {
    intersect_windows(given, space)
  }
  if (is.null(clipped)) {
    abort_argument("domain", "does not overlap the window of `X`. Give a region inside it.")
  }
  list(given = given$window, clipped = clipped)
}

intersect_windows <- function(given, space) {
  rings <- run_core(core_intersection, given$window, space$window)
  if (length(rings) > 0) list(kind = "polygon", rings = rings)
}

# A pattern in the window of `X`.
pattern_like <- function(X, coordinates, marks = NULL) {
  Y <- if (inherits(X, "pp3")) {
    spatstat.geom::pp3(coordinates$x, coordinates$y, coordinates$z, region_of(X))
  } else {
    spatstat.geom::ppp(coordinates$x, coordinates$y, window = region_of(X), check = FALSE)
  }
  if (!is.null(marks)) {
    spatstat.geom::marks(Y) <- marks
  }
  Y
}
