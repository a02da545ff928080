test_that("K equals Kest in a rectangle", {
  set.seed(1)
  for (n in c(20, 300, 1500)) {
    X <- uniform(n, rectangle)
    for (correction in c("isotropic", "translate", "border", "none")) {
      theirs <- Kest(X, correction = correction)
      ours <- ripley_k(X, correction = correction)
      expect_identical(names(ours), names(theirs))
      expect_close(ours$r, theirs$r)
      expect_close(ours$theo, theirs$theo)
      expect_close(estimate(ours), undefined_as_na(estimate(theirs)), 1e-9)
    }
  }
  far <- seq(0, 5, length.out = 101)
  X <- uniform(60, rectangle)
  expect_close(ripley_k(X, r = far)$iso, Kest(X, r = far, correction = "isotropic")$iso, 1e-9)
  expect_close(ripley_l(X)$iso, Lest(X, correction = "isotropic")$iso, 1e-9)
})

test_that("K equals Kest in polygons, and a mask is its outline", {
  set.seed(2)
  for (X in list(uniform(200, holed), uniform(150, Window(chorley)), uniform(150, letterR))) {
    expect_close(ripley_k(X)$iso, Kest(X, correction = "isotropic")$iso, 1e-6)
    expect_close(
      ripley_k(X, correction = "border")$border,
      undefined_as_na(Kest(X, correction = "border")$border)
    )
  }
  X <- uniform(150, pixelled)
  outlined <- ppp(X$x, X$y, window = as.polygonal(pixelled))
  for (correction in c("isotropic", "translate", "border", "Hanisch")) {
    on <- function(X) estimate(ripley_k(X, rmax = 0.6, correction = correction))
    expect_close(on(X), on(outlined), 1e-3)
  }
})

test_that("the translation weight in a polygon is within 0.5% of the exact one", {
  set.seed(3)
  for (W in list(holed, letterR, Window(chorley))) {
    for (trial in 1:12) {
      X <- uniform(2, W)
      share <- overlap.owin(W, shift(W, c(diff(X$x), diff(X$y)))) / area(W)
      K <- ripley_k(X, r = pairdist(X)[1, 2] * 1.000001, correction = "translate")$trans
      if (share >= 0.1 && !is.na(K)) expect_close(area(W) / K, share, 0.005)
    }
  }
})

test_that("K in a box equals K3est but for its divisor", {
  set.seed(4)
  X <- uniform(300, cuboid)
  theirs <- K3est(X, rmax = 1.5, nrval = 31)
  ours <- ripley_k(X, rmax = 1.5, nrval = 31, correction = c("isotropic", "translate"))
  expect_close(ours$iso * 299 / 300, theirs$iso, 1e-9)
  expect_close(ours$trans * 299 / 300, theirs$trans, 1e-9)
  expect_close(ripley_l(X)$iso^3 * 4 * pi / 3, ripley_k(X)$iso)
})

test_that("K equals a direct count with ties and duplicates, on any grid", {
  set.seed(5)
  grids <- list(0:18 / 20, 0:3 / 4, sqrt(c(1, 2, 4, 5, 8, 13)) / 4, 0.75, 0, c(0.25, 0.5, 0.75))
  for (X in list(snapped(150, rectangle), snapped(150, cuboid), snapped(150, rectangle, 0.1))) {
    for (correction in c("none", "periodic", "border", "translate", "Hanisch")) {
      for (r in grids) {
        expect_close(
          estimate(ripley_k(X, r = r, correction = correction)),
          plain_k(X, r, correction)
        )
      }
    }
  }
  pixels <- ppp(sample(0:60, 300, TRUE), sample(0:40, 300, TRUE), c(0, 60), c(0, 40), check = FALSE)
  expect_close(ripley_k(pixels, r = 0:15, correction = "none")$un, plain_k(pixels, 0:15, "none"))
})

