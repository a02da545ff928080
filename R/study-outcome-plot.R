# Plots the result of `test_outcome()`.

#' @rdname test_outcome
#' @export
plot.outcome_test <- function(x, i = NULL, j = NULL, ..., alpha = 0.05, most = 30) {
  check_number(alpha, "alpha", above = 0, below = 1)
  most <- check_number(most, "most", min = 1, whole = TRUE)
  check_has_rows(x)
  if (is.null(i) && is.null(j) && nrow(x) > 1) {
    plot_forest(x, alpha, most, ...)
  } else {
    plot_thirds(x[chosen_pair(x, i, j), ], ...)
  }
  invisible(x)
}

plot_forest <- function(result, alpha, most, ...) {
  kind <- attr(result, "outcome")$kind
  ranked <- order(result$p_value, -abs(result$effect), na.last = NA)
  if (length(ranked) == 0) {
    abort_argument("x", "has no pair that could be tested. See its column `status`.")
  }
  shown <- result[rev(utils::head(ranked, most)), ]
  rows <- seq_len(nrow(shown))
  size <- min(1, 0.8 * graphics::par("fin")[2] / graphics::par("csi") / (nrow(shown) + 8))
  titles <- pair_titles(shown$i, shown$j, result_traits(result)$is_symmetric)
  titles <- fitted_labels(titles, 0.45 * graphics::par("fin")[1], size)
  left <- max(graphics::strwidth(titles, "inches", cex = size)) + 0.3
  old <- graphics::par(mai = c(0.85, left, 0.75, 0.8))
  on.exit(graphics::par(old))

  # One model that hardly converged would squeeze all the other intervals.
  ends <- abs(c(shown$lower, shown$upper))
  reach <- min(max(ends, 0, na.rm = TRUE), 4 * stats::median(ends, na.rm = TRUE), na.rm = TRUE)
  ratio_names <- c(survival = "Hazard ratio", binary = "Odds ratio", number = "Difference")
  defaults <- list(
    x = range(0, pmax(pmin(c(shown$lower, shown$upper), reach), -reach), na.rm = TRUE),
    y = c(0.5, nrow(shown) + 0.5),
    type = "n",
    axes = FALSE,
    yaxs = "i",
    xlab = paste(ratio_names[[kind]], "per standard deviation"),
    ylab = ""
  )
  plot_with_defaults(plot, defaults, ...)
  draw_effect_axis(is_ratio = kind != "number")
  graphics::abline(v = 0, col = "grey50", lty = 2)
  is_found <- shown$p_adjusted <= alpha
  colours <- ifelse(is_found, "black", "grey50")
  graphics::segments(shown$lower, rows, shown$upper, rows, col = colours)
  graphics::points(
    shown$effect,
    rows,
    pch = 21,
    col = colours,
    bg = ifelse(is_found, "black", "white")
  )
  beside <- function(text, side, at) {
    graphics::mtext(text, side, 0.5, at = at, las = 1, cex = size * graphics::par("cex"))
  }
  beside(titles, 2, rows)
  beside(c(p_text(shown$p_adjusted), "adj. p"), 4, c(rows, nrow(shown) + 1))
  if (!"main" %in% ...names()) {
    figure_text(outcome_title(result), 3, 2.3, size = 1, font = 2)
  }
  selection <- if (nrow(shown) < nrow(result)) {
    paste("The", nrow(shown), "of", nrow(result), "pairs with the smallest p-values. ")
  }
  figure_text(
    paste0(selection, "Filled: adjusted p-value at most ", alpha, "."),
    3,
    1.2,
    size = 0.8
  )
}

# Logarithms are labelled with the ratios that they stand for.
draw_effect_axis <- function(is_ratio) {
  if (!is_ratio) {
    return(graphics::axis(1))
  }
  ticks <- grDevices::axisTicks(graphics::par("usr")[1:2] / log(10), log = TRUE)
  graphics::axis(1, log(ticks), format(ticks, drop0trailing = TRUE, trim = TRUE))
}

# `pair` is one row of a result.
plot_thirds <- function(pair, ...) {
  outcome <- attr(pair, "outcome")
  subjects <- attr(pair, "subjects")
  values <- subjects$value[subjects$i %in% pair$i & subjects$j %in% pair$j]
  rows <- which(outcome$is_known & !is.na(values))
  if (length(rows) < 3) {
    abort_argument("i", "and `j` name a pair for which under three subjects have a value.")
  }
  place <- ceiling(3 * rank(values[rows]) / (length(rows) + 1))
  thirds <- split(rows, factor(c("low", "middle", "high")[place], c("low", "middle", "high")), TRUE)
  traits <- result_traits(pair)
  key <- paste0(names(thirds), " (n = ", lengths(thirds), ")")
  colours <- c(low = "#0072B2", middle = "grey50", high = "#D55E00")[names(thirds)]
  if (outcome$kind == "survival") {
    plot_survival(outcome$values, thirds, colours, ...)
    title <- paste("Thirds by", traits$title)
    graphics::legend(
      "topright",
      key,
      col = colours,
      lwd = 2,
      bty = "n",
      cex = 0.8,
      title = title,
      horiz = TRUE
    )
  } else {
    plot_means_of_thirds(
      outcome,
      thirds,
      colours,
      paste("Thirds of the subjects by", traits$title),
      ...
    )
    graphics::axis(1, seq_along(thirds), key)
  }
  title_pair(pair, ...)
}

plot_survival <- function(times, thirds, colours, ...) {
  last <- max(times[unlist(thirds), ncol(times) - 1])
  defaults <- list(
    x = c(0, last),
    # The top is left for the legend.
    y = c(0, 1.3),
    yaxp = c(0, 1, 5),
    type = "n",
    xlab = "Time",
    ylab = "Share without an event"
  )
  plot_with_defaults(plot, defaults, ...)
  for (k in seq_along(thirds)) {
    data <- list(own = survival_times(times, thirds[[k]]))
    curve <- survival::survfit(own ~ 1, data)
    graphics::lines(curve, conf.int = FALSE, mark.time = TRUE, col = colours[k], lwd = 2)
  }
}

# Each third's mean with its 95% interval, and for a number the subjects too.
plot_means_of_thirds <- function(outcome, thirds, colours, label, ...) {
  values <- lapply(thirds, function(rows) outcome$values[rows])
  is_binary <- outcome$kind == "binary"
  interval <- function(own) {
    if (is_binary) {
      return(stats::binom.test(sum(own), length(own))$conf.int)
    }
    margin <- stats::qt(0.975, max(length(own) - 1, 1)) * stats::sd(own) / sqrt(length(own))
    mean(own) + c(-margin, margin)
  }
  ends <- vapply(values, interval, c(0, 0))
  defaults <- list(
    x = c(0.5, length(thirds) + 0.5),
    y = range(unlist(values), ends, na.rm = TRUE),
    type = "n",
    xaxt = "n",
    xlab = label,
    ylab = if (is_binary) paste("Share with", outcome$name) else outcome$name
  )
  plot_with_defaults(plot, defaults, ...)
  for (k in seq_along(thirds)) {
    if (!is_binary) {
      across <- k + seq(-0.25, -0.05, length.out = length(values[[k]]))
      graphics::points(across, values[[k]], col = grDevices::adjustcolor(colours[k], 0.5), pch = 16)
    }
    graphics::segments(k, ends[1, k], k, ends[2, k], col = colours[k], lwd = 2)
    graphics::points(k, mean(values[[k]]), col = colours[k], pch = 15, cex = 1.4)
  }
}
