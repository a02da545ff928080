test_that("A equals its definition, with ties and duplicates", {
  set.seed(1)
  r <- c(0, 0.1, 0.25, sqrt(2) / 4, 0.5, 0.75)
  for (X in list(snapped(120, rectangle), snapped(120, cuboid))) {
    for (s in c(-1, -0.3, 0, 0.5, 1)) {
      for (correction in c("border", "periodic", "none")) {
        plain <- sapply(
          r,
          function(r) {
            mean(s^rowSums(plain_distances(X, correction) <= r)[plain_centres(X, r, correction)])
          }
        )
        expect_close(
          estimate(a_function(X, r = r, s = s, correction = correction)),
          plain,
          floor = 1
        )
      }
    }
    for (correction in c("km", "Hanisch")) {
      orders <- sapply(1:30, function(k) plain_nn(X, r, correction, k))
      orders[is.na(orders)] <- 0
      expect_close(
        estimate(a_function(X, r = r, s = 0.7, correction = correction)),
        1 - 0.3 * orders %*% 0.7^(0:29),
        floor = 1
      )
    }
  }
})

test_that("A is tied to D and K", {
  set.seed(2)
  X <- uniform(300, holed)
  r <- 0:10 / 20
  for (domain in list(NULL, owin(c(3, 7), c(0, 3)))) {
    on <- function(fun, ...) estimate(fun(X, r = r, domain = domain, ...))
    for (correction in c("border", "km", "Hanisch", "none")) {
      expect_close(
        on(a_function, s = 0, correction = correction),
        1 - on(nn_distribution, correction = correction),
        floor = 1
      )
      expect_identical(on(a_function, s = 1, correction = correction), rep(1, 11))
    }
    slope <- (1 - on(a_function, s = 1 - 1e-8)) / 1e-8
    expect_close(slope, intensity(X) * on(ripley_k, correction = "border"), 1e-5)
  }
})

test_that("means under randomness match the binomial and the Poisson formula", {
  set.seed(3)
  r <- c(0.15, 0.3)
  for (X in list(uniform(400, rectangle), uniform(400, cuboid))) {
    ball <- ripley_k(X, r = r)$theo
    expect_mean(
      csr_curves(X, a_function, r = r, correction = "periodic"),
      (1 - ball * 0.5 / 24)^399
    )
    for (correction in c("border", "km", "Hanisch")) {
      expect_mean(
        csr_curves(X, a_function, r = r, correction = correction),
        a_function(X, r = r)$theo,
        bias = 0.003
      )
    }
  }
})

test_that("a mixed pattern lies on both sides of the Poisson curve", {
  set.seed(4)
  A <- a_function(rmixed(2400, 1080, 480, 0.025, 0.05, rectangle), r = c(0.02, 0.05), s = 0.3)
  expect_identical(sign(A$border - A$theo), c(-1, 1))
})

test_that("s must lie in [-1, 1]", {
  for (s in list(1.1, -2, NA, c(0, 0.5))) {
    expect_argument_error(a_function(cells, s = s), "s")
  }
  expect_argument_error(a_surface(cells, s = c(0.5, 0.1)), "s")
  expect_identical(a_function(cells, r = 0.6)$border, NA_real_)
})

test_that("studpermu.test() can use the A-function", {
  set.seed(5)
  groups <- lapply(1:2, function(group) lapply(1:5, function(k) uniform(60, rectangle)))
  groups[[2]] <- spatstat.random::rThomas(0.6, 0.1, 5, rectangle, nsim = 5)
  capture.output(
    test <- studpermu.test(
      groups,
      summaryfunction = a_function,
      s = 0.3,
      rinterval = c(0.05, 0.4),
      nperm = 19,
      minpoints = 5
    )
  )
  expect_lte(test$p.value, 0.2)
})
