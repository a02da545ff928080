# Plots a curve with a shaded band: an envelope, or confidence limits.

# spatstat draws the curves. Its legend names their columns and may cover them, so a key above the
# plot takes its place, with these words for the `band`. `formula` may be NULL.
plot_banded <- function(f, formula, defaults, band, ...) {
  given <- list(...)
  class(f) <- c("fv", "data.frame")
  has_own_legend <- any(c("legendpos", "legendargs") %in% names(given))
  defaults <- c(list(x = f, fmla = formula, legend = has_own_legend), defaults)
  if (is.null(given[["ylim"]]) && !isTRUE(grepl("y", given[["log"]]))) {
    given$ylim <- banded_limits(f, formula, given[["xlim"]])
  }
  if (has_own_legend || any(c("add", "do.plot", "limitsonly") %in% names(given))) {
    return(invisible(do.call(plot_with_defaults, c(list(plot, defaults), given), quote = TRUE)))
  }
  words <- c(obs = "observed", theo = "Poisson", mmean = "mean of simulations")
  # Without a legend, only the band's words are left, since they hold the p-value.
  words <- if (!isFALSE(given[["legend"]])) words
  given$legend <- NULL
  key <- function(drawn) {
    lines <- drawn[rownames(drawn) %in% names(words), ]
    list(
      legend = c(unname(words[rownames(lines)]), band),
      col = c(lines$col, given[["shadecol"]] %||% "grey"),
      lty = c(lines$lty, if (is.character(lines$lty)) "solid" else 1),
      lwd = c(rep(1, nrow(lines)), 8)
    )
  }
  do.call(plot_with_key, c(list(plot, defaults, key), given), quote = TRUE)
}

# At the smallest distances a band rests on a pair or two, and may be so wide that it would take
# over the axis. There it runs off the plot, unless the data's curve lies outside it.
banded_limits <- function(f, formula, xlim) {
  if (is.null(formula) && holds_lcf(f)) {
    return(c(-1, 1))
  }
  widths <- f$hi - f$lo
  is_wide <- widths > 4 * stats::quantile(widths[widths > 0], 0.75, na.rm = TRUE)
  is_early <- seq_along(widths) < length(widths) / 4
  wild <- which(is_wide & is_early & f$obs >= f$lo & f$obs <= f$hi)
  if (length(wild) == 0) {
    return(NULL)
  }
  for (column in c("obs", "lo", "hi")) {
    f[[column]][wild] <- NA
  }
  do.call(plot, list(f, formula, xlim = xlim, limitsonly = TRUE), quote = TRUE)$ylim
}
