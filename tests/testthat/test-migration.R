test_that("the SGCS wrappers give SGCS's values", {
  # SGCS 2.7: r, confun(), confun(h = 0), clustfun() and Tfun().
  reference <- list(
    cells = rbind(
      c(0.17452990275, 0.86131341344, 0.083747872649, 0.17833333333, 0.00073696145125),
      c(0.2493284325, 0.93546864049, 0.17215479211, 0.46318681319, 0.0076312576313)
    ),
    redwood = rbind(
      c(0.17452990275, 0.8833490436, 0.13878301573, 0.81571428571, 0.0074748525841),
      c(0.2493284325, 0.59434053143, 0.19698542526, 0.75765900766, 0.013230266092)
    ),
    japanesepines = rbind(
      c(0.17452990275, 0.68659220826, 0.074374851593, 0.5669047619, 0.0014201183432),
      c(0.2493284325, 0.47483646028, 0.11983911319, 0.55257093334, 0.006973145198)
    ),
    longleaf = rbind(
      c(34.90598055, 0.29338963974, 2416.000426, 0.64581852616, 9198892.9108),
      c(49.8656865, 0.16005263442, 3443.6884765, 0.62254240631, 31812156.901)
    )
  )
  for (name in names(reference)) {
    X <- get(name)
    r <- reference[[name]][, 1]
    ours <- cbind(r, confun(X, r)$C, confun(X, r, h = 0)$C, clustfun(X, r)$c, Tfun(X, r)$T)
    expect_close(ours, reference[[name]], 1e-8)
  }
})

test_that("the SGCS wrappers have SGCS's defaults, columns and inputs", {
  expect_identical(names(confun(cells)), c("r", "C"))
  expect_identical(names(clustfun(cells)), c("r", "theo", "c"))
  expect_identical(names(Tfun(cells)), c("r", "T", "theo"))
  expect_equal(Tfun(cells)$r, seq(0, 1 / 3, length.out = 50))
  expect_identical(confun(redwood, h = 0.01, adjust = 2)$C, confun(redwood, h = 0.02)$C)
  expect_close(clustfun(redwood, scaled = TRUE)$theo[-1], rep(1 - 3 * sqrt(3) / (4 * pi), 49), 1e-9)
  graph <- structure(list(edges = apply(plain_distances(redwood) <= 0.09, 1, which)), class = "sg")
  expect_identical(confun(redwood, h = 0, preGraph = graph)$C, confun(redwood, h = 0, R = 0.09)$C)
  set.seed(1)
  places <- matrix(runif(300, 0, 3), ncol = 3)
  boxed <- pp3(places[, 1], places[, 2], places[, 3], c(apply(places, 2, range)))
  expect_identical(clustfun(places)$c, clustfun(boxed)$c)
  expect_identical(Tfun(cbind(cells$x, cells$y))$T, Tfun(cells[boundingbox(cells$x, cells$y)])$T)
  expect_plots(plot(Tfun(redwood)))
  expect_s3_class(envelope(redwood, confun, h = 0, R = 0.1, nsim = 3, verbose = FALSE), "envelope")
})

test_that("the lcfstat wrappers have lcfstat's arguments and columns", {
  expect_identical(LCFest(redwood)$iso, lcf(redwood)$iso)
  expect_warning(bordered <- LCFest(redwood, "border", nlarge = 10), "`nlarge` is not used")
  expect_identical(names(bordered), c("r", "theo", "border"))
  expect_identical(LCFest(redwood, dim_lims = c(12, 20))$iso, lcf(redwood, basis = 12)$iso)
  expect_identical(
    LCFcross(amacrine, "on", "off", dim_lims = c(4, 6))$iso,
    lcf_cross(amacrine, "on", "off", basis = 6)$iso
  )
  K <- ripley_k(redwood)
  f <- LCFest(data.frame(r = K$r, pn = 62 * K$iso), dim = 8)
  expect_identical(names(f), c("r", "theo", "empirical"))
  expect_close(f$empirical, lcf(redwood)$iso, 1e-6, floor = 1)
  expect_argument_error(LCFest(data.frame(r = K$r, pn = K$iso)), "dim")
})

