#' Compare a scaled summary between parts of the window
#'
#' If a pattern is locally scaled, its scaled summaries are the same in its dense and its sparse
#' parts. This computes one for each tile, with the tile's points as centres and all points as
#' neighbours, so the cuts between tiles add no edge effects.
#'
#' `plot()` draws the curves together or, with `form = "pp"`, one against another. For
#' [scaled_nn()] that is a P-P plot, which follows the diagonal when the two agree.
#'
#' @inheritParams scaled_k
#' @param tiles A tessellation, or a list of windows.
#' @param fun A scaled summary.
#' @param ... Arguments for `fun` or, for `plot()`, graphical arguments.
#' @param x A result of `scaled_compare()`.
#' @param form `"curves"` or `"pp"`.
#' @param which For `"pp"`, the names or numbers of two tiles.
#' @return A list of `fv`, named by tile.
#' @inherit scaled_k references
#' @examples
#' X <- unmark(bronzefilter)
#' halves <- list(dense = owin(c(0, 9), c(0, 7)), sparse = owin(c(9, 18), c(0, 7)))
#' fit <- density(X, sigma = 1.5)
#' old <- par(mfrow = c(2, 2), mar = c(4, 4, 2, 1))
#'
#' # In millimetres the halves differ, and dividing by the intensity does not mend that
#' unscaled <- function(X, lambda, ...) nn_distribution(X, ..., rmax = 1)
#' plot(scaled_compare(X, fit, halves, unscaled), main = "Unscaled D")
#' inhomogeneous <- function(X, lambda, ...) pair_correlation(X, ..., lambda = lambda, rmax = 1.2)
#' plot(scaled_compare(X, fit, halves, inhomogeneous), main = "Inhomogeneous g")
#'
#' # In local units they agree
#' plot(scaled_compare(X, fit, halves, scaled_nn), main = "Scaled D")
#' plot(scaled_compare(X, fit, halves, scaled_pcf), main = "Scaled g")
#' par(old)
#' plot(scaled_compare(X, fit, halves), form = "pp")
#' @export
scaled_compare <- function(X, lambda = NULL, tiles, fun = scaled_nn, ...) {
  fun <- check_function(fun, "fun", parent.frame())
  tiles <- check_tiles(if (!missing(tiles)) tiles)
  curves <- lapply(
    tiles,
    function(tile) {
      observe(list(fun = fun, arguments = list(lambda = lambda, ..., domain = tile)), X)$observed
    }
  )
  structure(with_format(curves), class = c("scaled_compare", "anylist", "listof", "list"))
}

check_tiles <- function(tiles) {
  if (spatstat.geom::is.tess(tiles)) {
    tiles <- spatstat.geom::tiles(tiles)
  }
  if (
    !is.list(tiles) || length(tiles) == 0 || !all(vapply(tiles, inherits, NA, c("owin", "box3")))
  ) {
    abort_argument(
      "tiles", "must be a tessellation, such as `quadrats(X, 2, 1)`, or a list of windows."
    )
  }
  stats::setNames(as.list(tiles), filled_names(tiles, "tile "))
}

#' @rdname scaled_compare
#' @export
plot.scaled_compare <- function(x, ..., form = "curves", which = 1:2) {
  first <- x[[1]]
  r <- fv_distances(first)
  curves <- matrix(vapply(x, fv_values, r), length(r), dimnames = list(NULL, names(x)))
  if (check_choice(form, "form", c("curves", "pp")) == "pp") {
    chosen <- if (is.character(which)) match(which, names(x)) else match(which, seq_along(x))
    if (length(chosen) != 2 || anyNA(chosen)) {
      abort_argument("which", "must pick two of the tiles ", quoted(names(x)), ".")
    }
    plot_with_defaults(
      plot,
      list(
        x = curves[, chosen[1]],
        y = curves[, chosen[2]],
        type = "l",
        asp = 1,
        xlab = names(x)[chosen[1]],
        ylab = names(x)[chosen[2]],
        main = attr(first, "ylab")
      ),
      ...
    )
    graphics::abline(0, 1, lty = 2)
  } else {
    if (!identical(which, 1:2)) {
      warn_passed_over("which", "it goes with `form = \"pp\"`")
    }
    plot_with_poisson(
      r,
      curves,
      first[["theo"]],
      names(x),
      list(xlab = distance_label(spatstat.geom::unitname(first)), ylab = attr(first, "ylab")),
      ...
    )
  }
  invisible(x)
}
