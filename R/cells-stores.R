# Reads cells from stores, which are described in read-file.R. Only the columns that are needed are
# read.

# With `names_files`, the table gets a column with the name of each row's file.
store_cells <- function(store, given, keep, names_files) {
  sample <- store$sample
  stored <- seq_along(sample)
  names(sample) <- known_headers(sample, given)
  if (names_files) {
    header <- setdiff(c("file", "source_file", "palmstat_file"), names(sample))[1]
    sample[[header]] <- rep(store$parts[1], length(sample[[1]]))
  }
  # `read.csv()` gives this header to its numbered rows.
  fillers <- which(names(sample) == "X")
  sample[fillers] <- if (length(fillers) > 0) store$read(fillers, sample_rows)$columns
  columns <- find_columns(sample, given, own_axes = store$axes)
  roles <- header_roles(names(sample))
  needed <- intersect(stored, c(needed_columns(sample, columns, keep), fillers))
  names <- c(which(roles %in% c("source", "field")), columns[["type"]], columns[["image"]])
  # The first rows tell enough of a depth that millions of molecules do not use.
  depth <- setdiff(columns$spare_z, which(names(sample) %in% keep))
  if (length(columns$genes) > 0 && length(depth) > 0) {
    mention_depth(replace(sample, depth, store$read(depth, sample_rows)$columns), columns)
    needed <- setdiff(needed, depth)
  }
  read <- store$read(needed, names = names)
  counts <- stats::setNames(read$counts, store$parts)
  table <- stats::setNames(vector("list", length(sample)), names(sample))
  table[needed] <- read$columns
  if (names_files) {
    table[[header]] <- rep(store$parts, counts)
  }
  for (axis in if (!is.null(store$units)) intersect(unlist(columns[axis_names]), stored)) {
    attr(table[[axis]], "unit") <- Find(Negate(is.null), lapply(store$units[[axis]], word_unit))
  }
  cells <- table_cells(table, given, counts, read$tails %||% list(), store$axes)
  is_grouping <- (roles != "kind" & vapply(sample, has_repeats, NA)) |
    is_cell_id_name(names(sample))
  unread <- setdiff(intersect(stored, which(is_grouping)), needed)
  cells$fetch <- if (length(unread) > 0) {
    function(rows) stats::setNames(store$read(unread, rows)$columns, names(sample)[unread])
  }
  cells
}

# Those that their headers give away, and those that may describe whole images. Among millions of
# molecules the latter too must have a telling header.
needed_columns <- function(sample, columns, keep) {
  headers <- names(sample)
  keys <- header_keys(headers)
  roles <- header_roles(headers)
  has_genes <- length(columns$genes) > 0
  formats <- list(known_formats[[1]], columns$format)
  own <- unlist(lapply(formats, `[`, c("type", "image", "field", "unit_column")))
  is_needed <- roles %in% setdiff(image_roles, if (has_genes) "label") |
    is_covariate_name(headers) |
    headers %in% keep |
    keys %in% header_keys(c(own, "Label")) |
    grepl(paste(c(flag_patterns, tree_pattern, count_pattern), collapse = "|"), keys)
  # Sources may split the images. A marker that is nearly constant is mostly 0.
  splitting <- sample[c(columns[["image"]], which(roles %in% c("source", "field")))]
  image <- combination_numbers(c(list(integer(length(sample[[1]]))), splitting))
  for (k in which(!is_needed & !has_genes & vapply(sample, is_plain_column, NA))) {
    values <- sample[[k]]
    is_marker <- any(utils::head(values, 20) %in% c(0, "0.0", "FALSE"))
    is_needed[k] <- follows_from(values, image) || is_nearly_constant(values, image, !is_marker)
  }
  c(which(is_needed), unlist(columns[c(axis_names, "spare_z", "type", "image", "genes")]))
}

# The cells of several tables with these `names` as those of one, in the first unit among them.
joined_cells <- function(parts, names) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  units <- lapply(parts, function(part) part[["unit"]] %||% part$usual_unit)
  first <- match(TRUE, lengths(units) > 0, nomatch = 1)
  for (k in seq_along(parts)) {
    ratio <- unit_ratio(units[[k]], units[[first]])
    if (is.na(ratio)) {
      abort_argument(
        "files", "differ in unit: ", quoted(names[first]), " is in ", unit_text(units[[first]]),
        " and ", quoted(names[k]), " in ", unit_text(units[[k]]), ". Read them apart, and ",
        "`rescale()` one."
      )
    }
    parts[[k]] <- rescaled_cells(parts[[k]], ratio, units[[k]], units[[first]])
  }
  field <- function(name) lapply(parts, `[[`, name)
  stack <- function(name) stacked(lapply(field(name), lapply, plain_text), counts)
  counts <- stats::setNames(lengths(field("x")), names)
  cells <- parts[[first]]
  cells$unit <- if (any(lengths(field("unit")) > 0)) units[[first]]
  by_row <- intersect(c(axis_names, "type", "image", "reason"), unlist(lapply(parts, names)))
  cells[by_row] <- stacked(lapply(parts, `[`, by_row), counts)[by_row]
  if (!is.null(cells$type)) {
    numbers <- suppressWarnings(as.double(levels(cells$type)))
    ranks <- order(if (anyNA(numbers)) levels(cells$type) else numbers)
    cells$type <- factor(cells$type, levels(cells$type)[ranks])
  }
  cells$table <- list2DF(stack("table"))
  cells$others <- stack("others")
  cells$all_headers <- unique(unlist(field("all_headers")))
  cells$file_rows <- counts
  starts <- cumsum(counts) - counts
  cells$fetch <- function(rows) {
    own <- split(rows, factor(findInterval(rows, starts + 1), seq_along(parts)))
    fetch <- function(part, rows, start) if (!is.null(part$fetch)) part$fetch(rows - start)
    stacked(Map(fetch, parts, own, starts), lengths(own))
  }
  cells
}
