# Finds the columns of a table of cells: those that the user named, and the others by their headers.

axis_names <- c("x", "y", "z")

# The coordinates that `cells` has, as a list in the order of the axes.
cell_axes <- function(cells) cells[intersect(axis_names, names(cells))]

# The positions of the columns for each of the `roles` among x, y, z, type and image. A coordinate
# has two if it is the middle of a bounding box. With them come the table's `format`, the roles that
# were `guessed`, any `spare_z`, the `genes` if its rows are molecules, and the `marker_types` of a
# table whose types were not found. Its source may keep its `own_axes` apart.
find_columns <- function(table, given, roles = names(given), own_axes = NULL) {
  keys <- header_keys(names(table))
  own <- if (length(own_axes) > 1) format_of("own", own_axes, image = c("sample_id", "library_id"))
  first <- slide_format(table, keys, given) %||% own %||% unrivalled_format(keys, given)
  columns <- list(guessed = names(Filter(is.null, given[setdiff(roles, "z")])))
  for (role in roles) {
    if (role == "z" && is.null(given$z)) {
      known <- unlist(axis_candidates(keys, 3, columns$format, first))
      columns$spare_z <- utils::head(c(known, z_beside(keys, columns[["x"]], columns[["y"]])), 1)
    } else if (!is.null(given[[role]])) {
      columns[[role]] <- named_columns(table, role, given[[role]])
    } else if (role %in% axis_names) {
      columns[[role]] <- recognise_axis(table, keys, role, first)
    } else {
      # A user who names the coordinates may mean the points to have no types.
      format <- if (role == "image" || is.null(given$x)) c(columns$format, own)
      columns[[role]] <- recognise_labels(table, keys, role, format)
    }
    if (role == "y") {
      columns$format <- matching_format(keys, columns[["x"]], columns[["y"]])
    }
  }
  with_other_types(columns, keys)
}

# A lone "y" beside a format's two coordinates is something else.
unrivalled_format <- function(keys, given) {
  rivals <- lapply(1:2, axis_candidates, keys = keys, format = list())
  if (is.null(c(given$x, given$y)) && any(lengths(rivals) == 0)) matching_format(keys)
}

with_other_types <- function(columns, keys) {
  genes <- utils::head(stats::na.omit(match(header_keys(gene_headers), keys)), 1)
  has_types <- length(header_places(keys, known_formats[[1]]$type)) > 0
  columns$genes <- if (!has_types || grepl("transcripts", toString(columns$format$source))) genes
  if ("type" %in% columns$guessed && length(columns[["type"]]) == 0) {
    columns$type <- genes
    columns$marker_types <- if (length(genes) == 0) grep(marker_type_pattern, keys, perl = TRUE)
  }
  columns
}

# The places of x and y among some `headers`, as far as they are known.
coordinate_places <- function(headers, given) {
  keys <- header_keys(headers)
  place <- function(name, axis) {
    named <- if (is.character(name)) which(headers %in% as_utf8(name))
    utils::head(if (is.null(name)) unlist(axis_candidates(keys, axis)) else named, 1)
  }
  c(place(given$x, 1), place(given$y, 2))
}

# A table may place its cells both on the slide and in their fields. The slide's coordinates come
# first, unless each field is an image or the user has named one of the others. This gives their
# format, or NULL.
slide_format <- function(table, keys, given) {
  named <- function(role) if (!is.null(given[[role]])) named_columns(table, role, given[[role]])
  formats <- Filter(function(format) isTRUE(format$is_slide), known_formats)
  slide <- matching_format(keys, named("x"), named("y"), formats)
  if (is.null(slide) || !is.null(given$x %||% given$y)) {
    return(slide)
  }
  own_image <- header_places(keys, matching_format(keys)$image)
  images <- if (is.null(given$image)) own_image else named("image")
  is_by_field <- any(grepl("fov|field|tile|imagenumber", keys[images]))
  if (!is_by_field || length(axis_candidates(keys, 1)) > 1) slide
}

mention_guesses <- function(table, columns) {
  guesses <- character()
  for (role in columns$guessed[lengths(columns[columns$guessed]) > 0]) {
    found <- columns[[role]]
    middle <- if (length(found) == 2 && role %in% axis_names) "the middle of "
    guesses <- c(guesses, paste0(role, " = ", middle, quoted(names(table)[found])))
  }
  if (length(guesses) > 0) {
    inform("columns", "Using ", paste(guesses, collapse = "; "), ".")
  }
  markers <- names(table)[columns$marker_types]
  if (length(markers) > 0) {
    warn(
      "marker_types", "The cells got no types, since no one column of phenotypes stands out. Name ",
      "one as `type`, or give `type = FALSE`. If each is the call for one marker, combine them ",
      "with `type = c(", quoted(markers, 40), ")`."
    )
  }
}

named_columns <- function(table, role, choice) {
  is_optional <- role %in% c("z", "type", "image")
  if (is_optional && (isFALSE(choice) || identical(choice, NA))) {
    return(integer())
  }
  among <- if (is.numeric(choice)) seq_along(table) else as_utf8(names(table))
  choice <- if (is.character(choice)) as_utf8(choice) else choice
  found <- lapply(if (is.atomic(choice)) choice, function(one) which(among == one))
  is_axis <- role %in% axis_names
  most <- if (is_axis) 1 else Inf
  if (!all(length(found) >= 1, length(found) <= most, lengths(found) == 1)) {
    abort_argument(
      role, "must name ", if (is_axis) "one column" else "columns", " of the table: ",
      likely_columns(table, role, choice[lengths(found) != 1]), "."
    )
  }
  found <- unlist(found, use.names = FALSE)
  if (role == "image") without_empty(table, found) else found
}

