# Tells stacked images by their points, whatever the column that separates them is called.
#
# Cells keep a distance from each other, but not from the cells of another image. So in a stack the
# closest pairs all join two images, and a column that names the images differs within each of those
# pairs. Clusters and marker calls do not: close cells are, if anything, more alike than others.

# With 200 columns and 140 images, chance passes this less than once in a thousand tables.
crowding_level <- 1e-8

# The closest pairs of each image in a probe, from the closest up: the rows of their `first` and
# their `second` cells, their `image` and their `distance`. A pair must be much closer than its
# surroundings, or the neighbours on a lattice would count, and with them its columns and rows.
close_pairs <- function(probe) {
  low <- pmin(probe$row, probe$nearest)
  high <- pmax(probe$row, probe$nearest)
  chosen <- which(probe$distance <= probe$sixth / 2)
  chosen <- chosen[!duplicated(complex(real = low[chosen], imaginary = high[chosen]))]
  chosen <- chosen[order(probe$image[chosen], probe$distance[chosen])]
  image <- probe$image[chosen]
  rank <- seq_along(image) - match(image, image) + 1
  chosen <- chosen[rank <= max(12000 %/% max(image, 1), 128)]
  list(
    first = low[chosen],
    second = high[chosen],
    image = probe$image[chosen],
    distance = probe$distance[chosen]
  )
}

# The names of those `columns` that tell stacked images apart, as few as suffice. Each has the
# values of the `pairs`' first cells and then of their second. A column that follows from the cells'
# `types` does not count, since two types may form layers of their own, as in the retina.
crowding_columns <- function(columns, pairs, types) {
  is_id <- is_cell_id_name(names(columns))
  columns[is_id] <- lapply(columns[is_id], id_batches, c(pairs$first, pairs$second))
  columns <- lapply(columns, function(values) match(values, unique(values)))
  columns <- Filter(function(codes) has_repeats(codes) && !follows_from(codes, types), columns)
  is_stacking <- vapply(columns, splits_close_pairs, NA, pairs)
  # A column of images says all that the identifiers could, and can be named as `image`.
  is_named <- is_stacking & !is_cell_id_name(names(columns))
  if (any(is_stacking)) {
    return(sufficient_columns(columns[if (any(is_named)) is_named else is_stacking]))
  }
  crowding_factors(columns, pairs)
}

# Cells' identifiers may tell their image, by starting anew or by a part that they share, as in
# "a_17" and "AACGTG-2". This gives that for the identifiers at some `rows`.
id_batches <- function(ids, rows) {
  if (!is.numeric(ids)) {
    own_part <- "^[ACGT]{8,}|[_.: -]?([0-9]+|[ACGT]{8,}-?[0-9]*)$"
    return(sub(own_part, "", as.character(ids), perl = TRUE, useBytes = TRUE))
  }
  in_order <- order(rows)
  replace(ids, in_order, cumsum(c(FALSE, diff(ids[in_order]) < 0) %in% TRUE))
}

# In a factorial design only several columns together tell the images apart, and each alone is just
# a little less alike within close pairs than by chance. So those that are least so are tried
# together.
crowding_factors <- function(columns, pairs) {
  count <- length(pairs$image)
  closer <- which(pairs$distance <= stats::median(pairs$distance))
  likeness <- function(codes) {
    chance <- chance_of_one_group(codes, rep(pairs$image, 2))[pairs$image[closer]]
    mean(codes[closer] == codes[count + closer]) / mean(chance)
  }
  likenesses <- vapply(columns, likeness, 0)
  suspects <- utils::head(order(likenesses), min(4, sum(likenesses < 1, na.rm = TRUE)))
  for (size in setdiff(seq_along(suspects), 1)) {
    # The suspects were picked by these same pairs, so every other set is a rival. The extra one
    # marks the codes as joined even where there is no other set.
    rivals <- choose(length(columns), size) + 1
    for (chosen in utils::combn(suspects, size, simplify = FALSE)) {
      if (splits_close_pairs(combination_numbers(columns[chosen]), pairs, rivals)) {
        return(names(columns)[chosen])
      }
    }
  }
  character()
}

