gradient <- function(x, y) 3 * 10^((x - 1) / 6)

# The scaled distances under `gradient`, in closed form.
gradient_distances <- function(from, to = from) {
  run <- outer(from$x, to$x, "-") * log(10) / 12
  growth <- ifelse(run == 0, 1, -expm1(-run) / run)
  sqrt(outer(from$x, to$x, "-")^2 + outer(from$y, to$y, "-")^2) * sqrt(gradient(from$x)) * growth
}

test_that("the mean metric equals Kscaled", {
  set.seed(1)
  X <- spatstat.random::rpoispp(gradient, 30, rectangle)
  corrections <- c("isotropic", "translate", "none")
  for (lambda in list(gradient, gradient(X$x), as.im(gradient, rectangle))) {
    theirs <- Kscaled(X, lambda, correction = corrections)
    ours <- scaled_k(X, lambda, r = theirs$r, metric = "mean", correction = corrections)
    for (column in c("iso", "trans", "un")) {
      expect_close(ours[[column]], theirs[[column]], 1e-8)
    }
  }
})

test_that("a constant intensity gives the scale-invariant summaries", {
  set.seed(2)
  r <- c(0.3, 0.9, 1.4)
  for (X in list(uniform(200, rectangle), uniform(200, holed), uniform(300, cuboid))) {
    same <- function(scaled, plain, lambda, correction, factor = 1, ...) {
      unit <- lambda^(1 / spatdim(X))
      expect_close(
        estimate(scaled(X, lambda, r = r, correction = correction, ...)),
        factor * estimate(plain(X, r = r / unit, correction = correction, ...)),
        1e-9
      )
    }
    lambda <- (npoints(X) - 1) / window_size(X)
    for (correction in c("isotropic", "translate", "Hanisch", "none")) {
      same(scaled_k, ripley_k, lambda, correction, lambda)
    }
    same(scaled_lcf, lcf, lambda, "isotropic", method = "ratio")
    unit <- lambda^(1 / spatdim(X))
    expect_close(
      scaled_pcf(X, lambda, r = r, bw = 0.1)$iso,
      pair_correlation(X, r = r / unit, bw = 0.1 / unit)$iso,
      1e-9
    )
    lambda <- npoints(X) / window_size(X)
    same(scaled_k, ripley_k, lambda, "border", lambda)
    for (correction in c("km", "border", "none")) {
      same(scaled_nn, nn_distribution, lambda, correction, k = 2)
      same(scaled_empty_space, empty_space, lambda, correction)
    }
  }
})

test_with_any_intensity("the integral is within 0.1% of closed forms", {
  set.seed(3)
  linear <- function(x, y) 3 + 4.5 * (x - 1)
  for (trial in 1:10) {
    X <- uniform(2, rectangle)
    exact <- c(
      gradient_distances(X)[1, 2], pairdist(X)[1, 2] * diff(linear(X$x)^1.5) / (6.75 * diff(X$x))
    )
    for (k in 1:2) {
      for (lambda in list(c(gradient, linear)[[k]], as.im(c(gradient, linear)[[k]], rectangle))) {
        expect_identical(
          scaled_k(X, lambda, r = exact[k] * c(0.999, 1.001), correction = "none")$un,
          c(0, 1)
        )
      }
    }
  }
})

