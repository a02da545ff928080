# The distances at which the LCF has too few pairs.
#
# The LCF is -1 below the closest pair. So where random points would have few pairs, its mean lies
# below 0, and a sparse sample looks dispersed.

# With this many expected, a pattern has no pair less than once in a hundred times, and the LCF's
# bias is lost in its noise.
enough_pairs <- 5

# A stretch of less than this share of the range moves the area by less than 0.005.
negligible_share <- 0.01

# The distance within which `enough_pairs` are expected of random points, with these numbers of
# centres and of neighbours. `is_nested` says that the centres are among the neighbours.
enough_pairs_radius <- function(centres, neighbours, is_nested, size, dim) {
  centres <- as.double(centres)
  pairs <- centres * (neighbours - ifelse(is_nested, (centres + 1) / 2, 0))
  unit_ball <- ifelse(dim == 2, ball_size(2, 1), ball_size(3, 1))
  (enough_pairs * size / (pairs * unit_ball))^(1 / dim)
}

request_safe_rmin <- function(request) {
  neighbours <- role_type(request, "neighbours")
  is_nested <- is.null(neighbours) || neighbours == role_type(request, "centres")
  enough_pairs_radius(
    role_count(request, "centres"),
    role_count(request, "neighbours"),
    is_nested,
    measured_size(request),
    request$space$dim
  )
}

# The window's size in the unit of the summary's distances. Scaled ones give unit intensity.
measured_size <- function(request) {
  if (request_traits(request)$is_scaled) as.double(request$count) else request$space$size
}

# For the area under one curve, which has enough pairs from the distance `safe` on.
warn_of_few_pairs <- function(safe, rmin, rmax) {
  if (!isTRUE(is.finite(safe) && safe - rmin > negligible_share * (rmax - rmin))) {
    return(invisible())
  }
  warn(
    "few_pairs", "The range includes distances at which fewer than ", enough_pairs, " pairs are ",
    "expected. The LCF is too low there, so the area makes few points look dispersed. Use `rmin = ",
    rounded_up(safe), "`", if (rounded_up(safe) >= rmax) " and a larger `rmax`", "."
  )
}