test_that("a domain picks the centres, and leaves K unbiased to order 1/n", {
  set.seed(6)
  X <- snapped(200, rectangle)
  part <- owin(c(0, 3), c(-1, 1))
  for (correction in c("none", "border", "periodic")) {
    expect_close(
      estimate(ripley_k(X, r = 0:4 / 4, correction = correction, domain = part)),
      plain_k(X, 0:4 / 4, correction, from = inside.owin(X, w = part))
    )
  }
  cases <- list(
    list(rectangle, owin(c(1, 2.5), c(-2, 0))),
    list(rectangle, disc(1.5, c(1.5, 1.5))),
    list(holed, owin(c(3, 7), c(-1, 2))),
    list(cuboid, box3(c(0, 1.5), c(0, 3), c(0, 1)))
  )
  for (case in cases) {
    X <- uniform(1500, case[[1]])
    theo <- ripley_k(X, r = c(0.4, 0.7))$theo
    for (correction in c("isotropic", "translate", "Hanisch")) {
      curves <- csr_curves(
        X,
        ripley_k,
        r = c(0.4, 0.7),
        correction = correction,
        domain = case[[2]]
      )
      expect_mean(curves, theo, bias = theo / 180)
    }
  }
})

test_that("K does not change far from the origin", {
  set.seed(7)
  X <- uniform(200, holed)
  expect_close(ripley_k(shift(X, c(5e5, 5e6)))$iso, ripley_k(X)$iso, 1e-7)
  part <- owin(c(2, 7), c(1, 6))
  on <- function(by) {
    ripley_k(shift(X, by), domain = shift(part, by), correction = "translate")$trans
  }
  expect_close(on(c(5e5, 5e6)), on(c(0, 0)), 1e-5)
})

test_that("cross and dot K equal spatstat's, and direct counts at the border", {
  set.seed(8)
  X <- with_random_types(uniform(300, rectangle))
  for (correction in c("isotropic", "translate")) {
    expect_close(
      estimate(ripley_k_cross(X, "b", "a", correction = correction)),
      estimate(Kcross(X, "b", "a", correction = correction)),
      1e-9
    )
    expect_close(
      estimate(ripley_k_cross(X, "b", "b", correction = correction)),
      estimate(Kcross(X, "b", "b", correction = correction)),
      1e-9
    )
    expect_close(
      estimate(ripley_k_dot(X, "c", correction = correction)),
      estimate(Kdot(X, "c", correction = correction)),
      1e-9
    )
  }
  P <- with_random_types(uniform(200, holed))
  expect_close(ripley_k_cross(P)$iso, Kcross(P, correction = "isotropic")$iso, 1e-6)
  for (X in lapply(list(snapped(150, rectangle), snapped(150, cuboid)), with_random_types)) {
    is <- function(type) marks(X) == type
    for (correction in c("border", "periodic", "Hanisch", "translate")) {
      expect_close(
        estimate(ripley_k_cross(X, "a", "c", r = 0:3 / 4, correction = correction)),
        plain_k(X, 0:3 / 4, correction, is("a"), is("c"), others = sum(is("c")))
      )
      expect_close(
        estimate(ripley_k_dot(X, "b", r = 0:3 / 4, correction = correction)),
        plain_k(X, 0:3 / 4, correction, is("b"), others = npoints(X))
      )
    }
  }
})

test_that("pooling weights replicates by their pairs", {
  set.seed(9)
  patterns <- list(uniform(30, rectangle), uniform(200, rectangle), uniform(1, rectangle))
  curves <- lapply(patterns, ripley_k, ratio = TRUE)
  expect_identical(curves[[1]]$iso, ripley_k(patterns[[1]])$iso)
  expected <- (30 * 29 * curves[[1]]$iso + 200 * 199 * curves[[2]]$iso) / (30 * 29 + 200 * 199)
  expect_close(do.call(pool, curves)$pooliso, expected, 1e-9)
})

test_that("spatstat's tools take the summaries unchanged", {
  set.seed(10)
  for (fun in list(ripley_k, ripley_l, lcf)) {
    expect_no_warning(E <- envelope(redwood, fun, nsim = 19, verbose = FALSE, zerocor = "best"))
    expect_identical(E$obs, fun(redwood)$iso)
    expect_lte(
      dclf.test(redwood, fun, nsim = 39, verbose = FALSE, rinterval = c(0.08, 0.2))$p.value,
      0.05
    )
    expect_lte(
      mad.test(cells, fun, nsim = 39, verbose = FALSE, rinterval = c(0.08, 0.2))$p.value,
      0.05
    )
    expect_no_warning(blocks <- varblock(swedishpines, fun, nx = 2, ny = 2))
    expect_true(all(blocks$variso[blocks$r > 12] > 0))
    expect_equal(as.function(fun(redwood))(0.125), fun(redwood)$iso[257])
    expect_no_warning(E <- envelope(uniform(80, cuboid), fun, nsim = 3, verbose = FALSE))
    expect_identical(nrow(E), 513L)
  }
})
