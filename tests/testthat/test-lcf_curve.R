test_that("the LCF of a K function is that of its pattern", {
  set.seed(1)
  for (X in list(redwood, uniform(200, cuboid))) {
    K <- ripley_k(X, correction = c("isotropic", "border"))
    expect_close(lcf(K)$iso, lcf(X)$iso, 1e-6, floor = 1)
    expect_close(
      lcf(K, correction = "border")$border,
      lcf(X, correction = "border")$border,
      1e-6,
      floor = 1
    )
    r <- K$r[c(100, 200)]
    expect_close(
      lcf(K, r = r, method = "ratio", h = 2)$iso,
      lcf(X, r = r, method = "ratio", h = 2)$iso,
      1e-9
    )
  }
})

test_that("spatstat's K functions have an LCF", {
  K <- Kest(redwood, correction = "isotropic")
  expect_message(f <- lcf(K), "basis", class = "palmstat_message")
  expect_identical(f$iso, lcf(K, basis = 10)$iso)
  pooled <- pool(as.anylist(lapply(waterstriders, ripley_k, rmax = 10, ratio = TRUE)))
  f <- lcf(pooled, basis = 6)
  expect_identical(names(f), c("r", "theo", "pooliso"))
  expect_lt(lcf_auc(f, 1, 4), -0.1)
  expect_plots(plot(f))
  expect_plots(plot(lcf(Kinhom(japanesepines), basis = 8)))
  expect_argument_error(lcf(Lest(redwood)), "X", "K function")
  expect_argument_error(lcf(K, method = "likelihood"), "method")
})

test_that("a curve that cannot say what it is gets a message or an error", {
  expect_message(lcf(cumulative_connectivity(redwood), basis = 6), "planar")
  expect_argument_error(lcf(lcf(redwood)), "X")
  expect_argument_error(lcf(localK(redwood, verbose = FALSE), basis = 6), "X")
  expect_argument_error(lcf(ripley_k(redwood, r = 1:3 / 20)), "X", "too few")
  expect_identical(LCFest(ripley_k(redwood), dim = 6), lcf(ripley_k(redwood), basis = 6))
})
