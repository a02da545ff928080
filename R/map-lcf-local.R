#' Each point's LCF
#'
#' The ratio form of the LCF, from one point's edge-corrected numbers of neighbours within \eqn{r}
#' and \eqn{hr}. It is high for points in the middle of a cluster of radius about \eqn{r}.
#'
#' Under complete spatial randomness its mean is about 0 and its variance about
#' \eqn{p^2 (1 - h^{-d}) / m}, where \eqn{m} is the expected number of neighbours within \eqn{r} and
#' \eqn{p = \log 2 / (d \log h)}. The z-score divides by that standard deviation.
#'
#' @section What it does not find:
#' It describes single points, and is no test. For regions that are significantly clustered or
#' dispersed, use [lcf_map()]. For types, use [colocation_map()].
#'
#' * A point with few neighbours has a noisy value. With none within \eqn{r} it has -1, and with one
#'   close neighbour alone it has 1.
#' * The z-score takes \eqn{m} from the whole pattern. So in an uneven pattern it is largest for
#'   isolated points, and too small in dense parts. Even in an even one it needs \eqn{m} of 10 or
#'   more.
#' * Among thousands of points, hundreds pass a z-score of 2 by chance. Nearby points share their
#'   neighbours, so those form patches that look like regions.
#' * Inside a cluster much wider than \eqn{hr}, it is 0.
#'
#' @inheritParams palmstat-arguments
#' @param r One distance.
#' @param ... For `plot()`, `pch` and `cex`. With any other argument, such as `add`,
#'   [spatstat.geom::plot.ppp()] draws the points.
#' @param h The factor between the two distances.
#' @param correction One of the corrections of [ripley_k()]. With `"border"`, points closer than
#'   `h * r` to the boundary get `NA`.
#' @param x A result of `lcf_local()`.
#' @param which The mark to colour the points by: `"lcf"` or `"zscore"`.
#' @param main The plot's title.
#' @return The points of the domain, with the marks `lcf` and `zscore`.
#' @inherit lcf references
#' @examples
#' plot(lcf_local(bei, r = 25))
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
  which <- check_choice(which, "which", c("lcf", "zscore"))
  values <- marks[[which]]
  title <- c(lcf = "LCF", zscore = "z-score")[[which]]
  scale <- diverging_scale(values, title, limit = NULL, middle = "grey80")
  # The strongest are drawn last, and points without a value not at all.
  shown <- spatstat.geom::setmarks(x, values)[order(abs(values), na.last = NA)]
  symbols <- list(...)[...names() %in% c("pch", "cex")]
  if (length(symbols) < ...length()) {
    others <- list(...)[!argument_names(list(...)) %in% names(symbols)]
    defaults <- list(x = quote(shown), symap = symbol_map(scale, values, symbols), main = main)
    return(invisible(do.call(plot, c(defaults, others))))
  }
  plot_slide(region_of(x), scale, main, function() {
    dot <- utils::modifyList(dot_symbol(x$n, cover = 0.5), symbols)
    graphics::points(shown, col = colours_of(shown$marks, scale), pch = dot$pch, cex = dot$cex)
  })
  invisible(symbol_map(scale, values, symbols))
}

# The same colours for spatstat's own plot.
symbol_map <- function(scale, values, symbols) {
  limit <- max(1, abs(values), na.rm = TRUE)
  colours <- function(values) colours_of(values, scale)
  symbols <- utils::modifyList(list(pch = 16, cex = 0.8), symbols)
  do.call(spatstat.geom::symbolmap, c(symbols, list(cols = colours, range = c(-limit, limit))))
}
