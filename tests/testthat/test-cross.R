# The L and the pair correlation function of two types.

uneven <- function(count, region) {
  uniform(count, region) %mark% factor(sample(c("a", "b", "c"), count, TRUE, c(6, 3, 1)))
}

test_that("the cross L is spatstat's", {
  set.seed(1)
  for (X in list(uneven(300, rectangle), uneven(300, holed))) {
    for (j in c("a", "b")) {
      expected <- Lcross(X, "b", j, r = 0:40 / 50, correction = "isotropic")
      expect_close(ripley_l_cross(X, "b", j, r = expected$r)$iso, expected$iso, 1e-9)
    }
  }
  expect_identical(ripley_l_cross(amacrine)$theo, ripley_l_cross(amacrine)$r)
})

test_that("the cross g is its kernel sum, with Stoyan's rule for the neighbours' type", {
  set.seed(2)
  r <- c(0.05, 0.3, 0.31, 0.8)
  for (region in list(rectangle, holed, cuboid)) {
    X <- uneven(300, region)
    size <- volume(region)
    for (pair in list(c("a", "c"), c("c", "a"), c("b", "b"))) {
      is_pair <- outer(marks(X) == pair[1], marks(X) == pair[2]) & diag(300) == 0
      distances <- pairdist(X)[is_pair]
      intensity <- sum(marks(X) == pair[2]) / size
      h <- if (is.ppp(X)) 0.15 / sqrt(intensity) else 0.26 / intensity^(1 / 3)
      sums <- sapply(r, function(r) sum(0.75 / h * pmax(1 - ((distances - r) / h)^2, 0)))
      plain <- sums * size / length(distances) / if (is.ppp(X)) 2 * pi * r else 4 * pi * r^2
      g <- pair_correlation_cross(X, pair[1], pair[2], r = r, correction = "none")
      expect_close(g$un, plain, 1e-9, floor = 1e-3)
    }
  }
})

test_that("the cross g is spatstat's, which bins its pairs", {
  for (pair in list(c("maple", "misc"), c("misc", "maple"))) {
    X <- withr::with_seed(1, rjitter(rescale(lansing, 1 / 7), 0.01))
    settings <- list(correction = c("isotropic", "translate"), divisor = "r", zerocor = "none")
    expected <- do.call(pcfcross, c(list(X, pair[1], pair[2]), settings))
    g <- pair_correlation_cross(
      X,
      pair[1],
      pair[2],
      r = expected$r,
      correction = settings$correction
    )
    later <- g$r > 0.2
    expect_close(g$iso[later], expected$iso[later], 0.005)
    expect_close(g$trans[later], expected$trans[later], 0.005)
  }
})

test_that("both go through cohorts and relabellings in the core, with the bits of single calls", {
  set.seed(3)
  patterns <- list(uneven(200, rectangle), uneven(300, holed))
  for (fun in list(ripley_l_cross, pair_correlation_cross)) {
    from_r <- function(X, i, j, ...) fun(X, i, j, ...)
    study <- function(fun) summarise_patterns(patterns, fun, rmax = 1, min_points = 0)
    expect_identical(calls_to("run_core", table <- study(fun)), 1)
    expect_identical(without_sources(table), without_sources(study(from_r)))
    for (null in c("labels", "poisson")) {
      simulated <- function(fun) {
        set.seed(1)
        E <- mc_envelope(patterns[[2]], fun, i = "a", j = "b", rmax = 1, null = null, nsim = 19)
        as.matrix(attr(E, "simfuns"))
      }
      expect_identical(calls_to("new_fv", curves <- simulated(fun)), 1)
      expect_identical(curves, simulated(from_r))
    }
    expect_s3_class(envelope(amacrine, fun, nsim = 3, verbose = FALSE), "envelope")
  }
})
