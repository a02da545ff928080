#' Area under the LCF
#'
#' One number for a pattern's clustering over a range of distances: the integral of the LCF from
#' `rmin` to `rmax`, divided by `rmax - rmin`. Like the LCF it lies in \eqn{[-1, 1]}, and is 0 under
#' complete spatial randomness.
#'
#' The curve is taken to be straight between its distances, and the ends may fall between them.
#' The LCF is -1 below the closest pair, which makes sparse samples look dispersed. So if random
#' points would have fewer than 5 pairs over more than a hundredth of the range of a single curve, a
#' warning names a safe `rmin`.
#'
#' @section A cohort's table:
#' Its areas are made for comparing images, so they must not follow their numbers of points or their
#' fields. A message says when one of these steps is needed.
#'
#' * All images of a pair of types start at the distance where the sparsest has 5 pairs, if that is
#'   later than `rmin`. If a few images would take more than half of the range from the others,
#'   they get no area.
#' * If some fields are a quarter longer or wider than others, they are cut into pieces like the
#'   smallest, and get the mean of their pieces' areas. The smallest twentieth has no say in that.
#' * The likelihood method gives a flatter curve where points are few. If their numbers differ by
#'   half or more, the areas come from the spline.
#'
#' @param f An `fv` from [lcf()] or its relatives, whose preferred column is used, or a table from
#'   [summarise_patterns()].
#' @param rmin,rmax The range. By default, that of the curve. For [lcf_relative()] and
#'   [colocation()], which have no such bias, the default is where each curve is defined.
#' @return A number or, for a table, a data frame with one row per image and type, and the column
#'   `auc`. For LCFs, the column `rmin` says where each area starts. Where the curve is undefined in
#'   the range, the value is `NA` and there is a warning.
#' @inherit lcf references
#' @examples
#' lcf_auc(lcf(redwood), 0.03, 0.2)
#' lcf_auc(lcf(cells), 0.03, 0.2)
#' @export
lcf_auc <- function(f, rmin = NULL, rmax = NULL) {
  is_table <- is.data.frame(f) && !inherits(f, "fv")
  if (!is_table && !inherits(f, "fv")) {
    abort_argument(
      "f", "must be the result of `lcf()` or `summarise_patterns()`, not ", class_of(f), "."
    )
  }
  f <- if (is_table) check_cohort_table(f, "f") else f
  r <- if (is_table) f$r else fv_distances(f)
  # A curve that is measured against a reference is defined only where that has pairs.
  is_open <- !result_traits(f)$uses_window & c(is.null(rmin), is.null(rmax))
  rmin <- check_number(
    rmin %||% min(r, Inf),
    "rmin",
    min = 0,
    below = if (is.null(rmax)) max(r) else Inf
  )
  rmax <- check_number(rmax %||% max(r), "rmax", above = rmin)
  # The core takes such an end from each curve.
  rmin[is_open[1]] <- NaN
  rmax[is_open[2]] <- NaN
  if (is_table) {
    return(table_auc(f, rmin, rmax))
  }
  auc <- core_value(core_curve_means(as.double(r), fv_values(f), 1L, rmin, rmax))
  if (is.na(auc)) {
    warn(
      "undefined", "The curve is not defined everywhere from `rmin` to `rmax`, so its area is NA. ",
      "Narrow the range."
    )
  } else if (holds_lcf(f)) {
    warn_of_few_pairs(attr(f, "safe_rmin"), rmin, rmax)
  }
  auc
}

table_auc <- function(table, rmin, rmax) {
  layout <- curve_layout(table, "f")
  result <- list2DF(lapply(as.list(table)[layout$keys], `[`, first_rows(layout)))
  # A table with several curves for an image and pair, as of two methods, is no study.
  is_study <- nrow(result) > 0 && !anyDuplicated(combination_numbers(result[c("image", "i", "j")]))
  study <- if (is_study) describe_study(table, NULL, "image")
  pair <- study$curves$pair %||% pair_numbers(result$i, result$j, result_traits(table)$is_symmetric)
  evened <- if (is_study) evened_study(study)
  starts <- lcf_starts(table, result, pair, evened$shares[study$curves$image], rmin, rmax)
  if (is_study) {
    source <- same_curves(evened$curves, study$curves)
    areas <- curve_means(evened$curves, starts[source], rmax)
    result$auc <- as.vector(tapply(areas, factor(source, seq_along(pair)), mean, na.rm = TRUE))
  } else {
    result$auc <- curve_means(study_curves(table, layout, NULL, NULL, NULL), starts, rmax)
  }
  result$auc[is.na(result$auc) | result$status != "ok"] <- NA
  undefined <- is.na(result$auc) & result$status == "ok"
  is_sparse <- is.na(starts) & !is.nan(starts)
  result$status[undefined] <- ifelse(is_sparse, "too few pairs", "undefined in the range")[
    undefined
  ]
  if (any(undefined)) {
    warn(
      "undefined", "The area is NA for ", counted(sum(undefined), "curve"), " with too few pairs, ",
      "or not defined everywhere from `rmin` to `rmax`. See the column `status`."
    )
  }
  result <- result[c(setdiff(names(result), "status"), "status")]
  result$rmin <- if (result_traits(table)$needs_pairs) starts
  result
}

# A start that is NaN stands for each curve's first value. One that is NA gives no mean.
curve_means <- function(curves, from, to) {
  from[is.na(from) & !is.nan(from)] <- Inf
  core_value(core_curve_means(curves$r, curves$value, curves$starts, as.double(from), to))
}

# For each of the `curves` of a `table`, where its area starts: see common_starts(). `shares` is
# NULL, or says how much of its field each curve is to be cut to.
lcf_starts <- function(table, curves, pair, shares, rmin, rmax) {
  spaces <- attr(table, "spaces")
  if (!result_traits(table)$needs_pairs || is.null(spaces) || nrow(curves) == 0) {
    return(rep(rmin, nrow(curves)))
  }
  space <- spaces[match(curves$image, spaces$image), ]
  is_nested <- is.na(curves$j) | as.character(curves$i) == as.character(curves$j)
  size <- ifelse(is.na(space$size), curves$n_j, space$size) / (shares %||% 1)
  safe <- enough_pairs_radius(curves$n_i, curves$n_j, is_nested, size, space$dim)
  starts <- common_starts(ifelse(curves$status == "ok", safe, NA), pair, rmin, rmax)
  if (any(starts > rmin, na.rm = TRUE)) {
    inform(
      "few_pairs", "The LCF is too low where fewer than ", enough_pairs, " pairs are expected, ",
      "which would make few points look dispersed. So all images start where the sparsest has ",
      "enough, at up to ", signif(max(starts, na.rm = TRUE), 3), "."
    )
  }
  starts
}
