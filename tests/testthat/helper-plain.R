# The definitions, written plainly with full distance matrices.

window_size <- function(X) volume(domain(X))

frame_ranges <- function(X) {
  region <- domain(X)
  rbind(region$xrange, region$yrange, region$zrange)
}

# One matrix of absolute differences for each axis.
axis_gaps <- function(X) lapply(coords(X), function(x) abs(outer(x, x, "-")))

# With Inf on the diagonal, since no point is its own neighbour.
plain_distances <- function(X, correction = "none") {
  gaps <- axis_gaps(X)
  if (correction == "periodic") {
    gaps <- Map(function(gap, side) pmin(gap, side - gap), gaps, apply(frame_ranges(X), 1, diff))
  }
  distances <- sqrt(Reduce(`+`, lapply(gaps, function(gap) gap * gap)))
  diag(distances) <- Inf
  distances
}

plain_boundary <- function(X) {
  if (inherits(X, "ppp") && !is.rectangle(Window(X))) {
    return(bdist.points(X))
  }
  places <- t(as.matrix(coords(X)))
  apply(pmin(places - frame_ranges(X)[, 1], frame_ranges(X)[, 2] - places), 2, min)
}

# The share of a rectangle or box that is at least `depth` from its boundary.
plain_erosion <- function(X, depth) {
  Reduce(`*`, lapply(apply(frame_ranges(X), 1, diff), function(side) pmax(1 - 2 * depth / side, 0)))
}

# Edge weights in a rectangle or box; isotropic ones come from spatstat.
plain_weights <- function(X, correction) {
  distances <- plain_distances(X)
  diag(distances) <- 0
  sides <- apply(frame_ranges(X), 1, diff)
  switch(
    correction,
    isotropic = edge.Ripley(X, distances),
    translate = pmin(
      1 / Reduce(`*`, Map(function(gap, side) 1 - gap / side, axis_gaps(X), sides)),
      100
    ),
    Hanisch = (distances <= plain_boundary(X)) * pmin(1 / plain_erosion(X, distances), 100),
    1 + 0 * distances
  )
}

# Which points serve as centres at distance `r`.
plain_centres <- function(X, r, correction, from = TRUE) {
  from & (correction != "border" | plain_boundary(X) >= r)
}

undefined_as_na <- function(values) replace(values, !is.finite(values), NA)

# `from` and `to` pick points, `others` is the number of neighbours that a centre could have, and
# `factor` multiplies each pair.
plain_k <- function(X, r, correction, from = TRUE, to = TRUE, others = npoints(X) - 1, factor = 1) {
  distances <- plain_distances(X, correction)
  weights <- plain_weights(X, correction) * factor
  to <- rep_len(to, npoints(X))
  undefined_as_na(vapply(
    r,
    function(r) {
      centres <- plain_centres(X, r, correction, from)
      mean_count <- sum((weights * (distances <= r))[centres, to]) / sum(centres)
      mean_count * window_size(X) / if (correction == "border") sum(to) else others
    },
    0
  ))
}

plain_components <- function(joined) {
  labels <- seq_len(nrow(joined))
  repeat {
    lowest <- pmin(labels, apply(joined, 1, function(row) min(labels[row], Inf)))
    if (all(lowest == labels)) {
      return(labels)
    }
    labels <- lowest
  }
}

# Each point's degree and number of triangles.
plain_triangles <- function(joined) {
  list(degree = rowSums(joined), triangles = diag(joined %*% joined %*% joined) / 2)
}

# The distribution of `distance`, censored at `boundary`.
plain_distribution <- function(distance, boundary, r, correction, eroded = NULL) {
  seen <- distance <= boundary
  estimate <- switch(
    correction,
    none = function(r) mean(distance <= r),
    border = function(r) mean(distance[boundary >= r] <= r),
    Hanisch = function(r) {
      weight <- ifelse(seen & eroded(distance) > 0, 1 / eroded(distance), 0)
      sum(weight[distance <= r]) / sum(weight)
    },
    km = function(r) {
      hazard <- function(s) sum(seen & distance == s) / sum(pmin(distance, boundary) >= s)
      1 - prod(1 - vapply(unique(distance[seen & distance <= r]), hazard, 0))
    }
  )
  undefined_as_na(vapply(r, estimate, 0))
}

plain_nn <- function(X, r, correction, k = 1, from = TRUE) {
  distance <- apply(plain_distances(X), 1, function(row) sort(row)[k])
  eroded <- function(depth) plain_erosion(X, depth)
  plain_distribution(distance[from], plain_boundary(X)[from], r, correction, eroded)
}

# The p-value of the first column by extreme rank length.
plain_erl <- function(curves, alternative = "two.sided") {
  rising <- t(apply(curves, 1, rank))
  falling <- ncol(curves) + 1 - rising
  ranks <- switch(alternative, two.sided = pmin(rising, falling), less = rising, greater = falling)
  sorted <- apply(ranks, 2, sort)
  mean(apply(
    sorted - sorted[, 1],
    2,
    function(difference) c(difference[difference != 0], 0)[1] <= 0
  ))
}

estimate <- function(f) f[[fvnames(f, ".y")]]
