#' Look at patterns in their windows
#'
#' Draws the patterns from [as_patterns()] or [read_patterns()], a page at a time. Each window is
#' shaded. Shade without cells is space that the summaries take for tissue, and it makes the cells
#' look clustered. A guessed window that its cells do not fill has the share that they fill above
#' it, in red.
#'
#' @param x A list of patterns.
#' @param ... Arguments for [spatstat.geom::plot.ppp()], such as `cex` or `cols`. With an argument
#'   that lays the panels out, such as `ncols`, [spatstat.geom::plot.solist()] draws them all on one
#'   page.
#' @param main A title for each page.
#' @param per_page The most patterns on a page.
#' @param page The numbers of the pages to draw. By default all are drawn, and on a screen R waits
#'   before each.
#' @return `x`, invisibly.
#' @examples
#' core <- runifdisc(500, radius = 300)
#' patterns <- as_patterns(data.frame(x = core$x, y = core$y), image = FALSE)
#' plot(patterns)
#' @export
plot.cell_patterns <- function(x, ..., main = NULL, per_page = 12, page = NULL) {
  if (any(vapply(x, inherits, NA, "pp3"))) {
    return(NextMethod())
  }
  layout_arguments <- setdiff(names(formals(spatstat.geom::plot.solist)), c("...", "main"))
  if (any(...names() %in% layout_arguments)) {
    return(invisible(plot(spatstat.geom::as.solist(x), ..., main = main %||% "")))
  }
  per_page <- check_number(per_page, "per_page", min = 1, max = 100, whole = TRUE)
  pages <- split(seq_along(x), (seq_along(x) - 1) %/% per_page)
  page <- page %||% seq_along(pages)
  if (!is.numeric(page) || !all(page %in% seq_along(pages))) {
    abort_argument("page", "must be page numbers from 1 to ", length(pages), ".")
  }
  if (length(page) > 1 && grDevices::dev.interactive(orNone = TRUE)) {
    was_asking <- grDevices::devAskNewPage(TRUE)
    on.exit(grDevices::devAskNewPage(was_asking))
  }
  patterns <- stats::setNames(lapply(x, identity), filled_names(x))
  for (number in page) {
    title <- c(main, if (length(pages) > 1) paste("Page", number, "of", length(pages)))
    plot_page(
      patterns[pages[[number]]],
      min(per_page, length(x)),
      paste(title, collapse = ". "),
      ...
    )
  }
  invisible(x)
}

# A page with room for this many `panels`.
plot_page <- function(patterns, panels, title, ...) {
  types <- levels(types_if_any(patterns[[1]], NULL))
  # Beyond this many, colours tell nothing, and a legend would fill the page.
  types <- if (length(types) <= 24 && !any(c("cols", "col") %in% ...names())) types
  colours <- if (length(types) > 1) distinct_colours(length(types)) else "black"
  columns <- ceiling(sqrt(panels))
  legend_rows <- if (length(types) > 1) ceiling(length(types) / 4) else 0
  old <- graphics::par(c("mfrow", "cex", "mar", "oma"))
  on.exit(graphics::par(old))
  graphics::par(
    mfrow = c(ceiling(panels / columns), columns),
    mar = c(0.3, 0.3, 2.4, 0.3),
    oma = c(legend_rows + 0.5, 0, 2 * nzchar(title), 0)
  )
  for (k in seq_along(patterns)) {
    plot_in_window(patterns[[k]], names(patterns)[k], colours, ...)
  }
  graphics::mtext(title, outer = TRUE, line = 0.5, font = 2)
  if (legend_rows > 0) {
    foot <- c(graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"))
    graphics::legend(
      foot[1],
      foot[2],
      types,
      col = colours,
      pch = 16,
      ncol = min(length(types), 4),
      xjust = 0.5,
      yjust = 0,
      bty = "n",
      xpd = NA
    )
  }
}

plot_in_window <- function(X, name, colours, ...) {
  window <- region_of(X)
  graphics::plot.new()
  graphics::plot.window(window$xrange, window$yrange, asp = 1)
  if (window$type == "mask") {
    window <- polygon_window(run_core(core_rings, describe_mask(window)))
  }
  plot(window, add = TRUE, col = "grey88", border = "grey30")
  graphics::mtext(name, line = 1.1, cex = graphics::par("cex"))
  if (!is.null(filled_share(X))) {
    share <- paste(percent_text(filled_share(X)), "filled")
    graphics::mtext(share, line = 0.1, cex = 0.9 * graphics::par("cex"), col = "firebrick")
  }
  symbol <- dot_symbol(X$n)
  if (...length() > 0) {
    dots <- list(x = X, add = TRUE, legend = FALSE, cols = colours, chars = symbol$pch)
    dots$cex <- symbol$cex
    return(plot_with_defaults(plot, dots, ...))
  }
  # spatstat takes seconds over the symbols of a large pattern.
  types <- if (length(colours) > 1) as.integer(types_if_any(X, NULL))
  graphics::points(X$x, X$y, col = colours[types %||% 1], pch = symbol$pch, cex = symbol$cex)
}
