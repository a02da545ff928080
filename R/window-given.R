# The windows that the user gives for a cohort's images.

# One of the `derived_windows`, "given", or "chosen" if the points are to decide.
window_kind <- function(window, scale) {
  if (!is.null(window) && !is_one_text(window)) {
    return("given")
  }
  kind <- if (is.null(window)) "chosen" else derived_windows[pmatch(window, derived_windows)]
  if (is.na(kind)) {
    is_path <- file.exists(window) || grepl("[./]", window)
    return(if (is_path) "given" else abort_window())
  }
  if (isTRUE(scale != 1)) {
    abort_argument("window_scale", "scales a `window` that you give. Give one, or leave it out.")
  }
  kind
}

# The user's windows for the images with these `rows`. `scale` is NULL if it was not given. The
# cores of a microarray share out their slide's window, unless they have their own.
given_windows <- function(window, rows, cells, scale) {
  window <- with_vertices_read(window)
  slides <- core_slides(cells, rows)
  if (is.null(slides) || is_named_by(window, names(rows))) {
    return(named_windows(window, names(rows), cells, scale))
  }
  by_slide <- named_windows(window, unique(slides), cells, scale)
  own_part <- function(own, slide) core_window(by_slide[[slide]], cells$x[own], cells$y[own])
  Map(own_part, rows, slides)
}

is_named_by <- function(window, images) {
  names <- if (is.data.frame(window)) {
    unlist(lapply(Filter(is.atomic, as.list(window)), as.character))
  } else if (is.character(window)) {
    names(window) %||% images_of_files(window, images)
  } else {
    names(window)
  }
  all(images %in% clean_text(as.character(names)))
}

# The same as a list that is named by the `images`.
named_windows <- function(window, images, cells, scale) {
  if (is.data.frame(window)) {
    window <- features_by_image(window, images)
  }
  if (is.character(window) && !is_one_text(window)) {
    window <- stats::setNames(as.list(window), names(window) %||% images_of_files(window, images))
  }
  if (is.character(window) && length(images) > 1) {
    inform("window", "`window` is one file, so its outline serves each image.")
  }
  if (is_one_window(window)) {
    return(stats::setNames(rep(list(as_window(window, cells, scale)), length(images)), images))
  }
  each_said_once(lapply(listed_windows(window, images), as_window, cells, scale))
}

is_one_window <- function(window) {
  classes <- c("owin", "box3", "im", "data.frame", "matrix", "sfc", "sfg")
  is.character(window) || inherits(window, classes) || is_vertex_list(window)
}

# A table of polygons or of vertices, split by the first column that names the images. Without one,
# it serves all images.
features_by_image <- function(features, images) {
  is_sf <- inherits(features, "sf")
  if (is_sf) {
    check_sf_package("window")
  }
  labels <- if (is_sf) as.list(features) else vertex_cells(features)$others
  columns <- lapply(Filter(is.atomic, labels), as_labels, "window")
  is_image_column <- header_keys(names(columns)) %in% header_keys(known_formats[[1]]$image)
  names_all <- vapply(columns, function(labels) all(images %in% labels), NA)
  column <- which(names_all & (length(images) > 1 | is_image_column))[1]
  if (!is.na(column)) {
    if (!is_sf && !is_image_column[column]) {
      inform(
        "window", "The column ", quoted(names(columns)[column]), " of `window` names the images."
      )
    }
    return(split(features, columns[[column]]))
  }
  if (nrow(features) > 1 && length(images) > 1) {
    inform(
      "window", "No column of `window` names every image, so all its polygons serve each image."
    )
  }
  features
}

listed_windows <- function(window, images) {
  is_other <- is.object(window) && !inherits(window, c("list", "listof", "anylist"))
  if (!is.list(window) || is_other) {
    abort_window()
  }
  names(window) <- clean_text(argument_names(window))
  absent <- setdiff(images, names(window))
  if (length(absent) > 0) {
    abort_argument("window", "has none for ", quoted(absent), ". Give a list named by image.")
  }
  unused <- setdiff(names(window), images)
  if (length(unused) > 0) {
    inform("empty", "No pattern is made for the windows without rows: ", quoted(unused), ".")
  }
  window[images]
}

# "slide.geojson" and "slide.tif.geojson" are both outlines of the image "slide.tif".
images_of_files <- function(paths, images) {
  stems <- file_stem(paths)
  places <- match(stems, images)
  places[is.na(places)] <- match(stems[is.na(places)], sub("[.]ome$", "", file_stem(images)))
  ifelse(is.na(places), stems, images[places])
}

as_window <- function(window, cells, scale) {
  window <- converted_window(with_vertices_read(window), cells, scale)
  check_not_missing(window, "window")
  if (!is.null(cells$z) && !inherits(window, "box3")) {
    abort_window_in_space()
  }
  if (is.null(cells$z) && !spatstat.geom::is.owin(window)) {
    abort_window()
  }
  if (!isTRUE(scale != 1)) {
    unit <- spatstat.geom::unitname(window)
    scale <- unit_ratio(unit, cells[["unit"]])
    if (is.na(scale)) {
      abort_argument(
        "window", "is in ", unit_text(unit), ", but the coordinates are in ",
        unit_text(cells[["unit"]]), ". Give the length of its unit as `window_scale`."
      )
    }
  }
  if (scale == 1) {
    return(confirmed_window(window))
  }
  classes <- lapply(attr(window, "classes"), scaled_window, scale)
  structure(scaled_window(window, scale), classes = classes)
}

# An `owin` from any other kind of window. What is of no known kind stays as it is.
converted_window <- function(window, cells, scale) {
  if (is_one_text(window)) {
    geojson_window(window, cells, scale)
  } else if (inherits(window, c("sf", "sfc", "sfg"))) {
    sf_window(window, cells, scale)
  } else if (is_mask(window)) {
    mask_window(window)
  } else if (inherits(window, c("data.frame", "matrix")) || is_vertex_list(window)) {
    vertex_window(window)
  } else {
    window
  }
}

# The result has no unit of its own.
scaled_window <- function(window, scale) {
  if (inherits(window, "box3")) {
    return(box_window(lapply(window[c("xrange", "yrange", "zrange")], `*`, scale)))
  }
  if (window$type == "polygonal") {
    return(polygon_window(lapply(window$bdry, function(ring) {
      lapply(ring[c("x", "y")], `*`, scale)
    })))
  }
  spatstat.geom::rescale(window, 1 / scale, unitname = c("unit", "units"))
}

inside_window <- function(cells, rows, window) {
  if (is.null(cells$z)) {
    return(spatstat.geom::inside.owin(cells$x[rows], cells$y[rows], window))
  }
  is_within <- function(values, ends) values[rows] >= ends[1] & values[rows] <= ends[2]
  Reduce(`&`, Map(is_within, cells[axis_names], window[c("xrange", "yrange", "zrange")]))
}
