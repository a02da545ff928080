#' Area under the LCF
#'
#' One number for a pattern's clustering over a range of distances: the integral of the LCF from
#' `rmin` to `rmax`, divided by `rmax - rmin`. Like the LCF it lies in \eqn{[-1, 1]}, and is 0 under
#' complete spatial randomness.
#'
#' The curve is taken to be straight between its distances, and the ends may fall between them.
#' Choose `rmin` above the distances at which few pairs are seen: the LCF is -1 below the closest
#' pair, which would make sparse samples look dispersed. If random points would have fewer than 5
#' pairs over more than a hundredth of the range, a warning names a safe `rmin`.
#'
#' @param f An `fv` from [lcf()] or its relatives, whose preferred column is used, or a table from
#'   [summarise_patterns()].
#' @param rmin,rmax The range. By default, that of the curve. For [lcf_relative()] and
#'   [colocation()], which have no such bias, the default is where each curve is defined.
#' @return A number or, for a table, a data frame with one row per image and type, and the column
#'   `auc`. Where the curve is undefined in the range, the value is `NA` and there is a warning.
#' @inherit lcf references
#' @examples
#' lcf_auc(lcf(redwood), 0.03, 0.2)
#' lcf_auc(lcf(cells), 0.03, 0.2)
#' @export
lcf_auc <- function(f, rmin = NULL, rmax = NULL) {
  is_table <- is_cohort_table(f)
  if (!is_table && !inherits(f, "fv")) {
    abort_argument(
      "f", "must be the result of `lcf()` or `summarise_patterns()`, not ", class_of(f), "."
    )
  }
  f <- upgrade_result(f, "f")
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
    warn_of_few_pairs(attr(f, "safe_rmin"), rmin, rmax, is_table = FALSE)
  }
  auc
}

table_auc <- function(table, rmin, rmax) {
  layout <- curve_layout(table, "f")
  r <- in_curve_order(as.double(table$r), layout)
  values <- in_curve_order(as.double(table$value), layout)
  result <- list2DF(lapply(as.list(table)[layout$keys], `[`, first_rows(layout)))
  result[["weight"]] <- own_weights(table, layout)
  result$auc <- core_value(core_curve_means(r, values, layout$starts, rmin, rmax))
  undefined <- is.na(result$auc) & result$status == "ok"
  result$status[undefined] <- "undefined in the range"
  if (any(undefined)) {
    warn(
      "undefined", "The area is NA for ", counted(sum(undefined), "curve"),
      " not defined everywhere from `rmin` to `rmax`. Narrow the range."
    )
  }
  safe <- table_safe_rmin(result, attr(table, "spaces"))
  warn_of_few_pairs(safe[!is.na(result$auc)], rmin, rmax, is_table = TRUE)
  result[c(setdiff(names(result), "status"), "status")]
}

# NULL unless the user has put a `weight` of their own in the table, such as the patient's.
own_weights <- function(table, layout) {
  rows <- first_rows(layout)
  weights <- table[["weight"]][rows]
  is_ours <- !is.null(result_traits(table)$weight) ||
    identical(weights, count_weights(table$n_i[rows], table$n_j[rows]))
  if (!is_ours || !is.double(weights)) weights
}
