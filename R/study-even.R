# Makes a cohort's images comparable for a test of the user's own, whose groups are not known.

# Fields whose sides differ by less than this factor count as alike, as guessed windows must.
negligible_factor <- 1.25

# The `study` with its fields cut to the size of the smallest, and with its LCFs fitted so that they
# do not follow the number of points.
evened_study <- function(study) {
  extents <- common_extents(study$images$extents, images_with_values(study))
  refits <- any(vapply(study$sources, is_likelihood, NA)) && has_unequal_counts(study)
  if (is.null(extents) && !refits) {
    return(study)
  }
  sources <- changeable_sources(study)
  if (is.null(sources)) {
    warn(
      "uneven", "The images differ in their fields or their numbers of points, and the values may ",
      "follow that. They cannot be made alike, since the table ", unchangeable, "."
    )
    return(study)
  }
  if (refits) {
    sources <- lapply(sources, `[[<-`, c("cohort", "arguments", "method"), "spline")
    inform(
      "evened", "The likelihood LCF is flatter where points are few, and their numbers differ. So ",
      "the values come from the spline, which is not."
    )
  }
  if (is.null(extents)) {
    return(with_versions(study, sources))
  }
  inform(
    "evened", "The fields differ in size, which alone would make them seem to differ. So the ",
    "larger ones were cut into pieces like the smallest, and summarised again."
  )
  study$shares <- field_shares(study, extents)
  with_versions(study, cut_sources(study, sources, extents, "tiles"))
}

is_likelihood <- function(source) identical(pmatch(source$arguments[["method"]], "likelihood"), 1L)

has_unequal_counts <- function(study) {
  counts <- count_weights(study$counts$n_i, study$counts$n_j)
  is_unequal <- function(own) max(own, 0) > negligible_factor^2 * min(own, Inf)
  is_counted <- (counts > 0) %in% TRUE
  any(tapply(counts[is_counted], study$counts$pair[is_counted], is_unequal))
}

# For each image, the extents of its pieces, or NULL if the fields that are `in_use` are alike. A
# stray scrap of tissue must not decide them for all, so a twentieth of the fields may be smaller,
# or one among eight or more.
common_extents <- function(extents, in_use) {
  if (is.null(extents) || !any(in_use)) {
    return(NULL)
  }
  place <- 1 + max(sum(in_use) %/% 20, sum(in_use) >= 8)
  smallest <- apply(extents[in_use, , drop = FALSE], 2, function(own) sort(own)[place])
  common <- pmin(extents, rep(smallest, each = nrow(extents)))
  is_larger <- rowSums(extents > negligible_factor * common, na.rm = TRUE) > 0
  if (any(is_larger[in_use])) common
}

# For each of the table's curves, the distance from which on its LCF can be compared with the others
# of its pair of types. It lies between `rmin` and `rmax`, or is NA if the curve has too few pairs.
# `safe` has the distance at which each has enough.
common_starts <- function(safe, pair, rmin, rmax) {
  starts_of <- function(safe) {
    # Sparse images may take half of the range from the others. Beyond that, a later start must
    # gain more in images than it loses in range.
    candidates <- sort(safe[safe < rmax])
    best <- candidates[which.max(seq_along(candidates)^2 * (rmax - pmax(candidates, rmin)))]
    latest <- max((rmin + rmax) / 2, best)
    start <- max(safe[safe <= latest], rmin)
    ifelse(safe <= latest, if (start - rmin > negligible_share * (rmax - rmin)) start else rmin, NA)
  }
  stats::ave(replace(safe, is.na(safe) | safe < 0, Inf), pair, FUN = starts_of)
}
