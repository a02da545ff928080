#' The A-function as a surface
#'
#' [a_function()] for many values of \eqn{s}, from one pass over the pairs.
#'
#' The contour plot shows the departure from complete spatial randomness: red where the pattern is
#' clustered (A is too low) and blue where it is regular (too high). With simulations, it shows only
#' how far A lies outside their range, and is white elsewhere, as in Figure 3 of Chiu (2008). That
#' range is a pointwise envelope, which a random pattern also leaves here and there; the p-value
#' that is printed is from a global rank test of the whole surface.
#'
#' @inheritParams palmstat-arguments
#' @inheritParams mc_envelope
#' @param s Increasing numbers in \eqn{[-1, 1]}. For `plot()`, those to show as sections.
#' @param correction One of the corrections of [a_function()].
#' @param nsim The number of simulations for an envelope. By default there is none.
#' @param x A result of `a_surface()`.
#' @param form `"contour"`, or `"sections"` for curves in \eqn{r}, with any envelopes shaded.
#' @return A list of class `a_surface`, with `r`, `s`, and the matrices `value` and `theo`, which
#'   have a row for each `r`. With simulations it also has `lo`, `hi` and `p.value`.
#'   `a_function(x, s = )` takes one section as an `fv`.
#' @inherit a_function references
#' @examples
#' surface <- a_surface(swedishpines, rmax = 15, nsim = 39)
#' surface
#' plot(surface)
#' plot(surface, form = "sections")
#' plot(a_function(surface, s = 0.5))
#' @export
a_surface <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  s = (0:19) / 20,
  nsim = NULL,
  null = NULL
) {
  if (!is.numeric(s) || length(s) == 0 || !isTRUE(all(abs(s) <= 1, diff(s) > 0))) {
    abort_argument("s", "must be increasing numbers from -1 to 1.")
  }
  refuse_envelope_arguments(list(...))
  request <- a_request(environment(), as.double(s))
  check_one_correction(request)
  r <- request_distances(request)
  nsim <- simulation_count(nsim, null, usual = 0, min = 0)
  if (nsim == 0 && !is.null(null) && !identical(null, "binomial")) {
    abort_argument("nsim", "is 0, so `null` would not be used. Ask for simulations.")
  }
  check_limit("values", length(r) * length(s) * max(nsim, 1))
  plan <- if (nsim > 0) plan_simulations(X, list(native_summary(request)), null, nsim)
  reply <- evaluate(request)
  surface <- list(
    r = r,
    s = as.double(s),
    value = matrix(reply$estimates[[1]]$value, length(r)),
    theo = matrix(reply$theo, length(r)),
    correction = request$summary$corrections,
    units = request$space$units,
    nsim = nsim
  )
  if (nsim > 0) {
    simulated <- simulate_curves(plan)[[1]]
    test <- rank_curves(c(surface$value), simulated, list(kind = "erl"), band = pointwise_band(1))
    surface$lo <- matrix(test$band$lo, length(r))
    surface$hi <- matrix(test$band$hi, length(r))
    surface$p.value <- test$p_value
    surface$null <- plan$model$title
  }
  structure(with_format(surface), class = "a_surface")
}

# How far A lies from the Poisson value or, with simulations, outside their range.
surface_departure <- function(x) {
  if (x$nsim == 0) x$value - x$theo else pmax(x$value - x$hi, 0) + pmin(x$value - x$lo, 0)
}

#' @export
print.a_surface <- function(x, ...) {
  cat(
    "A-function surface, ", correction_table[[x$correction]]$title, "\n",
    counted(length(x$s), "value"), " of s in ", interval_text(range(x$s)), "\n",
    counted(length(x$r), "value"), " of r in ", interval_text(range(x$r)), "\n",
    sep = ""
  )
  if (x$nsim > 0) {
    departure <- surface_departure(x)
    cat(
      "Global rank test with ", counted(x$nsim, "simulation"), if (!is.null(x$null)) " of ", x$null,
      ": p = ", signif(x$p.value, 3), "\n",
      "Below their range (clustered) at r in: ", runs_text(x$r, rowSums(departure < 0) > 0), "\n",
      "Above their range (regular) at r in: ", runs_text(x$r, rowSums(departure > 0) > 0), "\n",
      sep = ""
    )
  }
  invisible(x)
}

#' @rdname a_surface
#' @export
plot.a_surface <- function(x, ..., form = "contour", s = NULL) {
  form <- check_choice(form, "form", c("contour", "sections"))
  if (form == "contour" && min(dim(x$value)) > 1) {
    if (!is.null(s)) {
      warn_passed_over("s", "it goes with `form = \"sections\"`")
    }
    plot_contours(x, ...)
  } else {
    plot_sections(x, s, ...)
  }
  invisible(x)
}

plot_contours <- function(x, ...) {
  departure <- surface_departure(x)
  steps <- pretty(c(0, max(abs(departure), 1e-3, na.rm = TRUE)), 6)[-1]
  # A thin band around 0 stays white.
  steps <- c(steps[1] / 100, steps)
  colours <- rev(grDevices::hcl.colors(2 * length(steps) + 1, "Blue-Red 3"))
  # The two palest colours would pass for white, so they go with the middle one.
  palest <- length(steps) + 0:2
  colours <- append(colours[-palest], "white", after = length(steps) - 1)
  plot_with_defaults(
    graphics::filled.contour,
    list(
      x = x$r,
      y = x$s,
      z = departure,
      levels = c(-rev(steps), steps),
      col = colours,
      xlab = distance_label(x$units),
      ylab = "s",
      main = paste0(
        if (x$nsim == 0) "A less its Poisson value" else "A outside the envelope",
        "\nred: clustered, blue: regular"
      )
    ),
    ...
  )
}

plot_sections <- function(x, s, ...) {
  columns <- if (is.null(s)) {
    unique(round(seq(1, length(x$s), length.out = 4)))
  } else {
    vapply(s, section_column, 0L, surface = x)
  }
  plot_with_poisson(
    x$r,
    x$value[, columns],
    x$theo[, columns],
    paste("s =", x$s[columns]),
    list(xlab = distance_label(x$units), ylab = "A(s, r)"),
    ...
  )
  colours <- distinct_colours(length(columns))
  for (k in seq_len(if (x$nsim > 0) length(columns) else 0)) {
    band <- lapply(x[c("value", "lo", "hi")], function(values) values[, columns[k]])
    draw_band(list(r = x$r, mean = band$value, lower = band$lo, upper = band$hi), colours[k], 1)
  }
}
