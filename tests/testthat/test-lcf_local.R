test_that("each point's LCF follows the formula", {
  set.seed(1)
  cases <- list(
    list(uniform(150, rectangle), "isotropic"),
    list(snapped(150, cuboid), "translate"),
    list(snapped(150, rectangle), "border")
  )
  for (case in cases) {
    X <- case[[1]]
    count <- function(r) rowSums(plain_weights(X, case[[2]]) * (plain_distances(X) <= r))
    plain <- ifelse(count(0.5) == 0, -1, 2 * (count(0.25) / count(0.5))^(1 / spatdim(X)) - 1)
    plain[!plain_centres(X, 0.5, case[[2]])] <- NA
    expect_close(
      marks(lcf_local(X, 0.25, h = 2, correction = case[[2]]))$lcf,
      plain,
      1e-9,
      floor = 1
    )
  }
})

test_that("z-scores have variance 1 under randomness", {
  set.seed(2)
  for (case in list(list(rectangle, 0.1), list(cuboid, 0.2))) {
    z <- marks(lcf_local(uniform(60000, case[[1]]), case[[2]], correction = "periodic"))$zscore
    expect_equal(var(z), 1, tolerance = 0.08)
  }
})

test_that("a domain picks the points, and the result plots", {
  part <- owin(c(0, 500), c(0, 500))
  local <- lcf_local(bei, 20, domain = part)
  expect_identical(marks(local)$lcf, marks(lcf_local(bei, 20))$lcf[inside.owin(bei, w = part)])
  expect_plots(plot(local))
  expect_plots(plot(lcf_local(redwood, 0.1, correction = "border"), which = "zscore", cex = 2))
  expect_argument_error(lcf_local(bei, c(1, 2)), "r")
  expect_argument_error(lcf_local(bei), "r")
})
