# Warns of an area under the LCF that includes distances with too few pairs.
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

# What a table of LCFs keeps of each image's window: its `size`, which is NA if distances are
# scaled, and its `dim`.
image_spaces <- function(patterns, is_scaled) {
  patterns <- Filter(is_pattern, patterns)
  sizes <- vapply(patterns, function(X) spatstat.geom::volume(region_of(X)), 0)
  dims <- ifelse(vapply(patterns, inherits, NA, "pp3"), 3, 2)
  data.frame(
    image = names(patterns),
    size = if (is_scaled) NA else sizes,
    dim = dims,
    row.names = NULL
  )
}

# For each of the `curves`, which have the columns of a table. NULL if its windows are not known.
table_safe_rmin <- function(curves, spaces) {
  if (is.null(spaces) || !all(c("i", "j", "n_i", "n_j") %in% names(curves))) {
    return(NULL)
  }
  space <- spaces[match(curves$image, spaces$image), ]
  is_nested <- is.na(curves$j) | as.character(curves$i) == as.character(curves$j)
  size <- ifelse(is.na(space$size), curves$n_j, space$size)
  enough_pairs_radius(curves$n_i, curves$n_j, is_nested, size, space$dim)
}

# `safe` has a distance for each curve that has an area.
warn_of_few_pairs <- function(safe, rmin, rmax, is_table) {
  is_sparse <- is.finite(safe) & safe - rmin > negligible_share * (rmax - rmin)
  if (!any(is_sparse)) {
    return(invisible())
  }
  suggestion <- rounded_up(max(safe[is_sparse]))
  opening <- if (is_table) {
    paste0("For ", whole(sum(is_sparse)), " of ", counted(length(safe), "curve"), ", the")
  }
  warn(
    "few_pairs", opening %||% "The", " range includes distances at which fewer than ", enough_pairs,
    " pairs are expected. The LCF ",
    "is too low there, so the area makes few points look dispersed. Use `rmin = ", suggestion, "`",
    if (suggestion >= rmax) " and a larger `rmax`", if (is_table) ", or a larger `min_points`", "."
  )
}
