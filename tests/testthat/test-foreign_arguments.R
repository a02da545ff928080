test_that("spatstat's names for the types are honoured", {
  expected <- ripley_k_cross(lansing, "maple", "hickory", r = 0.1)
  expect_identical(ripley_k_cross(lansing, from = "maple", to = "hickory", r = 0.1), expected)
  theirs <- Kcross(lansing, from = "maple", to = "hickory", correction = "isotropic")
  expect_close(expected$iso, as.function(theirs)(0.1), 0.005)
  expect_identical(lcf_dot(lansing, from = "misc"), lcf_dot(lansing, "misc"))
  table <- summarise_patterns(lansing, ripley_k_cross, from = "maple", to = "hickory", r = 0.1)
  expect_identical(table$value, expected$iso)
  expect_argument_error(lcf_cross(lansing, "misc", from = "maple"), "from")
  expect_argument_error(lcf_dot(lansing, to = "maple"), "to")
  expect_argument_error(lcf_cross(lansing, type = "maple"), "type", "`i`")
})

test_that("spatstat's intensities of the two types are honoured", {
  skip_if_not_installed("spatstat.model")
  images <- density(split(amacrine), 0.3)
  theirs <- Kcross.inhom(amacrine, "on", "off", images$on, images$off, correction = "isotropic")
  ours <- ripley_k_cross(amacrine, "on", "off", lambdaI = images$on, lambdaJ = images$off)
  expect_close(ours$iso, theirs$iso, 1e-4)
  both <- images$on + images$off
  expect_identical(
    lcf_dot(amacrine, "on", lambdaI = images$on, lambdadot = both)$iso,
    lcf_dot(amacrine, "on", lambda = list(images$on, both))$iso
  )
  fit <- spatstat.model::ppm(amacrine, ~marks)
  expect_identical(
    ripley_k_cross(amacrine, lambdaI = fit, lambdaJ = fit)$iso,
    ripley_k_cross(amacrine, lambda = fit)$iso
  )
  expect_argument_error(lcf_cross(amacrine, lambdaI = both), "lambdaJ")
  expect_argument_error(lcf_cross(amacrine, lambdaI = both, lambdaJ = both, lambda = 1), "lambdaI")
})

test_that("breaks give the distances", {
  r <- 0:20 / 100
  for (name in native_summaries) {
    for (breaks in list(c(-0.01, r), breakpts.from.r(r))) {
      X <- suited(amacrine, name)
      expect_identical(get(name)(X, breaks = breaks), get(name)(X, r = r))
    }
  }
  expect_identical(envelope(cells, lcf, breaks = c(-0.01, r), nsim = 3, verbose = FALSE)$r, r)
  expect_argument_error(lcf(cells, breaks = r), "breaks", "`r`")
  expect_argument_error(lcf(cells, breaks = c(-1, r), r = 0.1), "breaks")
})

test_that("L and g keep their ratio, so that a pool weights them by their pairs", {
  set.seed(1)
  patterns <- list(uniform(30, rectangle), uniform(200, holed), uniform(1, rectangle))
  for (fun in list(ripley_l, pair_correlation)) {
    curves <- lapply(patterns, fun, r = 1:9 / 10, ratio = TRUE)
    expect_identical(curves[[2]]$iso, fun(patterns[[2]], r = 1:9 / 10)$iso)
    expected <- (30 * 29 * curves[[1]]$iso + 200 * 199 * curves[[2]]$iso) / (30 * 29 + 200 * 199)
    expect_close(do.call(pool, curves)$pooliso, expected, 1e-9)
  }
})

test_that("an argument that would change the analysis is refused, with our spelling", {
  expect_argument_error(lcf(cells, 0:10 / 50), "...", "`r = `")
  expect_argument_error(ripley_k_cross(amacrine, "on", "off", 0:10 / 50), "...", "`r = `")
  expect_argument_error(ripley_k(cells, sigma = 0.1), "sigma", "lambda")
  expect_argument_error(nn_distribution(cells, lambda = 42), "lambda")
  expect_argument_error(lcf(ripley_k(cells), domain = square(0.5)), "domain")
  expect_argument_error(ripley_k(cells, lambda = 42, renormalise = TRUE), "renormalise")
  expect_argument_error(ripley_k(cells, lambda = 42, renormalize = TRUE), "renormalize")
  expect_argument_error(ripley_k(amacrine, i = "on"), "i", "lcf_cross")
  expect_argument_error(lcf(cells, ratio = TRUE), "ratio")
  expect_argument_error(pair_correlation(cells, stoyan = 0.3), "stoyan", "`bw`")
  expect_argument_error(pair_correlation(cells, zerocor = "reflection"), "zerocor")
  expect_argument_error(scaled_pcf(cells, h = 0.1), "h", "`bw")
  expect_argument_error(connectivity(cells, h = 0.1), "h", "halfwidth")
  expect_argument_error(lcf(cells, corr = "none"), "corr", "`correction`")
  expect_argument_error(lcf(cells, lamda = 42), "lamda", "`lambda`")
  expect_silent(ripley_k(cells, lambda = 42, renormalise = FALSE, sigma = NULL, verbose = FALSE))
})

test_that("the arguments of envelope() are not passed to a summary that would ignore them", {
  model <- expression(spatstat.random::rSSI(0.05, 42))
  for (fun in list(lcf, Kest)) {
    expect_argument_error(mc_envelope(cells, fun, simulate = model), "simulate", "`null`")
    expect_argument_error(mc_test(cells, fun, ginterval = c(0, 0.1)), "ginterval", "`rinterval`")
    expect_argument_error(power_study(function() cells, fun, simulate = model), "simulate")
  }
  expect_argument_error(mc_envelope(cells, alternative = "less"), "alternative", "mc_test")
  expect_argument_error(interevent_test(cells, simulate = model), "simulate")
  expect_argument_error(q2_test(cells, 0.1, simulate = model), "simulate")
  expect_argument_error(a_surface(cells, nsim = 19, simulate = model), "simulate")
  own <- function(X, scale, ...) ripley_k(rescale(X, scale), ...)
  expect_s3_class(mc_test(cells, own, scale = 2, nsim = 3), "htest")
})
