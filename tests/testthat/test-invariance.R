# The power of length in a summary's values, from how its Poisson curve grows when lengths double.
# One without such a curve must show a whole power itself. Scaled distances have no unit.
length_power <- function(name, X) {
  reference <- function(unit) {
    f <- get(name)(suited(mapped(X, diag(unit, 3), c(0, 0, 0)), name), r = 0.2 * unit)
    f[["theo"]] %||% estimate(f)
  }
  if (startsWith(name, "scaled") || reference(1) == 0) {
    0
  } else {
    round(log2(reference(2) / reference(1)))
  }
}

mapped <- function(X, matrix, offset) {
  if (inherits(X, "ppp")) {
    return(affine(X, matrix[1:2, 1:2], offset[1:2], rescue = FALSE))
  }
  places <- matrix %*% t(as.matrix(coords(X))) + offset
  ranges <- apply(matrix %*% frame_ranges(X) + offset, 1, sort)
  pp3(places[1, ], places[2, ], places[3, ], c(ranges), marks = marks(X))
}

# Relative to each value. Test locations and the polygon tables do not turn with the pattern.
tolerance <- function(name, turned) {
  if (!turned) {
    1e-5
  } else if (grepl("empty_space|j_function", name)) {
    0.08
  } else {
    5e-3
  }
}

fit_range <- function(name, rmax) if ("basis" %in% names(formals(name))) rmax

test_that("summaries do not change with position, orientation, unit or order", {
  turn <- function(angle) {
    rbind(c(cos(angle), -sin(angle), 0), c(sin(angle), cos(angle), 0), c(0, 0, 1))
  }
  for (seed in 1:3) {
    set.seed(seed)
    X <- with_random_types(uniform(200, list(holed, rectangle, cuboid)[[seed]]), c("a", "b"))
    dim <- spatdim(X)
    unit <- 10^runif(1, -6, 6)
    changes <- list(
      list(mapped(X, diag(3), runif(3, -1000, 1000)), 1, FALSE),
      list(mapped(X, diag(unit, 3), c(0, 0, 0)), unit, FALSE),
      list(X[sample(200)], 1, FALSE),
      list(mapped(X, diag(c(-1, 1, 1)), c(0, 0, 0)), 1, TRUE),
      list(
        mapped(X, if (dim == 2) turn(runif(1, 0, 6)) else diag(3)[c(2, 3, 1), ], c(0, 0, 0)),
        1,
        TRUE
      )
    )
    for (name in serving(native_summaries, X)) {
      power <- length_power(name, X)
      values <- function(X, unit, turned) {
        f <- if (startsWith(name, "scaled")) {
          get(name)(X, if (turned) 8, r = c(0.4, 0.7), rmax = fit_range(name, 2))
        } else {
          # J is 0 or noise once nearly every point has a neighbour.
          r <- if (name == "j_function") c(0.15, 0.2) else c(0.35, 0.45)
          get(name)(suited(X, name), r = unit * r, rmax = fit_range(name, 0.7 * unit))
        }
        estimate(f) / unit^power
      }
      for (change in changes) {
        expected <- values(X, 1, change[[3]])
        # An LCF is a difference from 0 on a scale of 1.
        size <- if (grepl("lcf", name)) 1 else abs(expected)
        expect_true(all(size > 0), label = paste(name, seed, "has no zero"))
        error <- abs(do.call(values, change) - expected) / size
        expect_lt(max(error), tolerance(name, change[[3]]), label = paste(name, seed))
      }
    }
  }
})
