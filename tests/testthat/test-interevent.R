test_that("H is the share of pairs, and the projection uses exact overlaps", {
  set.seed(1)
  r <- c(0, 0.25, 1, 2.5, 6)
  for (X in list(snapped(40, rectangle), uniform(40, holed), uniform(40, letterR))) {
    n <- npoints(X)
    plain <- sapply(r, function(r) sum(plain_distances(X) <= r)) / (n * (n - 1))
    expect_close(interevent(X, r = r, projected = FALSE)$un, plain)
  }
  for (X in list(uniform(40, rectangle), uniform(40, holed), uniform(40, letterR))) {
    H <- interevent(X, r = r[-1])
    overlaps <- (interevent(X, r = r[-1], projected = FALSE)$un + 2 * H$theo - H$un) *
      20 *
      area(Window(X))
    expect_close(overlaps, colSums(discpartarea(X, matrix(r[-1], 40, 4, byrow = TRUE))), 1e-6)
  }
})

test_that("H0 is the law of the distance between uniform points", {
  round <- disc(2, npoly = 1024)
  H <- interevent(ppp(0:1, 0:1, window = round))
  t <- pmin(H$r / 4, 1)
  exact <- 1 + 2 / pi * ((4 * t^2 - 1) * acos(t) - t * (1 + 2 * t^2) * sqrt(1 - t^2))
  expect_close(H$theo, exact, 2e-5, floor = 1)
  for (X in list(uniform(2, rectangle), uniform(2, holed), uniform(2, pixelled))) {
    H <- interevent(X)
    expect_equal(max(H$r), diameter(as.polygonal(Window(X))), tolerance = 1e-6)
    expect_equal(c(H$theo[513], H$un[513]), c(1, 1), tolerance = 1e-5)
    expect_close(
      H$theo,
      ecdf(crossdist(uniform(1500, Window(X)), uniform(1500, Window(X))))(H$r),
      0.02,
      floor = 1
    )
  }
})

test_that("the projected estimate is unbiased, with a variance that falls as 1/n^2", {
  set.seed(2)
  cases <- list(
    list(rectangle),
    list(holed),
    list(cuboid),
    list(holed, owin(c(0, 4), c(0, 3))),
    list(cuboid, box3(c(0, 2), c(0, 4), c(0, 1)))
  )
  for (case in cases) {
    variances <- sapply(c(80, 320), function(n) {
      X <- uniform(n, case[[1]])
      curves <- csr_curves(X, interevent, r = c(1, 2.5), domain = case[2][[1]], nsim = 600)
      expect_mean(curves, interevent(X, r = c(1, 2.5), domain = case[2][[1]])$theo)
      apply(curves, 1, var)
    })
    expect_true(all(abs(log(variances[, 1] / variances[, 2] / 16)) < 0.5))
  }
})

test_that("too many pairs are refused with a suggestion", {
  withr::local_options(palmstat.max_pairs = 1e6)
  expect_error(interevent(bei), "`rmax` \\(try", class = "palmstat_error_limit")
  expect_s3_class(interevent(bei, rmax = 50), "fv")
})
