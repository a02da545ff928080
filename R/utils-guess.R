# What a window that was guessed from the points remembers of that.
#
# A guess has:
#   rule    "rectangle", "hull", "tissue", or "flat" for points that enclose nothing
#   rim     for "tissue", the width of the band along its boundary whose points decided it, over the
#           root of its area
#   filled  the share that the cells of all types fill. It is there only if they plainly do not fill
#           the window, and the user has not named a rule
#
# It is an attribute of a polygon's first ring, which spatstat keeps when it rescales, turns or
# subsets a pattern. A rectangle loses its own, but is known by the points that lie on it.

window_guess <- function(window) attr(window$bdry[[1]] %||% window, "guess", exact = TRUE)

with_guess <- function(window, ...) {
  guess <- utils::modifyList(as.list(window_guess(window)), list(...))
  if (length(window$bdry) > 0) {
    attr(window$bdry[[1]], "guess") <- guess
  } else {
    attr(window, "guess") <- guess
  }
  window
}

# NULL unless the pattern's cells leave much of their guessed window empty.
filled_share <- function(X) if (is_pattern(X)) window_guess(region_of(X))$filled

is_flat <- function(X) identical(window_guess(region_of(X))$rule, "flat")

is_in_hull <- function(X) identical(window_guess(region_of(X))$rule, "hull")

# Tests still allow for the guess.
confirmed_window <- function(window) {
  if (is.null(window_guess(window)$filled)) window else with_guess(window, filled = NULL)
}

# Next to nothing beside the `ranges` of some coordinates. Far from the origin, it must also exceed
# the few dozen roundings of a containment test.
hair <- function(ranges) {
  1e-9 * max(rbind(ranges) %*% c(-1, 1)) + 64 * .Machine$double.eps * max(abs(ranges))
}

flat_status <- "enclose no area or volume"
