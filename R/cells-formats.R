# The tables of cells that are known by their headers. To teach another, add it to this list: the
# help's table is made from it. The first seven are rivals. The others are tried in order, if none
# of those fits. Each has its `source`, and its `axes`: the headers of x, y and z, or two for each
# if the point is their middle. It may have:
#
#   has_suffix   whether a short unit may follow those
#   is_slide     whether they lie on the whole slide, and so come before those within a field
#   unit         of the coordinates, if the headers do not say
#   signs        or that unit by how some other header ends
#   unit_column  or the column that names it in each row
#   type, image  its own headers for those, which serve if none of the first format's is there
#   field        a column that cuts its images into separate fields
#   planes       a column that looks like z, but only numbers the planes
#   is_grid      whether the points are spots of a regular grid

# A header in lower-case ASCII letters and digits, so that it reads the same before and after
# `read.csv()` has rewritten it, in any encoding. A micro sign or byte-order mark leaves nothing.
header_keys <- function(names) {
  # ImageJ's "XM" is a centre of mass, and not in metres.
  names <- sub("^([XY])M$", "\\1 mass", names, useBytes = TRUE)
  unmarked <- sub("^X([.]{3}|[.]U[.]FEFF[.])(.)", "\\2", names, useBytes = TRUE)
  gsub("u00b5|u03bc", "", tolower(gsub("[^A-Za-z0-9]", "", unmarked, useBytes = TRUE)))
}

# In one header for all `axes`, "{x}" or "{X}" stands for the letter of each.
format_of <- function(source, axes, ...) {
  lettered <- function(axis) sub("[{]X[}]", toupper(axis), sub("[{]x[}]", axis, axes))
  axes <- if (length(axes) == 1) unname(vapply(c("x", "y", "z"), lettered, "")) else axes
  list(source = source, axes = axes, axis_keys = lapply(axes, header_keys), ...)
}

known_formats <- local({
  um <- "\u00b5m"
  slide <- function(source, axes, ...) format_of(source, axes, is_slide = TRUE, ...)
  pixels <- function(source, axes, ...) format_of(source, axes, unit = "pixel", ...)
  types <- c("type", "cell type", "class", "classification", "phenotype")
  images <- c("image", "image id", "sample name", "image location")
  inform_signs <- c(microns = um, pixels = "pixel")
  list(
    format_of("any", "{x}", has_suffix = TRUE, type = types, image = images),
    format_of("QuPath", "Centroid {X}", has_suffix = TRUE, field = "TMA Core"),
    format_of("inForm", "Cell {X} Position", signs = inform_signs, field = "Annotation ID"),
    format_of("HALO", list(c("XMin", "XMax"), c("YMin", "YMax"))),
    format_of("Xenium, MCMICRO", "{x}_centroid", signs = c(transcript_counts = um)),
    slide("CosMx", "Center{X}_global_px"),
    format_of("MERSCOPE", "center_{x}", signs = c(fov = um, EntityID = um)),
    format_of("CosMx, by field", "Center{X}_local_px", image = "fov"),
    pixels("CellProfiler", "Location_Center_{X}", image = "ImageNumber"),
    pixels("CellProfiler", "AreaShape_Center_{X}", image = "ImageNumber"),
    # scikit-image numbers the axes as an array does, with x last.
    pixels("scikit-image in 3D", c("centroid-2", "centroid-1", "centroid-0")),
    pixels("steinbock, scikit-image", c("centroid-1", "centroid-0")),
    format_of("imcRtools", "Pos_{X}", image = "sample_id"),
    format_of("ForestGEO", c("gx", "gy"), unit = "m", type = "sp"),
    format_of("ForestGEO", c("PX", "PY"), unit = "m", type = "Mnemonic"),
    pixels("Visium", c("pxl_col_in_fullres", "pxl_row_in_fullres"), is_grid = TRUE),
    # By default Seurat gives the pixels of the image at low resolution.
    pixels("Visium in Seurat", c("imagecol", "imagerow"), is_grid = TRUE),
    format_of("Giotto", "sdim{x}"),
    format_of("Imaris", "Position {X}", unit_column = "Unit"),
    format_of("Xenium's transcripts", "{x}_location", unit = um),
    slide("CosMx's transcripts", "{x}_global_px", planes = "z"),
    slide("MERSCOPE's transcripts", "global_{x}", signs = c(fov = um), planes = "global_z"),
    format_of("ImageJ", c("XM", "YM")),
    format_of("any map", c("Easting", "Northing")),
    slide("any slide", "{x}_global"),
    slide("any slide", "{x}_stitched"),
    slide("any slide", "{x}_slide"),
    slide("any slide", "slide_{x}"),
    slide("CosMx in h5ad", c("spatial_fov_1", "spatial_fov_2")),
    slide("CosMx in h5ad", c("global_1", "global_2"))
  )
})

