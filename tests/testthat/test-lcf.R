methods <- c("spline", "likelihood", "ratio")

test_that("the spline estimate matches lcfstat", {
  # LCFest() and LCFcross() of lcfstat (July 2024, scam 1.2-14), at eighths of the default rmax.
  reference <- list(
    cells = c(-1.0000, -1.0000, -1.0000, -0.8097, -0.5955, -0.1736, 0.3207, 0.1582),
    redwood = c(-0.1024, 0.1750, 0.2924, 0.2214, 0.3603, 0.4597, 0.2544, 0.2431),
    japanesepines = c(0.0456, -0.0054, 0.0196, 0.0640, -0.0306, -0.0914, -0.0580, 0.2235),
    longleaf = c(0.1954, 0.2111, 0.1752, 0.0697, 0.0508, 0.0283, -0.0019, 0.0853),
    bei = c(0.1945, 0.1484, 0.1563, 0.1485, 0.1266, 0.1458, 0.1436, 0.1556),
    urkiola = c(0.0117, 0.0195, 0.0180, 0.0238, 0.0240, 0.0076, 0.0175, -0.0003),
    amacrine = c(-0.0976, 0.0450, -0.0889, 0.0458, -0.0228, -0.0207, 0.0308, 0.1809),
    lansing = c(-0.0144, -0.0401, -0.0631, -0.0516, -0.0721, -0.0786, -0.0959, -0.0835)
  )
  for (name in names(reference)) {
    f <- switch(
      name,
      amacrine = lcf_cross(amacrine, "on", "off"),
      lansing = lcf_cross(lansing, "hickory", "maple"),
      lcf(get(name))
    )
    errors <- abs(f$iso[1 + 64 * 1:8] - reference[[name]])
    expect_lt(mean(errors), 0.005)
    expect_lt(max(errors), 0.03)
  }
})

test_that("the LCF lies in [-1, 1]", {
  set.seed(1)
  for (X in list(cells, redwood, snapped(60, holed), snapped(200, cuboid), uniform(8, rectangle))) {
    for (method in methods) {
      f <- lcf(X, method = method, correction = "all")
      expect_true(all(abs(as.matrix(f)[, -1]) <= 1, na.rm = TRUE))
      expect_false(anyNA(f$un))
    }
  }
})

test_that("the LCF is 0 under randomness", {
  set.seed(2)
  for (region in list(rectangle, holed, cuboid)) {
    X <- uniform(8000, region)
    for (method in methods) {
      f <- lcf(X, method = method)
      expect_lt(abs(lcf_auc(f, max(f$r) / 5)), 0.01)
    }
  }
})

test_that("the LCF is 1 when all points coincide, and -1 below a lattice's spacing", {
  heap <- ppp(rep(2, 30), rep(0.5, 30), window = rectangle, check = FALSE)
  lattice <- as.ppp(expand.grid(x = 1:13 / 2 + 0.5, y = -4:4 / 2), rectangle)
  for (method in methods) {
    expect_identical(unique(lcf(heap, method = method)$iso), 1)
    f <- lcf(lattice, method = method)
    expect_identical(unique(f$iso[f$r < 0.5]), -1)
  }
  f <- lcf(lattice, method = "likelihood")
  expect_identical(unique(f$iso[f$r > 0.51 & f$r < 0.7]), 1)
})

test_that("three discs give 1 between and beyond them, as in the paper's Figure 3", {
  set.seed(3)
  centres <- list(c(440, 465), c(560, 465), c(500, 465 + 60 * sqrt(3)))
  discs <- lapply(centres, function(centre) spatstat.random::runifdisc(667, 25, centre = centre))
  X <- do.call(superimpose, c(discs, list(W = square(1000))))
  for (method in c("spline", "likelihood")) {
    f <- lcf(X, rmax = 250, method = method)
    expect_gt(min(f$iso[(f$r >= 50 & f$r <= 70) | f$r >= 170]), 0.95)
    expect_lt(f$iso[which.min(abs(f$r - 115))], -0.1)
  }
})

