# What the plot methods share.

# Calls `plotter` with `defaults` for the arguments that the user did not give.
plot_with_defaults <- function(plotter, defaults, ...) {
  given <- list(...)
  do.call(plotter, c(defaults[!names(defaults) %in% names(given)], given), quote = TRUE)
}

distance_label <- function(units) {
  trimws(paste("r", summary(spatstat.geom::as.unitname(units))$axis))
}

distinct_colours <- function(count) grDevices::hcl.colors(count, "Dark 3")

# Coloured curves with their Poisson values dashed: one for each curve, one for all, or none.
plot_with_poisson <- function(r, curves, theo, names, corner, defaults, ...) {
  colours <- distinct_colours(length(names))
  references <- length(theo) / length(r)
  line_types <- rep(1:2, c(length(names), references))
  plot_with_defaults(
    graphics::matplot,
    c(
      defaults,
      list(
        x = r,
        y = cbind(matrix(curves, length(r)), matrix(as.double(theo), length(r))),
        type = if (length(r) > 1) "l" else "p",
        lty = line_types,
        pch = c(16, 1)[line_types],
        col = c(colours, if (references == length(names)) colours else "black")
      )
    ),
    ...
  )
  graphics::legend(
    corner,
    c(names, if (references > 0) "Poisson"),
    col = c(colours, "black"),
    lty = line_types,
    bty = "n"
  )
}

# A plot formula for the `fv` `f`, with the values of the `caller`'s local variables written in.
# spatstat would look for them in the method that passes the formula on, and version 3.0 finds only
# global ones.
with_own_variables <- function(formula, f, caller) {
  if (is.null(formula)) {
    return(NULL)
  }
  formula <- stats::as.formula(formula, env = caller)
  names <- setdiff(all.vars(formula), c(names(f), ".", ".x", ".y", ".a", ".s"))
  find <- function(name, env) get0(name, env, mode = "numeric")
  values <- sapply(names, find, environment(formula), simplify = FALSE)
  is_local <- !as.logical(Map(identical, values, lapply(names, find, globalenv())))
  stats::as.formula(do.call(substitute, list(as.call(as.list(formula)), values[is_local])))
}

# The `pch` and `cex` with which this many dots `cover` about that share of the plot that is open.
dot_symbol <- function(count, cover = 0.2) {
  panel_in_characters <- min(graphics::par("pin")) / graphics::par("csi")
  size <- min(2.9 * panel_in_characters * sqrt(cover / count), 1)
  if (size > 0.15) list(pch = 16, cex = size) else list(pch = ".", cex = 1)
}
