test_that("messages name the argument and the cure", {
  broken <- cells
  broken$x[1:2] <- c(NA, Inf)
  flat <- cells
  flat$window$yrange <- c(1, 1)
  expect_snapshot(error = TRUE, {
    lcf(data.frame(x = 1, y = 2))
    lcf(broken)
    lcf(flat)
    lcf(cells, r = c(0.2, 0.1))
    lcf(cells, r = c(-1, 0))
    lcf(cells, r = NA)
    lcf(cells, rmax = 0)
    lcf(cells, r = seq(0, 1, length.out = 1e6))
    lcf(cells, correction = "best guess")
    lcf(chorley, correction = "periodic")
    lcf(cells, domain = c(0, 1))
    lcf(cells, domain = owin(c(2, 3), c(2, 3)))
  })
  expect_argument_error(ripley_k(broken), "X")
  expect_argument_error(ripley_k(cells, r = c(0, 0)), "r")
  expect_argument_error(ripley_k(cells, correction = NA), "correction")
  expect_argument_error(ripley_k(chorley, domain = owin(c(343.5, 343.6), c(431, 431.5))), "domain")
})

test_that("an unknown argument gives a warning, and spatstat's own do not", {
  expect_warning(lcf(cells, rmx = 0.1), "`rmx`", class = "palmstat_warning_unused")
  expect_silent(lcf(cells, zerocor = "best"))
})

test_that("corrections take spatstat's spellings, several at once", {
  f <- ripley_k(cells, correction = c("none", "Ripley", "translation", "bord", "iso"))
  expect_identical(names(f), c("r", "theo", "un", "border", "trans", "iso"))
  expect_identical(fvnames(f, ".y"), "iso")
  expect_identical(f$trans, ripley_k(cells, correction = "trans")$trans)
  expect_identical(
    names(nn_distribution(cells, correction = c("rs", "KM"))),
    c("r", "theo", "border", "km")
  )
  expect_false("per" %in% names(ripley_k(chorley, correction = "all")))
})

test_that("the default distances hold 1000 neighbours, up to a quarter of the frame", {
  expect_identical(ripley_k(cells)$r, seq(0, 0.25, length.out = 513))
  X <- runifrect(30000, rectangle)
  expect_equal(max(ripley_k(X)$r), sqrt(1000 * 24 / (30000 * pi)))
  expect_equal(max(connectivity(X)$r), sqrt(100 * 24 / (30000 * pi)))
})

test_that("points outside their box are kept, with a warning", {
  X <- osteo$pts[[9]]
  expect_warning(K <- ripley_k(X, r = 30, correction = "none"), "2 points outside")
  expect_close(K$un, plain_k(X, 30, "none"))
})
