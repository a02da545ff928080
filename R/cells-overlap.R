# Tells whether groups of an image's cells lie on top of each other.

# `rows` is a sample of `all` the image's rows. Fields side by side share at most a strip. Stacked
# ones have most of their box in another's.
is_stacked <- function(cells, rows, all, values, role) {
  is_field <- role %in% c("source", "field")
  groups <- group_boxes(cells, rows, values[rows], if (is_field) 4 else 8)
  if (is.null(groups) || sum(groups$sizes[groups$is_covered]) < sum(groups$sizes) / 10) {
    return(FALSE)
  }
  is_field || are_mixed(groups, values, spacings(cells, rows, all), role)
}

# The groups of `fewest` or more `rows` with equal `values`, or NULL if there are no two. They have
# each row's `group`, their `sizes`, and the share of each one's box that each other has `covered`.
group_boxes <- function(cells, rows, values, fewest) {
  codes <- match(values, unique(values))
  sizes <- tabulate(codes)
  # 300 groups are enough to compare each with each.
  chosen <- utils::head(which(sizes >= fewest), 300)
  if (length(chosen) < 2 || sum(sizes[sizes >= fewest]) < length(rows) / 2) {
    return(NULL)
  }
  group <- match(codes, chosen)
  covered <- 1
  for (axis in cell_axes(cells)) {
    ends <- vapply(split(axis[rows], group), range, c(0, 0))
    shared <- outer(ends[2, ], ends[2, ], pmin) - outer(ends[1, ], ends[1, ], pmax)
    sides <- ends[2, ] - ends[1, ]
    covered <- covered * ifelse(sides[row(shared)] > 0, pmax(shared, 0) / sides, shared >= 0)
  }
  covered <- matrix(covered, length(chosen))
  diag(covered) <- 0
  is_covered <- rowSums(covered > 0.5) > 0
  list(group = group, sizes = sizes[chosen], covered = covered, is_covered = is_covered)
}

# For each `row` of a sample: the row of its `nearest` neighbour among `all`, the `distance` to it,
# and that to the `sixth`.
spacings <- function(cells, rows, all) {
  # Molecules keep no distance, so their true neighbours would tell no more than sampled ones.
  all <- if (is.null(cells$genes)) all else rows
  points <- list(x = at_rows(cells$x, all), y = at_rows(cells$y, all), z = at_rows(cells$z, all))
  found <- run_core(core_spacings, points, findInterval(rows, all))
  c(list(row = rows, nearest = all[found$nearest], dim = length(cell_axes(cells))), found[-1])
}

# Regions that wind around each other have overlapping boxes too. But in a stack, a cell's nearest
# neighbour is in another group at least half as often as by chance, and it may be very near. A mere
# label must also leave neighbours no more alike than by chance, as a label for kinds of cells does
# not.
are_mixed <- function(groups, values, probe, role) {
  largest <- which.max(groups$sizes * groups$is_covered)
  stack <- union(largest, which(groups$covered[largest, ] > 0.5))
  chance <- 1 - sum(proportions(groups$sizes[stack])^2)
  own <- which(groups$group %in% stack)
  is_across <- (values[probe$row[own]] != values[probe$nearest[own]]) %in% TRUE
  across <- sum(is_across)
  # Of random points, this share has its nearest neighbour within a fifth of the way to its sixth.
  expected_near <- across * (1 - (1 - 5^-probe$dim)^5)
  near <- sum(is_across & probe$distance[own] <= probe$sixth[own] / 5)
  keeps_distance <- expected_near >= 20 && near < 0.6 * expected_near
  are_alike <- across < 0.95 * chance * length(own) &&
    stats::pbinom(across, length(own), chance) < 0.001
  # Beside a large region, a small nest has few chances and a long boundary.
  inner <- groups$group[own] == largest
  is_nest <- mean(is_across[inner]) < 0.4 * mean(!inner)
  across > chance * length(own) / 2 &&
    !is_nest &&
    !keeps_distance &&
    !(role == "label" && are_alike)
}
