# Finds unused columns that split an image into groups which lie on top of each other.

# Keys of columns that name images or their sources, and of those that only may. The last are of
# columns that name cells or their kinds instead.
sure_identifier_pattern <- paste0(
  "(patient|subject|donor|sample|specimen|biopsy|mouse|animal|slide|section|image|img|fov|field|",
  "^core|tma|tile|scene|^well|plate|^plot|census|year|visit|batch|replicate|experiment|",
  "acquisition|file|origident)s?(id|no|nr|nb|num|number|name|index|code|label|tag|position)?$"
)
identifier_pattern <- paste0(
  "(id|number|(roi|region|annotation|case|core|spot|series|well|site|plot|date|day|time|point|",
  "position|slice|stack|condition|run|path|label)s?(no|nr|nb|num|name|index|code|label)?)$|",
  sure_identifier_pattern
)
cell_pattern <- paste0(
  "^cell|cell(id|number)|object|nucleus|entity|track|tree|stem|frame|parent|type|class|cluster|",
  "pheno|species|spp?id|taxon|gene|channel|lineage|score$|[xyz]position$"
)

is_identifier <- function(keys) grepl(identifier_pattern, keys) & !grepl(cell_pattern, keys)

is_sure_identifier <- function(keys) is_identifier(keys) & grepl(sure_identifier_pattern, keys)

# The names of such columns. Twenty images stand for all that a column splits.
stacking_columns <- function(cells, rows) {
  keys <- header_keys(names(cells$others))
  suspects <- which(is_identifier(keys) & !names(cells$others) %in% cells$image_headers)
  stacks <- function(column) {
    values <- cells$others[[column]]
    if (!is_plain_column(values)) {
      return(FALSE)
    }
    is_doubtful <- !is_sure_identifier(keys[column])
    split <- Filter(function(own) any(values[own] != values[own[1]], na.rm = TRUE), rows)
    tried <- spread_sample(split, 20)
    any(vapply(tried, function(own) lie_on_top(cells, own, values[own], is_doubtful), NA))
  }
  names(cells$others)[Filter(stacks, suspects)]
}

# Fields side by side share at most a strip. Stacked ones have most of their bounding box in
# another's, and that must hold for groups with a tenth of the points.
#
# A column whose name `is_doubtful` may hold kinds of cells, or regions that wind around each other.
# So its rows must also come in blocks, as those of stacked images do, and its points must mix.
lie_on_top <- function(cells, rows, values, is_doubtful) {
  codes <- match(values, unique(values))
  if (is_doubtful && sum(diff(codes) != 0) >= 2 * max(codes)) {
    return(FALSE)
  }
  sizes <- tabulate(codes)
  # The box of fewer points says little. 300 groups are enough to compare each with each.
  chosen <- utils::head(which(sizes >= 8), 300)
  if (length(chosen) < 2 || sum(sizes[sizes >= 8]) < length(rows) / 2) {
    return(FALSE)
  }
  groups <- split(rows, structure(match(codes, chosen), levels = paste(chosen), class = "factor"))
  covered <- 1
  for (axis in cell_axes(cells)) {
    ends <- vapply(groups, function(own) range(axis[own]), c(0, 0))
    shared <- outer(ends[2, ], ends[2, ], pmin) - outer(ends[1, ], ends[1, ], pmax)
    sides <- ends[2, ] - ends[1, ]
    covered <- covered * ifelse(sides[row(shared)] > 0, pmax(shared, 0) / sides, shared >= 0)
  }
  covered <- matrix(covered, length(groups))
  diag(covered) <- 0
  is_covered <- apply(covered, 1, max) > 0.5
  if (sum(lengths(groups)[is_covered]) < sum(lengths(groups)) / 10) {
    return(FALSE)
  }
  largest <- which.max(lengths(groups) * is_covered)
  !is_doubtful || are_mixed(cells, groups[c(largest, which.max(covered[largest, ]))])
}

# Whether a point's nearest neighbour is in the other of two groups half as often as by chance.
are_mixed <- function(cells, groups) {
  rows <- unlist(groups, use.names = FALSE)
  is_first <- seq_along(rows) <= length(groups[[1]])
  tried <- spread_sample(seq_along(rows), 20000)
  is_first <- is_first[tried]
  nearest <- spatstat.geom::nnwhich(cells$x[rows[tried]], cells$y[rows[tried]])
  mean(is_first != is_first[nearest]) > mean(is_first) * mean(!is_first)
}

stacking_cure <- function(columns, image_headers) {
  if (length(columns) == 0) {
    return(NULL)
  }
  wanted <- quoted(c(columns[1], image_headers))
  paste0(
    "The values of ", quoted(columns, 4), " overlap in space",
    if (length(image_headers) > 0) " within an image",
    ", and may tell images apart. Give `image = ",
    if (length(image_headers) > 0) paste0("c(", wanted, ")") else wanted, "`."
  )
}
