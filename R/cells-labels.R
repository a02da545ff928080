# Reads the names of types and images, which people type and programs pad.

# A column as a factor, with NA for blanks. Unless it is one already, `arrange` orders its levels.
as_labels <- function(values, role, arrange = identity) {
  values <- unwrapped_column(values)
  if (!is_plain_column(values)) {
    abort_argument(role, "must be a column with one name or number in each row.")
  }
  ids <- if (is.factor(values)) levels(values) else unique(values)
  if (role %in% c("type", "image")) {
    check_label_count(values, length(ids), role)
  }
  if (is.numeric(ids)) {
    labels <- formatC(as.double(ids), digits = 15, width = 1, format = "fg")
    # Long numbers can print alike, and must stay apart.
    keys <- ids
  } else {
    mention_code_page(as.character(ids))
    labels <- clean_text(as.character(ids))
    keys <- labels
  }
  distinct <- unique(keys[!is.na(ids) & nzchar(labels)])
  if (!is.factor(values) || inherits(values, "coded_text")) {
    distinct <- arrange(distinct)
  }
  places <- if (is.factor(values)) as.integer(values) else match(values, ids)
  levels <- make.unique(labels[match(distinct, keys)])
  structure(match(keys, distinct)[places], levels = levels, class = "factor")
}

numeric_marks_cure <- " For a measurement, use `mark_correlation()`."

# No study has ten thousand types with a few cells each, or as many images with a cell or two.
check_label_count <- function(values, count, role) {
  if (is.factor(values)) {
    count <- sum(tabulate(values, count) > 0)
  }
  if (count > 10000 && length(values) <= count * if (role == "image") 2 else 5) {
    abort_argument(
      role, "has ", counted(count, "different value"), " in ", counted(length(values), "row"),
      ", so it seems to identify or measure single cells. Name another column, or give `", role,
      " = FALSE`.", if (role == "type" && is.numeric(values)) numeric_marks_cure
    )
  }
}

# The labels from one or several `columns`, whose parts are joined by spaces. A row is NA if all its
# parts are. NULL without columns.
joint_labels <- function(columns, role, arrange = identity) {
  parts <- lapply(unname(as.list(columns)), as_labels, role, arrange)
  if (length(parts) <= 1) {
    return(if (length(parts) == 1) parts[[1]])
  }
  codes <- lapply(parts, as.integer)
  combination <- combination_numbers(codes)
  firsts <- which(!duplicated(combination) & !Reduce(`&`, lapply(codes, is.na)))
  if (!identical(arrange, identity)) {
    firsts <- firsts[do.call(order, lapply(codes, `[`, firsts))]
  }
  word <- function(part) replace(as.character(part[firsts]), is.na(part[firsts]), "(none)")
  levels <- make.unique(do.call(paste, lapply(parts, word)))
  structure(match(combination, combination[firsts]), levels = levels, class = "factor")
}

# Cells that are `used` and have no type get one of their own.
with_none_type <- function(types, used, noun = "a type") {
  untyped <- if (anyNA(unclass(types))) is.na(types) & used
  if (any(untyped)) {
    inform(
      "untyped", counted(sum(untyped), "cell"), " without ", noun, " got the label \"(none)\"."
    )
    levels <- union(levels(types), "(none)")
    types <- replace(factor(types, levels), untyped, "(none)")
  }
  types
}

without_empty_images <- function(images) {
  empty <- levels(images)[tabulate(images, nlevels(images)) == 0]
  if (length(empty) == 0) {
    return(images)
  }
  inform("empty", "No pattern is made for the images without rows: ", quoted(empty), ".")
  droplevels(images)
}

mention_case <- function(labels, noun) {
  folded <- tolower(levels(labels))
  alike <- order(folded)[sort(folded) %in% folded[duplicated(folded)]]
  if (length(alike) > 0) {
    inform(
      "case", "These ", noun, " differ only in case, and are kept apart: ",
      quoted(levels(labels)[alike], 10), ". If they are the same, spell them alike."
    )
  }
}

warn_if_type_is_measured <- function(columns, types) {
  if (length(columns) == 1 && is.numeric(columns[[1]]) && nlevels(types) >= 200) {
    name <- quoted(names(columns))
    warn(
      "measured_type", "`type` is ", name, ", whose ", whole(nlevels(types)), " different numbers ",
      "each became a type. If it is a measurement, give `keep = ", name, "` instead, and use ",
      "`mark_correlation()`."
    )
  }
}

# ImageJ labels a row with its image's file, and then with any outline and slice.
image_file_pattern <- "(?i)^(.*?[.](tif|png|jpe?g|gif|bmp|czi|nd2|lif|lsm|oib|ims|vsi)[^:]*)(:.*)?$"

names_image_files <- function(values) {
  is.atomic(values) && isTRUE(grepl(image_file_pattern, values[1], perl = TRUE, useBytes = TRUE))
}
