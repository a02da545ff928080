# Leaves out the rows that their source marks as not counting: dead trees, the further stems of a
# tree, spots off the tissue, cells that failed a check. A column that the user has `named` as
# `type` or in `keep` leaves out none.

# The keys of columns that flag such rows.
flag_patterns <- c(
  region = "^objecttype$",
  status = paste0(
    "^(tree|stem|plant|df|cell)?(status(cd|code|[0-9]*)|state|condition|viability)$|", "^livedead$"
  ),
  alive = "^(is)?a?live$",
  dead = "^(is)?dead$",
  wanted = "^((is)?(intissue|ontissue|valid)|keep|pass(ed)?qc|qc(cells)?pass(ed)?)$",
  unwanted = "^(is)?(excluded?|art[ei]fact|doublet|qcfail(ed)?|fail(ed)?qc|qccellsflagged)$",
  quality = "^qv$"
)

true_words <- c("1", "true", "t", "yes", "y")

vital_flags <- c("status", "alive", "dead")

# Xenium's own counts leave out the transcripts whose quality is below this.
least_quality <- 20

# As Xenium, CosMx and MERSCOPE name them.
control_pattern <- paste0(
  "^(neg(control|prb|ative[-_ ]?[0-9])|blank[-_ ]?[0-9]|antisense_|falsecode|systemcontrol|",
  "(unassigned|deprecated)codeword|intergenic_region)"
)

tree_pattern <- "^(tree(id|no|nr|num|number|tag)?|tag(id|no)?)$"

count_pattern <- "^((mid|umi)?counts?|umis?)$"

# Flags of life and death come only with `vital`, since they are judged within the final images. One
# that is constant in each describes the image, as a patient's death does.
without_flagged <- function(cells, named, vital = FALSE) {
  patterns <- flag_patterns[names(flag_patterns) %in% vital_flags == vital]
  # A census may say in several columns that a tree is dead. On a map of cases, the dead count.
  is_named <- any(grepl(paste(patterns, collapse = "|"), header_keys(named)))
  columns <- Filter(is_plain_column, cells$others[!names(cells$others) %in% named])
  counts <- function(values) {
    vital && any(is_named, follows_from(values, cells$image), lists_people(cells))
  }
  for (flag in names(patterns)) {
    flagging <- Filter(Negate(counts), columns[grep(patterns[[flag]], header_keys(names(columns)))])
    for (k in seq_along(flagging)) {
      cells <- without_flag(cells, flagging[[k]], names(flagging)[k], flag)
    }
  }
  cells
}

lists_people <- function(cells) {
  personal <- cells$others[grep("^(age|sex|gender|diagnosis)$", header_keys(names(cells$others)))]
  has_trees <- is_census(cells) || any(c("sp", "species") %in% header_keys(cells$all_headers))
  !has_trees && !all(vapply(personal, follows_from, NA, cells$image))
}

is_census <- function(cells) {
  any(grepl("^(stem|tree)(id|no)|^stemtag|^dbh|^diam", header_keys(cells$all_headers)))
}

# A flag that would leave no row is none.
without_flag <- function(cells, values, header, flag) {
  if (flag == "quality") {
    poor <- if (is.numeric(values) && max(values, 0, na.rm = TRUE) >= least_quality) {
      which(values < least_quality)
    }
    return(with_reasons(cells, poor, paste(header, "is below", least_quality)))
  }
  distinct <- unique(values)
  words <- tolower(clean_text(as.character(distinct)))
  is_true <- words %in% true_words
  is_false <- words %in% c("0", "false", "f", "no", "n")
  is_flag <- all(is_true | is_false | words %in% c("", NA))
  is_out <- switch(
    flag,
    # QuPath lists the regions that were drawn among the cells that were found in them.
    region = words %in% c("annotation", "tma core", "tile", "root", "root object", "image"),
    status = is_dead(words, header_keys(header), is_census(cells)),
    is_flag & if (flag %in% c("alive", "wanted")) is_false else is_true
  )
  for (k in which(is_out & !all(is_out))) {
    reason <- if (flag == "region") "annotation" else paste(header, "is", distinct[k])
    cells <- with_reasons(cells, which(values == distinct[k]), reason)
  }
  cells
}

