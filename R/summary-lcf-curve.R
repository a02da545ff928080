# The LCF of a K-like curve that is already tabulated.

lcf_of_curve <- function(K, r, rmax, correction, method, basis, h) {
  method <- check_choice(method, "method", c("spline", "ratio"))
  warn_if_method_is_other(method, basis, h)
  rmax <- check_length(rmax, "rmax", optional = TRUE) %||% Inf
  kept <- fv_distances(K) <= rmax
  kept[1] <- TRUE
  distances <- check_distances(fv_distances(K)[kept])
  r <- check_distances(r %||% distances)
  dim <- curve_dimension(K)
  if (method == "ratio") {
    h <- check_factor(h)
    lcf_of <- function(k) core_ratio_lcf(distances, k, dim, h, r)
  } else {
    # The smallest basis has four coefficients, and a fit needs distances to spare.
    if (length(distances) < 8) {
      abort_argument("X", "has too few distances for a spline. Estimate K on a finer `r`.")
    }
    basis <- check_basis(basis) %||% default_basis(K)
    lcf_of <- function(k) core_spline_lcf(distances, k, dim, basis, r)
  }
  curves <- list()
  for (column in curve_columns(K, correction)) {
    curves[[column]] <- core_value(lcf_of(as.double(K[[column]][kept])))
  }
  labels <- new_labels("LCF", spatstat.geom::unitname(K), curve_subscript(K))
  inherited <- Filter(isTRUE, result_traits(K)[c("has_intensity", "is_scaled")])
  structure(
    new_fv(r, curves, theo = numeric(length(r)), labels),
    class = lcf_class,
    traits = kept_traits(c(curve_traits$LCF, inherited), labels$name),
    safe_rmin = attr(K, "safe_rmin"),
    dimension = as.double(dim)
  )
}

# An `fv` keeps its subscript as text, which is usually that of an expression.
curve_subscript <- function(K) {
  subscript <- attr(K, "fname")[2]
  if (is.null(subscript) || is.na(subscript)) {
    return(NULL)
  }
  tryCatch(str2lang(subscript), error = function(error) subscript)
}

# The columns to use, best first.
curve_columns <- function(K, correction) {
  preferred <- spatstat.explore::fvnames(K, ".y")
  columns <- if (identical(correction, "best")) {
    preferred
  } else {
    offered <- intersect(pair_corrections, names(K))
    resolve_corrections(correction, offered, list(is_cuboid = TRUE))
  }
  if (length(columns) == 0 || any(columns %in% c(NA, "theo"))) {
    abort_argument(
      "X", "has no such estimate. Prefer one of its columns with `fvnames(X, \".y\") <- `."
    )
  }
  columns
}

# K grows as r^2 or r^3 under randomness.
curve_dimension <- function(K) {
  r <- fv_distances(K)
  theo <- as.data.frame(K)[[c(grep("theo$", names(K), value = TRUE), "theo")[1]]]
  known <- which(r > 0 & theo > 0)
  if (is.null(theo)) {
    inform("dimension", "`X` has no `theo` column to tell its dimension, so it is taken as planar.")
    return(2)
  }
  power <- if (length(known) > 1) diff(log(theo[range(known)])) / diff(log(r[range(known)])) else 0
  if (!round(power, 1) %in% 2:3) {
    abort_argument(
      "X", "must hold a K function, but its `theo` does not grow as r^2 or r^3. ",
      "Give the result of `ripley_k()` or `Kinhom()`, for example."
    )
  }
  round(power)
}

default_basis <- function(K) {
  count <- attr(K, "npoints")
  if (is.null(count)) {
    inform(
      "basis", "Using `basis = 10`. The usual choice is the square root of the number of points."
    )
  }
  round(sqrt(count %||% 100))
}

check_basis <- function(basis, name = "basis") {
  check_number(basis, name, min = 4, whole = TRUE, optional = TRUE)
}

check_factor <- function(h) check_number(h, "h", above = 1, max = 1e6)

lcf_class <- c("palmstat_lcf", "fv", "data.frame")

warn_if_method_is_other <- function(method, basis, h) {
  reason <- function(owner) paste0("it goes with `method = ", quoted(owner), "`")
  if (!is.null(basis) && method != "spline") {
    warn_passed_over("basis", reason("spline"))
  }
  if (!identical(h, sqrt(2)) && method != "ratio") {
    warn_passed_over("h", reason("ratio"))
  }
}
