# One point's area and boundary length, from the distance to its cell's border in many directions.
plain_part <- function(places, own, r, directions = 2e4) {
  gaps <- places[-own] - places[own]
  rays <- exp(2i * pi * ppoints(directions, 0.5))
  towards <- Re(outer(rays, Conj(gaps)))
  reach <- do.call(pmin, asplit(t(Mod(gaps)^2 / 2 / t(pmax(towards, 0))), 2))
  rbind(
    area = sapply(r, function(r) mean(pmin(reach, r)^2) / r^2),
    length = sapply(r, function(r) mean(reach > r))
  )
}

# Pieces less holes of the discs' union, by inclusion and exclusion over all sets of discs that
# meet. By Helly's theorem, discs meet if every three of them do.
plain_euler <- function(places, r) {
  meet <- function(set) {
    sides <- sort(Mod(places[set] - places[c(set[-1], set[1])]))
    if (length(set) < 3 || sides[3]^2 >= sides[1]^2 + sides[2]^2) {
      return(max(sides) <= 2 * r)
    }
    prod(sides) / sqrt(sum(sides) * prod(sum(sides) - 2 * sides)) <= r
  }
  count_from <- function(set) {
    later <- setdiff(seq_along(places), seq_len(max(set)))
    joins <- function(new) {
      pairs <- if (length(set) == 1) list(set) else asplit(combn(set, 2), 2)
      all(vapply(pairs, function(pair) meet(c(pair, new)), NA))
    }
    1 - sum(vapply(Filter(joins, later), function(new) count_from(c(set, new)), 0))
  }
  sum(vapply(seq_along(places), count_from, 0))
}

as_places <- function(X) complex(real = X$x, imaginary = X$y)

test_that("area and length are the mean parts of the points, with each correction and a domain", {
  set.seed(1)
  r <- c(0.05, 0.2, 0.35, 0.5)
  part <- owin(c(1, 4), c(-2, 3))
  for (X in list(uniform(40, holed), uniform(30, rectangle), unique(snapped(50, rectangle, 0.5)))) {
    parts <- sapply(
      seq_len(npoints(X)),
      plain_part,
      places = as_places(X),
      r = r,
      simplify = "array"
    )
    for (measure in c("area", "length")) {
      for (domain in list(NULL, part)) {
        f <- morphology(
          X,
          measure = measure,
          r = r,
          correction = c("border", "none"),
          domain = domain
        )
        is_centre <- if (is.null(domain)) TRUE else inside.owin(X, w = domain)
        mean_part <- function(k, depth) {
          mean(parts[measure, k, is_centre & bdist.points(X) >= depth])
        }
        expect_close(f$un, mapply(mean_part, 1:4, 0), 2e-4, floor = 1)
        expect_close(f$border, undefined_as_na(mapply(mean_part, 1:4, 2 * r)), 2e-4, floor = 1)
      }
    }
  }
})

test_that("the Euler number is that of the union, also on lattices and with duplicates", {
  set.seed(1)
  r <- c(0.01, 0.2, 0.26, 0.36, 0.45, 0.6)
  for (X in list(uniform(35, holed), snapped(35, rectangle, 0.5), snapped(25, square(2), 0.5))) {
    plain <- sapply(r, plain_euler, places = unique(as_places(X)))
    expect_equal(
      morphology(X, measure = "euler", r = r, correction = "none")$un * npoints(X),
      plain
    )
  }
})

test_that("a grid has its closed forms, however it is turned", {
  r <- c(0, 0.3, 0.6, 0.8)
  lens <- 0.6^2 * acos(0.5 / 0.6) - 0.5 * sqrt(0.6^2 - 0.25)
  expected <- list(
    area = c(1, 1, 1 - 4 * lens / (pi * 0.6^2), 1 / (pi * 0.8^2)),
    length = c(1, 1, 1 - 4 * acos(0.5 / 0.6) / pi, 0),
    euler = c(1, 1, -1, 0)
  )
  grid <- as.ppp(expand.grid(1:9, 1:7), c(0.5, 9.5, 0.5, 7.5))
  for (measure in names(expected)) {
    on <- function(X, ...) estimate(morphology(X, measure = measure, r = r, ...))
    for (X in list(grid, rotate(grid, 0.3), shift(rotate(grid, 1), c(1e4, 3e4)))) {
      expect_close(on(X), expected[[measure]], 1e-9, floor = 1)
    }
    expect_close(on(grid, correction = "periodic"), expected[[measure]], 1e-12, floor = 1)
    expect_close(on(grid[rep(1:63, 2)]), expected[[measure]] / 2, 1e-12, floor = 1)
  }
  # Discs that touch are joined, and a hole closes when they meet in its middle.
  expect_equal(morphology(grid, measure = "euler", r = c(0.5, sqrt(0.5)))$border, c(-1, 0))
})

test_that("points on a line, on a circle or all but coincident are right", {
  steps <- 0:20 / 10
  line <- ppp(2 + steps * 0.6, steps * 0.8 - 1, window = rectangle)
  on <- function(X, measure, r) morphology(X, measure = measure, r = r, correction = "none")$un
  expect_equal(on(line, "euler", c(0.04, 0.06, 3)), c(21, 1, 1) / 21)
  expect_equal(on(line, "length", 0.1), 1 - 20 / 21 * 2 / 3)
  turns <- exp(2i * pi * 1:5000 / 5000)
  circle <- ppp(4 + Re(turns), Im(turns), window = rectangle)
  expect_close(on(circle, "euler", c(0.5, 1.5)), c(0, 1) / 5000, floor = 1)
  expect_equal(on(circle, "area", 0.5) * 5000 * pi / 4, 2 * pi, tolerance = 1e-5)

  set.seed(1)
  X <- uniform(50, rectangle)
  twins <- superimpose(X, shift(X, c(1e-15, 2e-15)), W = rectangle, check = FALSE)
  for (measure in c("area", "length", "euler")) {
    expect_close(on(twins, measure, 1:5 / 8), on(X, measure, 1:5 / 8) / 2, 1e-9, floor = 1)
  }
})

test_that("random points follow the Poisson curves", {
  set.seed(1)
  X <- uniform(600, holed)
  r <- c(0.05, 0.1, 0.15)
  for (measure in c("area", "length", "euler")) {
    curves <- csr_curves(X, morphology, measure = measure, r = r, nsim = 100)
    expect_mean(curves, morphology(X, measure = measure, r = r)$theo, bias = 0.003)
  }
})

test_that("a box and an unknown measure are refused", {
  expect_argument_error(morphology(uniform(20, cuboid)), "X", "planar")
  expect_argument_error(morphology(cells, measure = "volume"), "measure")
  expect_identical(is.na(morphology(cells, r = c(1, 1e90), correction = "none")$un), c(FALSE, TRUE))
})
