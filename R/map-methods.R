#' Print and draw a map
#'
#' `print()` lists a map's regions. `plot()` draws it in red where there are more close pairs than
#' by chance, and in blue where there are fewer. The regions are outlined, those with fewer pairs by
#' a broken line. Places with too few pairs are grey. A colour outside an outline may well be
#' chance.
#'
#' The plot keeps the pattern's coordinates, so `points(X)` adds the points to it.
#'
#' @param x A result of [lcf_map()] or [colocation_map()].
#' @param ... Graphical parameters for the outlines, such as `lwd`.
#' @param which The image to draw: `"value"` or `"zscore"`.
#' @param limit Where the colours end, so that several maps can share a scale. For a colocation it
#'   is a multiple: 4 gives a scale from a quarter to 4. By default, it takes in most of
#'   the map.
#' @param main The plot's title.
#' @param most The most regions to print.
#' @return `x`, invisibly.
#' @examples
#' map <- colocation_map(lansing, "maple", "maple", r = 0.04)
#' plot(map, which = "zscore")
#' points(split(lansing)$maple, pch = 16, cex = 0.3)
#' @export
plot.pattern_map <- function(x, ..., which = "value", limit = NULL, main = NULL) {
  which <- check_choice(which, "which", c("value", "zscore"))
  image <- x[[which]]
  is_multiple <- which == "value" && inherits(x, "colocation_map")
  limit <- check_number(limit, "limit", above = if (is_multiple) 1 else 0, optional = TRUE)
  title <- if (which == "zscore") "z-score" else map_words(x)$summary
  scale <- diverging_scale(image$v, title, limit, is_multiple)

  plot_slide(x$window, scale, main %||% map_title(x), function() {
    draw_image(image, scale, x$window)
    for (k in seq_along(x$outlines)) {
      style <- list(lwd = 1.5, lty = if (x$regions$sign[k] > 0) "solid" else "22")
      draw_outline(x$outlines[[k]], style, ...)
    }
  })
  invisible(x)
}

#' @rdname plot.pattern_map
#' @export
print.pattern_map <- function(x, ..., most = 20) {
  most <- check_number(most, "most", min = 1, whole = TRUE)
  cat(map_title(x), "\n", sep = "")
  cat("Neighbourhoods of radius ", length_text(x$radius, x$window), "\n", sep = "")
  count <- nrow(x$regions)
  cat(
    if (count == 0) "No region" else counted(count, "region"), " at alpha = ", x$alpha,
    " for the whole map, from ", counted(x$nsim, "simulation"), "\n",
    sep = ""
  )
  if (count > 0) {
    print(utils::head(cbind(region = region_kinds(x), x$regions), most), digits = 3)
  }
  if (count > most) {
    cat("and ", whole(count - most), " more in `$regions`\n", sep = "")
  }
  invisible(x)
}

# The name of a map's `summary`, and the `kinds` of its regions of sign -1 and 1.
map_words <- function(map) {
  if (inherits(map, "lcf_map")) {
    list(summary = "LCF", kinds = c("Dispersed", "Clustered"))
  } else {
    list(summary = "Colocation", kinds = c("Apart", "Together"))
  }
}

region_kinds <- function(map) map_words(map)$kinds[1 + (map$regions$sign > 0)]

map_title <- function(map) {
  types <- if (!is.null(map$types)) paste(" of", paste(map$types, collapse = " and "))
  paste0(map_words(map)$summary, types, " at r = ", length_text(map$r, map$window))
}
