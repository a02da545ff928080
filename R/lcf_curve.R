# The LCF of a K-like curve that is already tabulated.

lcf_of_curve <- function(K, r, rmax, correction, method, basis, h) {
  method <- check_choice(method, "method", c("spline", "ratio"))
  distances <- fv_distances(K)
  kept <- distances <= min(check_length(rmax, "rmax", optional = TRUE), Inf)
  kept[1] <- TRUE
  r <- check_distances(r %||% distances[kept])
  curve <- list(r = check_distances(distances[kept]), dim = curve_dimension(K))
  if (method == "ratio") {
    curve$h <- check_factor(h)
  } else {
    if (sum(kept) < 8) {
      abort_argument("X", "has too few distances for a spline. Estimate K on a finer `r`.")
    }
    curve$basis <- check_basis(basis) %||% default_basis(K)
  }
  estimates <- lapply(curve_columns(K, correction), function(column) {
    core_value(core_curve_lcf(c(curve, list(k = as.double(K[[column]][kept]))), r))
  })
  subscript <- attr(K, "fname")[2]
  request <- list(
    name = "LCF",
    description = list(r = r),
    space = list(units = spatstat.geom::unitname(K)),
    subscript = if (isTRUE(!is.na(subscript))) {
      tryCatch(str2lang(subscript), error = function(error) subscript)
    }
  )
  structure(new_fv(request, estimates, theo = 0 * r), class = lcf_class)
}

# The columns to use, named as they will be in the result.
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
  stats::setNames(columns, columns)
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
