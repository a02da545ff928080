# The window of each image, derived from its points.

windows_from_points <- function(places, is_planar, kind, gap) {
  if (!is_planar && !kind %in% c("chosen", "rectangle")) {
    abort_window_in_space()
  }
  windows <- lapply(places, derive_window, kind, gap)
  if (kind == "chosen" && length(places) > 0) {
    windows <- chosen_windows(windows, places)
  }
  flat <- vapply(windows, is.null, NA)
  if (any(flat)) {
    warn(
      "window", "The points of ", counted(sum(flat), "image"), " ", flat_status,
      ", so a summary that needs the window has no curve: ", quoted(names(places)[flat]), "."
    )
  }
  windows[flat] <- lapply(places[flat], fallback_window)
  windows
}

# A window that holds all the `places`, or NULL if they enclose no area.
derive_window <- function(places, kind, gap) {
  if (length(places$x) < 2) {
    return(NULL)
  }
  # `range()` would copy them.
  ranges <- lapply(places, function(values) c(min(values), max(values)))
  if (any(vapply(ranges, diff, 0) == 0)) {
    return(NULL)
  }
  switch(
    kind,
    hull = hull_window(hull_ring(places$x, places$y)),
    tissue = tissue_outline(places$x, places$y, gap),
    with_guess(box_window(ranges), rule = "rectangle")
  )
}

# The outline keeps half a spacing from the points, which among few of them is far too much. One
# that is over 5% larger than they warrant is cut back to that.
tissue_outline <- function(x, y, gap) {
  tissue <- list(points = list(x = x, y = y, z = NULL), gap = gap)
  outline <- run_core(core_outline, tissue)
  rings <- outline$rings
  limit <- warranted_region(x, y)
  if (sum(vapply(rings, ring_area, 0)) > 1.05 * ring_area(limit[[1]])) {
    rings <- common_rings(rings, limit)
  }
  window <- polygon_window(rings)
  with_guess(window, rule = "tissue", rim = outline$rim / sqrt(spatstat.geom::area(window)))
}

# The bounding box and the convex hull, each enlarged to the size of the region that uniform points
# would come from (Ripley and Rasson 1977), and cut to each other.
warranted_region <- function(x, y) {
  count <- length(x)
  enlarged <- function(ring, factor) {
    lapply(ring, function(values) mean(values) + factor * (values - mean(values)))
  }
  box <- list(x = range(x)[c(1, 2, 2, 1)], y = range(y)[c(1, 1, 2, 2)])
  box <- list(enlarged(box, (count + 1) / (count - 1)))
  hull <- hull_ring(x, y)
  if (is.null(hull) || length(hull$x) == count) {
    return(box)
  }
  common_rings(box, list(enlarged(hull, sqrt(count / (count - length(hull$x))))))
}

# A square or a cube around points that enclose nothing.
fallback_window <- function(places) {
  ranges <- lapply(places, function(values) range(if (length(values) > 0) values else 0))
  half <- max(vapply(ranges, diff, 0), 1)
  with_guess(box_window(lapply(ranges, function(ends) mean(ends) + c(-half, half))), rule = "flat")
}
