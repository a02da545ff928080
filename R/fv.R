# Labels the core's numbers as a spatstat `fv`.

evaluate_fv <- function(request) {
  values <- evaluate(request)
  estimates <- stats::setNames(values$estimates, request$description$corrections)
  result <- if (isTRUE(request$description$ratio)) {
    ratio_fv(request, estimates, values$theo)
  } else {
    new_fv(request, estimates, values$theo)
  }
  attributes(result)[names(request$attributes)] <- request$attributes
  result
}

# `estimates` is a list of curves named by correction, best first. The request gives the distances,
# the units, a `name` and perhaps a `subscript`, a `note` and a `plot_limit`.
new_fv <- function(request, estimates, theo = NULL) {
  r <- request$description$r
  columns <- rev(names(estimates))
  titles <- vapply(columns, function(column) correction_table[[column]]$title %||% "empirical", "")
  labels <- c(if (!is.null(theo)) "pois", make.names(columns))
  hats <- ifelse(labels == "pois", "%s", "hat(%s)")
  subscript <- request$subscript
  symbol <- as.name(request$name)
  ylab <- if (is.null(subscript)) bquote(.(symbol)(r)) else bquote(.(symbol)[.(subscript)](r))
  result <- spatstat.explore::fv(
    list2DF(c(list(r = r), if (!is.null(theo)) list(theo = theo), estimates[columns])),
    argu = "r",
    ylab = ylab,
    valu = names(estimates)[1],
    fmla = ". ~ r",
    alim = plot_range(r, estimates[[1]], request$plot_limit),
    labl = c("r", curve_labels(hats, labels, !is.null(subscript))),
    desc = unname(c(
      "distance argument r", if (!is.null(theo)) "theoretical Poisson %s",
      paste0(titles, " estimate of %s", request$note)
    )),
    unitname = request$space$units,
    fname = c(request$name, if (!is.null(subscript)) deparse1(subscript))
  )
  spatstat.explore::fvnames(result, ".") <- c(names(estimates), if (!is.null(theo)) "theo")
  result
}

# Plot labels in the two shapes that spatstat uses, for a plain name and one with a subscript.
curve_labels <- function(symbols, tags, has_subscript) {
  if (has_subscript) {
    paste0("{", symbols, "[%s]^{", tags, "}}(r)")
  } else {
    paste0(symbols, "[", tags, "](r)")
  }
}

# From the first distance to the last at which the curve is defined and worth showing.
plot_range <- function(r, values, limit = NULL) {
  shown <- r[!is.na(values) & r <= min(limit, Inf)]
  c(r[1], max(if (length(shown) > 1) shown else r))
}

# The core gives each estimate followed by its denominator.
ratio_fv <- function(request, estimates, theo) {
  first <- seq_along(theo)
  values <- lapply(estimates, `[`, first)
  weights <- lapply(estimates, function(both) ifelse(is.na(both[first]), 0, both[-first]))
  numerators <- Map(function(value, weight) ifelse(weight > 0, value * weight, 0), values, weights)
  spatstat.explore::rat(
    new_fv(request, values, theo),
    new_fv(request, numerators, theo * weights[[1]]),
    new_fv(request, weights, weights[[1]]),
    check = FALSE
  )
}

fv_distances <- function(f) {
  f[[spatstat.explore::fvnames(f, ".x")]]
}

fv_values <- function(f) {
  as.double(f[[spatstat.explore::fvnames(f, ".y")]])
}

has_distances <- function(f, r) {
  own <- fv_distances(f)
  length(own) == length(r) && all(abs(own - r) <= 1e-12 * max(r))
}
