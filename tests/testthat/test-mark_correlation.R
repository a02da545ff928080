with_sizes <- function(X) {
  marks(X) <- data.frame(u = rexp(npoints(X)) * (1 + coords(X)$x), v = rpois(npoints(X), 2))
  X
}

test_that("it is the kernel mean of the products, for one mark and for two", {
  set.seed(1)
  r <- c(0, 0.1, 0.5, 0.9)
  for (X in lapply(
    list(uniform(80, holed), snapped(80, rectangle), uniform(80, cuboid)),
    with_sizes
  )) {
    table <- as.data.frame(marks(X))
    corrections <- c(
      "none", if (inherits(X, "ppp")) "isotropic",
      if (!identical(domain(X), holed)) c("translate", "periodic", "Hanisch")
    )
    for (correction in corrections) {
      for (j in c("u", "v")) {
        products <- outer(table$u, table[[j]]) / mean(table$u) / mean(table[[j]])
        plain <- sapply(r, function(r) {
          kernel <- pmax(1 - (plain_distances(X, correction) - r)^2 / (5 * 0.08^2), 0)
          weights <- kernel * plain_weights(X, correction)
          sum(weights * products) / sum(weights)
        })
        f <- mark_correlation(X, "u", j, r = r, bw = 0.08, correction = correction)
        expect_close(estimate(f), undefined_as_na(plain), 1e-6)
      }
    }
  }
})

test_that("it agrees with spatstat's markcorr() and markcrosscorr()", {
  shown <- 60:400
  theirs <- markcorr(longleaf, correction = "isotropic", kernel = "epanechnikov", bw = 2)
  expect_close(
    mark_correlation(longleaf, r = theirs$r, bw = 2)$iso[shown],
    theirs$iso[shown],
    0.005
  )
  theirs <- markcrosscorr(finpines, correction = "translate", kernel = "epanechnikov", bw = 0.15)[
    1,
    2
  ]
  ours <- mark_correlation(finpines, 1, 2, r = theirs$r, bw = 0.15, correction = "translate")
  expect_close(ours$trans[shown], theirs$trans[shown], 0.005)
})

test_that("the marks' unit does not matter, and constant ones give 1", {
  on <- function(values) mark_correlation(longleaf %mark% values, r = 1:20)$iso
  for (unit in c(1e-300, 1e306)) {
    expect_close(on(marks(longleaf) * unit), on(marks(longleaf)))
  }
  expect_identical(on(rep(3, 584)), rep(1, 20))
  expect_identical(on(rep(0, 584)), rep(NA_real_, 20))
  expect_identical(on(marks(longleaf) > 30), on(1 * (marks(longleaf) > 30)))
})

test_that("the default null shuffles the marks, in sweeps that give the bits of single calls", {
  set.seed(1)
  X <- with_sizes(uniform(300, holed))
  curves <- function(fun, ...) {
    envelope <- withr::with_seed(1, mc_envelope(X, fun, ..., r = 1:5 / 5, nsim = 59))
    as.matrix(attr(envelope, "simfuns"))[, -1]
  }
  wrapper <- function(X, ...) mark_correlation(X, ...)
  for (j in c("u", "v")) {
    shared <- curves(mark_correlation, i = "u", j = j)
    expect_identical(shared, curves(wrapper, i = "u", j = j, null = "labels"))
    expect_mean(shared, 1, bias = 0.01)
  }
  given <- replicate(59, rlabel(X), simplify = FALSE)
  expect_identical(
    curves(mark_correlation, i = "u", null = given),
    curves(wrapper, i = "u", null = given)
  )
  test <- mc_test(longleaf, mark_correlation, nsim = 99)
  expect_identical(test$p.value, 0.01)
  expect_output(print(test), "random labelling")
})

test_that("a cohort is compared on a kept column, over all cells or type by type", {
  set.seed(1)
  one <- function(image) {
    cells <- data.frame(image, arm = image > 5, as.data.frame(uniform(300, rectangle)))
    transform(cells, type = c("a", "b"), size = runif(300) * x^(2 * arm), dose = runif(300))
  }
  table <- do.call(rbind, lapply(1:10, one))
  patterns <- suppressMessages(as_patterns(table, keep = c("size", "dose"), window = rectangle))
  r <- 1:4 / 5
  curves <- summarise_patterns(patterns, mark_correlation, i = "size", r = r)
  expect_identical(curves$value[1:4], mark_correlation(patterns[[1]], "size", r = r)$iso)
  expect_identical(unique(as.character(c(curves$i, curves$j))), "size")
  expect_lt(compare_groups(curves, "arm", nsim = 999)$p_value, 0.05)

  by_type <- summarise_patterns(
    patterns,
    mark_correlation,
    i = "size",
    j = "dose",
    r = r,
    types = "b"
  )
  own <- subset(patterns[[1]], type == "b")
  expect_identical(by_type$value[1:4], mark_correlation(own, "size", "dose", r = r)$iso)
  expect_argument_error(summarise_patterns(patterns, mark_correlation), "i", "size")
})

test_that("unfit marks are refused, and numbers that are given as types point here", {
  expect_argument_error(mark_correlation(cells), "X", "no numeric marks")
  expect_argument_error(mark_correlation(amacrine), "X", "colocation")
  expect_argument_error(mark_correlation(finpines), "i", "diameter")
  expect_argument_error(mark_correlation(finpines, "height", "age"), "j")
  expect_argument_error(mark_correlation(longleaf, "a", "b"), "j")
  expect_argument_error(mark_correlation(cells %mark% c(NA, 1:41)), "X", "1 point with a missing")
  expect_argument_error(mark_correlation(cells %mark% (-2:39)), "X", "2 points with a negative")

  expect_argument_error(lcf_cross(longleaf), "X", "mark_correlation")
  expect_argument_error(colocation(finpines, type = "height"), "type", "mark_correlation")
  expect_warning(
    as_patterns(as.data.frame(longleaf), "x", "y", "marks", FALSE),
    "mark_correlation",
    class = "palmstat_warning_measured_type"
  )
})
