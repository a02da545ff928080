# Takes cells as their table has them to cells in their final images, with a reason for each row
# that does not count. The result also has the `rows` of each image, and any `counts` of molecules.

finished_cells <- function(cells, given, keep) {
  headers <- cells$all_headers
  is_named <- as_utf8(headers) %in% as_utf8(as.character(c(keep, given$type)))
  named <- headers[is_named | seq_along(headers) %in% Filter(is.numeric, given$type)]
  cells$kept <- Filter(is_plain_column, cells$others[names(cells$others) %in% named])
  cells <- without_controls(without_flagged(cells, named), named)
  # A sum is finite only if each of its terms is.
  if (!all(is.finite(vapply(cell_axes(cells), sum, 0)))) {
    cells <- with_reasons(cells, which(!has_place(cells)), "no coordinates")
  }
  if (anyNA(unclass(cells$image))) {
    cells <- with_reasons(cells, which(is.na(cells$image)), "no image")
  }
  if (!isFALSE(given$image)) {
    cells <- with_own_images(cells, given, named)
  }
  cells <- without_further_stems(without_flagged(cells, named, vital = TRUE), named)
  cells <- with_final_labels(cells)
  if (length(cells$image_headers) == 0 && !isFALSE(given$image)) {
    files <- if (nlevels(cells$image) > 1) " of each file"
    inform("one_image", "No image column was found, so all rows", files, " are one image.")
  }
  cells$rows <- image_rows(cells)
  check_not_degrees(cells, cells$rows)
  if (!isFALSE(given$image) && is.null(cells$genes)) {
    check_spacing(cells, given, named)
  }
  cells$counts <- molecule_counts(cells, named)
  cells
}

# These rows were meant to be cells, so their loss gets a warning.
lost_reasons <- c("no coordinates", "no image", "not a point", "outside the window")

# A row that its source leaves out brings no type or image of its own.
with_final_labels <- function(cells) {
  unwanted <- which((!levels(cells$reason) %in% lost_reasons)[cells$reason])
  without_theirs <- function(labels) {
    theirs <- tabulate(labels[unwanted], nlevels(labels))
    is_kept <- theirs == 0 | theirs < tabulate(labels, nlevels(labels))
    if (all(is_kept)) labels else factor(labels, levels(labels)[is_kept])
  }
  if (!is.null(cells$type)) {
    cells$type <- with_none_type(without_theirs(cells$type), is.na(cells$reason))
    mention_case(cells$type, "types")
  }
  cells$image <- without_theirs(cells$image)
  if (length(cells$image_headers) > 0) {
    cells$image <- without_empty_images(cells$image)
    mention_case(cells$image, "images")
  }
  cells
}
