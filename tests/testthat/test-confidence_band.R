test_that("the band lies around the summary's own estimate, for every form and window", {
  set.seed(1)
  funs <- c(
    ripley_k, ripley_l, pair_correlation, lcf, ripley_k_cross, ripley_l_cross,
    pair_correlation_cross, lcf_cross, ripley_k_dot, lcf_dot
  )
  for (window in list(holed, pixelled, cuboid)) {
    X <- with_random_types(uniform(400, window), c("a", "b"))
    for (fun in funs) {
      band <- confidence_band(X, fun, r = 2:5 / 8)
      expect_named(band, c("r", "obs", "theo", "lo", "hi"))
      expect_identical(band$obs, estimate(fun(X, r = 2:5 / 8)))
      expect_true(all(band$lo < band$obs & band$obs < band$hi))
    }
  }
  expect_plots(plot(confidence_band(redwoodfull)))
})

test_that("bands hold the true K about as often as they say, and are not much too wide", {
  set.seed(1)
  thomas <- function(r) pi * r^2 + (1 - exp(-r^2 / (4 * 0.06^2))) / 5
  cases <- list(
    list(function() uniform(500, holed), function(r) pi * r^2),
    # With hundreds of neighbours, a plain jackknife is several times too wide.
    list(function() uniform(4000, rectangle), function(r) pi * r^2),
    list(function() spatstat.random::rThomas(5, 0.06, 8, rectangle), thomas)
  )
  r <- c(0.15, 0.5)
  for (case in cases) {
    bands <- replicate(80, as.matrix(confidence_band(case[[1]](), ripley_k, r = r, level = 0.8)))
    holds <- bands[, "lo", ] <= case[[2]](r) & case[[2]](r) <= bands[, "hi", ]
    expect_mean(1 * holds, 0.8, bias = 0.03)
    ideal <- 2 * qnorm(0.9) * apply(bands[, "obs", ], 1, sd)
    expect_lt(max(rowMeans(bands[, "hi", ] - bands[, "lo", ]) / ideal), 1.5)
  }
})

test_that("the LCF's band keeps its bounds, and there is none without a pair", {
  band <- confidence_band(cells)
  expect_true(all(band$lo >= -1 & band$hi <= 1, na.rm = TRUE))
  expect_true(any(band$lo == -1, na.rm = TRUE))
  expect_true(all(is.na(band$hi[band$r < 0.08])))
  expect_identical(is.na(confidence_band(cells, ripley_k, r = c(0.05, 0.2))$hi), c(TRUE, FALSE))
  in_one_block <- ppp(c(1.1, 1.2, 1.3), rep(-1.9, 3), window = rectangle)
  expect_identical(confidence_band(in_one_block, ripley_k, r = 1)$lo, NA_real_)
})

test_that("another correction or method keeps its estimate, and says whose limits it has", {
  usual <- confidence_band(longleaf)
  expect_message(other <- confidence_band(longleaf, correction = "border"), "isotropic")
  expect_identical(other$obs, lcf(longleaf, correction = "border")$border)
  expect_identical(other$hi, pmax(usual$hi, other$obs))
  expect_message(other <- confidence_band(longleaf, method = "likelihood"), "spline")
  expect_identical(other$lo, pmin(usual$lo, lcf(longleaf, method = "likelihood")$iso))
})

test_that("a band is the same on any number of threads, and draws no random number", {
  on <- function(threads) {
    withr::with_options(list(palmstat.threads = threads), confidence_band(bei))
  }
  set.seed(1)
  before <- .Random.seed
  expect_identical(on(1), on(3))
  expect_identical(.Random.seed, before)
})

test_that("small windows get a warning, and other summaries a refusal", {
  expect_warning(confidence_band(cells, ripley_k, rmax = 0.4), class = "palmstat_warning_blocks")
  for (fun in c(nn_distribution, clustering, colocation, scaled_k, Kest, function(X) lcf(X))) {
    expect_argument_error(confidence_band(amacrine, fun), "fun", "mc_envelope")
  }
  expect_argument_error(confidence_band(cells, lambda = 42), "lambda")
  expect_argument_error(confidence_band(cells, domain = square(0.5)), "domain")
  expect_argument_error(confidence_band(cells, level = 95), "level")
})
