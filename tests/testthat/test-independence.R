# The default null model of two types, and simulations on the data's lattice.

field <- square(1000)

clumps <- function(window = field, parents = 40) {
  spatstat.random::rThomas(parents / 1e6, 20, 8, win = window)
}

rejections <- function(count, one, fun = ripley_k_cross, ...) {
  p_value <- function() mc_test(one(), fun, i = "a", j = "b", ..., r = 1:4 * 15, nsim = 39)$p.value
  sum(replicate(count, p_value()) <= 0.05)
}

# Cells that keep apart, in a disc. Each of two types takes half of those in its patches.
patchy_tissue <- function() {
  X <- spatstat.random::rMaternII(3e-3, 12, win = disc(500, c(500, 500)))
  is_chosen <- function() nncross(X, uniform(15, field), what = "dist") < 60 & runif(X$n) < 0.5
  ppp(
    X$x,
    X$y,
    window = field,
    marks = factor(ifelse(is_chosen(), "a", ifelse(is_chosen(), "b", "c")))
  )
}

# The simulations of a cross summary's default null.
shifts_of <- function(X, fun, nsim = 5, ...) {
  plan <- plan_simulations(X, list(prepare_simulated(fun, X, list(...))), NULL, nsim)
  drawn_patterns(c(plan, seed = list(new_seed())), seq_len(nsim))
}

test_that("types that cluster apart are no finding, and those that share clusters are", {
  set.seed(1)
  ragged <- scalardilate(holed, 150)
  for (window in list(field, ragged)) {
    apart <- function() {
      superimpose(a = clumps(window), b = clumps(window), c = uniform(500, window))
    }
    for (fun in list(ripley_k_cross, nn_distribution_cross, colocation)) {
      expect_lte(rejections(30, apart, fun), 5)
    }
    together <- function() with_random_types(clumps(window, 80), c("a", "b"))
    expect_gte(rejections(10, together), 9)
  }
  expect_gte(rejections(10, apart, null = "binomial"), 5)
})

test_that("a shared trend is no finding, with or without its intensity", {
  set.seed(2)
  slope <- function(x, y) 2e-3 * exp(2.5 * (x / 1000 - 1))
  one <- function() spatstat.random::rpoispp(slope, 2e-3, field)
  both <- function() superimpose(a = one(), b = one())
  for (lambda in list(NULL, slope, "kernel", as.im(slope, field))) {
    expect_lte(rejections(25, both, lambda = lambda), 4)
  }
})

test_that("an intensity moves with its points", {
  set.seed(3)
  X <- with_random_types(uniform(60, rectangle), c("a", "b"))
  lambda <- runif(60, 0.5, 1.5) * 30 / area(X)
  arguments <- list(lambda = lambda, r = 1:2, correction = "periodic")
  plan <- plan_simulations(X, list(prepare_summary(ripley_k_cross, X, arguments)), NULL, 1)
  plan$seed <- new_seed()
  # A shifted type comes last, in its own order.
  arguments$lambda <- lambda[order(marks(X) == "a")]
  expect_equal(
    c(curves_in_core(plan, plan$summaries[[1]]$request, identity)),
    invoke(ripley_k_cross, drawn_patterns(plan, 1)[[1]], arguments)$per
  )
  image <- density(X)
  expect_argument_error(mc_test(X, Kcross.inhom, lambdaI = image, lambdaJ = image), "fun", "behind")
})

test_that("shifts fill any window evenly, and leave the other types in place", {
  set.seed(4)
  strip <- owin(poly = list(x = c(0, 9, 9, 0), y = c(0, 7, 7.3, 0.3)))
  pieces <- union.owin(disc(1), disc(0.5, c(9, 4)), disc(0.7, c(3, 8)))
  for (window in list(holed, strip, pieces, pixelled, cuboid)) {
    X <- with_random_types(uniform(3000, window))
    shifted <- shifts_of(X, ripley_k_cross, 20)
    expect_equal(
      coords(shifted[[1]])[marks(shifted[[1]]) != "a", ],
      coords(X)[marks(X) != "a", ],
      ignore_attr = TRUE
    )
    moved <- do.call(rbind, lapply(shifted, function(Y) coords(Y)[marks(Y) == "a", ]))
    expect_equal(nrow(moved) / 20, sum(marks(X) == "a"), tolerance = 0.05)
    expect_lt(abs(mean(moved$x) - mean(coords(uniform(20000, window))$x)), 0.05 * sd(moved$x))
    expect_true(
      is.null(moved$z) == is.owin(window) &&
        (!is.owin(window) || all(inside.owin(moved$x, moved$y, window)))
    )
  }
})

