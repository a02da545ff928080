# A window from a mask of the tissue.

# Whether it is an image, or a matrix that can only be one: logical, or of 0 and one other value.
is_mask <- function(window) {
  if (!is.matrix(window) || is.logical(window)) {
    return(is.matrix(window) || spatstat.geom::is.im(window))
  }
  is.numeric(window) && min(dim(window)) > 2 && length(setdiff(window, c(0, NA))) <= 1
}

# The tissue is where the pixels are neither missing nor 0. A matrix has a row for each y and a
# column for each x, and pixels of side 1 from the origin on.
mask_window <- function(mask) {
  values <- if (is.matrix(mask)) mask else mask$v
  if (!is.logical(values) && !is.numeric(values)) {
    abort_argument(
      "window", "is an image of labels. Give a logical one, such as `mask == \"tissue\"`."
    )
  }
  is_tissue <- !is.na(values) & values != 0
  if (!any(is_tissue)) {
    abort_argument(
      "window", "is a mask without tissue. Give one that is `TRUE` where the tissue is."
    )
  }
  if (any(values[is_tissue] != values[is_tissue][1])) {
    inform("window", "`window` has several values. Every pixel that is not 0 or `NA` is tissue.")
  }
  if (is.matrix(mask)) {
    return(spatstat.geom::owin(c(0, ncol(mask)), c(0, nrow(mask)), mask = unname(is_tissue)))
  }
  window <- spatstat.geom::as.owin(mask)
  window$m <- is_tissue
  window
}
