# Stops at images that lie on top of each other, whatever the column that tells them apart is
# called. pattern/stacking.rs in the core says how the spacing of their cells shows that.

check_spacing <- function(cells, given, named) {
  sampled <- sampled_rows(cells$rows[lengths(cells$rows) >= 16])
  some <- rows_with_images(sampled)
  suspects <- function(columns) {
    is_suspect <- header_roles(names(columns)) != "kind" | is_cell_id_name(names(columns))
    Filter(is_plain_column, columns[is_suspect & may_split(names(columns), cells, given, named)])
  }
  varies <- function(values, is_id) {
    (is_id || has_repeats(values[utils::head(some$rows, 1000)])) && !is_constant_in(values, some)
  }
  columns <- suspects(cells$others)
  columns <- columns[as.logical(Map(varies, columns, is_cell_id_name(names(columns))))]
  if (length(sampled) == 0 || (length(columns) == 0 && is.null(cells$fetch))) {
    return(invisible())
  }
  pairs <- close_pairs(Map(spacings, list(cells), sampled, cells$rows[names(sampled)]))
  ends <- c(pairs$first, pairs$second)
  rows <- sort(unique(ends))
  unread <- if (!is.null(cells$fetch) && length(rows) > 0) suspects(cells$fetch(rows))
  columns <- c(lapply(columns, `[`, ends), lapply(unread, `[`, match(ends, rows)))
  stacking <- if (length(ends) > 0) stacking_columns(columns, pairs, cells)
  if (length(stacking) > 0) {
    abort_stacked(stacking, cells)
  }
}

# The names of those `columns` that tell stacked images apart, as few as suffice. Each has the
# values of the `pairs`' first cells and then of their second.
stacking_columns <- function(columns, pairs, cells) {
  ends <- c(pairs$first, pairs$second)
  is_id <- is_cell_id_name(names(columns))
  columns[is_id] <- lapply(columns[is_id], id_batches, ends)
  columns <- lapply(columns, function(values) match(values, unique(values)))
  columns <- Filter(
    function(codes) has_repeats(codes) && !follows_kinds(codes, cells, ends),
    columns
  )
  codes <- as.integer(unlist(columns, use.names = FALSE))
  columns <- columns[run_core(core_stacking, codes, pairs$image, pairs$distance)]
  # A column of images says all that the identifiers could, and can be named as `image`.
  is_id <- is_cell_id_name(names(columns))
  columns <- columns[!is_id | all(is_id)]
  chosen <- list()
  for (k in order(-vapply(columns, max, 0L))) {
    if (length(chosen) == 0 || !follows_from(columns[[k]], combination_numbers(chosen))) {
      chosen <- c(chosen, columns[k])
    }
  }
  names(chosen)
}

# The closest pairs of each image's `probes`, from the closest up: the rows of their `first` and
# their `second` cells, their `image` and their `distance`. A pair must be much closer than its
# surroundings, or the neighbours on a lattice would count, and with them its columns and rows.
close_pairs <- function(probes) {
  field <- function(name) unlist(lapply(probes, `[[`, name), use.names = FALSE)
  pairs <- list(
    first = pmin(field("row"), field("nearest")),
    second = pmax(field("row"), field("nearest")),
    image = rep(seq_along(probes), lengths(lapply(probes, `[[`, "row"))),
    distance = field("distance")
  )
  chosen <- which(pairs$distance <= field("sixth") / 2)
  chosen <- chosen[!duplicated(complex(real = pairs$first, imaginary = pairs$second)[chosen])]
  chosen <- chosen[order(pairs$image[chosen], pairs$distance[chosen])]
  rank <- sequence(rle(pairs$image[chosen])$lengths)
  lapply(pairs, `[`, chosen[rank <= max(12000 %/% length(probes), 128)])
}

# Cells' identifiers may tell their image, by starting anew or by a part that they share, as in
# "a_17" and "AACGTG-2". This gives that for the identifiers at some `rows`.
id_batches <- function(ids, rows) {
  if (!is.numeric(ids)) {
    own_part <- "^[ACGT]{8,}|[_.: -]?([0-9]+|[ACGT]{8,}-?[0-9]*)$"
    return(sub(own_part, "", as.character(ids), perl = TRUE, useBytes = TRUE))
  }
  in_order <- order(rows)
  replace(ids, in_order, cumsum(c(FALSE, diff(ids[in_order]) < 0) %in% TRUE))
}