without_empty <- function(table, columns) {
  is_empty <- function(values) {
    is_blank <- function(values) all(is.na(values) | !grepl("\\S", values, useBytes = TRUE))
    is.atomic(values) && length(values) > 0 && is_blank(values[1]) && is_blank(unique(values))
  }
  columns[!vapply(columns, function(column) is_empty(table[[column]]), NA)]
}

recognise_axis <- function(table, keys, role, first) {
  axis <- match(role, axis_names)
  if (role == "x") {
    keys[is_row_names(table, keys)] <- ""
  }
  candidates <- axis_candidates(keys, axis, first = first)
  if (length(candidates) == 0) {
    abort_argument(
      role, "was not recognised among the columns ", likely_columns(table, role),
      ". Name it with `", role, " = `."
    )
  }
  only_candidate(table, role, candidates)
}

only_candidate <- function(table, role, candidates) {
  if (length(candidates) > 1) {
    abort_argument(
      role, "could be any of the columns ", quoted(names(table)[unlist(candidates)]),
      ". Give the name or the number of one as `", role, " = `."
    )
  }
  as.integer(unlist(candidates))
}

# `read.csv()` calls a column without a header "X": the row names that `write.csv()` and pandas
# save, or the nothing after a last separator. A true X has a Y beside it, or fractions.
is_row_names <- function(table, keys) {
  is_filler <- names(table) == "X"
  if (!any(is_filler)) {
    return(is_filler)
  }
  place <- which(is_filler)[1]
  values <- table[[place]]
  has_rival <- length(axis_candidates(replace(keys, place, ""), 1)) > 0
  if ("Y" %in% names(table)) {
    return(is_filler & has_rival & counts_up(values))
  }
  is_filler & (all(is.na(values)) | could_name_rows(values, is_likely = has_rival & place == 1))
}

counts_up <- function(values) is.integer(values) && isFALSE(is.unsorted(values, strictly = TRUE))

# Distinct words, or numbers that count up. If it `is_likely`, any distinct whole numbers.
could_name_rows <- function(values, is_likely) {
  are_names <- if (is.numeric(values)) {
    counts_up(values) || (is_likely && all(values == round(values), na.rm = TRUE))
  } else {
    is_likely || !all(looks_numeric(utils::head(values, 20)))
  }
  are_names && anyDuplicated(values) == 0
}

# The types or the images: by the headers that any table may have, or else by its format's own.
recognise_labels <- function(table, keys, role, format) {
  usable <- function(headers) {
    places <- header_places(keys, headers)
    if (role == "image") without_empty(table, places) else places
  }
  candidates <- usable(known_formats[[1]][[role]])
  if (length(candidates) == 0) {
    candidates <- utils::head(usable(format[[role]]), 1)
  }
  if (length(candidates) == 0 && role == "image") {
    candidates <- which(names(table) == "Label" & vapply(table, names_image_files, NA))
  }
  found <- only_candidate(table, role, as.list(candidates))
  if (role == "image") with_fields(table, found, utils::head(usable(format$field), 1)) else found
}

# The fewest of the columns `image` and `field` that tell all their combinations apart.
with_fields <- function(table, image, field) {
  if (length(field) == 0) {
    return(image)
  }
  # An image that has no fields at all, as a whole section among microarrays, needs its own name.
  has_field <- !is.na(table[[field]]) & nzchar(as.character(table[[field]]))
  if (length(image) > 0 && !all(table[[image]] %in% table[[image]][has_field])) {
    return(c(image, field))
  }
  count <- function(columns) max(combination_numbers(as.list(table)[columns]), 0)
  choices <- list(image, field, c(image, field))
  choices[[which.max(vapply(choices, count, 0))]]
}

# The headers for an error to list, those first that resemble what is wanted or what was `typed`.
likely_columns <- function(table, role, typed = NULL) {
  keys <- header_keys(names(table))
  words <- c(x = "east|^lon|^lng|col$", y = "north|^lat|row$", z = "depth|slice|plane")
  words[["type"]] <- "type|class|pheno|label|cluster|species"
  words[["image"]] <- paste(role_patterns, collapse = "|")
  score <- 2 * grepl(words[[role]], keys, perl = TRUE)
  if (role %in% axis_names) {
    # The axis's letter as a word of its own, as in "pos_x" and "StageX".
    alone <- gsub("@", toupper(role), "((^|[^A-Za-z])(?i:@)|[a-z]@)([^A-Za-z]|$)")
    score <- score + 2 * grepl(alone, names(table), perl = TRUE, useBytes = TRUE)
    score <- score + grepl("pos|cent|coord|loc|spatial", keys)
    score[is_row_names(table, keys)] <- -1
  }
  if (is.character(typed) && length(typed) > 0) {
    wanted <- header_keys(typed[1])
    is_close <- utils::adist(wanted, keys)[1, ] <= nchar(wanted) / 3
    score <- score + 8 * (is_close | grepl(wanted, keys, fixed = TRUE))
  }
  quoted(names(table)[order(-score)], 25)
}
