# Draws independent points from an intensity that only R can evaluate.
#
# The core proposes points from a coarse table of the function. Each is kept with a probability in
# proportion to the function over the table, so those that are kept follow the function itself. The
# bound on that ratio is the largest seen so far (Caffo, Booth and Davison 2002).

# A round proposes enough points to find the bound, and few enough to evaluate at once.
proposal_limits <- c(2000, 1e6)

# A list of `count` coordinates for each axis. None lies in the `rim`, if there is one.
draw_from_function <- function(lambda, count, base, rim = NULL) {
  table <- proposal_table(lambda, base$space)
  kept <- NULL
  bound <- 0
  proposed <- 0
  while (NROW(kept) < count) {
    # Until a round has told, two proposals in three are taken to be kept.
    share_kept <- if (proposed == 0) 2 / 3 else max(NROW(kept), 1) / proposed
    size <- 1.1 * (count - NROW(kept)) / share_kept
    size <- min(max(size, proposal_limits[1]), proposal_limits[2])
    points <- propose(table, size, base, rim)
    ratios <- positive_part(call_intensity(lambda, points)) / table_values(table, points)
    # A point is kept while its ratio, over a uniform number, exceeds the bound.
    kept <- rbind(kept, data.frame(points, score = ratios / stats::runif(length(ratios))))
    bound <- max(bound, ratios)
    kept <- kept[kept$score > bound, ]
    proposed <- proposed + length(ratios)
    if (bound == 0 && proposed > proposal_limits[2]) {
      abort_no_intensity()
    }
  }
  as.list(kept[seq_len(count), names(kept) != "score"])
}

# A tenth of the mean is added everywhere, so that nothing is missed between the table's nodes.
proposal_table <- function(lambda, space) {
  table <- intensity_raster(lambda, space, if (space$dim == 2) 64 else 16)
  values <- positive_part(table$values)
  table$values <- if (any(values > 0)) values + mean(values) / 10 else values + 1
  table
}

propose <- function(table, count, base, rim) {
  places <- double(ceiling(count))
  stand_in <- core_pattern(places, places, if (base$space$dim == 3) places)
  source <- list(kind = "image", raster = table)
  null <- list(kind = "intensity", groups = rep(1L, length(places)), sources = list(source))
  null["rim"] <- list(if (!is.null(rim)) list(width = rim$width, held = integer()))
  run_core(core_draw, base$region, stand_in, null, describe_runs(new_seed(), 1))[[1]]$coordinates
}

# The value of the cell that holds each point.
table_values <- function(table, points) {
  side <- table$counts[1]
  cell <- 1
  for (axis in seq_along(points)) {
    place <- floor((points[[axis]] - table$frame$low[axis]) / table$step[axis])
    cell <- cell + pmin(pmax(place, 0), side - 1) * side^(axis - 1)
  }
  table$values[cell]
}