test_that("SGCS's lists and data frames are patterns", {
  places <- cbind(redwood$x, redwood$y)
  limits <- cbind(c(0, 1), c(-1, 0))
  for (fun in list(confun, clustfun, Tfun)) {
    expect_identical(estimate(fun(list(x = places, bbox = limits))), estimate(fun(redwood)))
    expect_identical(fun(list(coord = places, bbox = limits)), fun(list(x = places, bbox = limits)))
    expect_identical(fun(as.data.frame(places)), fun(places))
  }
  set.seed(2)
  X <- uniform(50, cuboid)
  boxed <- list(x = as.matrix(coords(X)), bbox = t(frame_ranges(X)))
  expect_identical(Tfun(boxed)$T, Tfun(X)$T)
  expect_argument_error(Tfun(list(x = places, bbox = limits / 2)), "x", "bbox")
  expect_argument_error(Tfun(list(x = 1:3, bbox = limits)), "x", "columns")
})

test_that("lcfstat's plot takes its limits by position", {
  withr::local_pdf(NULL)
  plot(LCFest(redwood), c(-0.5, 0.5))
  expect_equal(par("usr")[3:4], c(-0.54, 0.54))
  plot(LCFest(redwood), c(0, 1), "a title")
  expect_equal(par("usr")[3:4], c(-0.04, 1.04))
})

test_that("a correction that only Kest() has is refused, with a cure that works", {
  for (correction in c("bord.modif", "rigid")) {
    expect_argument_error(LCFest(redwood, correction), "correction", "Kest")
    expect_named(
      LCFest(Kest(redwood, correction = correction), dim = 8),
      c("r", "theo", correction)
    )
  }
  expect_identical(LCFest(redwood, "good"), LCFest(redwood))
  K <- ripley_k(redwood, correction = "all")
  expect_identical(LCFest(K, "border", dim = 8), lcf(K, correction = "border", basis = 8))
})

test_that("Kfun() and Rfun() give SGCS's values, in its columns", {
  # SGCS 2.7, for redwood.
  K <- Kfun(redwood, c(0.04297472361809, 0.17453))
  expect_named(K, c("K", "r", "theo"))
  expect_close(K$K, c(0.015614880665, 0.14077007514), 1e-8)
  expect_plots(plot(Kfun(redwood)))
  R <- Rfun(redwood, c(0.0623321, 0.17453), "none")
  expect_named(R, c("r", "theo", "R"))
  expect_close(c(R$theo, R$R), c(0.022202972658, 0.24634318399, 0.13262096774, 0.33711868244), 1e-8)
  scaled <- Rfun(redwood, c(0, 0.0623321, 0.17453), scaled = TRUE)
  expect_close(scaled$R, c(NA, 6.3850567923, 1.4512831464), 1e-8)
})

test_that("morphoArea() and morphoLength() have SGCS's columns, and morphology()'s values", {
  r <- 1:4 / 40
  A <- morphoArea(redwood, r)
  expect_named(A, c("r", "theo", "rAF", "AF2", "AF"))
  expect_identical(A$rAF, morphology(redwood, r = r)$border)
  expect_equal(A$AF2, A$rAF * 62 * pi * r^2)
  expect_identical(A$AF, empty_space(redwood, r = r, correction = "border")$border)
  U <- morphoLength(redwood, r)
  expect_named(U, c("r", "theo", "u", "U"))
  expect_identical(U$u, morphology(redwood, measure = "length", r = r)$border)
  expect_equal(U$U, U$u * 62 * 2 * pi * r)
  expect_plots(plot(morphoArea(cells)))
})
