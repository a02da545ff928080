wide <- owin(c(0, 3000), c(1000, 3000))

test_that("the scale of Thomas and Matern clusters is found, with noise too", {
  set.seed(1)
  thomas <- replicate(30, cluster_size(rThomas(5e-6, 25, 15, wide), model = "thomas")$scale)
  noisy <- function() superimpose(rMatClust(5e-6, 60, 15, wide), runifpoint(450, wide))
  matern <- replicate(30, cluster_size(noisy())$scale)
  for (errors in list(thomas / 25 - 1, matern / 60 - 1)) {
    expect_lt(sqrt(mean(errors^2)), 0.12)
    expect_lt(abs(mean(errors)), 0.05)
  }
})

test_that("the peak is the LCF's own, and a pattern gives what its LCF does", {
  set.seed(2)
  X <- rMatClust(5e-6, 60, 15, wide)
  f <- lcf(X, method = "likelihood")
  size <- cluster_size(X)
  expect_identical(names(size), c("peak", "height", "scale", "status"))
  expect_identical(cluster_size(f), size)
  expect_identical(size$height, f$iso[f$r == size$peak])
  peaks <- replicate(20, cluster_size(rMatClust(2e-5, 60, 15, wide))$peak)
  expect_equal(median(peaks), 120, tolerance = 0.1)
  expect_equal(cluster_size(rescale(X, 1000))$scale, size$scale / 1000, tolerance = 1e-6)
  expect_equal(
    cluster_size(lcf(Kest(X, correction = "iso"), basis = 20))$scale,
    60,
    tolerance = 0.2
  )
  expect_plots(plot(size))
})

test_that("an intensity, a second type and a local scale are taken as lcf() takes them", {
  set.seed(4)
  slope <- function(x, y) exp(x / 1500 - 2)
  sloped <- function() rthin(rMatClust(1.5e-5, 60, 25, wide), slope)
  scales <- replicate(15, cluster_size(sloped(), lambda = function(x, y) 3.75e-4 * slope(x))$scale)
  expect_equal(median(scales), 60, tolerance = 0.1)

  X <- rMatClust(1e-5, 60, 20, wide)
  X <- X %mark% factor(sample(c("a", "b"), npoints(X), replace = TRUE))
  expect_equal(cluster_size(lcf_cross(X, method = "likelihood"))$scale, 60, tolerance = 0.2)

  lambda <- sum(intensity(X))
  scaled <- cluster_size(scaled_lcf(X, lambda, rmax = 8, method = "likelihood"))
  expect_equal(scaled$scale / sqrt(lambda), cluster_size(X)$scale, tolerance = 0.05)
})

test_that("without clusters in range there is no size, and the reason is given", {
  set.seed(3)
  for (n in c(40, 400)) {
    sizes <- do.call(rbind, replicate(50, cluster_size(runifpoint(n, wide)), simplify = FALSE))
    expect_gte(mean(is.na(sizes$scale) & sizes$status == "no clustering"), 0.9)
  }
  expect_argument_error(plot(sizes), "x")
  expect_identical(cluster_size(cells)$status, "no clustering")
  expect_identical(cluster_size(cells[1])$status, "too few pairs")
  statuses <- replicate(20, cluster_size(rMatClust(5e-6, 200, 40, wide), rmax = 300)$status)
  expect_gte(mean(grepl("larger rmax", statuses)), 0.8)
  expect_match(cluster_size(rThomas(5e-6, 0.1, 15, wide))$status, "smaller rmax")
  expect_plots(plot(cluster_size(cells)))
})

test_that("what is no planar pattern or LCF is named", {
  boxed <- uniform(50, cuboid)
  for (X in list(
    boxed,
    lcf(boxed),
    lcf(ripley_k(boxed)),
    ripley_k(cells),
    lcf_relative(amacrine),
    1
  )) {
    expect_argument_error(cluster_size(X), "X")
  }
  expect_argument_error(cluster_size(redwood, model = "cauchy"), "model")
})

test_that("clustering that is not of one size gets a status, and no size", {
  for (model in c("matern", "thomas")) {
    for (X in list(bei, lcf(bei), unmark(gorillas))) {
      size <- cluster_size(X, model = model)
      expect_identical(as.list(size[3:4]), list(scale = NA_real_, status = "the model fits badly"))
    }
  }
  set.seed(5)
  lines <- replicate(20, cluster_size(rsegment_cox(4e-6, 700, 50, wide), model = "thomas")$status)
  expect_gte(mean(lines == "the model fits badly"), 0.5)
})