test_that("the summaries equal direct sums over scaled distances", {
  set.seed(4)
  X <- spatstat.random::rpoispp(gradient, 30, rectangle)
  distances <- gradient_distances(X)
  diag(distances) <- Inf
  outline <- pointsOnLines(edges(rectangle), eps = 0.005)
  boundary <- apply(gradient_distances(X, outline), 1, min)
  r <- c(0.4, 0.8, 1.3)
  counts <- function(r, correction) rowSums(plain_weights(X, correction) * (distances <= r))
  expect_close(
    scaled_k(X, gradient, r = r)$iso,
    sapply(r, function(r) mean(counts(r, "isotropic"))),
    0.005
  )
  expect_close(
    scaled_k(X, gradient, r = r, correction = "border")$border,
    sapply(r, function(r) mean(counts(r, "none")[boundary >= r])),
    0.005
  )
  expect_close(mean(marks(scaled_local(X, gradient, 0.8))), scaled_k(X, gradient, r = 0.8)$iso)
  expect_gt(
    mean(abs(marks(scaled_local(X, gradient, 0.8)) - counts(0.8, "isotropic")) < 1e-9),
    0.99
  )
  expect_gt(sum(apply(distances, 1, which.min) != nnwhich(X)), 0)
  for (correction in c("km", "border", "none")) {
    plain <- plain_distribution(apply(distances, 1, min), boundary, r, correction)
    expect_close(estimate(scaled_nn(X, gradient, r = r, correction = correction)), plain, 0.001)
  }
  grid <- as.data.frame(gridcentres(rectangle, 120, 80))
  gaps <- apply(gradient_distances(grid, X), 1, min)
  plain <- sapply(r, function(r) weighted.mean(gaps <= r, gradient(grid$x)))
  expect_close(
    scaled_empty_space(X, gradient, r = r, correction = "none")$un,
    plain,
    0.012,
    floor = 1
  )
})

test_that("the default is a kernel estimate, which envelopes may make anew", {
  X <- unmark(bronzefilter)
  f <- scaled_l(X)
  expect_null(attr(f, "dangerous"))
  expect_output(print(f), "kernel")
  expect_close(f$iso[-(1:250)], scaled_l(X, density(X))$iso[-(1:250)], 0.01)
  expect_identical(attr(scaled_l(X, density(X)), "dangerous"), "lambda")
  expect_no_warning(envelope(X, scaled_l, nsim = 3, verbose = FALSE))
})

test_that("locally scaled processes have their template's curves", {
  set.seed(5)
  dense <- function(x, y) 15 * gradient(x, y)
  r <- c(0.6, 1, 1.5)
  templates <- list(
    list(
      rscaled_hardcore(dense, 0.5, rectangle, nsim = 12),
      spatstat.random::rMaternII(-log(1 - pi / 4) / (pi / 4), 0.5, square(35), nsim = 12)
    ),
    list(
      rscaled_cluster(dense, 0.8, 5, rectangle, nsim = 12),
      spatstat.random::rMatClust(0.2, 0.8, 5, square(35), nsim = 12)
    )
  )
  for (case in templates) {
    expect_mean(sapply(case[[1]], npoints), integral(as.im(dense, rectangle)), bias = 5)
    for (fun in list(scaled_k, scaled_nn)) {
      curves <- function(patterns, lambda) {
        sapply(patterns, function(X) estimate(fun(X, lambda, r = r)))
      }
      expect_mean(curves(case[[1]], dense) - curves(case[[2]], 1), 0, bias = 0.002)
    }
  }
  expect_identical(scaled_k(templates[[1]][[1]][[1]], dense, r = 0.499)$iso, 0)
  expect_argument_error(rscaled_hardcore(100, 0.6), "r", "below 0.5642")
})

test_with_any_intensity("an intensity that cannot serve says what can", {
  expect_argument_error(scaled_k(cells, rep(42, 42)), "lambda", "image.*metric = \"mean\"")
  expect_argument_error(scaled_empty_space(cells, rep(42, 42), metric = "mean"), "lambda", "image")
  expect_argument_error(
    scaled_nn(cells, c(0, NA, rep(42, 40)), metric = "mean"),
    "lambda",
    "2 points"
  )
  expect_argument_error(
    scaled_k(cells, function(x, y) ifelse(x < 0.25, 0, 1)),
    "lambda",
    paste(sum(cells$x < 0.25), "points")
  )
  expect_argument_error(scaled_k(cells, correction = "periodic"), "correction")
  expect_warning(scaled_k(cells, function(x, y) 2 + sin(900 * x)), class = "palmstat_warning_rough")
})

