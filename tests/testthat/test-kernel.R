# The estimate at each point from the others, with the kernel's mass in a rectangle or a box.
plain_kernel <- function(X, sigma) {
  places <- as.matrix(coords(X))
  region <- if (inherits(X, "pp3")) as.box3(X) else Window(X)
  ranges <- rbind(region$xrange, region$yrange, region$zrange)
  kernels <- exp(-as.matrix(dist(places))^2 / (2 * sigma^2))
  diag(kernels) <- 0
  mass <- function(place) prod(pnorm(ranges[, 2], place, sigma) - pnorm(ranges[, 1], place, sigma))
  unname(rowSums(kernels) / (2 * pi * sigma^2)^(ncol(places) / 2) / apply(places, 1, mass))
}

test_that("every summary that takes `lambda` leaves each point out of the kernel estimate", {
  set.seed(1)
  for (X in list(uniform(150, rectangle), uniform(150, cuboid))) {
    lambda <- plain_kernel(X, 0.4)
    for (fun in list(ripley_k, ripley_l, pair_correlation, lcf)) {
      kernel <- fun(X, lambda = "kernel", sigma = 0.4)
      expect_close(kernel$iso, fun(X, lambda = lambda)$iso, 1e-5, floor = 0.01)
      expect_null(attr(kernel, "dangerous"))
    }
    expect_close(
      marks(scaled_local(X, "kernel", 1.5, sigma = 0.4, metric = "mean")),
      marks(scaled_local(X, lambda, 1.5, metric = "mean"))
    )
  }
  expect_identical(ripley_k(X, lambda = "kernel"), ripley_k(X, lambda = "kernel", sigma = 2 / 8))
})

test_that("in a polygon and a mask it is spatstat's estimate at the points", {
  set.seed(2)
  for (window in list(holed, pixelled)) {
    X <- uniform(150, window)
    fine <- X[as.polygonal(window)]
    lambda <- density(fine, 0.6, at = "points", dimyx = 512)
    # spatstat takes the kernel's mass from pixels.
    expect_close(
      ripley_k(X, lambda = "kernel", sigma = 0.6, r = 1:4 / 4)$iso,
      ripley_k(X, lambda = as.double(lambda), r = 1:4 / 4)$iso,
      0.005
    )
  }
})

test_that("each type has its own estimate, and a dot function's neighbours that of all", {
  set.seed(3)
  X <- with_random_types(uniform(240, rectangle))
  own <- unsplit(lapply(split(X), plain_kernel, 0.7), marks(X))
  k <- function(fun, ...) fun(X, "b", ..., r = 1:4 / 4)$iso
  expect_close(
    k(ripley_k_cross, "c", lambda = "kernel", sigma = 0.7),
    k(ripley_k_cross, "c", lambda = own),
    1e-6
  )
  expect_close(
    k(ripley_k_dot, lambda = "kernel", sigma = 0.7),
    k(ripley_k_dot, lambda = list(own, plain_kernel(X, 0.7))),
    1e-6
  )
  table <- summarise_patterns(X, ripley_k_cross, lambda = "kernel", r = 1:4 / 4)
  expect_identical(
    table$value[table$i == "b" & table$j == "a"],
    k(ripley_k_cross, "a", lambda = "kernel")
  )

  marks(X) <- factor(c("a", rep("b", 239)))
  expect_true(all(is.na(k(ripley_k_cross, "a", lambda = "kernel"))))
})

test_that("the scaled integral runs over the kernel's surface", {
  set.seed(4)
  X <- uniform(300, rectangle)
  r <- c(1, 1.5, 2)
  expect_close(
    scaled_k(X, "kernel", sigma = 0.8, r = r)$iso,
    scaled_k(X, density(X, 0.8), r = r)$iso,
    0.01
  )
  expect_identical(scaled_nn(X, sigma = 0.8), scaled_nn(X, "kernel", sigma = 0.8))
})

test_that("every simulation gets an estimate of its own", {
  set.seed(5)
  X <- with_random_types(uniform(120, holed))
  curves <- function(fun, ...) {
    set.seed(1)
    as.matrix(attr(mc_envelope(X, fun, rmax = 1, nsim = 19, ...), "simfuns"))
  }
  from_r <- function(X, ...) ripley_k_cross(X, ..., lambda = "kernel", sigma = 1)
  for (null in c("labels", "binomial")) {
    expect_identical(
      curves(ripley_k_cross, lambda = "kernel", sigma = 1, null = null),
      curves(from_r, null = null)
    )
  }
})

test_that("a `sigma` that cannot serve is refused, with a cure", {
  expect_argument_error(ripley_k(cells, sigma = 0.1), "sigma", "kernel")
  expect_argument_error(scaled_k(cells, 42, sigma = 0.1), "sigma", "kernel")
  expect_argument_error(clustering(cells, sigma = 0.1), "sigma")
  expect_argument_error(ripley_k(cells, lambda = "Kernel"), "lambda", "\"kernel\"")
  expect_argument_error(lcf_cross(amacrine, lambda = list("kernel", 3)), "lambda", "as a whole")
  for (sigma in list(0, NA, c(1, 2), "wide", bw.diggle, 1e9)) {
    expect_argument_error(ripley_k(cells, lambda = "kernel", sigma = sigma), "sigma")
  }
  expect_argument_error(ripley_k(cells, lambda = "kernel", sigma = 1e-6), "sigma", "at least 0.001")
  expect_true(all(is.finite(ripley_k(cells, lambda = "kernel", sigma = 0.0011)$iso)))
  chosen <- bw.diggle(redwood)
  expect_identical(
    ripley_k(redwood, lambda = "kernel", sigma = chosen),
    ripley_k(redwood, lambda = "kernel", sigma = as.double(chosen))
  )
})
