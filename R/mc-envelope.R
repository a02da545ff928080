#' Monte Carlo envelope of a summary
#'
#' Simulates a null model, and finds the band that the data's curve would stay within if the model
#' held. The summaries of this package are simulated and evaluated together in Rust, on all threads.
#'
#' The default envelope is *global*, and is a test. If the null model holds, the data's curve stays
#' inside it at all distances with probability 1 - `alpha`. So a curve that leaves it anywhere
#' rejects the model, and the place shows which distances are responsible. The test is the extreme
#' rank length test of [mc_test()]. If curves are tied, the data may be rejected though they only
#' touch the band.
#'
#' A *pointwise* envelope (`global = FALSE`) holds at only one distance, which must be chosen in
#' advance. A random pattern will often leave it somewhere.
#'
#' The data and the simulations are treated alike. All use the same distances. A default that
#' depends on the pattern, such as a graph's radius or a kernel estimate of the intensity, is worked
#' out anew for each simulation. If any curve is undefined at a distance, that distance is left out
#' of all curves. A simulation with too few points to give a curve is left out. `set.seed()` fixes
#' the result, on any number of threads.
#'
#' @section Null models:
#' Without `null`, the null model is the one that suits the summary:
#' * For two different types it is their independence: see the next section.
#' * For one type in [colocation()] or [lcf_relative()], the types are shuffled among the cells of
#'   the types in `among`. For [mark_correlation()], the marks are shuffled.
#' * For a summary that is given an intensity, as many points as in the data are drawn from that
#'   intensity. If each type has its own intensity, each is simulated from its own.
#' * For any other summary, as many points as in the data are drawn uniformly.
#'
#' A function of your own that calls one of this package's summaries gets that summary's null. With
#' `within`, types or marks move only within those compartments, whatever the summary.
#'
#' To choose another null model, give one of these as `null`:
#' * `"binomial"`: as many uniform points as in the data, with the same marks.
#' * `"intensity"`: the same, from the summary's intensity.
#' * `"poisson"`: a Poisson process of the data's intensity, with marks drawn from the data's. It
#'   rejects too rarely, since that intensity is an estimate.
#' * An image: a Poisson process with that intensity, with marks drawn likewise.
#' * A fitted `ppm` or `kppm`, simulated by spatstat.
#' * `"labels"`: the data's locations with their marks shuffled. It denies that a type has clusters
#'   of its own.
#' * `"shift"`: the independence of the types.
#' * A function that returns a pattern. If its first argument has no default, it is given the data.
#' * A list of patterns.
#'
#' What was estimated from `X` fits it better than it fits any simulation, so it is estimated again
#' from each. That holds for `lambda = "kernel"`, for an image from `density(X)`, and for a fitted
#' model. Any other image is taken to be known, even one that you have computed from such an
#' estimate. A cluster or interaction model as `null` is tested in two stages, after Baddeley et al.
#' (2017): each simulation's curve is measured from the mean of ten of its own fit's.
#'
#' A kernel estimate is flatter than the true trend. Simulations from it would be flatter than the
#' data, and the test would reject the data for that alone. So where the data are clearly steeper
#' than the estimate, the estimate is sharpened before it is simulated, by the bias correction of
#' Jones, Linton and Nielsen (1995). But no kernel can follow a sharp edge, as between two kinds of
#' tissue. The scaled summaries then reject too often, so give them a fitted model.
#'
#' If the points lie on a lattice, as whole pixels do, so do the simulated ones. Distinct points
#' that fill over half of its nodes are taken to be a regular pattern instead.
#'
#' `docs/validation.md` in the sources has the measured rates of each test.
#'
#' @section The independence of two types:
#' Type `i` is shifted as a whole, so that each type keeps its own clusters. The shift goes around
#' the torus of the window's frame. Gaps that it leaves in a polygon are filled by further shifts.
#' An intensity moves with its points.
#'
#' In tissue the cells stay, and the labels are shifted: each cell that is not of type `j` takes the
#' label of the cell that lands nearest to it. That needs third types. It is done for [colocation()]
#' and [lcf_relative()], and for other summaries if the cells plainly keep out of each other's way.
#' Without third types those two shuffle the labels, unless the types form clusters of their own.
#' The result's title says what was done.
#'
#' Two types that both prefer one part of the window are not dependent for that. So each simulated
#' curve's level and noise are adjusted, by regression, to the overlap that the types' broad trends
#' have in the data. A trend is what is left after smoothing by an eighth of the window's side.
#' Dependence at such distances is hardly found, since one window cannot tell it from a trend.
#'
#' @section A window that was guessed:
#' If a window was drawn around the points, the outermost points lie right at its boundary.
#' Simulated points would not, and the test could reject the data for that alone. So the outermost
#' points keep their places in every simulation, and only the others are drawn anew. The result says
#' how many were kept. If one type is tested in an outline of all cells, only the outermost cells of
#' that type are kept.
#'
#' The test is then exact, as long as the window covers no holes in the tissue. This is done for
#' every null model with independent points. It cannot be done for a cluster or interaction model,
#' or for patterns that you simulate yourself. In spatstat's `envelope()`, this package's summaries
#' leave out the points on a guessed hull instead, or stop if those are many. spatstat's own
#' summaries do not.
#'
#' @section With the GET package:
#' Pass `GET::as.curve_set(e)`, as in `GET::global_envelope_test(GET::as.curve_set(e))`. GET cannot
#' label an envelope that has both `theo` and `mmean`. If the curves are undefined at some
#' distances, pass `GET::crop_curves(e, allfinite = TRUE)` instead.
#'
#' @param X A point pattern: a `ppp` or a `pp3`.
#' @param fun Any function of a pattern that returns an `fv`, whose preferred column is used.
#'   Functions other than this package's own summaries are called from R, one pattern at a time.
#' @param ... Arguments for `fun`. If it does not take `rmax`, as most of spatstat's functions do
#'   not, that is given to it as 513 distances `r`. For `plot()`, arguments of
#'   [spatstat.explore::plot.fv()].
#' @param nsim The number of simulations: by default 999, as many as a list of patterns has, or 99
#'   for a cluster or interaction model.
#' @param null The null model: see [mc_envelope()]. By default, the one that suits the summary.
#' @param global Whether the envelope holds for all distances at once, or for each alone.
#' @param alpha The level.
#' @param rinterval The range of distances to use: by default, all. The envelope has no others, so
#'   `dclf.test()` and GET keep to it too.
#' @param x A result of `mc_envelope()`.
#' @param fmla A plot formula, such as `. - r ~ r`.
#' @return A spatstat `envelope`. Its columns are the data's curve `obs`, the simulations' mean
#' `mmean`, the band's ends `lo` and `hi` and, under complete spatial randomness, `theo`. The
#' attribute `test` has the global `p.value`, the distances `r` that were used, and `alpha`. The
#' attribute `simfuns` has the simulated curves, which `dclf.test()` and `mad.test()` read.
#'
#' `plot()` gives the p-value above the curves, and `summary()` says how the band was made. If you
#' have made several envelopes of one pattern, `pool()` joins their simulations into one.
#' @references Myllymaki, M., Mrkvicka, T., Grabarnik, P., Seijo, H. and Hahn, U. (2017). Global
#'   envelope tests for spatial processes. *Journal of the Royal Statistical Society B* 79, 381-404.
#'
#'   Baddeley, A., Hardegen, A., Lawrence, T., Milne, R. K., Nair, G. and Rakshit, S. (2017). On
#'   two-stage Monte Carlo tests of composite hypotheses. *Computational Statistics and Data
#'   Analysis* 114, 75-87.
#' @examples
#' set.seed(1)
#' envelope <- mc_envelope(redwood, nsim = 199)
#' envelope
#' plot(envelope)
#' plot(mc_envelope(mucosa, ripley_k_cross, i = "ECL", j = "ECL", null = "labels"))
#' @export
mc_envelope <- function(
  X,
  fun = lcf,
  ...,
  nsim = NULL,
  null = NULL,
  global = TRUE,
  alpha = 0.05,
  rinterval = NULL
) {
  name <- pattern_name(substitute(X))
  fun <- check_function(fun, "fun", parent.frame())
  refuse_envelope_arguments(list(...), fun)
  nsim <- simulation_count(nsim, null)
  global <- check_flag(global, "global")
  critical_rank(nsim, alpha, tails = envelope_tails(global))
  rinterval <- check_rinterval(rinterval)
  run <- run_summary(X, prepare_simulated(fun, X, list(...)), null, nsim, rinterval)
  new_envelope(run, name, global, alpha, rinterval)
}