test_that("tiles are compared through domains", {
  X <- unmark(bronzefilter)
  halves <- quadrats(X, 2, 1)
  compared <- scaled_compare(X, NULL, halves, scaled_l, rmax = 2)
  expect_identical(compared[[2]], scaled_l(X, rmax = 2, domain = tiles(halves)[[2]]))
  expect_plots(plot(compared))
  expect_plots(plot(scaled_compare(X, tiles = tiles(halves)), form = "pp"))
  expect_argument_error(scaled_compare(X, NULL, 2), "tiles")
  expect_argument_error(plot(compared, form = "pp", which = 2:3), "which")
})

test_that("a steep intensity is integrated well up to the edge, and checked at the points", {
  steep <- function(x, y) 1 + 999 * x
  exact <- c(0.4, (steep(0.05)^1.5 - 1) / (1.5 * 999))
  for (k in 1:2) {
    X <- list(ppp(c(0, 0), c(0.2, 0.6)), ppp(c(0, 0.05), c(0.2, 0.2)))[[k]]
    expect_identical(
      scaled_k(X, steep, r = exact[k] * c(0.999, 1.001), correction = "none")$un,
      c(0, 1)
    )
  }
  expect_argument_error(scaled_k(X, function(x, y) x - 0.003), "lambda", "at 1 point")
})

test_that("an intensity function may be defined only in the window", {
  set.seed(6)
  X <- uniform(100, letterR)
  # Like the functions of `densityfun()`, this leaves out the locations outside.
  level <- function(x, y, drop = TRUE) {
    values <- ifelse(inside.owin(x, y, letterR), 27, NA)
    if (drop) values[!is.na(values)] else values
  }
  expect_close(scaled_k(X, level, r = 2)$iso, scaled_k(X, 27, r = 2)$iso, 1e-9)
  expect_identical(
    names(scaled_k(cells, correction = "all")),
    c("r", "theo", "un", "border", "han", "trans", "iso")
  )
  expect_argument_error(
    rscaled_hardcore(as.im(1000, square(0.5)), 0.5, square(1)),
    "lambda",
    "cover"
  )
})

test_that("on a rough intensity the search finds every pair that a fine sum puts within reach", {
  set.seed(1)
  X <- rThomas(6, 0.08, 12, win = owin(c(0, 3), c(0, 2)))[1:150]
  rough <- density(X, 0.02, dimyx = 48, positive = TRUE)
  # The fine sum follows the image between its pixel centres, so the points must lie among them.
  X <- X[erosion(Window(X), 0.04)]
  pairs <- which(upper.tri(diag(npoints(X))), arr.ind = TRUE)
  steps <- (1:200 - 0.5) / 200
  along <- function(at) outer(at[pairs[, 1]], 1 - steps) + outer(at[pairs[, 2]], steps)
  intensities <- interp.im(rough, c(along(X$x)), c(along(X$y)), bilinear = TRUE)
  distances <- matrix(Inf, npoints(X), npoints(X))
  distances[pairs] <- pairdist(X)[pairs] * rowMeans(matrix(sqrt(intensities), nrow(pairs)))
  distances <- pmin(distances, t(distances))

  r <- seq(0, 2.5, length.out = 11)
  is_between <- function(values, plain) {
    all(plain(0.99 * r) - 1e-9 <= values & values <= plain(1.01 * r) + 1e-9)
  }
  k <- scaled_k(X, rough, r = r, correction = "none")$un
  expect_true(is_between(k, function(r) ecdf(distances)(r) * npoints(X)))
  d <- as.data.frame(scaled_nn(X, rough, r = r, correction = "none"))[[3]]
  expect_true(is_between(d, ecdf(apply(distances, 1, min))))
  expect_gt(k[11], 5)
})
