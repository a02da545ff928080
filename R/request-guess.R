# Windows that were guessed from the points, and the warning for those that the points do not fill.
#
# Such a window has the attribute `guess`, which spatstat keeps when a pattern is subset or shifted:
#   rule    "rectangle", "hull" or "tissue"
#   rim     the width of the band along its boundary whose points decided it
#   filled  the share that the cells of all types fill. It is there only if they plainly do not fill
#           the window, and the user has not confirmed it

as_guessed <- function(window, rule, rim) {
  attr(window, "guess") <- list(rule = rule, rim = rim)
  class(window) <- c(if (spatstat.geom::is.owin(window)) "guessed_owin", class(window))
  window
}

# spatstat's own method builds the window anew, so that `subset()` would lose the guess.
#' @importFrom spatstat.geom as.owin
#' @export
as.owin.guessed_owin <- function(W, ..., fatal = TRUE) W

window_guess <- function(window) attr(window, "guess", exact = TRUE)

# NULL unless the pattern's cells leave much of their guessed window empty.
filled_share <- function(X) if (is_pattern(X)) window_guess(region_of(X))$filled

# Tests still allow for the guess.
confirmed_window <- function(window) {
  if (!is.null(window_guess(window))) {
    attr(window, "guess")$filled <- NULL
  }
  window
}

confirmed_pattern <- function(X) {
  if (!is.null(filled_share(X))) {
    X[[if (inherits(X, "pp3")) "domain" else "window"]] <- confirmed_window(region_of(X))
  }
  X
}

# For a summary of `X` with these `traits`.
warn_of_guess <- function(X, traits) {
  guess <- window_guess(region_of(X))
  if (is.null(guess) || !traits$uses_window) {
    return(invisible())
  }
  if (!is.null(guess$filled) && is_first_in_call("unfilled")) {
    warn_unfilled(X, paste("The cells fill only", percent_text(guess$filled), "of their window"))
  }
  if (guess$rule == "hull" && is_in_plain_envelope() && is_first_in_call("hull")) {
    warn(
      "hull", "The window is the hull of the points, so they fit it better than the simulations ",
      "of `envelope()` do, and are rejected far too often. `mc_envelope()` and `mc_test()` allow ",
      "for that."
    )
  }
}

warn_of_unfilled_images <- function(patterns) {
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
  warn_unfilled(patterns[[names(worst)[1]]], finding)
}

warn_unfilled <- function(X, finding) {
  cure <- if (inherits(X, "pp3")) {
    "Give `as_patterns()` a `box3` within the tissue as `window`."
  } else {
    paste(
      "See it with `plot(patterns)`. Give `as_patterns()` the tissue's outline as `window`, or",
      "`window = \"tissue\"`, and name any column of separate cores as `image`."
    )
  }
  warn(
    "unfilled", finding, ". The window is a ", window_guess(region_of(X))$rule, " that was ",
    "guessed from the cells, and its empty part looks like clustering. ", cure, " `colocation()` ",
    "needs no window. If the cells could have been anywhere in it, confirm it: read them again ",
    "with `window = lapply(patterns, ", if (inherits(X, "pp3")) "domain" else "Window", ")`."
  )
}

# Whether spatstat's `envelope()` is at work, with no simulations of the user's.
is_in_plain_envelope <- function() {
  method <- utils::getS3method("envelope", "ppp", envir = asNamespace("spatstat.explore"))
  frame <- Find(function(k) identical(sys.function(k), method), seq_len(sys.nframe()))
  !is.null(frame) && is.null(sys.frame(frame)$simulate)
}
