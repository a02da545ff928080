# How much of a guessed rectangle or hull the cells fill.

# Fewer points cannot show a gap, and more would take longer and tell little more.
filling_counts <- c(fewest = 30, most = 3000)

# The `windows`, each with the share that is `filled` if its cells plainly do not fill it. `places`
# has their coordinates. A box is judged by the least filled of its three side views.
with_filled_shares <- function(windows, places) {
  totals <- lengths(lapply(places, `[[`, "x"))
  judged <- which(totals >= filling_counts[["fewest"]] & lengths(windows) > 0)
  samples <- lapply(
    places[judged],
    function(own) lapply(own, `[`, scattered_sample(seq_along(own$x), filling_counts[["most"]]))
  )
  views <- utils::combn(names(places[[1]]), 2, simplify = FALSE)
  shares <- do.call(pmin, lapply(views, filled_shares, samples, totals[judged], windows[judged]))
  for (k in which(shares < 1)) {
    attr(windows[[judged[k]]], "guess")$filled <- shares[[k]]
  }
  windows
}

# The share of each window that the outline of its cells takes up, as seen along two `axes`. It is 1
# unless that is under 95%, and too many cells lie deep inside the outline for chance. The `samples`
# were taken from these `totals`.
filled_shares <- function(axes, samples, totals, windows) {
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
  ifelse(shares < 0.95 & chance < 0.01, shares, 1)
}

view_measures <- function(window, axes) {
  if (identical(window$type, "polygonal")) {
    return(c(area = ring_area(window$bdry[[1]]), corners = length(window$bdry[[1]]$x)))
  }
  c(area = prod(vapply(unclass(window)[paste0(axes, "range")], diff, 0)), corners = 4)
}
