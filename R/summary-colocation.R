#' Types against their own tissue
#'
#' Real tissue is uneven, so against points spread over a window nearly any two types look
#' attracted, and two groups of samples differ if only their architecture does. These summaries
#' compare two types with the tissue's own cells instead. They need no window and no edge
#' correction, and under random labelling their mean is the same at any abundance.
#'
#' The *reference* is the \eqn{n} points whose types are in `among`. \eqn{S(r)} is its number of
#' ordered pairs within distance \eqn{r}, and \eqn{O(r)} the number of those that lead from type `i`
#' to type `j`.
#'
#' `colocation()` says **whether the types are together**. It is \eqn{O(r) / E(r)}, where
#' \deqn{E(r) = S(r) \frac{n_i n_j}{n (n - 1)}}
#' is the exact mean of \eqn{O(r)} when the reference's labels are shuffled; for one type,
#' \eqn{n_i (n_i - 1)} replaces \eqn{n_i n_j}. So 2 means twice as many pairs as by chance. Its
#' z-score uses the exact variance under that shuffle, with no simulation. It is close to normal
#' where some dozens of pairs are expected. For a test over all distances, use [mc_test()].
#'
#' `lcf_relative()` says **at what distances their pairs are concentrated**. It is [lcf()] with the
#' reference's pairs in the place of area:
#' \deqn{2 \, O(r) / O(r') - 1, \quad \textrm{where } S(r') = 2 S(r).}
#' It lies in \eqn{[-1, 1]}, and is 0 under random labelling. Two types that meet only in one small
#' spot have a colocation near 0, but a high relative LCF. \eqn{O(r')} is interpolated linearly in
#' \eqn{S}, between distances 1% apart that depend on the reference's points alone.
#'
#' Both are the same for `i` and `j` in either order. Colocation is `NA` where \eqn{E = 0}. The
#' relative LCF is `NA` where \eqn{O(r') = 0}, or where over half of all pairs lie within \eqn{r}.
#'
#' @section Choosing the reference:
#' A dense third type, such as a tumour, holds most of the pairs, and makes two independent types
#' outside it look apart. Leave it out of `among` to ask about the rest of the tissue.
#' [mc_envelope()], [mc_test()] and [power_study()] move the labels within `among`, unless they
#' are given another `null`. spatstat's `envelope()` needs `simulate = expression(rlabel(X))`.
#'
#' @section Compartments:
#' Two types that both live in the stroma look together, and the more so the less stroma there is.
#' With `within`, the labels are shuffled only among the cells of each compartment. The question is
#' then whether the types are together beyond sharing compartments. \eqn{E(r)} and the z-score are
#' still exact, and pairs across a border still count. For the relative LCF, \eqn{E} takes the
#' place of \eqn{S}. Tests and envelopes shuffle within the compartments too; spatstat's `rlabel()`
#' does not.
#'
#' @inheritParams ripley_k
#' @param within The name of the mark that holds each point's compartment, such as a column that
#'   [as_patterns()] was told to `keep`. For one pattern, it may also be a value for each point.
#' @param i,j The two types: by default the first and the second. They may be the same.
#' @param among The types of the reference: by default, all. It always includes `i` and `j`.
#' @param r Increasing distances from 0 or above. By default, 65 from 0 to `rmax`.
#' @param rmax The largest distance, if `r` is not given. By default, the radius that holds 100
#'   points of the reference on average, or a quarter of the frame's shortest side if that is less.
#' @return An [spatstat.explore::fv] with the columns `r`, `theo` and the estimate, `un`.
#'   `colocation()` adds `observed`, `expected` and `zscore`. `lcf_relative()` adds `pairs`, which
#'   is \eqn{O(r')}.
#' @seealso [summarise_patterns()] and [compare_groups()], for many images.
#' @references Mantel, N. (1967). The detection of disease clustering and a generalized regression
#'   approach. *Cancer Research* 27, 209-220.
#' @examples
#' together <- colocation(lansing, "maple", "hickory")
#' plot(together)
#' plot(together, zscore ~ r)
#' plot(colocation(lansing, "maple", "hickory", within = lansing$y > 0.5))
#' plot(mc_envelope(lansing, lcf_relative, i = "maple", j = "maple", nsim = 199))
#' @export
colocation <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  among = NULL,
  type = NULL,
  within = NULL
) {
  request <- colocation_request(environment())
  # Simulations have no use for the z-score, and are faster without it.
  request <- with_parameters(request, zscore = TRUE)
  extras <- c(request$labels$extras, zscore = "z-score under random labelling")
  evaluate_relative(with_labels(request, extras = extras))
}

colocation_request <- function(given) {
  request <- with_statistic(relative_request(given), "colocation", zscore = FALSE)
  extras <- c(observed = "observed pairs", expected = "expected pairs under random labelling")
  request <- with_curve_traits(request, "colocation")
  with_labels(request, name = "colocation", extras = extras)
}

# Only a cohort needs the yardsticks. If it calls a user's wrapper of a summary, it cannot ask for
# them by an argument, and sets an option instead.
evaluate_relative <- function(request) {
  if (isTRUE(getOption("palmstat.in_cohort"))) {
    extras <- c(request$labels$extras, stats::setNames(nm = yardstick_columns))
    request <- with_labels(with_parameters(request, yardsticks = TRUE), extras = extras)
  }
  evaluate_fv(request)
}

#' @rdname colocation
#' @export
lcf_relative <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  among = NULL,
  type = NULL,
  within = NULL
) {
  evaluate_relative(lcf_relative_request(environment()))
}

lcf_relative_request <- function(given) {
  request <- with_statistic(relative_request(given), "relative_lcf")
  request <- with_attributes(request, class = lcf_class)
  extras <- c(pairs = "pairs within the distance at which the reference's have doubled")
  request <- with_curve_traits(request, "relLCF")
  with_labels(request, name = "relLCF", extras = extras)
}

relative_request <- function(given) {
  check_no_correction(dots_of(given)[["correction"]])
  request <- typed_request(
    given,
    cross = TRUE,
    offers = "un",
    has_lambda = FALSE,
    uses_window = FALSE
  )
  among <- if (!is.null(given$among)) type_codes(given$among, "among", request$types$levels)
  request <- with_parameters(request, among = among, yardsticks = FALSE)
  request <- with_compartments(request, given$within)
  reference <- reference_codes(request)
  count <- if (is.null(reference)) request$count else sum(request$pattern$types %in% reference)
  # Nothing is fitted to these curves, and a cohort has one for each pair of types, so they have an
  # eighth of the usual distances.
  request <- with_distances(request, given, holding_radius(request, 100, count), default_count = 65)
  with_labels(request, theory = "%s under random labelling")
}

# The codes of the reference's types, or NULL if it has all points.
reference_codes <- function(request) {
  among <- request$summary$parameters[["among"]]
  if (!is.null(among)) sort(union(among, unlist(request$summary$type_pairs)))
}

# spatstat's `envelope()` asks for the best one.
check_no_correction <- function(correction) {
  if (!all(correction %in% c("best", "good", "all", "none", "un"))) {
    abort_argument(
      "correction", "is not needed, since the reference's pairs lack the same neighbours beyond ",
      "the boundary. Leave it out."
    )
  }
}
