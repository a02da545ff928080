# Patterns and plain definitions for the tests of maps.

# The unordered pairs `a` and `b` within `reach`, with their `distance` and the pixel of `image`
# that holds their midpoint, as a complex number.
plain_midpoints <- function(X, reach, image) {
  distances <- as.matrix(dist(coords(X)))
  ends <- which(distances <= reach & upper.tri(distances), arr.ind = TRUE)
  middle <- function(values) (values[ends[, 1]] + values[ends[, 2]]) / 2
  column <- 1 + (middle(X$x) - image$xrange[1]) %/% image$xstep
  row <- 1 + (middle(X$y) - image$yrange[1]) %/% image$ystep
  pixel <- complex(real = image$xcol[column], imaginary = image$yrow[row])
  data.frame(a = ends[, 1], b = ends[, 2], distance = distances[ends], pixel)
}

pixel_centres <- function(image) {
  complex(real = image$xcol[col(image$v)], imaginary = image$yrow[row(image$v)])
}

# For each of the `places`, the sum of the `weights` of the `pairs` in its neighbourhood.
plain_neighbourhoods <- function(places, pairs, weights, radius) {
  vapply(places, function(place) sum(weights[Mod(pairs$pixel - place) <= radius]), 0)
}

tight_spot <- disc(0.8, c(2.5, -0.5))
spaced_spot <- owin(c(5, 7), c(0, 2))

# 150 points to a unit of `rectangle`. They are clustered in one spot, and keep apart in the other.
planted_pattern <- function() {
  X <- uniform(3600, rectangle)
  X <- X[!inside.owin(X, w = tight_spot) & !inside.owin(X, w = spaced_spot)]
  tight <- spatstat.random::rThomas(30, 0.015, 5, win = tight_spot)
  superimpose(X, tight, rmixed(600, 0, 1, 0, 0.055, win = spaced_spot), W = rectangle)
}

share_covered <- function(part, outline) area(intersect.owin(part, outline)) / area(part)
