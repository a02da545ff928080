# The columns that are kept with each cell, as marks beside its type.

# The name by which `keep` asks for the class of the QuPath annotation that a cell lies in.
annotation_mark <- "annotation"

check_keep <- function(keep) {
  if (!is.null(keep) && (!is.character(keep) || anyNA(keep))) {
    abort_argument("keep", "must be the names of columns.")
  }
  if (length(keep) > 0) as_utf8(unique(keep))
}

# A factor of types, a data frame that has the columns to `keep` too, or NULL. It has a row for each
# row of the table. `windows` are those that the user gave for the images with these `rows`.
cell_marks <- function(cells, keep, rows, windows) {
  if (is.null(keep)) {
    return(cells$type)
  }
  headers <- as_utf8(names(cells$table))
  has_classes <- any(lengths(lapply(windows, attr, "classes")) > 0)
  column <- function(name) {
    if (name %in% headers) {
      return(kept_column(cells$table[[match(name, headers)]], name))
    }
    if (name == annotation_mark && has_classes) {
      return(annotation_classes(cells, rows, windows))
    }
    abort_kept_column(name, cells$all_headers, has_classes)
  }
  kept <- lapply(stats::setNames(nm = keep), column)
  is_type <- vapply(kept, identical, NA, cells$type) & keep == "type"
  marks <- c(if (!is.null(cells$type)) list(type = cells$type), kept[!is_type])
  list2DF(stats::setNames(marks, make.unique(names(marks))))
}

abort_kept_column <- function(name, headers, has_classes) {
  abort_argument(
    "keep", "has ", quoted(name), ", which is no column of the table. Choose among ",
    quoted(c(if (has_classes) annotation_mark, headers)), ".",
    if (name == annotation_mark) " For the class of an annotation, `window` needs classified ones."
  )
}

# Numbers stay as they are. Text is cleaned as types are, and has the same levels in every image.
kept_column <- function(values, name) {
  if (!is_plain_column(values)) {
    abort_argument("keep", "has ", quoted(name), ", which must have one value in each row.")
  }
  if (!is.character(values) && !is.factor(values)) {
    return(values)
  }
  with_none_type(as_labels(values, "keep", sort), TRUE, quoted(name))
}

# Where annotations overlap, a cell gets the class of the smallest, as in QuPath's hierarchy.
annotation_classes <- function(cells, rows, windows) {
  classes <- rep(NA_character_, length(cells$x))
  for (k in seq_along(rows)) {
    own <- rows[[k]]
    annotations <- attr(windows[[k]], "classes")
    areas <- vapply(annotations, spatstat.geom::area, 0)
    for (place in order(areas, decreasing = TRUE)) {
      classes[own[inside_window(cells, own, annotations[[place]])]] <- names(annotations)[place]
    }
  }
  kept_column(classes, annotation_mark)
}
