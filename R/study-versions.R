# Makes versions of an image that have a smaller field, or fewer cells.

# A random version of an image has noise of its own, which the mean of several takes out. Images
# with thousands of cells of each type need fewer, and their curves must fit in memory.
wanted_versions <- function(study) {
  counts <- c(study$counts$n_i, study$counts$n_j)
  by_cells <- ceiling(4000 / stats::median(counts[which(counts > 0)]))
  max(min(4, by_cells, usual_most_rows %/% length(study$curves$r), na.rm = TRUE), 1)
}

# Planned `sources` whose images are cut into pieces. `extents` has a row for each of the study's.
cut_sources <- function(study, sources, extents, place) {
  most <- 2 * wanted_versions(study)
  pieces <- function(X, image) cut_pattern(X, extents[image, ], most, place)
  cut <- function(source) with_patterns(source, Map(pieces, source$patterns, source$image))
  with_own_seed(0, lapply(sources, cut))
}

# For each image, the share of its field that a piece with these `extents` has.
field_shares <- function(study, extents) apply(extents / study$images$extents, 1, prod)

# Planned `sources`, thinned. `keeps` has a row for each pattern of all the sources, with the shares
# to keep.
thinned_sources <- function(study, sources, keeps) {
  wanted <- wanted_versions(study)
  thin <- function(source, rows) {
    copies <- ceiling(wanted / tabulate(source$image)[source$image])
    versions <- function(X, row, copies) {
      own <- keeps[row, , drop = FALSE]
      if (all(own > 1 - 1e-9, na.rm = TRUE)) {
        return(list(X))
      }
      replicate(copies, thinned_pattern(X, own, source$cohort), simplify = FALSE)
    }
    with_patterns(source, Map(versions, source$patterns, rows, copies))
  }
  owner <- rep(seq_along(sources), lengths(lapply(sources, `[[`, "patterns")))
  with_own_seed(0, Map(thin, sources, split(seq_along(owner), owner)))
}

# The `source` with a list of `versions` in the place of each pattern, which is their `parent`.
with_patterns <- function(source, versions) {
  source$parent <- rep(seq_along(versions), lengths(versions))
  source$image <- source$image[source$parent]
  source$curves <- NULL
  source$patterns <- unlist(versions, recursive = FALSE, use.names = FALSE)
  source
}

# The patterns of all the `sources` as fields: see study-gaps.R.
source_fields <- function(study, sources) {
  types <- colnames(study$images$counts)
  counts <- function(X, cohort) {
    codes <- if (cohort$typed) {
      match(point_types(X, cohort$column), types)
    } else {
      rep(1, spatstat.geom::npoints(X))
    }
    stats::setNames(tabulate(codes, length(types)), types)
  }
  rows <- function(of) {
    by_source <- lapply(sources, function(source) lapply(source$patterns, of, source$cohort))
    do.call(rbind, unlist(by_source, recursive = FALSE, use.names = FALSE))
  }
  list(
    sample = study$images$sample[unlist(lapply(sources, `[[`, "image"))],
    counts = rows(counts),
    extents = rows(function(X, cohort) window_extents(region_of(X)))
  )
}

# `keeps` is a row with the share to keep of some types, or of all points.
thinned_pattern <- function(X, keeps, cohort) {
  is_kept <- rep(TRUE, spatstat.geom::npoints(X))
  types <- if (cohort$typed) point_types(X, cohort$column)
  for (k in which(keeps < 1)) {
    own <- if (cohort$typed) which(types == colnames(keeps)[k]) else seq_along(is_kept)
    lost <- floor((1 - keeps[k]) * length(own) + stats::runif(1))
    is_kept[own[sample.int(length(own), lost)]] <- FALSE
  }
  X[is_kept]
}

# At `most` so many pieces of `X` with these `extents`, from a `place` in its window.
cut_pattern <- function(X, extents, most, place = "tiles") {
  window <- region_of(X)
  if (all(extents >= window_extents(window) * (1 - 1e-9))) {
    return(list(X))
  }
  ranges <- frame_ranges(window)
  sides <- frame_sides(window)
  wanted <- pmin(extents[rank(-sides, ties.method = "first")], sides)
  # A sliver is not worth another row of pieces.
  shares <- piece_places(ceiling(sides / wanted - 0.1), place)
  middles <- t(ranges[, 1] + wanted / 2 + shares * (sides - wanted))
  pieces <- list()
  for (k in sample.int(nrow(middles))) {
    piece <- window_piece(window, middles[k, ], wanted)
    if (!is.null(piece)) {
      pieces[[length(pieces) + 1]] <- pattern_piece(X, piece)
    }
    if (length(pieces) == most) {
      break
    }
  }
  if (length(pieces) > 0) pieces else list(X)
}

# For each piece, a column with how far along each axis it lies, from 0 to 1. So many `counts` of
# "tiles" cover the field. Pieces from "anywhere" are uniform, with one to a stratum.
piece_places <- function(counts, place) {
  grid <- function(along) t(as.matrix(expand.grid(lapply(counts, along))))
  switch(
    place,
    tiles = grid(function(count) if (count > 1) seq(0, 1, length.out = count) else 0.5),
    anywhere = (grid(seq_len) - stats::runif(length(counts) * prod(counts))) / counts,
    middle = grid(function(count) 0.5),
    corners = grid(function(count) if (count > 1) 0:1 else 0.5)
  )
}

# The part of the `window` in a box with this `middle` and these `sides`. Where an outline leaves
# out some of the box, that grows until the part is about as large. NULL if it stays too small.
window_piece <- function(window, middle, sides) {
  size <- prod(sides)
  ends <- function(sides) {
    lapply(seq_along(sides), function(axis) middle[[axis]] + c(-0.5, 0.5) * sides[axis])
  }
  if (inherits(window, "box3")) {
    return(do.call(spatstat.geom::box3, c(ends(sides), list(spatstat.geom::unitname(window)))))
  }
  for (attempt in 1:4) {
    box <- do.call(
      spatstat.geom::owin,
      c(ends(sides), list(unitname = spatstat.geom::unitname(window)))
    )
    piece <- spatstat.geom::intersect.owin(box, window, fatal = FALSE)
    share <- if (is.null(piece)) 0 else spatstat.geom::area(piece) / size
    if (share == 0 || abs(share - 1) < 0.02) {
      break
    }
    sides <- sides / sqrt(max(share, 0.5))
  }
  if (share > 0.8) piece
}

pattern_piece <- function(X, piece) {
  if (!inherits(X, "pp3")) {
    return(X[piece])
  }
  X <- X[spatstat.geom::inside.boxx(X, w = spatstat.geom::as.boxx(piece))]
  X$domain <- piece
  X
}