test_that("in tissue the cells stay, and their labels move as patches", {
  set.seed(5)
  X <- patchy_tissue()
  clumping <- function(Y) colocation(Y, "a", "a", r = 30)$un
  for (fun in list(colocation, ripley_k_cross)) {
    shifted <- shifts_of(X, fun, 20)
    expect_identical(coords(shifted[[1]]), coords(X))
    expect_identical(marks(shifted[[1]]) == "b", marks(X) == "b")
    expect_equal(median(sapply(shifted, clumping)), clumping(X), tolerance = 0.3)
    expect_lte(rejections(20, patchy_tissue, fun), 4)
  }
})

test_that("two types alone are shuffled, unless each has clusters of its own", {
  set.seed(6)
  title <- function(X) mc_test(X, colocation, nsim = 1)$method
  expect_match(title(with_random_types(clumps(), c("a", "b"))), "random labelling")
  expect_match(title(superimpose(a = clumps(), b = clumps())), "shifted points")
})

test_that("a function that calls a summary gets that summary's null", {
  set.seed(7)
  X <- with_random_types(uniform(300, holed))
  simulated <- function(fun, ...) {
    simulated_curves(withr::with_seed(1, mc_envelope(X, fun, ..., r = 1:2 / 2, nsim = 19)))
  }
  for (fun in list(ripley_k_cross, colocation)) {
    for (j in c("b", "c")) {
      wrapper <- function(Y, ...) fun(Y, "c", j, ...)
      expect_equal(simulated(wrapper), simulated(fun, i = "c", j = j))
    }
  }
  for (fun in list(Kcross, function(Y) Gcross(Y, "a", "b"))) {
    expect_match(mc_test(X, fun, nsim = 1)$method, 'independence of "a" and "b"')
  }
  two <- function(Y) {
    eval.fv(K - L, list(K = ripley_k_cross(Y), L = ripley_k_dot(Y, r = ripley_k_cross(Y)$r)))
  }
  expect_argument_error(mc_test(X, two, nsim = 1), "null", "differ")
})

test_that("`within` holds for any summary of types or marks", {
  set.seed(8)
  X <- uniform(200, rectangle)
  # Both are constant within each side, so no shuffle there changes anything.
  side <- X$x < 3
  marks(X) <- data.frame(type = factor(side), size = 1 + side, side = paste(side))
  for (fun in list(ripley_k_dot, ripley_k_cross, nn_distribution_cross, mark_correlation)) {
    for (null in list(NULL, "labels")) {
      e <- mc_envelope(X, fun, r = 1:2 / 2, within = "side", null = null, nsim = 19)
      expect_equal(e$lo, e$obs)
      expect_equal(e$hi, e$obs)
    }
  }
  wrapper <- function(Y, ...) ripley_k_dot(Y, ...)
  expect_argument_error(mc_test(X, wrapper, within = "side", nsim = 19), "null", "equals the data")
  expect_argument_error(ripley_k_dot(X, within = "side"), "within", "mc_test")
})

test_that("simulations lie on the data's lattice, and share nodes only if the data do", {
  set.seed(9)
  X <- uniform(600, square(60))
  X <- ppp(0.5 * round(2 * X$x), 0.5 * round(2 * X$y), window = Window(X), check = FALSE)
  X <- with_random_types(X)
  nulls <- list("binomial", "poisson", "shift", as.im(1 / 6, Window(X)))
  if (requireNamespace("spatstat.model", quietly = TRUE)) {
    nulls <- c(nulls, list(suppressWarnings(spatstat.model::ppm(unmark(X)))))
  }
  for (null in nulls) {
    Y <- null_sample(X, null, 1)[[1]]
    expect_true(all(c(Y$x, Y$y) %% 0.5 == 0))
    expect_gt(anyDuplicated(coords(Y)), 0)
  }
  expect_identical(anyDuplicated(coords(null_sample(unique(unmark(X)), "binomial", 1)[[1]])), 0L)
  on_pixels <- function() {
    X <- uniform(1000, square(120))
    rotate(suppressWarnings(ppp(round(X$x), round(X$y), window = Window(X))), 0.3)
  }
  expect_lte(
    sum(replicate(20, mc_test(on_pixels(), ripley_l, rmax = 3.3, nsim = 39)$p.value) <= 0.05),
    4
  )
})

test_that("points from a function keep their number on a crowded lattice", {
  set.seed(10)
  nodes <- expand.grid(x = 1:30, y = 1:30)[sample(900, 400), ]
  X <- ppp(nodes$x, nodes$y, window = square(c(0.5, 30.5)))
  lambda <- function(x, y) (1 + x / 30) * 0.3
  counted_k <- function(Y, lambda) {
    expect_identical(c(Y$n, anyDuplicated(coords(Y)), sum(Y$x %% 1 != 0)), c(400L, 0L, 0L))
    ripley_k(Y, lambda = lambda, r = 1:3)
  }
  mc_test(X, counted_k, lambda = lambda, nsim = 19)
})
