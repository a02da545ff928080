#' The size of clusters
#'
#' Estimates the radius of a pattern's clusters. The LCF of a clustered pattern has a peak, and the
#' larger the clusters are, the farther out it lies. This function fits the LCF of a cluster model
#' to that peak. It does not need the number of points in a cluster, and points that are scattered
#' between the clusters do not bias it.
#'
#' For Matern clusters, which fill a disc, the peak lies at about twice the radius. For Thomas
#' clusters, which are Gaussian, it lies at 3 to 6 standard deviations. Where exactly depends on how
#' much the clusters overlap, so the overlap is fitted too.
#'
#' The fit has two steps. An observed LCF also has small peaks by chance, so the model is first
#' fitted to the whole curve, to find the one that belongs to the clusters. In that step the
#' distances from 1 to 2 count as much as those from 2 to 4, and so on. Then the model is fitted
#' again by least squares, up to 1.25 times the distance of that peak.
#'
#' @section When there is no estimate:
#' `status` gives the reason. There are two main ones.
#'
#' * The pattern is not clearly clustered. We count the fitted model's pairs of points up to two
#'   thirds of the peak's distance. They must exceed those of random points by three standard
#'   deviations. If `X` is the LCF of one of spatstat's K functions, the number of pairs is unknown,
#'   and the model's peak must reach 0.1 instead.
#' * `"the model fits badly"`: the pattern is clustered, but not in clusters of one size. One sign
#'   is that the model misses the curve around its peak by more than 0.12 (root mean square), as it
#'   does for points along lines. The other is that the curve does not come down after its peak, as
#'   with clusters of many sizes. That is judged up to four times the peak's distance. The curve
#'   must stay above the model by a quarter of the model's height, and by more than chance allows.
#'
#' An uneven intensity looks like large clusters, and can give the second status. Look at the plot,
#' and give `lambda` if there is a trend.
#'
#' @param X A planar point pattern, or its LCF from [lcf()] or a relative.
#' @param ... For a pattern, arguments of [lcf()]. Its `method` is `"likelihood"` by default here.
#' @param model `"matern"` for clusters that fill a disc, or `"thomas"` for Gaussian ones.
#' @param rmax The largest distance to look at. It must be at least 1.25 times the distance of the
#'   peak.
#' @param x A result of `cluster_size()`.
#' @return A data frame with one row. `peak` and `height` are the place and the value of the LCF's
#'   own peak beside the model's. `scale` is the radius of a Matern cluster, or the standard
#'   deviation of a Thomas cluster on each axis. They are `NA` unless `status` is `"ok"`, which
#'   otherwise gives the reason. Its plot shows the LCF and the model, which is dotted beyond the
#'   distances that it was fitted to.
#' @inherit lcf references
#' @examples
#' size <- cluster_size(redwood, model = "thomas")
#' size
#' plot(size)
#' cluster_size(japanesepines)
#' cluster_size(bei)
#' @export
cluster_size <- function(X, ..., model = "matern", rmax = NULL) {
  model <- check_choice(model, "model", c("matern", "thomas"))
  rmax <- check_length(rmax, "rmax", optional = TRUE)
  f <- planar_lcf(given_value(environment(), "X"), list(...), rmax)
  is_kept <- fv_distances(f) <= min(rmax, Inf)
  r <- as.double(fv_distances(f)[is_kept])
  values <- fv_values(f)[is_kept]
  pairs_per_square <- enough_pairs / (attr(f, "safe_rmin") %||% NA)^2
  sampling <- list(
    pairs_per_square = if (is.finite(pairs_per_square)) pairs_per_square,
    area = attr(f, "window_size")
  )
  fit <- core_value(core_cluster_size(r, values, model, sampling))
  structure(
    with_format(list2DF(fit[c("peak", "height", "scale", "status")])),
    class = c("cluster_size", "data.frame"),
    fit = list(model = model, r = r, lcf = values, curve = fit$curve, fitted_to = fit$fitted_to),
    units = spatstat.geom::unitname(f)
  )
}

# The LCF that `X` is, or that it gives with these `arguments`.
planar_lcf <- function(X, arguments, rmax) {
  if (inherits(X, "pp3") || identical(attr(X, "dimension"), 3)) {
    abort_argument(
      "X", "must be planar, since the cluster models are. Read the peak from `lcf(X)`."
    )
  }
  if (!inherits(X, "fv")) {
    arguments$method <- arguments[["method"]] %||% "likelihood"
    return(invoke(lcf, X, c(arguments, list(rmax = rmax))))
  }
  check_dots(arguments, cures = curve_cures)
  if (!holds_lcf(X) || !result_traits(X)$uses_window) {
    abort_argument("X", "must be a point pattern or its LCF. For a K function, give `lcf(X)`.")
  }
  X
}

#' @rdname cluster_size
#' @export
plot.cluster_size <- function(x, ...) {
  fit <- attr(x, "fit")
  if (nrow(x) != 1 || is.null(fit) || length(fit$r) == 0) {
    abort_argument("x", "must be one whole result of `cluster_size()`. Plot each by itself.")
  }
  is_fitted <- x$status == "ok"
  name <- c(matern = "Matern", thomas = "Thomas")[[fit$model]]
  colour <- distinct_colours(1)
  key <- list(
    legend = c("observed", "its peak", "model"),
    col = c("black", "black", colour),
    lty = c(1, NA, 1),
    lwd = c(1, NA, 2),
    pch = c(NA, 16, NA)
  )
  plot_with_key(
    graphics::plot,
    list(
      x = fit$r,
      y = fit$lcf,
      type = "l",
      xlim = c(0, min(max(fit$r), 4 * x$peak, na.rm = TRUE)),
      ylim = c(-1, 1),
      xlab = distance_label(attr(x, "units")),
      ylab = "LCF(r)",
      main = if (is_fitted) paste(name, "clusters of scale", signif(x$scale, 3)) else x$status
    ),
    if (is_fitted) key,
    ...
  )
  graphics::abline(h = 0, col = "grey")
  if (is_fitted) {
    is_used <- fit$r <= fit$fitted_to
    graphics::lines(fit$r, fit$curve, col = colour, lty = 3)
    graphics::lines(fit$r[is_used], fit$curve[is_used], col = colour, lwd = 2)
    graphics::points(x$peak, x$height, pch = 16)
  }
  invisible(x)
}
