# Warns of tables that give patterns without an error, but not the patterns that were meant.

warn_of_misreads <- function(cells, rows, windows, kind) {
  warn_if_degrees(cells, unlist(lapply(rows, spread_sample, 200), use.names = FALSE))
  warn_if_stacked(cells, rows)
  if (kind != "tissue") {
    warn_if_sparse(cells, rows, windows, kind)
  }
}

# Repeated censuses give both duplicates and stacked groups, which then share one warning.
warn_if_stacked <- function(cells, rows) {
  stacking <- stacking_columns(cells, rows)
  cure <- stacking_cure(stacking, cells$image_headers)
  repeating <- names(rows)[vapply(rows, duplicate_share, 0, cells) > 0.1]
  if (length(repeating) > 0) {
    warn(
      "duplicates", "Over a tenth of the points are duplicates in ", images_text(repeating),
      ", which looks like tight clustering. ",
      cure %||% "If rows are repeated, use `unique()`; if coordinates are rounded, `rjitter()`."
    )
  } else if (length(stacking) > 0) {
    warn("stacked", "Several images seem to lie on top of each other. ", cure)
  }
}

warn_if_sparse <- function(cells, rows, windows, kind) {
  shares <- as.double(Map(filled_share, rows, windows, MoreArgs = list(cells = cells)))
  shares[attr(windows, "flat")] <- 1
  if (any(shares < 1 / 3)) {
    warn(
      "sparse", "The points fill only a small part of the window in ",
      images_text(names(rows)[shares < 1 / 3]), ", and the empty part looks like clustering. ",
      if (kind == "given") "Check the window's unit, and `window_scale`. Or ",
      if (kind == "given") "remove" else "Remove",
      " stray cells, name the column of separate fields as `image`, or use `window = \"tissue\"`."
    )
  }
}

images_text <- function(names) paste0(counted(length(names), "image"), " (", quoted(names, 3), ")")

# At most `count` of the values, at even steps from the first to the last.
spread_sample <- function(values, count) {
  values[round(seq(1, length(values), length.out = min(length(values), count)))]
}

could_be_degrees <- function(x, y) all(x >= -180 & x <= 360) && all(abs(y) <= 90)

# Without telling headers, degrees are a tiny patch far from the origin, as a plot is on the globe.
look_like_degrees <- function(x, y, is_named) {
  is_patch <- max(diff(x), diff(y)) < min(1, abs(c(x, y)) / 10)
  (is_named || is_patch) && (could_be_degrees(x, y) || could_be_degrees(y, x))
}

warn_if_degrees <- function(cells, rows) {
  unit <- c(cells[["unit"]], cells$usual_unit, "unknown")[[1]]
  if (length(rows) < 2 || !unit %in% c("degree", "unknown")) {
    return(invisible())
  }
  words <- "longitude|latitude|^(lon|long|lng|lat)(dd|wgs84)?$|deg(rees)?$"
  is_named <- unit == "degree" | any(grepl(words, header_keys(cells$headers)))
  if (look_like_degrees(range(cells$x[rows]), range(cells$y[rows]), is_named)) {
    warn(
      "degrees", "The coordinates look like degrees, which are not planar: a degree east is ",
      "shorter than one north. Project them with `sf::st_transform()`. If they are lengths, name ",
      "their `unit`."
    )
  }
}

duplicate_share <- function(rows, cells) {
  places <- complex(real = cells$x[rows], imaginary = cells$y[rows])
  if (!is.null(cells$z)) {
    places <- complex(real = match(places, places), imaginary = cells$z[rows])
  }
  # One pair among a few points is no sign of anything.
  count <- sum(duplicated(places))
  if (count > 1) count / length(rows) else 0
}

# Roughly the share of its window that the points fill, on a scale far above that of cell types and
# clusters. In two public cohorts of 260 images, with torn and partial cores, it is at least 0.38.
filled_share <- function(rows, window, cells) {
  count <- length(rows)
  if (count < 12) {
    return(1)
  }
  # More points would tell no more.
  rows <- spread_sample(rows, 2000)
  x <- cells$x[rows]
  y <- cells$y[rows]
  if (inherits(window, "box3")) {
    window <- spatstat.geom::owin(window$xrange, window$yrange)
  }
  area <- spatstat.geom::area(window)
  sides <- spatstat.geom::sidelengths(spatstat.geom::Frame(window))
  steps <- sides / pmax(round(sides / sqrt(area / min(count, 400))), 1)
  # The slack keeps the points on the far edges in the last tiles.
  place <- function(values, low, step) floor((values - low) / step * (1 - 1e-9))
  tile <- complex(
    real = place(x, window$xrange[1], steps[1]),
    imaginary = place(y, window$yrange[1], steps[2])
  )
  tiles <- area / prod(steps)
  # Uniform points would leave some tiles empty too.
  occupied <- length(unique(tile)) / (tiles * -expm1(-length(rows) / tiles))
  # Tiles are too coarse to show a stray among few points, but the extent without it does.
  min(occupied, inner_range(x) * inner_range(y) / area)
}

# The range without the farthest half percent at each end, enlarged to what uniform values fill.
inner_range <- function(values) {
  count <- length(values)
  ranks <- 1 + ceiling(count / 200)
  ranks <- c(ranks, count + 1 - ranks)
  diff(sort(values, partial = ranks)[ranks]) * (count + 1) / diff(ranks)
}
