# Chooses between the rectangle and the hull, by how much of them the cells fill.

# Fewer points cannot show a gap, and more would take longer and tell little more.
filling_counts <- c(fewest = 30, most = 3000)

# For each of the `boxes` around some `places`: itself if they fill it as uniform points would, and
# otherwise their hull. If they plainly do not fill that either, its guess says how much is
# `filled`.
chosen_windows <- function(boxes, places) {
  is_planar <- length(places[[1]]) == 2
  windows <- boxes
  shares <- function(k) filled_shares(windows[k], places[k], 0.01 / length(places))
  counts <- lengths(lapply(places, `[[`, "x"))
  doubted <- which(counts >= filling_counts[["fewest"]] & lengths(boxes) > 0)
  if (is_planar) {
    rings <- lapply(places[doubted], function(own) hull_ring(own$x, own$y))
    is_full <- as.logical(Map(fills_corners, rings, counts[doubted]))
    is_full[is_full] <- shares(doubted[is_full]) == 1
    windows[doubted[!is_full]] <- lapply(rings[!is_full], hull_window)
    doubted <- doubted[!is_full & lengths(rings) > 0]
  }
  filled <- shares(doubted)
  for (k in which(filled < 1)) {
    windows[[doubted[k]]] <- with_guess(windows[[doubted[k]]], filled = filled[[k]])
  }
  windows
}

# The hull of n uniform points leaves room for about 8/3 log n more in the corners of their box
# (Renyi and Sulanke 1964). The limit is passed by 5% of such patterns at 50 points, 2% at 100 and
# hardly any from 300 on. It is passed by 90% of discs at 50 points, and by all from 100 on. To take
# the hull by mistake does no harm.
fills_corners <- function(hull, count) {
  share <- if (is.null(hull)) 0 else ring_area(hull) / diff(range(hull$x)) / diff(range(hull$y))
  count * (1 - share) <= 0.7 * log(count)^2
}

# A box is judged by the least filled of its three side views.
filled_shares <- function(windows, places, alpha) {
  if (length(places) == 0) {
    return(double())
  }
  sample_of <- function(own) {
    lapply(own, `[`, scattered_sample(seq_along(own$x), filling_counts[["most"]]))
  }
  views <- utils::combn(names(places[[1]]), 2, simplify = FALSE)
  totals <- lengths(lapply(places, `[[`, "x"))
  samples <- lapply(places, sample_of)
  do.call(pmin, lapply(views, shares_in_view, samples, totals, windows, alpha / length(views)))
}

# The share of each window that the outline of its cells takes up, as seen along two `axes`. It is 1
# unless that is under 95%, and too many cells lie deep inside the outline for chance, by a test at
# `alpha`. The `samples` were taken from these `totals`.
shares_in_view <- function(axes, samples, totals, windows, alpha) {
  in_view <- function(own) list(x = own[[axes[1]]], y = own[[axes[2]]], z = NULL)
  filling <- run_core(core_fillings, lapply(unname(samples), in_view))
  measures <- vapply(windows, view_measures, c(area = 0, corners = 0), axes)
  counts <- lengths(lapply(samples, `[[`, "x"))
  # The points that made the window lie on it, and the others are uniform in it. Its area falls
  # short of the tissue's in that proportion.
  others <- counts - round(measures["corners", ] * counts / totals)
  inner_shares <- pmin(filling$inner_area / measures["area", ], 1)
  chance <- stats::pbinom(filling$inner_count - 1, others, inner_shares, lower.tail = FALSE)
  shares <- filling$area / measures["area", ] * others / counts
  ifelse(shares < 0.95 & chance < alpha, shares, 1)
}

view_measures <- function(window, axes) {
  if (identical(window$type, "polygonal")) {
    return(c(area = ring_area(window$bdry[[1]]), corners = length(window$bdry[[1]]$x)))
  }
  c(area = prod(vapply(unclass(window)[paste0(axes, "range")], diff, 0)), corners = 4)
}
