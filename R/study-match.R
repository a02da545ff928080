# Compares like with like, where groups differ in their fields or in their numbers of cells.
#
# Nearly every summary depends on both: D and the graphs by their definitions, the LCF through its
# bias, and colocation through the share of each type in its reference. No formula undoes that for
# all. So the larger fields are cut and the denser types thinned at random, until the groups are
# alike, and the images are summarised again.

# The `study` with the curves of its matched images, and with `matched`, which says in words how the
# groups differed. `group` has each sample's. The densities are matched only if it `thins`. Where
# the images cannot be summarised again, it is left as it is or, if matching `is_needed`, that is an
# error.
matched_study <- function(study, group, thins, is_needed, contrasts = group_contrasts(group)) {
  gaps_in <- function(fields) if (thins) density_gaps(study, fields, contrasts)
  cuts <- differ_in_size(study, study$images, contrasts)
  gaps <- gaps_in(study$images)
  if (!cuts && length(gaps) == 0) {
    return(study)
  }
  sources <- changeable_sources(study)
  if (is.null(sources)) {
    # A summary against the tissue's own cells has its credits and yardsticks for the densities.
    if (is_needed && (cuts || study$traits$uses_window)) {
      abort_unmatched(gaps_text(cuts, gaps))
    }
    return(study)
  }
  if (!cuts) {
    return(alike_study(study, sources, group, cuts, gaps))
  }
  extents <- apply(study$images$extents, 2, lowest_quantiles, group[study$images$sample])
  study$shares <- field_shares(study, extents)
  cut_at <- function(place) {
    pieces <- cut_sources(study, sources, extents, place)
    # Small fields vary more in their densities, so only the pieces can be compared.
    alike_study(study, pieces, group, cuts, gaps_in(source_fields(study, pieces)))
  }
  # Fields are often centred on something, such as an islet. Where in a large one a small one would
  # have lain is not known, so a finding must also hold in the middles and in the corners.
  matched <- cut_at("anywhere")
  matched$elsewhere <- lapply(c("middle", "corners"), function(place) cut_at(place)$curves)
  matched
}

alike_study <- function(study, sources, group, cuts, gaps) {
  study$matched <- gaps_text(cuts, gaps)
  if (length(gaps) > 0) {
    thinned_study(study, sources, group, gaps)
  } else {
    with_versions(study, sources)
  }
}

# The study with the curves of the patterns of these `sources`, which stand for its images.
with_versions <- function(study, sources) {
  study$curves <- summarised_again(study, sources)
  study$versions <- sources
  study
}

# Also adds each value's `doubt`. Subjects vary, so it is not known just how far to thin. A finding
# must hold at both ends of the gaps' margins of error, at which the curves are taken to lie on the
# line from the thinned to the whole ones.
thinned_study <- function(study, sources, group, gaps) {
  fields <- source_fields(study, sources)
  densities <- field_densities(fields)[, colnames(fields$counts) %in% names(gaps), drop = FALSE]
  lowest <- apply(densities, 2, lowest_quantiles, group[fields$sample])
  thinned <- thinned_sources(study, sources, replace(densities, TRUE, lowest / densities))
  whole_values <- function(source, thinned) {
    values <- (source$curves %||% summarised_again(study, list(source)))$value
    matrix(values, ncol = length(source$patterns))[, thinned$parent]
  }
  whole <- unlist(Map(whole_values, sources, thinned))
  study <- with_versions(study, thinned)
  curves <- study$curves
  margin_of <- function(role) gaps[match(as.character(study$pairs[[role]]), names(gaps))]
  margins <- pmax(margin_of("i"), margin_of("j"), na.rm = TRUE)
  margins[is.na(margins)] <- max(gaps)
  study$doubt <- rep.int(margins[curves$pair], curve_lengths(curves)) * (whole - curves$value)
  study
}

# The yardsticks for both ends of a study's `doubt`, and for its pieces from `elsewhere`.
doubts <- function(study) {
  at <- function(shift, curves = study$curves) {
    list(curves = curves, value = curves$value - shift, movement = shift, has_direction = TRUE)
  }
  ends <- if (!is.null(study$doubt)) list(at(study$doubt), at(-study$doubt))
  c(ends, lapply(study$elsewhere, function(curves) at(double(length(curves$value)), curves)))
}

# Each value has some quantile in its own group. This is the least that any group has there.
lowest_quantiles <- function(values, group) {
  is_known <- is.finite(values) & !is.na(group)
  own <- values[is_known]
  group <- droplevels(group[is_known])
  places <- stats::ave(
    own,
    group,
    FUN = function(own) (rank(own, ties.method = "first") - 0.5) / length(own)
  )
  by_group <- lapply(split(own, group), stats::quantile, places, names = FALSE, type = 5)
  replace(values, is_known, do.call(pmin, unname(by_group)))
}

gaps_text <- function(cuts, gaps) {
  types <- if (anyNA(names(gaps))) "points" else quoted(names(gaps), 5)
  parts <- c(
    if (cuts) "the size of their fields", if (length(gaps) > 0) paste("their density of", types)
  )
  paste(parts, collapse = " and in ")
}

mention_matching <- function(study, subjects) {
  if (!is.null(study$matched)) {
    inform(
      "matched", subjects, " differ in ", study$matched, ". So that this makes no findings, the ",
      "images were cut or thinned until they were alike, and summarised again."
    )
  }
}

abort_unmatched <- function(gaps) {
  abort_argument(
    "x", "has subjects that differ in ", gaps, ", which alone would make findings. They cannot be ",
    "made alike, since `x` ", unchangeable, ". Make it anew with `summarise_patterns()`, and ",
    "change it only by leaving out rows. Or give `abundance = TRUE`."
  )
}