rival_formats <- 1:7

# How a unit ends a header's key. A micro sign has left only its "m".
short_suffix <- "(nm|u?m|mm|px)?"
any_suffix <- "(in)?(nm|u?m|mm|cm|km|px|pixels?|microns?|(micro)?met(er|re)s?|deg(rees)?)?"

# The places among `keys` of any of the `headers`.
header_places <- function(keys, headers) which(keys %in% header_keys(headers))

# Each way in which a format's `axis` (1, 2 or 3) is among the `keys`: one place, or two.
axis_places <- function(keys, format, axis, suffix) {
  if (axis > length(format$axes)) {
    return(list())
  }
  places <- lapply(format$axis_keys[[axis]], function(stem) {
    # Few keys begin so, and a pattern takes long to compile.
    alike <- which(startsWith(keys, stem))
    if (length(alike) > 0) alike[grep(paste0("^", stem, suffix, "$"), keys[alike])] else alike
  })
  if (length(places) == 1) {
    return(as.list(places[[1]]))
  }
  if (all(lengths(places) > 0)) list(vapply(places, min, 0L)) else list()
}

# A column of genes is the type if the table has no other. The first of these that it has is taken.
gene_headers <- c("feature_name", "gene", "gene_name", "gene_symbol", "geneID", "target")

# Space Ranger 1 writes these columns without a header.
visium_headers <- c(
  "barcode", "in_tissue", "array_row", "array_col", "pxl_row_in_fullres", "pxl_col_in_fullres"
)

# The headers of a table, or those that its format implies. Any that the user has `given` stay.
known_headers <- function(table, given) {
  is_visium <- identical(names(table), paste0("V", 1:6)) &&
    all(grepl("^([ACGT]{4,}[0-9]*|s_[0-9]+um[0-9_]+)-[0-9]+$", utils::head(table$V1, 20)))
  is_renamed <- is_visium & !names(table) %in% unlist(given)
  replace(names(table), is_renamed, visium_headers[is_renamed])
}

# Each way to read an axis (1, 2 or 3) from the `keys`. A format that comes `first` has the only
# one. One that is no rival must have both x and y.
axis_candidates <- function(keys, axis, format = NULL, first = NULL) {
  candidates <- axis_places(keys, first, axis, any_suffix)
  if (length(candidates) > 0) {
    return(candidates)
  }
  for (usual in known_formats[rival_formats]) {
    suffix <- if (isTRUE(usual$has_suffix)) short_suffix else ""
    candidates <- c(candidates, axis_places(keys, usual, axis, suffix))
  }
  if (length(candidates) > 0) {
    return(candidates)
  }
  axis_places(keys, format %||% matching_format(keys), axis, any_suffix)
}

# The first format whose coordinates are among the `keys` or, if given, are the columns `x` and `y`.
matching_format <- function(keys, x = NULL, y = NULL, formats = known_formats) {
  fits <- function(format, axis, columns) {
    places <- unlist(axis_places(keys, format, axis, any_suffix))
    length(places) > 0 && all(columns %in% places)
  }
  Find(function(format) fits(format, 1, x) && fits(format, 2, y), formats)
}

# The `headers` of coordinates with x and y first, if their names tell which those are: they are a
# format's own, or alike but for the words of the axes.
in_axis_order <- function(headers) {
  keys <- header_keys(headers)
  format <- matching_format(keys)
  first <- unlist(lapply(1:2, function(axis) axis_places(keys, format, axis, any_suffix)))
  words <- list(
    x = c("x", "col(umn)?", "east", "lon(gitude|g)?"),
    y = c("y", "row", "north", "lat(itude)?")
  )
  for (k in seq_along(words$x)) {
    masked <- gsub(paste0(words$x[k], "|", words$y[k]), "_", keys)
    twins <- which(masked == masked[anyDuplicated(masked)][1])
    excess <- lengths(regmatches(keys, gregexpr(words$y[k], keys)))
    if (length(first) != 2 && length(twins) == 2) {
      first <- twins[order(excess[twins])]
    }
  }
  headers[union(if (length(first) == 2) first, seq_along(headers))]
}

# The column whose key has a z where that of the column `x` has an x, and that of `y` a y.
z_beside <- function(keys, x, y) {
  letters <- strsplit(keys[c(x[1], y[1])], "")
  if (length(letters) < 2 || length(letters[[1]]) != length(letters[[2]])) {
    return(NULL)
  }
  is_axis <- letters[[1]] == "x" & letters[[2]] == "y"
  if (any(is_axis)) which(keys == paste(replace(letters[[1]], is_axis, "z"), collapse = ""))
}
