# Masks and images whose pixels do not end at their frame, and points on the borders of pixels.

overhanging <- intersect.owin(as.mask(square(2), dimyx = 10), owin(c(0.29, 1.71), c(0.29, 1.71)))

short <- intersect.owin(as.mask(square(2), dimyx = 10), owin(c(0.31, 1.69), c(0.31, 1.69)))

test_that("a mask's outer pixels end at its frame", {
  set.seed(1)
  expect_lt(min(overhanging$xcol) - overhanging$xstep / 2, overhanging$xrange[1] - 0.05)
  expect_gt(min(short$xcol) - short$xstep / 2, short$xrange[1] + 0.05)
  for (W in list(overhanging, short)) {
    # All its pixels are set, so the mask is its frame.
    X <- uniform(300, Frame(W))
    masked <- ppp(X$x, X$y, window = W)
    expect_identical(npoints(masked), 300L)
    for (correction in c("isotropic", "border", "none")) {
      on <- function(X) estimate(ripley_k(X, correction = correction))
      expect_close(on(masked), on(X), 1e-9)
    }
    Y <- rmixed(5000, 0, 1, 0, 0, win = W)
    expect_true(all(inside.owin(Y$x, Y$y, W)))
    expect_close(range(Y$x), W$xrange, 0.005, floor = 1)
  }
})

test_that("pixels beyond the frame are no part of the window", {
  W <- as.mask(square(2), dimyx = 10)
  W$xrange <- c(0.5, 1.4)
  X <- uniform(100, Frame(W))
  expect_close(ripley_k(ppp(X$x, X$y, window = W))$iso, ripley_k(X)$iso, 1e-9)
})

test_that("random points in an overhanging mask are rejected at the test's level", {
  set.seed(2)
  p_values <- replicate(60, {
    X <- uniform(2000, square(2))[overhanging]
    mc_test(X, ripley_l, nsim = 19, rmax = 0.1)$p.value
  })
  expect_lt(mean(p_values <= 0.05), 0.15)
})

test_that("an image serves its whole frame", {
  set.seed(3)
  image <- as.im(function(x, y) 50 + x + 2 * y, square(2), dimyx = 10)[Frame(short)]
  image$xrange <- short$xrange
  image$yrange <- short$yrange
  X <- uniform(200, Frame(short))
  expect_close(ripley_k(X, lambda = image)$iso, ripley_k(X, lambda = image[X])$iso)
  record <- function(Y, ...) fv(data.frame(r = 0:1, y = c(npoints(Y), min(Y$x))), valu = "y")
  simulated <- csr_curves(ppp(X$x, X$y, window = short), record, null = image)
  expect_mean(simulated[1, ], 53 * 1.38^2)
  expect_lt(min(simulated[2, ]), 0.32)
})

test_with_any_intensity("points on the borders of pixels take spatstat's pixel", {
  X <- ppp(rep(0:10, 11), rep(0:10, each = 11), window = square(10))
  image <- as.im(function(x, y) 1 + x + 2 * y, square(10), dimyx = 10)
  on <- function(lambda) ripley_k(X, lambda = lambda, r = 1:3, correction = "none")$un
  expect_close(on(image), on(image[X]))

  set.seed(4)
  domain <- owin(c(0, 10), c(0, 10), mask = matrix(runif(100) < 0.5, 10))
  expect_identical(coords(graph_marks(X, domain = domain)), coords(X[domain]))
})

test_that("translation weights and the law of distances in a mask are those of its pixels", {
  set.seed(1)
  X <- uniform(60, pixelled)
  r <- c(0.1, 0.7, 2)
  inside <- as.data.frame(rasterxy.mask(pixelled, drop = TRUE)[c("x", "y")])
  tent <- function(centres, shift, step) {
    pmax(1 - abs(outer(centres, centres + shift, "-")) / step, 0)
  }
  share <- function(dx, dy) {
    sum(tent(inside$x, dx, pixelled$xstep) * tent(inside$y, dy, pixelled$ystep)) / nrow(inside)
  }
  pairs <- closepairs(X, max(r), twice = FALSE)
  weights <- 1 / mapply(share, pairs$dx, pairs$dy)
  plain <- sapply(r, function(r) 2 * sum(weights[pairs$d <= r])) * area(pixelled) / (60 * 59)
  expect_close(ripley_k(X, r = r, correction = "translate")$trans, plain, 1e-9)
  # With a domain, the outline of the pixels serves instead.
  by_outline <- interevent(X, r = r, domain = Frame(X))$theo
  expect_close(interevent(X, r = r)$theo, by_outline, 1e-5, floor = 0.1)
})
