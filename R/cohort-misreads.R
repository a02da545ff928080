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
  are_sparse <- as.logical(Map(is_sparse, rows, windows, MoreArgs = list(cells = cells)))
  are_sparse[attr(windows, "flat")] <- FALSE
  if (any(are_sparse)) {
    warn(
      "sparse", "The points fill only a small part of the window in ",
      images_text(names(rows)[are_sparse]), ", and the empty part looks like clustering. ",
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

# The limits lie below what two public cohorts of 260 images reach, with torn and partial cores:
# 0.38 of the tiles, and an extent of 0.78. That of few points is noisy, and gets more room.
is_sparse <- function(rows, window, cells) {
  if (length(rows) < 12) {
    return(FALSE)
  }
  # More points would tell no more.
  rows <- spread_sample(rows, 2000)
  x <- cells$x[rows]
  y <- cells$y[rows]
  if (inherits(window, "box3")) {
    window <- spatstat.geom::owin(window$xrange, window$yrange)
  }
  extent <- filled_length(x) * filled_length(y) / spatstat.geom::area(window)
  extent < 0.6 * (1 - 5.5 / length(rows)) || occupied_share(x, y, window) < 1 / 3
}

# The share of up to 400 tiles that hold a point, over what uniform points would give. Tiles are far
# larger than the gaps between clusters of molecules or of cells.
occupied_share <- function(x, y, window) {
  area <- spatstat.geom::area(window)
  sides <- spatstat.geom::sidelengths(spatstat.geom::Frame(window))
  steps <- sides / pmax(round(sides / sqrt(area / min(length(x), 400))), 1)
  # The slack keeps the points on the far edges in the last tiles.
  place <- function(values, low, step) floor((values - low) / step * (1 - 1e-9))
  column <- place(x, window$xrange[1], steps[1])
  row <- place(y, window$yrange[1], steps[2])
  tiles <- area / prod(steps)
  length(unique(complex(real = column, imaginary = row))) / (tiles * -expm1(-length(x) / tiles))
}

# The length that the values fill: without the farthest half percent at each end, and without any
# gap over a sixth of the rest that would hold 50 of them. Uniform values fill all of theirs.
filled_length <- function(values) {
  count <- length(values)
  strays <- ceiling(count / 200)
  gaps <- diff(sort(values)[(1 + strays):(count - strays)])
  is_filled <- gaps <= sum(gaps) * max(1 / 6, 50 / count)
  sum(gaps[is_filled]) * (count + 1) / length(gaps)
}