test_that("the ratio estimate follows its formula", {
  set.seed(4)
  r <- c(0, 0.05, 0.25, 0.4)
  for (X in list(snapped(150, rectangle), uniform(150, cuboid))) {
    outer <- plain_k(X, 2 * r, "border")
    plain <- 2 * (plain_k(X, r, "border") / outer)^(1 / spatdim(X)) - 1
    ours <- lcf(X, r = r, method = "ratio", h = 2, correction = "border")$border
    expect_close(ours, ifelse(outer == 0, -1, pmin(plain, 1)), floor = 1)
  }
})

test_that("the likelihood estimate is the more accurate", {
  set.seed(5)
  error <- function(curves) sqrt(mean(curves^2))
  X <- uniform(300, rectangle)
  by <- function(method) csr_curves(X, lcf, r = 2:20 / 20, method = method, nsim = 99)
  expect_lt(error(by("likelihood")), 0.5 * error(by("spline")))

  r <- 2:20 / 20
  bump <- exp(-r^2 / (4 * 0.15^2))
  exact <- 2 * 2^(-pi * r^2 * (1 + bump / (4 * pi * 0.15^2)) / (pi * r^2 + 1 - bump)) - 1
  patterns <- spatstat.random::rThomas(1, 0.15, 15, rectangle, nsim = 40)
  by <- function(method) sapply(patterns, function(X) lcf(X, r = r, method = method)$iso - exact)
  expect_lt(error(by("likelihood")), 1.05 * error(by("spline")))
})

test_that("the fit's range, not r, decides the values", {
  full <- lcf(redwood)
  expect_identical(lcf(redwood, r = full$r[c(100, 300)])$iso, full$iso[c(100, 300)])
  expect_identical(is.na(lcf(redwood, r = c(0.1, 0.3), rmax = 0.2)$iso), c(FALSE, TRUE))
  expect_identical(attr(lcf(redwood, r = 0.4), "conserve"), list(fit_range = 0.4))
  narrow <- lcf(redwood, r = full$r[1:99], rmax = 0.1)
  expect_identical(
    do.call(lcf, c(list(redwood, r = narrow$r), attr(narrow, "conserve")))$iso,
    narrow$iso
  )
})

test_that("the LCF plots on [-1, 1] with the pattern's units", {
  f <- lcf(longleaf)
  expect_identical(unitname(f), unitname(longleaf))
  withr::local_pdf(NULL)
  plot(f)
  expect_equal(par("usr")[3:4], c(-1.08, 1.08))
  plot(f, 10 + . ~ r)
  expect_gt(par("usr")[3], 8)
})

test_that("a plot's formula sees the caller's variables", {
  withr::local_pdf(NULL)
  set.seed(1)
  top <- function(f, stretch) {
    plot(f, fmla = stretch * (2 + .) ~ r)
    par("usr")[4]
  }
  for (f in list(
    lcf(redwood),
    mc_envelope(redwood, nsim = 19),
    interevent_test(cells, nsim = 19)
  )) {
    expect_equal(top(f, 100), 100 * top(f, 1))
  }
})

test_that("a curve made from an LCF gets its own limits", {
  withr::local_pdf(NULL)
  stretched <- lcf(redwood)
  stretched$iso <- 10 * stretched$iso
  for (f in list(deriv(lcf(redwood)), deriv(lcf(longleaf, method = "likelihood")), stretched)) {
    plot(f)
    limits <- par("usr")
    plot.fv(f)
    expect_identical(limits, par("usr"))
  }
})

test_that("bad options of the LCF are named", {
  expect_argument_error(lcf(cells, method = "kernel"), "method")
  expect_argument_error(lcf(cells, basis = 3), "basis")
  expect_argument_error(lcf(cells, h = 1), "h")
})