# Whether the closest pairs, of one image or of all, lie within a group under a quarter as often as
# by chance, and too seldom to be chance. The `codes` may be the most extreme of many `rivals`, or
# join several columns.
splits_close_pairs <- function(codes, pairs, rivals = 1) {
  level <- crowding_level / rivals
  count <- length(pairs$image)
  is_within <- codes[seq_len(count)] == codes[count + seq_len(count)]
  chance <- chance_of_one_group(codes, rep(pairs$image, 2))[pairs$image]
  falls_short <- function(order, set) {
    # Sums over the closest pairs of each set, up to each pair.
    running <- function(values) {
      sums <- cumsum(values[order])
      sums - c(0, sums)[match(set, set)]
    }
    tried <- running(rep(1, count))
    observed <- running(is_within)
    expected <- running(chance)
    tails <- shortfall_tails(observed, expected, tried)
    if (!any(tails < level) || rivals == 1) {
      return(any(tails < level))
    }
    # Calls that go with the size of cells have other shares among the very closest, which adds up
    # over several columns. So the pairs that seem to fall short are held against their own cells
    # too.
    last <- which.min(tails)
    own <- order[match(set[last], set):last]
    image <- pairs$image[own]
    own_chance <- chance_of_one_group(codes[c(own, count + own)], rep(image, 2))[image]
    shortfall_tails(sum(is_within[own]), sum(own_chance), length(own)) < level
  }
  divided <- which(chance < 1)
  pooled <- divided[order(pairs$distance[divided])]
  falls_short(seq_len(count), pairs$image) || falls_short(pooled, integer(length(pooled)))
}

# The chance of so few `observed` among the pairs `tried`, or 1 unless they are under a quarter of
# those `expected`. One odd cell may be in several pairs, so a handful of them prove nothing.
shortfall_tails <- function(observed, expected, tried) {
  short <- which(observed <= expected / 4 & expected >= 10)
  shares <- pmin(expected[short] / tried[short], 1)
  replace(rep(1, length(tried)), short, stats::pbinom(observed[short], tried[short], shares))
}

# For each image, the chance that two of its cells have the same code.
chance_of_one_group <- function(codes, image) {
  key <- image * as.double(max(codes)) + codes
  group <- match(key, key)
  others_in_group <- tabulate(group, length(group))[group] - 1
  sizes <- tabulate(image)
  same <- double(length(sizes))
  same[sizes > 0] <- rowsum(others_in_group, image)
  same / (sizes * (sizes - 1))
}

# Whether the `others` settle the `values`.
follows_from <- function(values, others) {
  !is.null(others) && agree(values, seq_along(others), match(others, others))
}

# The names of the `columns` that add to what those with more values tell. Among equals, the name
# that most suggests an image comes first.
sufficient_columns <- function(columns) {
  groups <- vapply(columns, function(values) length(unique(values)), 0L)
  chosen <- integer()
  for (k in order(-groups, match(header_roles(names(columns)), image_roles))) {
    if (length(chosen) == 0 || !follows_from(columns[[k]], combination_numbers(columns[chosen]))) {
      chosen <- c(chosen, k)
    }
  }
  as.character(names(columns)[chosen])
}

# The same for the columns of a file that were not read. `fetch(rows)` gives them at some rows.
unread_stacks <- function(cells, fetch, given) {
  probe <- probe_cells(cells, image_rows(cells))
  pairs <- if (length(probe$row) > 0) close_pairs(probe)
  ends <- c(pairs$first, pairs$second)
  if (length(ends) == 0) {
    return(NULL)
  }
  rows <- sort(unique(ends))
  columns <- lapply(fetch(rows), `[`, match(ends, rows))
  columns <- columns[!is_meant_flat(names(columns), cells, given)]
  crowding_columns(columns, pairs, cells$type[ends])
}

# Whether each column holds planes or frames that the user means to lay on each other.
is_meant_flat <- function(headers, cells, given) {
  is_localised <- identical(cells[["unit"]], "nm") ||
    any(grepl(localisation_pattern, header_keys(names(cells$others))))
  is_frame <- grepl("frame|time|^t$|^id$", header_keys(headers))
  (isFALSE(given$z) & is_plane_name(headers)) | (is_localised & is_frame)
}
