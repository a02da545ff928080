# Patterns and windows, checked and put in the plain form that the core reads.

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

# The part of a request that does not depend on the summary. `X` has passed `check_pattern()`.
describe_data <- function(X, domain = NULL) {
  space <- describe_space(region_of(X))
  pattern <- describe_points(X, space)
  list(
    X = X,
    space = space,
    count = length(pattern$x),
    pattern = pattern,
    region = describe_region(space, domain)
  )
}
