# Labels the core's numbers as a spatstat `fv`.

evaluate_fv <- function(request) {
  reply <- evaluate(request)
  r <- request_distances(request)
  labels <- request$labels
  estimates <- reply$estimates
  result <- if (labels$ratio) {
    ratio_fv(r, estimates, reply$theo, labels)
  } else {
    new_fv(r, lapply(estimates, `[[`, "value"), reply$theo, labels, estimates[[1]])
  }
  attributes(result)[names(labels$attributes)] <- labels$attributes
  attr(result, "traits") <- kept_traits(request$traits, labels$name)
  result
}

# `curves` is a list named by correction, best first. `theo` may be NULL. The `extras` that have
# labels become columns too, which a plot shows only if it is asked to.
new_fv <- function(r, curves, theo, labels, extras = NULL) {
  # spatstat's order is `theo` first, and the best estimate last.
  columns <- rev(curves)
  titles <- vapply(names(columns), correction_title, "", USE.NAMES = FALSE)
  descriptions <- paste0(titles, " estimate of %s", labels$note)
  subscript <- labels$subscript
  has_subscript <- !is.null(subscript)
  symbols <- curve_labels("hat(%s)", make.names(names(columns)), has_subscript)
  if (!is.null(theo)) {
    columns <- c(list(theo = theo), columns)
    descriptions <- c(labels$theory, descriptions)
    symbols <- c(curve_labels("%s", "pois", has_subscript), symbols)
  }
  symbol <- as.name(labels$name)
  result <- spatstat.explore::fv(
    list2DF(c(list(r = r), columns, extras[names(labels$extras)])),
    argu = "r",
    ylab = if (has_subscript) bquote(.(symbol)[.(subscript)](r)) else bquote(.(symbol)(r)),
    valu = names(curves)[1],
    fmla = ". ~ r",
    alim = plot_range(r, curves[[1]], labels$plot_limit),
    labl = c("r", symbols, paste0(names(labels$extras), "(r)", recycle0 = TRUE)),
    desc = c("distance argument r", descriptions, unname(labels$extras)),
    unitname = labels$units,
    fname = c(labels$name, if (has_subscript) deparse1(subscript))
  )
  spatstat.explore::fvnames(result, ".") <- rev(names(columns))
  with_format(result)
}

# A column of a user's own curve need not be named after a correction.
correction_title <- function(column) correction_table[[column]]$title %||% "empirical"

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

# `pool()` averages values by their weights, in which an undefined value has none.
ratio_fv <- function(r, estimates, theo, labels) {
  values <- lapply(estimates, `[[`, "value")
  weights <- lapply(estimates, function(one) ifelse(is.na(one$value), 0, one$weight))
  numerators <- Map(function(value, weight) ifelse(weight > 0, value * weight, 0), values, weights)
  spatstat.explore::rat(
    new_fv(r, values, theo, labels),
    new_fv(r, numerators, theo * weights[[1]], labels),
    new_fv(r, weights, weights[[1]], labels),
    check = FALSE
  )
}

fv_distances <- function(f) f[[spatstat.explore::fvnames(f, ".x")]]

fv_values <- function(f) as.double(f[[spatstat.explore::fvnames(f, ".y")]])

has_distances <- function(f, r) {
  own <- fv_distances(f)
  length(own) == length(r) && all(abs(own - r) <= 1e-12 * max(r))
}

# Some `rows` of a curve, with its class and its labels. spatstat's own subsetting needs two or
# more.
fv_rows <- function(f, rows) {
  part <- lapply(unclass(f), `[`, rows)
  attributes(part) <- replace(attributes(f), "row.names", list(seq_along(rows)))
  part
}

# The curve with its `columns`, and their labels, in that order.
with_column_order <- function(f, columns) {
  order <- match(columns, names(f))
  kept <- attributes(f)
  for (name in c("names", "labl", "desc")) {
    kept[[name]] <- kept[[name]][order]
  }
  reordered <- unclass(f)[order]
  attributes(reordered) <- kept
  reordered
}

# An `fv` with the labels of `f` and other columns, each with a plot symbol and a description.
fv_like <- function(f, columns, labels, descriptions) {
  argument <- spatstat.explore::fvnames(f, ".x")
  spatstat.explore::fv(
    list2DF(c(stats::setNames(list(fv_distances(f)), argument), columns)),
    argu = argument,
    ylab = attr(f, "ylab"),
    valu = names(columns)[1],
    fmla = paste(". ~", argument),
    alim = attr(f, "alim"),
    labl = c(attr(f, "labl")[match(argument, names(f))], labels),
    desc = c(paste("distance argument", argument), descriptions),
    unitname = spatstat.geom::unitname(f),
    fname = attr(f, "fname"),
    yexp = attr(f, "yexp")
  )
}

# The curve of `f` with a shaded band. It is drawn with `theo`, or failing that with `mean`.
banded_fv <- function(f, lo, hi, mean = NULL, theo = f[["theo"]], band = "envelope") {
  columns <- list(obs = fv_values(f), theo = theo, mmean = mean, lo = lo, hi = hi)
  present <- lengths(columns) > 0
  symbols <- c("hat(%s)", "%s", "bar(%s)", "hat(%s)", "hat(%s)")
  labels <- curve_labels(symbols, c("obs", "theo", "sim", "lo", "hi"), length(attr(f, "fname")) > 1)
  descriptions <- c(
    "observed value of %s", "theoretical Poisson %s", "mean of %s in the simulations",
    paste(c("lower", "upper"), band, "of %s")
  )
  result <- fv_like(f, columns[present], labels[present], descriptions[present])
  spatstat.explore::fvnames(result, ".") <- c(names(columns)[present][1:2], "hi", "lo")
  spatstat.explore::fvnames(result, ".s") <- c("lo", "hi")
  attr(result, "traits") <- attr(f, "traits")
  with_format(result)
}
