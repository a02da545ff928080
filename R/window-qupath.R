# Which of QuPath's objects make up the tissue. The rules are those of QuPath 0.2 to 0.7.

# What each version writes for the kinds of object. Anything else is an annotation, there as here.
qupath_kinds <- list(
  found = c("cell", "detection", "tile", "PathCellObject", "PathDetectionObject", "PathTileObject"),
  core = c("tmaCore", "tma_core", "TMACoreObject"),
  root = c("root", "PathRootObject"),
  annotation = c("annotation", "PathAnnotationObject")
)

is_drawn_kind <- function(kinds) !kinds %in% unlist(qupath_kinds[c("found", "core", "root")])

# For each object, whether it is "kept", "cut" out or "passed" over. A core of a microarray is only
# a circle of the grid, so cores are the tissue only where nothing else was drawn.
outline_roles <- function(kinds, classes, is_missing) {
  is_core <- kinds %in% qupath_kinds$core
  is_drawn <- is_drawn_kind(kinds)
  is_cut <- is_drawn & is_ignored_class(classes)
  is_kept <- is_drawn & !is_cut
  if (!any(is_kept)) {
    is_kept <- is_core & !is_missing
  }
  if (any(is_cut)) {
    inform("window", "Cut out of the outline, as ignored: ", quoted(unique(classes[is_cut])), ".")
  }
  ifelse(is_kept, "kept", ifelse(is_cut, "cut", "passed"))
}

# A class is ignored if its last part ends in an asterisk. "Region*" has one only so that it is not
# measured as a class: it marks where to look.
is_ignored_class <- function(classes) {
  last <- trimws(sub(".*:", "", classes))
  endsWith(last, "*") & last != "Region*"
}

# A classification as QuPath prints it, such as "Tumor: Positive". It is written as text, as a list
# of `names`, or before 0.4 as a `name` with its `parentClass`.
class_text <- function(class) {
  if (is.list(class)) {
    parent <- if (!is.null(class[["parentClass"]])) class_text(class[["parentClass"]])
    class <- c(parent, if (is.null(names(class))) class else class[["names"]] %||% class[["name"]])
  }
  paste(unlist(class), collapse = ": ")
}

# The `features` on the first plane that has an annotation, and the cores, which belong to all
# planes.
on_first_plane <- function(features, path) {
  kinds <- vapply(features, `[[`, "", "kind")
  planes <- vapply(features, `[[`, c(t = 0, z = 0), "plane")
  is_drawn <- is_drawn_kind(kinds)
  is_tissue <- is_drawn & !is_ignored_class(vapply(features, `[[`, "", "class"))
  candidates <- planes[, if (any(is_tissue)) is_tissue else is_drawn, drop = FALSE]
  if (ncol(candidates) == 0) {
    return(features)
  }
  first <- candidates[, order(candidates["t", ], candidates["z", ])[1]]
  is_elsewhere <- is_drawn & colSums(planes != first) > 0
  if (any(is_elsewhere)) {
    warn(
      "planes", quoted(path), " has annotations on several planes. Those at z = ", first[["z"]],
      " and t = ", first[["t"]], " were used, and ", whole(sum(is_elsewhere)), " left out. If the ",
      "cells lie on another plane, export only its annotations."
    )
  }
  features[!is_elsewhere]
}

# The name of the slide of each image with these `rows`, if the images are cores of microarrays.
core_slides <- function(cells, rows) {
  is_core <- header_keys(cells$image_headers) == "tmacore"
  if (!any(is_core)) {
    return(NULL)
  }
  known <- header_places(header_keys(names(cells$others)), known_formats[[1]]$image)
  slide <- c(cells$image_headers[!is_core], names(cells$others)[known])[1]
  firsts <- vapply(rows, `[`, 0L, 1)
  if (is.na(slide)) {
    rep("1", length(rows))
  } else {
    clean_text(as.character(cells$others[[slide]][firsts]))
  }
}

# The pieces of a slide's `window` that hold some of a core's cells.
core_window <- function(window, x, y) {
  if (!identical(window$type, "polygonal") || length(x) == 0) {
    return(window)
  }
  rings <- describe_polygon(window)$rings
  holds_cells <- function(ring) {
    is_near <- x >= min(ring$x) & x <= max(ring$x) & y >= min(ring$y) & y <= max(ring$y)
    any(is_near) &&
      ring_area(ring) > 0 &&
      any(spatstat.geom::inside.owin(x[is_near], y[is_near], polygon_window(list(ring))))
  }
  pieces <- Filter(holds_cells, rings)
  if (length(pieces) == 0) {
    return(window)
  }
  own <- polygon_window(common_rings(pieces, rings))
  spatstat.geom::unitname(own) <- spatstat.geom::unitname(window)
  structure(own, classes = attr(window, "classes"))
}

# The `window` with the attribute `classes`: for each of the `outlines` that has one of the
# `classes`, a window that is named by it. An outline is a list of rings.
with_classes <- function(window, outlines, classes) {
  as_annotation <- function(rings) {
    # A line that was drawn by hand may cross itself.
    rings <- run_core(core_difference, rings, list())
    if (length(rings) > 0) polygon_window(rings)
  }
  has_class <- nzchar(classes)
  if (!any(has_class)) {
    return(window)
  }
  annotations <- stats::setNames(lapply(outlines[has_class], as_annotation), classes[has_class])
  structure(window, classes = Filter(Negate(is.null), annotations))
}

check_is_in_pixels <- function(cells) {
  unit <- cells[["unit"]] %||% cells$usual_unit
  if (!units_agree(unit, "pixel")) {
    abort_argument(
      "window_scale", "is needed: QuPath writes outlines in pixels, but the cells are in ",
      unit_text(unit), ". Give a pixel's width, or 1 if the outline is converted already."
    )
  }
}
