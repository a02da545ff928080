# Warns of windows that are far larger than their cells warrant.

# A cell that is a quarter of the others' extent away makes a rectangle, and with it K, a quarter
# too large. Among fewer than 50 cells that may be chance, and an outline of the tissue is harmed
# only from much farther away.
warn_of_strays <- function(cells, rows, places, kind) {
  reaches <- ifelse(kind == "tissue" | lengths(rows) < 50, 10, 0.25)
  strays <- Filter(length, Map(stray_rows, rows, places, reaches))
  # An outline is drawn on one lattice, which at this reach is coarser than the tissue itself.
  far <- if (kind == "tissue") names(strays)
  beyond <- unlist(Map(stray_rows, rows[far], places[far], rep(1000, length(far))))
  text <- function(strays) {
    place <- toString(signif(vapply(cell_axes(cells), `[`, 0, strays[[1]]), 6))
    paste0(
      "The cell in ", row_text(cells, strays[[1]]), ", at (", place, "), lies far from the others",
      if (length(strays) > 1) paste0(", and so do ", whole(length(strays) - 1), " more"),
      ". Correct or remove such rows."
    )
  }
  if (length(beyond) > 0) {
    abort_argument("window", "cannot follow the tissue. ", text(beyond))
  }
  if (length(strays) > 0) {
    images <- images_text(names(strays))
    warn("sparse", "Stray cells stretch the window of ", images, ". ", text(unlist(strays)))
  }
}

# Those of an image's `rows` that lie more than `reach` times the others' extent beyond them. The
# others are all but the farthest half percent at each end.
stray_rows <- function(rows, axes, reach) {
  if (length(rows) < 12) {
    return(integer())
  }
  ends <- lapply(axes, function(values) {
    values <- scattered_sample(values, 1e5)
    ranks <- c(1, length(values)) + c(1, -1) * ceiling(length(values) / 200)
    sort(values, partial = ranks)[ranks]
  })
  margin <- reach * max(vapply(ends, diff, 0))
  # The tail of a blob may reach as far, but has no gap.
  is_beyond <- function(values, ends) {
    if (min(values) >= ends[1] - margin && max(values) <= ends[2] + margin) {
      return(FALSE)
    }
    is_far <- values < ends[1] - margin | values > ends[2] + margin
    near <- range(values[!is_far])
    is_far & (values < near[1] - 0.8 * margin | values > near[2] + 0.8 * margin)
  }
  if (margin > 0) rows[Reduce(`|`, Map(is_beyond, axes, ends))] else integer()
}

# A given window in another unit may hold all the cells in one corner. The limit lies below the 0.78
# that two public cohorts of 260 images reach, with torn and partial cores.
warn_if_sparse <- function(places, windows) {
  is_sparse <- function(own, window) {
    size <- if (is.null(own$z)) spatstat.geom::area(window) else prod(frame_sides(window)[1:2])
    count <- length(own$x)
    count >= 12 && diff(range(own$x)) * diff(range(own$y)) < 0.6 * (1 - 5.5 / count) * size
  }
  sparse <- names(Filter(isTRUE, Map(is_sparse, places, windows)))
  if (length(sparse) > 0) {
    warn(
      "sparse", "The points fill only a small part of the window in ", images_text(sparse),
      ". The empty part looks like clustering. Check the window's unit, and `window_scale`."
    )
  }
}
