# A sample of each image's cells with their nearest neighbours, for the checks on stacked images.
#
# A probe has, with an element for each sampled cell:
#   row, image   its row of the table, and the number of its image
#   nearest      the row of its nearest neighbour among all the image's cells
#   distance     to that neighbour, and `sixth`: to the sixth

# Some thousands of cells tell as much as a million.
probe_rows <- function(rows) {
  rows <- rows[lengths(rows) >= 16]
  lapply(rows, scattered_sample, min(max(1e5 %/% length(rows), 1000), 20000))
}

probe_cells <- function(cells, rows, sampled = probe_rows(rows)) {
  one_image <- function(own, centres, image) {
    points <- list(x = cells$x[own], y = cells$y[own], z = cells$z[own])
    spacings <- run_core(core_spacings, points, findInterval(centres, own))
    spacings$nearest <- own[spacings$nearest]
    c(list(row = centres, image = rep(image, length(centres))), spacings)
  }
  parts <- unname(Map(one_image, rows[names(sampled)], sampled, seq_along(sampled)))
  fields <- c("row", "image", "nearest", "distance", "sixth")
  lapply(stats::setNames(nm = fields), function(field) unlist(lapply(parts, `[[`, field)))
}

# At most about `count` of the values, in their order.
scattered_sample <- function(values, count) {
  values[sort(unique(scattered_places(length(values), count)))]
}

# Steps of the golden ratio never fall in with the cycle of a column, as even steps may.
scattered_places <- function(total, count) {
  if (total <= count) {
    seq_len(total)
  } else {
    ceiling(total * ((seq_len(count) * (sqrt(5) - 1) / 2) %% 1))
  }
}