# A global envelope drops the most extreme curves. A pointwise one drops the highest and the lowest.
envelope_tails <- function(global) if (global) 1 else 2

# How many curves lie in each of the `tails` of a test at level `alpha`.
critical_rank <- function(nsim, alpha, tails = 1) {
  alpha <- check_number(alpha, "alpha", above = 0, below = 1)
  # The small addend keeps a product that should be whole from rounding down.
  rank <- min(floor(alpha * (nsim + 1) / tails + 1e-9), nsim)
  if (rank < 1) {
    abort_argument(
      "nsim", "is too small for `alpha` = ", alpha, ". Use at least ",
      whole(ceiling(tails / alpha - 1 - 1e-9)), "."
    )
  }
  rank
}

# The envelope has only the distances in `rinterval`, so that any test that is made of it has too.
new_envelope <- function(run, name, global, alpha, rinterval) {
  rows <- interval_rows(fv_distances(run$observed), rinterval)
  if (length(rows) < nrow(run$observed)) {
    run$observed <- fv_rows(run$observed, rows)
    run$simulated <- run$simulated[rows, , drop = FALSE]
  }
  observed <- run$observed
  nsim <- ncol(run$simulated)
  rank <- critical_rank(nsim, alpha, tails = envelope_tails(global))
  band <- if (global) global_band(rank / (nsim + 1)) else pointwise_band(rank)
  outcome <- rank_fv(
    observed,
    run$simulated,
    rinterval,
    describe_test("erl", "two.sided", FALSE),
    band
  )
  csr <- run$model$kind %in% c("binomial", "poisson")
  result <- banded_fv(
    observed,
    outcome$band$lo,
    outcome$band$hi,
    rowMeans(run$simulated),
    if (csr) observed[["theo"]]
  )
  has_theo <- "theo" %in% names(result)
  used <- fv_distances(observed)[outcome$rows]
  names <- paste0("sim", seq_len(nsim))
  simulations <- stats::setNames(lapply(seq_len(nsim), function(k) run$simulated[, k]), names)
  structure(
    result,
    class = c(intersect(class(observed), "palmstat_lcf"), "mc_envelope", "envelope", class(result)),
    alim = plot_range(used, used, attr(observed, "alim")[2]),
    simfuns = fv_like(observed, simulations, names, paste("Simulation", seq_len(nsim))),
    test = list(p.value = outcome$p_value, r = used, null = run$model$title, alpha = alpha),
    # What spatstat's methods ask of an envelope.
    einfo = list(
      Yname = name,
      valname = spatstat.explore::fvnames(observed, ".y"),
      csr = csr,
      csr.theo = has_theo,
      use.theory = has_theo,
      pois = csr,
      simtype = if (csr) "csr" else "func",
      constraints = "",
      nrank = rank,
      nsim = nsim,
      Nsim = nsim,
      global = global,
      dual = FALSE,
      nsim2 = nsim,
      VARIANCE = FALSE,
      nSD = 2,
      alternative = "two.sided",
      clamp = FALSE,
      use.weights = FALSE,
      do.pwrong = FALSE,
      gaveup = FALSE
    )
  )
}
