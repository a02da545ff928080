# Methods for the result of `mc_envelope()`. spatstat's own would take its global band for theirs,
# which is of constant width, and comes from the largest deviations and not from ranks.

# Whether `x` still has the columns and the record that it was made with.
is_whole_envelope <- function(x) {
  !is.null(attr(x, "test")) && all(c("obs", "lo", "hi") %in% names(x))
}

# The share of random patterns that leave the band: anywhere if it is global, else at one distance.
envelope_alpha <- function(info) envelope_tails(info$global) * info$nrank / (info$nsim + 1)

#' @export
print.mc_envelope <- function(x, ...) {
  if (!is_whole_envelope(x)) {
    return(NextMethod())
  }
  info <- attr(x, "einfo")
  test <- attr(x, "test")
  r <- fv_distances(x)
  level <- 1 - envelope_alpha(info)
  cat(
    if (info$global) "Global " else "Pointwise ", signif(100 * level, 3), "% envelope of ",
    summary_name(x), " for ", info$Yname, "\n",
    "From ", counted(info$nsim, "simulation"), " of ", test$null, "\n",
    "Distances used: ", runs_text(r, r %in% test$r), "\n",
    "Global rank test: p = ", signif(test$p.value, 3), "\n",
    "Above the envelope at r in: ", runs_text(r, x$obs > x$hi), "\n",
    "Below the envelope at r in: ", runs_text(r, x$obs < x$lo), "\n",
    sep = ""
  )
  invisible(x)
}

#' @rdname mc_envelope
#' @export
plot.mc_envelope <- function(x, fmla, ...) {
  if (!is_whole_envelope(x)) {
    return(NextMethod())
  }
  info <- attr(x, "einfo")
  test <- attr(x, "test")
  band <- paste0(
    signif(100 * (1 - envelope_alpha(info)), 3), "% ",
    if (info$global) "global envelope, p = " else "pointwise envelope; global p = ",
    p_text(test$p.value)
  )
  formula <- if (!missing(fmla)) with_own_variables(fmla, x, parent.frame())
  plot_banded(x, formula, list(main = paste("Test of", test$null)), band, ...)
}

#' @export
summary.mc_envelope <- function(object, ...) {
  info <- attr(object, "einfo")
  if (is_whole_envelope(object)) {
    print(object)
  }
  band <- if (info$global) {
    c(
      "The band is the range of the ", counted(info$nsim + 1, "curve"), " (the data's too), less ",
      "the ", whole(info$nrank), " most extreme by extreme rank length\n"
    )
  } else {
    c("The band joins the simulated values of rank ", info$nrank, " from each end, at each r\n")
  }
  cat(
    band, "Significance level: ", signif(envelope_alpha(info), 3),
    if (info$global) ", for all distances at once\n" else ", at one distance chosen in advance\n",
    sep = ""
  )
  invisible()
}

#' @importFrom spatstat.explore pool
#' @export
pool.mc_envelope <- function(..., savefuns = TRUE, savepatterns = FALSE) {
  if (!isFALSE(savepatterns)) {
    abort_argument("savepatterns", "must be FALSE, since `mc_envelope()` keeps no patterns.")
  }
  if (!isTRUE(savefuns)) {
    warn_passed_over("savefuns", "the simulated curves are always kept")
  }
  envelopes <- list(...)
  for (envelope in envelopes) {
    if (!inherits(envelope, "mc_envelope") || !is_whole_envelope(envelope)) {
      abort_argument("...", "must hold only results of `mc_envelope()`, as they were made.")
    }
  }
  envelopes <- lapply(envelopes, upgrade_result, "...")
  envelopes <- lapply(envelopes, cropped_envelope, shared_interval(envelopes))
  first <- envelopes[[1]]
  info <- attr(first, "einfo")
  for (envelope in envelopes) {
    check_poolable(envelope, first)
  }
  run <- list(
    observed = envelope_curve(first),
    simulated = do.call(cbind, lapply(unname(envelopes), simulated_curves)),
    model = list(kind = if (info$csr) "binomial" else "other", title = attr(first, "test")$null)
  )
  new_envelope(run, info$Yname, info$global, asked_alpha(first), c(0, Inf))
}

simulated_curves <- function(envelope) {
  unname(as.matrix(as.data.frame(attr(envelope, "simfuns"))[-1]))
}

# The distances that all the envelopes have.
shared_interval <- function(envelopes) {
  ends <- vapply(envelopes, function(envelope) range(fv_distances(envelope)), c(0, 0))
  if (max(ends[1, ]) > min(ends[2, ])) {
    abort_argument("...", "holds envelopes that share no distance. Give them one `rinterval`.")
  }
  c(max(ends[1, ]), min(ends[2, ]))
}

cropped_envelope <- function(envelope, rinterval) {
  rows <- interval_rows(fv_distances(envelope), rinterval)
  structure(fv_rows(envelope, rows), simfuns = fv_rows(attr(envelope, "simfuns"), rows))
}

asked_alpha <- function(envelope) attr(envelope, "test")$alpha

check_poolable <- function(envelope, first) {
  differences <- c(
    "distances" = !identical(fv_distances(envelope), fv_distances(first)),
    "pattern or summary" = !identical(envelope$obs, first$obs),
    "null model" = !identical(attr(envelope, "test")$null, attr(first, "test")$null),
    "value of `global`" = attr(envelope, "einfo")$global != attr(first, "einfo")$global,
    "value of `alpha`" = abs(asked_alpha(envelope) - asked_alpha(first)) > 1e-9
  )
  if (any(differences)) {
    abort_argument(
      "...", "holds envelopes that differ in their ", names(which(differences))[1],
      ". Pool only further simulations of one test."
    )
  }
}

# The data's curve, as the summary gave it.
envelope_curve <- function(envelope) {
  columns <- list(envelope$obs)
  names(columns) <- attr(envelope, "einfo")$valname
  columns$theo <- envelope[["theo"]]
  curve <- fv_like(envelope, columns, names(columns), names(columns))
  attr(curve, "alim") <- attr(attr(envelope, "simfuns"), "alim")
  attr(curve, "traits") <- attr(envelope, "traits")
  structure(curve, class = c(intersect(class(envelope), "palmstat_lcf"), class(curve)))
}
