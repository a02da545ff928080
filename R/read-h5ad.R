# Opens AnnData's file as a store. Its columns are those of `obs`, and those of the narrow matrices
# in `obsm`. The expression matrix is never touched.

h5ad_store <- function(path, name) {
  check_reader("rhdf5", path, "BiocManager::install")
  contents <- reading(suppressWarnings(rhdf5::h5ls(path.expand(path))), path)
  elements <- as_utf8(sub("^/+", "", paste0(contents$group, "/", contents$name, recycle0 = TRUE)))
  # The `shapes` are those that R sees, with the dimensions exchanged. That of a group is "".
  file <- list(path = path.expand(path), shapes = stats::setNames(contents$dim, elements))
  file$numeric <- elements[contents$dclass %in% c("FLOAT", "INTEGER")]
  if (!file$shapes["obs"] %in% "") {
    abort_file(path, "is HDF5, but not from anndata 0.7 or later. Save the cells with that.")
  }
  keys <- sub("^obsm/", "", elements[contents$group == "/obsm"])
  readers <- c(frame_readers(file, "obs"), unlist(lapply(keys, obsm_readers, file)))
  if (length(readers) == 0) {
    abort_no_rows(path)
  }
  read <- function(places, rows = NULL, names = NULL) {
    column <- function(reader) {
      values <- reading(reader(max(rows %||% Inf, 1)), path)
      if (is.null(rows)) values else values[rows[rows <= length(values)]]
    }
    columns <- lapply(readers[places], column)
    list(columns = columns, counts = length(columns[[1]]))
  }
  # scanpy and squidpy keep the places here. A UMAP is never taken for them.
  key <- intersect(c("spatial", "X_spatial", "spatial_coords", "spatial3d"), keys)[1]
  axes <- intersect(paste0(key, "_", 1:3), names(readers))
  sample <- read(seq_along(readers), sample_rows)$columns
  list(parts = name, sample = sample, read = read, axes = axes)
}

# For each column of a table, a function that reads its first `count` rows.
frame_readers <- function(file, frame) {
  headers <- as_utf8(as.character(rhdf5::h5readAttributes(file$path, frame)[["column-order"]]))
  reader <- function(header) {
    element <- paste0(frame, "/", header)
    first_stored <- function(...) intersect(c(...), names(file$shapes))[1]
    # anndata 0.7 kept the categories apart.
    apart <- paste0(frame, "/__categories/", header)
    categories <- first_stored(paste0(element, "/categories"), apart)
    function(count) {
      values <- h5ad_values(file, first_stored(paste0(element, "/codes"), element), count)
      if (is.na(categories)) {
        return(values)
      }
      # Codes count from 0, and -1 is a missing value.
      levels <- as.character(h5ad_values(file, categories, Inf))
      structure(replace(values + 1L, values < 0, NA), levels = levels, class = "factor")
    }
  }
  lapply(stats::setNames(nm = headers), reader)
}

# The same for a matrix or a table of two or three columns.
obsm_readers <- function(key, file) {
  element <- paste0("obsm/", key)
  shape <- file$shapes[[element]]
  readers <- if (shape == "") frame_readers(file, element) else list()
  readers <- readers[order(match(tolower(names(readers)), c("x", "y", "z")))]
  if (grepl("^[23] x [0-9]+$", shape) && element %in% file$numeric) {
    reader <- function(axis) function(count) h5ad_values(file, element, count, axis)
    readers <- lapply(seq_len(substr(shape, 1, 1)), reader)
  }
  if (length(readers) %in% 2:3) stats::setNames(readers, paste0(key, "_", seq_along(readers)))
}

# An array, or a group of `values` with a `mask` over those that are missing.
h5ad_values <- function(file, element, count, axis = NULL) {
  if (file$shapes[[element]] == "") {
    part <- function(name) h5ad_values(file, paste0(element, "/", name), count)
    return(replace(part("values"), part("mask"), NA))
  }
  count <- c(axis^0, min(count, as.double(sub(".* ", "", file$shapes[[element]]))))
  # rhdf5 may crash on a part of an array of text.
  part <- if (element %in% file$numeric) list(start = c(axis, 1), count = count)
  read <- function(wide) {
    do.call(rhdf5::h5read, c(list(file$path, element), part, bit64conversion = wide))
  }
  # rhdf5 warns of whole numbers that are too long for R's own.
  values <- if (all(count > 0)) tryCatch(read("int"), warning = function(warning) read("bit64"))
  values <- if (is.factor(values)) as.logical(values) else unwrapped_column(drop(values))
  if (is.character(values)) {
    as_utf8(values)
  } else if (is.raw(values)) {
    as.integer(values)
  } else {
    values
  }
}
