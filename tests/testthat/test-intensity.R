trend <- function(x, y) 2 + x + y / 4

test_that("inhomogeneous K equals Kinhom for values, functions, images and models", {
  skip_if_not_installed("spatstat.model")
  set.seed(1)
  X <- spatstat.random::rpoispp(trend, 10, rectangle)
  fit <- spatstat.model::ppm(X, ~x)
  image <- as.im(trend, rectangle)
  values <- trend(X$x, X$y)
  cases <- list(
    list(values, values),
    list(trend, values),
    list(image, image),
    list(fit, predict(fit, locations = X))
  )
  for (case in cases) {
    ours <- ripley_k(X, lambda = case[[1]], correction = c("isotropic", "translate"))
    theirs <- Kinhom(X, case[[2]], renormalise = FALSE, correction = c("isotropic", "translate"))
    expect_close(ours$iso, theirs$iso, 1e-9)
    expect_close(ours$trans, theirs$trans, 1e-9)
    expect_identical(attr(ours, "dangerous"), "lambda")
  }
  plain_border <- function(r) {
    centres <- plain_centres(X, r, "border")
    sum(((plain_distances(X) <= r) / outer(values, values))[centres, ]) / sum(1 / values[centres])
  }
  r <- c(0, 0.001, 0.3, 0.9)
  expect_close(
    ripley_k(X, r = r, lambda = trend, correction = "border")$border,
    sapply(r, plain_border)
  )
})

test_that("types can have their own intensities", {
  skip_if_not_installed("spatstat.model")
  set.seed(2)
  X <- with_random_types(uniform(200, rectangle))
  images <- density(split(X), sigma = 2)
  theirs <- Kcross.inhom(X, "a", "b", images$a, images$b, correction = "isotropic")$iso
  values <- lapply(c("a", "b"), function(type) images[[type]][split(X)[[type]]])
  for (lambda in list(images, list(images$a, images$b), values)) {
    expect_close(ripley_k_cross(X, "a", "b", lambda = lambda)$iso, theirs, 1e-9)
  }
  total <- images$a + images$b + images$c
  expect_close(
    ripley_k_dot(X, "a", lambda = images)$iso,
    Kdot.inhom(X, "a", images$a, total, correction = "isotropic")$iso,
    1e-9
  )
  fit <- spatstat.model::ppm(X, ~marks)
  expect_close(ripley_k_cross(X, "c", "a", lambda = fit)$iso, ripley_k_cross(X, "c", "a")$iso, 1e-6)
  expect_close(ripley_k_dot(X, "c", lambda = fit)$iso, ripley_k_dot(X, "c")$iso, 1e-6)
  expect_close(lcf_cross(X, lambda = 3)$iso, lcf_cross(X)$iso, 1e-4, floor = 1)
})

test_with_any_intensity("an image of a polygon serves points in pixels that are mostly outside", {
  set.seed(3)
  X <- uniform(300, holed)
  image <- as.im(5, holed, dimyx = 12)
  expect_true(anyNA(image[X, drop = FALSE]))
  expect_close(ripley_k(X, lambda = image)$iso, ripley_k(X, lambda = 5)$iso)
})

test_with_any_intensity("a bad intensity is an error that counts the points", {
  X <- unmark(longleaf)
  expect_argument_error(ripley_k(X, lambda = c(0, -1, NA, rep(1, 581))), "lambda", "at 3 points")
  expect_argument_error(ripley_k(X, lambda = 1:5), "lambda", "5 values for 584 points")
  expect_argument_error(ripley_k(X, lambda = "high"), "lambda")
  expect_argument_error(ripley_k(X, lambda = function(x) 1), "lambda")
  holes <- as.im(function(x, y) ifelse(x < 125, NA, 1), Window(X))
  expect_argument_error(
    lcf(X[X$x != 125], lambda = holes),
    "lambda",
    paste(sum(X$x < 125), "points")
  )
  expect_argument_error(ripley_k_cross(amacrine, lambda = list(up = 1, down = 2)), "lambda")
})

test_that("a model of images is asked once for each pixel, and gives the same values", {
  skip_if_not_installed("spatstat.model")
  set.seed(1)
  slope <- bei.extra$grad
  slope$v[1:300] <- NA
  covariates <- list(elev = bei.extra$elev, slope = slope)
  fit <- function(trend) suppressWarnings(spatstat.model::ppm(bei, trend, covariates = covariates))
  model <- fit(~elev + slope)
  inside <- data.frame(x = c(runif(5e4, 0, 100), 2.5), y = c(runif(5e4, 0, 500), 7.5))
  for (places in list(inside, inside - 9)) {
    plain <- suppressWarnings(predict(model, locations = places, type = "intensity"))
    expect_identical(as.double(model_intensity(model)(places$x, places$y)), as.double(plain))
  }
  expect_s3_class(covariate_pixels(model), "im")
  expect_null(covariate_pixels(fit(~elev + x)))
  expect_null(covariate_pixels(fit(~1)))
})
