# What is known of each image as a whole, such as its patient and group.
#
# Each pattern carries its own values, as the attribute `covariates`, so that they follow it through
# any subsetting or joining of lists.

# For the `rows` of each image, the values of those other columns that are constant in all. One that
# is so but for a few odd cells gets a warning.
image_covariates <- function(cells, rows) {
  rows <- rows[lengths(rows) > 0]
  columns <- Filter(is_plain_column, cells$others[!names(cells$others) %in% c("", "image")])
  if (length(rows) == 0 || length(columns) == 0) {
    return(NULL)
  }
  # A sample rules out nearly every column of measurements, so the `full` rows may go unused.
  some <- rows_with_images(lapply(rows, scattered_sample, max(2000 %/% length(rows), 8)))
  delayedAssign("full", rows_with_images(rows))
  may_be_constant <- function(column, header) {
    is_likely <- is.character(column) | is.factor(column) | is_covariate_name(header)
    is_constant_in(column, some) || is_nearly_constant(column[some$rows], some$image, is_likely, 4)
  }
  columns <- columns[as.logical(Map(may_be_constant, columns, names(columns)))]
  is_kept <- vapply(columns, is_constant_in, NA, full)
  columns[!is_kept] <- lapply(columns[!is_kept], cleaned_text)
  is_kept[!is_kept] <- vapply(columns[!is_kept], is_constant_in, NA, full)
  oddity <- function(k) oddity_text(cells, names(columns)[k], columns[[k]], full)
  oddities <- unlist(lapply(which(!is_kept), oddity))
  if (length(oddities) > 0) {
    warn(
      "odd_cells", "Some columns are not kept, since a few cells differ from the rest of their ",
      "image. If such a column describes whole images, correct or fill them.\n",
      paste(utils::head(oddities, 5), collapse = "\n"),
      if (length(oddities) > 5) paste("\n* and", length(oddities) - 5, "more.")
    )
  }
  kept <- lapply(columns[is_kept], function(column) cleaned_text(plain_text(column[full$firsts])))
  kept <- Filter(function(values) !all(is.na(values)), kept)
  if (length(kept) > 0) {
    lapply(stats::setNames(seq_along(rows), names(rows)), function(k) lapply(kept, `[`, k))
  }
}

# Names the first odd cell of a `column` that is nearly constant in the images of `all` rows, or
# NULL. The region that a cell lies in may well be the same for nearly all cells of an image.
oddity_text <- function(cells, header, column, all) {
  values <- column[all$rows]
  is_region <- grepl("annotation|^parent$|tissuecategory|compartment", header_keys(header))
  if (is_region || !is_nearly_constant(values, all$image, is_covariate_name(header))) {
    return(NULL)
  }
  constancy <- image_constancy(values, all$image)
  places <- c(constancy$odd, constancy$blank)
  if (length(places) == 0) {
    return(NULL)
  }
  first <- places[which.min(all$rows[places])]
  row <- all$rows[first]
  paste0(
    "* ", quoted(header), " is ", if (first %in% constancy$blank) "blank" else quoted(column[row]),
    " in ", row_text(cells, row), ", but ", quoted(values[constancy$usual[all$image[first]]]),
    " elsewhere in the image ", quoted(cells$image[row]),
    if (length(places) > 1) paste0(" (", counted(length(places), "such row"), " in all)"), "."
  )
}
