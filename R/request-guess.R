# Allows for windows that were guessed from the points, and refuses those that they do not fill.

confirmed_pattern <- function(X) {
  if (!is.null(filled_share(X))) {
    X[[if (inherits(X, "pp3")) "domain" else "window"]] <- confirmed_window(region_of(X))
  }
  X
}

# In any window but an outline of tissue, only the points right on the boundary can have made it.
rim_width <- function(X) {
  window <- region_of(X)
  rim <- window_guess(window)$rim
  if (is.null(rim)) 4 * hair(frame_ranges(window)) else rim * sqrt(spatstat.geom::area(window))
}

rim_points <- function(data) run_core(core_rim, data$region, data$pattern, rim_width(data$X))

# The points on a hull lie farther apart than random ones, and make K too low. Given them, the
# others are as random as they would be in a known window.
without_hull_points <- function(X) {
  if (is_in_hull(X)) {
    X <- X[!seq_len(X$n) %in% rim_points(describe_data(X))]
  }
  X
}

# spatstat's simulations have no points on the hull, so the data must do without theirs. If that
# takes a sixth of them, the rest are too noisy beside the simulations: 12% would be rejected at 5%.
fit_for_envelope <- function(X) {
  inner <- without_hull_points(X)
  if (inner$n < 5 / 6 * X$n) {
    abort_argument(
      "X", "has ", whole(X$n - inner$n), " of its points on the hull that was guessed from them, ",
      "which `envelope()` cannot allow for. Use `mc_envelope()` or `mc_test()`."
    )
  }
  inner
}

# Whether spatstat's `envelope()` is at work, with no simulations of the user's. It tells a summary
# nothing of itself.
is_in_plain_envelope <- function() {
  method <- utils::getS3method("envelope", "ppp", envir = asNamespace("spatstat.explore"))
  frame <- Find(function(k) identical(sys.function(k), method), seq_len(sys.nframe()))
  !is.null(frame) && is.null(sys.frame(frame)$simulate)
}

# For a summary of `X` with these `traits`.
check_window_is_known <- function(X, traits) {
  if (!traits$uses_window) {
    return(invisible())
  }
  if (!is.null(filled_share(X))) {
    abort_unfilled(
      X,
      paste("The cells fill only", percent_text(filled_share(X)), "of their window")
    )
  }
  if (is_flat(X) && spatstat.geom::npoints(X) > 1) {
    abort_argument("X", "has points that ", flat_status, ". Give `as_patterns()` a `window`.")
  }
}

check_windows_are_known <- function(patterns) {
  shares <- sort(unlist(lapply(patterns, filled_share)))
  if (length(shares) == 0) {
    return(invisible())
  }
  worst <- utils::head(shares, 3)
  finding <- paste0(
    "In ", whole(length(shares)), " of ", counted(length(patterns), "image"), " the cells fill ",
    "only part of their window: ", percent_text(stats::median(shares)),
    " in the median, and least in ",
    toString(paste0(vapply(names(worst), quoted, ""), " (", percent_text(worst), ")"))
  )
  abort_unfilled(patterns[[names(worst)[1]]], finding)
}

abort_unfilled <- function(X, finding) {
  outline <- if (inherits(X, "pp3")) {
    "a `box3` within the tissue as `window`"
  } else {
    "`window = \"tissue\"`, or their outline"
  }
  abort(
    "unfilled", finding, ", which was guessed from them. Look at `plot(patterns)`, and tell ",
    "`as_patterns()` or `read_patterns()` what the gaps are. If no cell could lie there, as on ",
    "glass, give ", outline, ". If they are part of the pattern, give `window = \"rectangle\"`. ",
    "`colocation()` needs no window."
  )
}