test_with_any_intensity("the likelihood estimate copes with pixel coordinates and tight clusters", {
  set.seed(6)
  pixels <- ppp(
    sample(0:200, 3000, TRUE),
    sample(0:200, 3000, TRUE),
    window = square(200),
    check = FALSE
  )
  expect_lt(max(abs(lcf(pixels, r = 10:50, method = "likelihood")$iso)), 0.03)
  r <- 2:20 / 80
  exact <- 2 * 2^(-pi * r^2 / (pi * r^2 + 1 / 25)) - 1
  patterns <- spatstat.random::rThomas(25, 0.003, 4, nsim = 30)
  error <- function(method) {
    mean(sapply(patterns, function(X) lcf(X, r = r, method = method)$iso - exact)^2)
  }
  expect_lt(error("likelihood"), error("spline"))
  expect_close(
    lcf(redwood, lambda = 1, method = "likelihood")$iso,
    lcf(redwood, method = "likelihood")$iso,
    1e-6,
    floor = 1
  )
})

test_that("rounding does not move a distance out of the range, and a wrong unit is noticed", {
  for (method in methods) {
    expect_false(anyNA(lcf(redwood, rmax = 0.15, r = 1:3 * 0.05, method = method)$iso))
  }
  expect_false(is.na(lcf_auc(lcf(redwood, r = 0.1 * 3:5), 0.3, 0.5)))
  expect_false(is.na(lcf_auc(lcf(redwood, rmax = 0.3), 0.1, 0.1 * 3)))
  expect_warning(lcf(cells, r = c(0.1, 100)), class = "palmstat_warning_range")
})

test_that("the likelihood method is what its help page defines", {
  set.seed(21)
  for (X in list(rThomas(2, 0.1, 6, rectangle), uniform(150, holed), rSSI(0.2, 100, rectangle))) {
    n <- npoints(X)
    k <- ripley_k(X, rmax = 0.8)
    totals <- cummax(k$iso * n * (n - 1) / (2 * area(X)))
    rings <- (which(totals > 0)[1] - 1):511
    y <- diff(totals)[rings + 1]
    e <- 2 * rings + 1
    third <- rings %/% 3 + 1
    v <- (1 + pmin(pmax(2 * totals[third] / n - intensity(X) * pi * k$r[third]^2, 0), 4))^2
    q <- ceiling(length(rings) / 13) + 3
    knots <- (-3:q) * sqrt(length(rings)) / (q - 3)
    basis <- function(x) splines::splineDesign(knots, sqrt(x - rings[1]), outer.ok = TRUE)
    B <- basis(rings + 0.5)
    P <- crossprod(diff(diag(q)))
    is_near <- abs(outer(rings, rings, "-")) <= 13
    eta <- c(log((is_near %*% y + 0.5) / (is_near %*% e)))
    for (round in 1:30) {
      mu <- e * exp(eta)
      z <- eta + (y - mu) / mu
      phi <- max(0.5, sum((y - mu)^2) / sum(mu))
      fit <- function(level) {
        system <- crossprod(B, mu / v * B) + phi * exp(level) * P
        beta <- solve(system, crossprod(B, mu / v * z))
        S <- sum(mu / v * (z - B %*% beta)^2) + phi * exp(level) * sum(diff(beta)^2)
        list(beta = beta, score = S / phi + c(determinant(system)$modulus) - (q - 1) * level)
      }
      levels <- seq(18, -8, by = -2)
      level <- levels[which.min(sapply(levels, function(level) fit(level)$score))]
      for (step in c(1, 0.5, 0.25)) {
        is_better <- function(trial) {
          trial >= -8 && trial <= 18 && fit(trial)$score < fit(level)$score
        }
        level <- c(Find(is_better, level + c(step, -step)), level)[1]
      }
      beta <- fit(level)$beta
      delta <- pmin(pmax(c(B %*% beta) - eta, -3), 1.5)
      eta <- pmax(eta + delta, log(sum(y) / sum(e)) - 30)
      if (sum(mu * delta^2) < 0.02) {
        break
      }
    }
    x <- rings + 1
    N <- totals[rings[1] + 1] + cumsum(e * exp(B %*% beta))
    plain <- 2 * 2^(-x^2 * c(exp(basis(x) %*% beta)) / N) - 1
    expect_close(lcf(X, rmax = 0.8, method = "likelihood")$iso[x + 1], plain, 1e-5)
  }
})
