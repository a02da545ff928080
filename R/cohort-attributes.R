# What a cohort's table knows of each image as a whole. Each of these attributes is a data frame
# whose first column is `image`.

image_attributes <- c("images", "points", "counts", "spaces")

# The covariates of the named `patterns`, with NA for what one of them lacks.
images_table <- function(patterns) {
  covariates <- unname(lapply(patterns, attr, "covariates"))
  image <- factor(names(patterns), names(patterns))
  list2DF(c(list(image = image), stacked(covariates, rep(1, length(patterns)))))
}

points_table <- function(patterns) {
  count <- function(X) if (is_pattern(X)) as.double(spatstat.geom::npoints(X)) else 0
  list2DF(list(image = names(patterns), points = unname(vapply(patterns, count, 0))))
}

# The `count` of every `type`, whether or not it has curves. The type is NA if the summary has none.
counts_table <- function(results, cohort) {
  types <- if (cohort$typed) cohort$levels else NA_character_
  list2DF(list(
    image = rep(names(results), each = length(types)),
    type = rep(types, length(results)),
    count = unlist(lapply(results, `[[`, "census"), use.names = FALSE)
  ))
}

extent_names <- c("length", "breadth", "depth")

# Each window's `size`, which is NA if distances are scaled, its `dim`, and its field's extents.
spaces_table <- function(patterns, traits) {
  patterns <- Filter(is_pattern, patterns)
  measure <- function(patterns) {
    unname(vapply(patterns, function(X) window_extents(region_of(X)), double(3)))
  }
  whole <- measure(patterns)
  extents <- if (traits$uses_window) whole else measure(lapply(patterns, without_margins))
  data.frame(
    image = names(patterns),
    size = if (traits$is_scaled) NA else whole[1, ] * whole[2, ] * whole[3, ],
    dim = ifelse(vapply(patterns, inherits, NA, "pp3"), 3, 2),
    stats::setNames(as.data.frame(t(extents)), extent_names),
    row.names = NULL
  )
}

# To a summary that does not use the window, empty glass around the cells is no part of the field.
without_margins <- function(X) {
  if (!spatstat.geom::is.ppp(X) || X$n < 50) {
    return(X)
  }
  box <- rbind(range(X$x), range(X$y))
  share <- prod(box[, 2] - box[, 1]) / prod(frame_sides(X$window))
  if (share > 0 && share < 0.8) {
    frame <- spatstat.geom::owin(box[1, ], box[2, ], unitname = spatstat.geom::unitname(X))
    X$window <- spatstat.geom::intersect.owin(frame, X$window)
  }
  X
}

# The sides of a box that is as long and as large as the window, longest first. In the plane the
# third is 1.
window_extents <- function(window) {
  sides <- frame_sides(window)
  if (length(sides) == 3) {
    return(sort(sides, decreasing = TRUE))
  }
  c(max(sides), if (min(sides) > 0) spatstat.geom::area(window) / max(sides) else 0, 1)
}