is_dead <- function(words, key, is_census) {
  # The US forest inventory has 1 for a living tree, and 0, 2 and 3 for none.
  if (key == "statuscd") {
    return(words %in% c("0", "2", "3"))
  }
  # ForestGEO has alive, dead, gone, missing and prior. Elsewhere letters may be any classes.
  codes <- c("a", "l", "d", "g", "m", "p", "", NA)
  has_codes <- (is_census || "d" %in% words) && all(words %in% codes)
  is_living <- grepl("^a?live|^living|^viable", words) | (has_codes & words %in% c("a", "l"))
  is_gone <- grepl("dead|gone|missing|prior|snag|stump", words) | (has_codes & nchar(words) %in% 1)
  any(is_living) & is_gone & !is_living
}

without_controls <- function(cells, named) {
  if (is.null(cells$genes) || cells$genes %in% named) {
    return(cells)
  }
  genes <- if (cells$genes %in% cells$type_headers) cells$type else cells$table[[cells$genes]]
  genes <- if (is.factor(genes)) genes else as_labels(genes, "data")
  is_control <- grepl(control_pattern, levels(genes), ignore.case = TRUE)
  is_some <- any(is_control) && !all(is_control)
  if (is_some) with_reasons(cells, which(is_control[genes]), "control probe") else cells
}

# A tree counts once, by its first stem. Numbers that only restart in each part of a plot repeat
# too, but not within a spacing of each other.
without_further_stems <- function(cells, named) {
  place <- grep(tree_pattern, header_keys(names(cells$others)))[1]
  is_named <- any(grepl(paste0(tree_pattern, "|^stem"), header_keys(named)))
  if (is.na(place) || is_named || !is_census(cells)) {
    return(cells)
  }
  rows <- which(is.na(cells$reason) & !cells$others[[place]] %in% c(NA, ""))
  image <- as.integer(droplevels(cells$image[rows]))
  tree <- combination_numbers(list(image, cells$others[[place]][rows]))
  further <- which(duplicated(tree))
  # With ten rows for each value, the column names kinds and not trees.
  if (length(further) == 0 || length(further) > 0.9 * length(rows)) {
    return(cells)
  }
  places <- complex(real = cells$x[rows], imaginary = cells$y[rows])
  distances <- Mod(places[further] - places[match(tree[further], tree)])
  side <- function(values) vapply(split(values, image), function(own) diff(range(own)), 0)
  spacings <- sqrt(side(Re(places)) * side(Im(places)) / tabulate(image[!duplicated(tree)]))
  is_near <- distances <= spacings[image[further]]
  reason <- paste("further stem of its", names(cells$others)[place])
  with_reasons(cells, if (mean(is_near) > 0.5) rows[further[is_near]], reason)
}

# How many molecules each row stands for, or NULL for one each.
molecule_counts <- function(cells, named) {
  headers <- setdiff(names(cells$others), named)
  header <- headers[grep(count_pattern, header_keys(headers))[1]]
  if (is.null(cells$genes) || !isTRUE(nzchar(header, keepNA = TRUE))) {
    return(NULL)
  }
  counts <- as_numbers(cells$others[[header]], header, "data", cells)
  row <- match(TRUE, is.na(cells$reason) & !(counts >= 0 & counts %% 1 == 0) %in% TRUE)
  if (!is.na(row)) {
    abort_argument(
      "data", "has ", counts[row], " as the ", quoted(header), " of ", row_text(cells, row),
      ". That is no number of molecules. For a point in each row, name that column in `keep`."
    )
  }
  check_limit("points", sum(counts[is.na(cells$reason)]))
  inform("counts", "Each row stands for as many molecules as ", quoted(header), " says.")
  counts
}
