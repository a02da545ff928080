test_that("D equals its definition, with ties and duplicates", {
  set.seed(1)
  r <- c(0, 0.1, 0.25, sqrt(2) / 4, 0.5, 0.6, 0.75)
  for (X in list(snapped(150, rectangle), snapped(150, cuboid), uniform(150, rectangle))) {
    for (correction in c("km", "Hanisch", "border", "none")) {
      for (k in c(1, 3)) {
        expect_close(
          estimate(nn_distribution(X, r = r, k = k, correction = correction)),
          plain_nn(X, r, correction, k),
          floor = 1
        )
      }
    }
  }
  X <- uniform(150, holed)
  part <- owin(c(0, 4), c(0, 3))
  for (correction in c("km", "border")) {
    ours <- nn_distribution(X, r = r, correction = correction, domain = part)
    expect_close(
      estimate(ours),
      plain_nn(X, r, correction, from = inside.owin(X, w = part)),
      floor = 1
    )
  }
  expect_close(nn_distribution(X, r = r, k = 4)$theo, pgamma(intensity(X) * pi * r^2, 4), floor = 1)
})

test_that("D, F and J agree with spatstat", {
  set.seed(2)
  r <- seq(0, 0.6, length.out = 513)
  for (X in list(uniform(300, rectangle), uniform(300, holed))) {
    near <- function(ours, theirs, within, columns) {
      for (column in names(columns)) {
        expect_lt(max(abs(ours[[column]] - theirs[[columns[column]]])[r < 0.2]), within)
      }
    }
    columns <- c(km = "km", border = "rs", han = "han")
    near(nn_distribution(X, r = r, correction = "all"), Gest(X, r = r), 0.01, columns)
    near(
      empty_space(X, r = r, correction = "all"),
      Fest(X, r = r, eps = 0.01),
      0.015,
      c(columns[1:2], han = "cs")
    )
    near(j_function(X, r = r, correction = "all"), Jest(X, r = r, eps = 0.01), 0.06, columns[1:2])
  }
})

test_that("F is the area that a lattice's discs cover, at any number of points", {
  for (side in c(10, 300)) {
    X <- as.ppp(expand.grid(x = 1:side - 0.5, y = 1:side - 0.5), square(side))
    r <- c(0.1, 0.3, 0.5)
    expect_close(empty_space(X, r = r, correction = "none")$un, pi * r^2, 0.01, floor = 1)
  }
})

test_that("means under randomness match theo", {
  set.seed(3)
  domains <- list(NULL, owin(c(0, 4), c(0, 3)), box3(c(0, 2), c(0, 3), c(0, 2)))
  for (case in Map(list, list(pixelled, holed, cuboid), domains)) {
    X <- uniform(600, case[[1]])
    for (fun in list(nn_distribution, empty_space, j_function)) {
      for (correction in c("km", "Hanisch", "border")) {
        curves <- csr_curves(
          X,
          fun,
          r = c(0.08, 0.16),
          correction = correction,
          domain = case[[2]],
          nsim = 60
        )
        expect_mean(curves, fun(X, r = c(0.08, 0.16))$theo, bias = 0.003)
      }
    }
  }
})

test_that("k must be a positive whole number, and no survivor gives NA", {
  for (k in list(0, 1.5, NA, 1:2)) {
    expect_argument_error(nn_distribution(cells, k = k), "k")
  }
  expect_identical(
    is.na(nn_distribution(cells, r = c(0.1, 0.6), correction = "border")$border),
    c(FALSE, TRUE)
  )
  expect_identical(unique(nn_distribution(cells, k = 99, correction = "none")$un), 0)
})

test_that("a whole distance to a vertex or a slanted edge compares exactly", {
  outer <- list(x = c(0, 100, 100, 0), y = c(0, 0, 80, 80))
  W <- owin(poly = list(outer, list(x = c(60, 70, 80), y = c(30, 60, 30))))
  # Each is 1 from a vertex of the hole.
  X <- ppp(c(70, 60, 80), c(61, 29, 29), window = W)
  for (k in 1:3) {
    A <- a_function(X[c(k, k)], r = c(1, 1 + 1e-15), correction = "border")
    expect_identical(A$border, c(0.5, NA))
  }
  # Both points are 5 from the long side and from each other, so each sees its neighbour.
  W <- owin(poly = list(x = c(0, 300, -200), y = c(0, 400, 400)))
  for (k in 10:40) {
    X <- ppp(3 * (k + 0:1) - 4, 4 * (k + 0:1) + 3, window = W)
    expect_identical(nn_distribution(X, r = 5, correction = "km")$km, 1)
    expect_identical(nn_distribution(X, r = 5, correction = "border")$border, 1)
  }
})

test_that("the cross distribution is that of the distances from one type to another", {
  set.seed(1)
  r <- c(0, 0.25, 0.4, 0.75)
  for (X in lapply(list(snapped(150, holed), uniform(150, cuboid)), with_random_types)) {
    for (j in c("a", "b")) {
      for (k in 1:2) {
        between <- plain_distances(X)[marks(X) == "a", marks(X) == j]
        nearest <- apply(between, 1, function(distances) sort(distances)[k])
        depths <- plain_boundary(X)[marks(X) == "a"]
        f <- nn_distribution_cross(X, "a", j, r = r, k = k, correction = "all")
        expect_close(f$un, colMeans(outer(nearest, r, "<=")))
        expect_close(f$border, sapply(r, function(r) mean(nearest[depths >= r] <= r)))
        fit <- survival::survfit(survival::Surv(pmin(nearest, depths), nearest <= depths) ~ 1)
        expect_close(f$km, 1 - summary(fit, times = r, extend = TRUE)$surv, 1e-9, floor = 1)
        mean_count <- sum(marks(X) == j) / window_size(X) * ball_size(spatdim(X), r)
        expect_close(f$theo, ppois(k - 1, mean_count, lower.tail = FALSE), 1e-9, floor = 1)
      }
    }
    own <- nn_distribution(X[marks(X) == "a"], r = r, correction = "all")
    same <- nn_distribution_cross(X, "a", "a", r = r, correction = "all")
    expect_identical(as.matrix(same), as.matrix(own))
  }
})

test_that("the cross distribution agrees with Gcross(), and a cohort's with single calls", {
  theirs <- Gcross(amacrine, "on", "off", r = seq(0, 0.6, length.out = 2001), correction = "all")
  ours <- nn_distribution_cross(amacrine, "on", "off", r = theirs$r, correction = "all")
  for (column in c("km", "han", "theo")) {
    expect_close(ours[[column]][1:300], theirs[[column]][1:300], 0.01, floor = 1)
  }
  for (correction in c("km", "Hanisch")) {
    on <- function(fun, X, ...) fun(X, ..., r = 1:4 / 50, correction = correction)
    table <- on(summarise_patterns, list(lansing), nn_distribution_cross)
    firsts <- table[table$r == 0.02, ]
    single <- function(i, j) estimate(on(nn_distribution_cross, lansing, i, j))
    expect_identical(table$value, c(mapply(single, as.character(firsts$i), as.character(firsts$j))))
  }
})
