#' Each point's LCF
#'
#' The ratio form of the LCF, from one point's edge-corrected numbers of neighbours within \eqn{r}
#' and \eqn{hr}. It is high for points in the middle of a cluster of radius about \eqn{r}. Plotting
#' it maps where a pattern is clustered.
#'
#' Under complete spatial randomness its mean is about 0 and its variance about
#' \eqn{p^2 (1 - h^{-d}) / m}, where \eqn{m} is the expected number of neighbours within \eqn{r} and
#' \eqn{p = \log 2 / (d \log h)}. The z-score divides by that standard deviation. It is a guide, not
#' a test: it needs \eqn{m} of 10 or more, nearby points have similar values, and the variance is
#' larger near the boundary.
#'
#' @inheritParams palmstat-arguments
#' @param r One distance.
#' @param h The factor between the two distances.
#' @param correction One of the corrections of [ripley_k()]. With `"border"`, points closer than
#'   `h * r` to the boundary get `NA`.
#' @param x A result of `lcf_local()`.
#' @param which The mark to colour the points by: `"lcf"` or `"zscore"`.
#' @param main The plot's title.
#' @return The points of the domain, with the marks `lcf` and `zscore`.
#' @inherit lcf references
#' @examples
#' plot(lcf_local(bei, r = 25), cex = 0.5)
#' @export
lcf_local <- function(X, r, ..., h = sqrt(2), correction = "best", domain = NULL) {
  request <- new_request(environment(), pair_corrections, aliases = NULL)
  check_one_correction(request)
  r <- check_length(r, "r")
  request <- with_statistic(request, "local_lcf", r = r, h = check_factor(h))
  result <- marked_centres(request, list2DF(evaluate_columns(request)))
  if (request$space$dim == 2) {
    class(result) <- c("lcf_local", class(result))
  }
  result
}

#' @rdname lcf_local
#' @export
plot.lcf_local <- function(x, ..., which = "lcf", main = deparse1(substitute(x))) {
  force(main)
  class(x) <- setdiff(class(x), "lcf_local")
  marks <- spatstat.geom::marks(x)
  if (!all(c("lcf", "zscore") %in% names(marks))) {
    return(plot(x, ..., main = main))
  }
  values <- marks[[check_choice(which, "which", c("lcf", "zscore"))]]
  limit <- max(1, abs(values), na.rm = TRUE)
  colours <- spatstat.geom::colourmap(diverging_colours(101), range = c(-limit, limit))
  spatstat.geom::marks(x) <- values
  symbols <- list(pch = 16, cex = 0.8)
  symbols[names(list(...))] <- list(...)
  is_symbol <- names(symbols) %in% c("pch", "cex")
  map <- do.call(
    spatstat.geom::symbolmap,
    c(symbols[is_symbol], list(cols = colours, range = c(-limit, limit)))
  )
  # Points without a value are left as a gap in the map.
  do.call(plot, c(list(quote(x[!is.na(values)]), symap = map, main = main), symbols[!is_symbol]))
}

# From blue through grey to red.
diverging_colours <- function(count) grDevices::hcl.colors(count, "Blue-Red")
