# Splits images by the columns whose headers say that they tell images apart. Where that is in
# doubt, it stops.

# Some thousands of cells tell as much as a million.
sampled_rows <- function(rows) {
  rows <- rows[lengths(rows) >= 6]
  lapply(rows, scattered_sample, min(max(1e5 %/% length(rows), 1000), 20000))
}

# Whether each column is neither `named` by the user nor meant to lie flat, as are the planes of
# molecules and the frames in which single molecules were found.
may_split <- function(headers, cells, given, named) {
  is_localised <- identical(cells[["unit"]], "nm") ||
    any(grepl(localisation_pattern, header_keys(cells$all_headers)))
  is_flat <- (is_plane_name(headers) & (isFALSE(given$z) || !is.null(cells$genes))) |
    (is_localised & grepl("frame|time|^t$|^id$", header_keys(headers)))
  !is_flat & !headers %in% c(named, cells$image_headers)
}

with_own_images <- function(cells, given, named) {
  suspects <- cells$others[may_split(names(cells$others), cells, given, named)]
  suspects <- Filter(is_plain_column, suspects[header_roles(names(suspects)) %in% image_roles])
  if (length(suspects) == 0) {
    return(cells)
  }
  rows <- image_rows(cells)
  some <- rows_with_images(sampled_rows(rows))
  roles <- header_roles(names(suspects))
  # The finest source names the images best. Of other columns the coarsest may be enough.
  sizes <- vapply(suspects, function(values) length(unique(values[some$rows])), 0L)
  for (k in order(roles != "source", roles == "label", ifelse(roles == "source", -sizes, sizes))) {
    header <- names(suspects)[k]
    verdict <- image_verdict(cells, rows, some, suspects[[k]], header, is.null(given$image))
    if (verdict == "doubt") {
      abort_stacked(header, cells)
    }
    if (verdict != "one") {
      cells <- split_images(cells, suspects[[k]], header, verdict)
      rows <- image_rows(cells)
      some <- rows_with_images(sampled_rows(rows))
    }
  }
  cells
}

# Whether the `values` leave each image as "one", name its "sources", lie on each other and so are
# "stacked" images, or lie so but leave a "doubt". `some` is a sample of the `rows`.
image_verdict <- function(cells, rows, some, values, header, is_guessed) {
  sampled <- values[some$rows]
  divided <- if (!is_constant_in(values, some)) divided_images(sampled, some$image)
  if (length(divided) == 0 || are_kinds(sampled, header, cells, some)) {
    return("one")
  }
  role <- header_roles(header)
  # The sections of a volume belong together.
  is_volume <- !is.null(cells$z) & grepl("section|slide", header_keys(header))
  if (all(role == "source", is_guessed, !is_volume)) {
    return("sources")
  }
  is_stack <- function(image) {
    own <- some$rows[some$image == image & !is.na(sampled)]
    is_stacked(cells, own, rows[[as.integer(cells$image[own[1]])]], values, role)
  }
  is_numbered <- all(grepl("[0-9]", stats::na.omit(unique(sampled)), useBytes = TRUE))
  is_sure <- role != "label" & (role != "part" | is_numbered)
  if (is.null(Find(is_stack, divided))) {
    "one"
  } else if (is_sure) {
    "stacked"
  } else {
    "doubt"
  }
}

# The images that hold several groups of `values`. A few mistyped or blank cells are no group, and
# neither is each cell's own identifier.
divided_images <- function(values, image) {
  values <- folded_text(values)
  is_filled <- !values %in% c(NA, "")
  image <- image[is_filled]
  group <- combination_numbers(list(image, values[is_filled]))
  sizes <- tabulate(group)
  owners <- image[match(seq_along(sizes), group)]
  is_divided <- function(sizes) {
    mean(sizes) >= 3 && sum(sizes) - max(sizes) > max(2, sum(sizes) / 100)
  }
  as.integer(names(which(vapply(split(sizes, owners), is_divided, NA))))
}

# Cases and controls share one map, as do the living and the dead. QuPath's "ROI" is a cell's shape.
# Any label may hold kinds of cells, unless its rows come in blocks as those of images do.
are_kinds <- function(values, header, cells, some) {
  words <- tolower(clean_text(as.character(utils::head(unique(values), 20))))
  groups <- combination_numbers(list(some$image, values))
  any(
    words %in% c("true", "yes", "case", "dead", "polygon", "geometry", "ellipse"),
    all(words %in% c("y", "n", NA, if (header_keys(header) %in% c("case", "core")) 0:1)),
    header_roles(header) == "label" & sum(diff(groups) != 0) >= 2 * max(groups),
    follows_kinds(values, cells, some$rows)
  )
}

# Whether the `values` at some `rows` only repeat the types, or a grouping that the user has kept.
# Two types may form layers of their own, as in the retina.
follows_kinds <- function(values, cells, rows) {
  kinds <- Filter(has_repeats, lapply(c(list(cells$type), cells$kept), `[`, rows))
  any(vapply(kinds, follows_from, NA, values = values))
}

# A source comes first in an image's name. One image that had no name of its own needs none.
split_images <- function(cells, values, header, verdict) {
  parts <- list(cells$image, values)[if (header_roles(header) == "source") 2:1 else 1:2]
  is_nameless <- length(cells$image_headers) == 0 && nlevels(cells$image) == 1
  cells$image <- joint_labels(if (is_nameless) list(values) else parts, "image")
  cells$image_headers <- c(header, cells$image_headers)
  reason <- if (verdict == "stacked") ", since they overlap in space"
  cure <- paste0(". To join them, give `keep = ", quoted(header), "`.")
  inform("images", "Each value of ", quoted(header), " is an image of its own", reason, cure)
  with_reasons(cells, which(is.na(cells$image)), "no image")
}

abort_stacked <- function(headers, cells) {
  code <- function(headers) deparse1(unname(headers))
  naming <- paste0("give `image = ", code(c(headers, cells$image_headers)), "`")
  abort_argument(
    "image", "is in doubt: by ", quoted(headers), ", images seem to lie on top of each other. If ",
    "they do, ", if (all(is_cell_id_name(headers))) "add a column that names them" else naming,
    ". If the cells belong together, give `keep = ", code(headers), "`.",
    if (any(is_plane_name(headers))) " For planes of one volume, give their depth as `z`."
  )
}
