#' Ripley's K and L functions
#'
#' \eqn{K(r)} is the expected number of other points within distance \eqn{r} of a typical point,
#' divided by the intensity. \eqn{L(r)} is the radius of the disc or ball whose size is \eqn{K(r)}.
#'
#' For \eqn{n} points in a window \eqn{W}, with edge weights \eqn{e_{ij}},
#' \deqn{\hat K(r) = \frac{|W|}{n(n-1)} \sum_{i \ne j} e_{ij} 1(d_{ij} \le r).}
#' Under complete spatial randomness \eqn{K(r) = \pi r^2} in the plane, and \eqn{L(r) = r}. A curve
#' above `theo` means clustering, and one below it regularity. K is cumulative, so an excess of
#' close pairs lifts it at all larger distances too; [lcf()] and [pair_correlation()] show where
#' the excess lies.
#'
#' `ripley_k_cross()` counts points of type `j` around those of type `i`, and divides by
#' \eqn{n_i n_j}. `ripley_l_cross()` is its L. `ripley_k_dot()` counts points of any type, and
#' divides by \eqn{n_i n}.
#'
#' The corrections are isotropic (best), translation, Hanisch, periodic, border and none. The
#' estimates equal those of [spatstat.explore::Kest()] on continuous data. spatstat's `K3est()`
#' divides by \eqn{n^2}, so it gives \eqn{(n-1)/n} times ours.
#'
#' @section Uneven intensity:
#' With `lambda`, each pair is divided by the intensities at its two points, and the sum by
#' \eqn{|W|}, as in `Kinhom(renormalise = FALSE)`.
#'
#' An intensity is in points per unit area or volume. One that adds up to more than twice or less
#' than half the points that it describes gets a warning, unless chance could explain that.
#'
#' To estimate the intensity from the pattern itself, use `lambda = "kernel"`. It is a Gaussian
#' kernel estimate with edge correction that leaves each point out, as `density(X, sigma, at =
#' "points")` does, and it is made anew for every simulation of a test. Choose `sigma` larger than
#' the clusters that you look for, or they become part of the trend, and below the size of the
#' trend's own hills, or what it leaves of them looks like clustering. With a very small one,
#' isolated points get huge weights; one with no neighbour within 8 `sigma` is taken to have one
#' there. Do not give the image `density(X)`: it counts each point in its own intensity, which
#' lowers K by a fifth or more.
#'
#' A fitted model is used as it is, though [mc_test()] fits it anew to each simulation. A point
#' takes the value of its pixel in an image; pixels that are undefined because their centres fall
#' outside the window take the nearest defined value.
#'
#' With types, `"kernel"` estimates each type's own intensity, and any other one intensity serves
#' centres and neighbours alike. To give them their own, use a multitype model, a list of two
#' intensities, or a list of images named by type. For the dot functions the neighbours' intensity
#' is that of all types.
#'
#' @inheritParams palmstat-arguments
#' @param i,j The type of the centres and of the neighbours: by default the first and the second.
#'   Types are factor, character or logical marks.
#' @param type The column that holds the types, if the marks are a table with several candidates.
#' @param lambda For an inhomogeneous summary, the intensity: `"kernel"`, values at the points, an
#'   image, a function of the coordinates or a fitted model.
#' @param sigma For `lambda = "kernel"`, the kernel's standard deviation, in the units of the
#'   coordinates. By default, an eighth of the frame's shortest side.
#' @param ratio Whether to keep the numerator and denominator, so that
#'   [spatstat.explore::pool()] weights replicates by their numbers of pairs.
#' @return An [spatstat.explore::fv] with columns `r`, `theo` and one per correction.
#' @references Ripley, B. D. (1976). The second-order analysis of stationary point processes.
#'   *Journal of Applied Probability* 13, 255-266.
#' @examples
#' plot(ripley_l(redwood), . - r ~ r)
#' plot(ripley_k_cross(amacrine, "on", "off"))
#' plot(ripley_l_cross(lansing, "maple", "hickory"), . - r ~ r)
#' plot(ripley_k(bei, lambda = "kernel", sigma = 100))
#'
#' # The mean of three replicates, with two standard errors to either side
#' pooled <- pool(as.anylist(lapply(waterstriders, ripley_k, rmax = 10, ratio = TRUE)))
#' plot(pooled, cbind(pooliso, pooltheo) ~ r, shade = c("loiso", "hiiso"), main = "Pooled K")
#' @export
ripley_k <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE
) {
  evaluate_fv(ripley_k_request(environment()))
}

ripley_k_request <- function(given) {
  request <- new_request(given, pair_corrections)
  request <- second_order(request, given)
  as_k(with_ratio(request, given$ratio))
}

#' @rdname ripley_k
#' @export
ripley_l <- function(
  X,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE
) {
  evaluate_fv(ripley_l_request(environment()))
}

ripley_l_request <- function(given) {
  request <- new_request(given, pair_corrections)
  request <- second_order(request, given)
  as_l(with_ratio(request, given$ratio))
}

#' @rdname ripley_k
#' @export
ripley_k_cross <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE,
  type = NULL
) {
  evaluate_fv(ripley_k_cross_request(environment()))
}

ripley_k_cross_request <- function(given) {
  request <- typed_request(given, cross = TRUE)
  request <- second_order(request, given)
  as_k(with_ratio(request, given$ratio))
}

#' @rdname ripley_k
#' @export
ripley_l_cross <- function(
  X,
  i = NULL,
  j = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE,
  type = NULL
) {
  evaluate_fv(ripley_l_cross_request(environment()))
}

ripley_l_cross_request <- function(given) {
  request <- typed_request(given, cross = TRUE)
  request <- second_order(request, given)
  as_l(with_ratio(request, given$ratio))
}

#' @rdname ripley_k
#' @export
ripley_k_dot <- function(
  X,
  i = NULL,
  ...,
  r = NULL,
  rmax = NULL,
  correction = "best",
  domain = NULL,
  lambda = NULL,
  sigma = NULL,
  ratio = FALSE,
  type = NULL
) {
  evaluate_fv(ripley_k_dot_request(environment()))
}

ripley_k_dot_request <- function(given) {
  request <- typed_request(given, cross = FALSE)
  request <- second_order(request, given)
  as_k(with_ratio(request, given$ratio))
}

# The distances and the intensity of a summary of pairs.
second_order <- function(request, given, is_fitted = FALSE) {
  lambda <- intensity_from_roles(given$lambda, request$given$dots, request$types$aliases)
  default_rmax <- second_order_rmax(request, role_count(request, "neighbours"))
  request <- with_distances(request, given, default_rmax, is_fitted = is_fitted)
  request$constraints$has_band <- TRUE
  with_intensity(request, lambda, given$sigma)
}

# The same default as spatstat's: the radius that holds 1,000 of `count` neighbours.
second_order_rmax <- function(request, count) holding_radius(request, 1000, count)

as_k <- function(request) {
  request <- with_statistic(request, "ripley_k")
  # `lcf()` of the result chooses its basis from the first, and keeps the second for `lcf_auc()`.
  request <- with_attributes(
    request,
    npoints = typical_count(request),
    safe_rmin = request_safe_rmin(request)
  )
  with_labels(request, name = "K")
}

as_l <- function(request) with_labels(with_statistic(request, "ripley_l"), name = "L")

with_ratio <- function(request, ratio) with_labels(request, ratio = check_flag(ratio, "ratio"))
