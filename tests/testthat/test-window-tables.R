# The tables that stand for a polygon, against GEOS on hard windows.

skip_if_not_installed("sf")

# The share of the domain that lies at least each of `r` inside the window, as the package has it.
# The intensities of the points with 0, 1, ... neighbours add up to their number over that area.
eroded_shares <- function(X, r, domain = NULL, size = area(Window(X))) {
  counts <- neighbour_counts(X, r = r, domain = domain)
  depths <- bdist.points(X)[inside.owin(X, w = domain %||% Frame(X))]
  centres <- vapply(r, function(r) sum(depths >= r), 0)
  as.vector(centres / tapply(counts$lambda, counts$r, sum)) / size
}

# Distances that tie with no point's depth, which two programs would round differently.
depth_quantiles <- function(depths, shares) quantile(depths, shares, names = FALSE) * (1 + 1e-7)

geos_eroded <- function(shape, r) sf::st_buffer(shape, -r, nQuadSegs = 200)

check_erosion <- function(W, label) {
  X <- sprinkled(1500, W)
  r <- depth_quantiles(bdist.points(X), c(0.1, 0.5, 0.9, 0.985))
  shape <- as_geos(W)
  exact <- vapply(r, function(r) geos_share(geos_eroded(shape, r), shape), 0)
  expect_lt(max(abs(eroded_shares(X, r) / exact - 1)), 0.005, label = label)
}

test_that("each point's distance to the boundary is that from GEOS", {
  for_hard_windows(c(300, 10000), function(W, label) {
    X <- sprinkled(1000, W)
    places <- sf::st_as_sf(coords(X), coords = 1:2)
    depths <- as.vector(sf::st_distance(places, sf::st_sfc(sf::st_boundary(as_geos(W)))))
    r <- depth_quantiles(depths, 1:99 / 100)
    plain <- plain_distribution(nndist(X), depths, r, "border")
    ours <- nn_distribution(X, r = r, correction = "border")$border
    expect_lt(max(abs(ours - plain)), 1e-12, label = label)
  })
})

test_that("eroded areas are within 0.5% of those from GEOS", {
  for_hard_windows(c(10, 300), check_erosion)
  skip_on_cran()
  # GEOS takes minutes to erode ragged outlines of 10,000 vertices.
  for_hard_windows(2000, check_erosion)
  for_hard_windows(10000, check_erosion, kinds = c("cores", "spiral", "river", "holes"))
})

test_that("so is the part of a domain that erosion leaves", {
  for_hard_windows(c(12, 400), function(W, label) {
    X <- sprinkled(3000, W)
    radius <- runif(1, 0.1, 0.4) * diameter(Frame(W))
    domain <- owin(poly = ring_around(c(X$x[1], X$y[1]), ragged_radii(200, radius)))
    r <- depth_quantiles(bdist.points(X)[inside.owin(X, w = domain)], c(0.2, 0.6, 0.95))
    part <- sf::st_intersection(as_geos(W), as_geos(domain))
    left <- lapply(r, function(r) sf::st_intersection(geos_eroded(as_geos(W), r), as_geos(domain)))
    exact <- vapply(left, geos_share, 0, part)
    ours <- eroded_shares(X, r, domain, sf::st_area(part))
    expect_lt(max(abs(ours / exact - 1)), 0.005, label = label)
  })
})

test_that("Hanisch estimates end at the deepest point", {
  for_hard_windows(c(10, 300), function(W, label) {
    X <- sprinkled(2000, W)
    # Points scattered ever closer around the deepest few find the depth itself.
    for (spread in max(bdist.points(X)) * 2^-(0:12)) {
      best <- X[rep(order(-bdist.points(X))[1:20], 30)]
      x <- c(best$x[1:20], best$x + rnorm(600, 0, spread))
      y <- c(best$y[1:20], best$y + rnorm(600, 0, spread))
      X <- ppp(x, y, window = W, check = FALSE)[inside.owin(x, y, W)]
    }
    r <- max(bdist.points(X)) * c(1 - 1e-6, 1.02)
    K <- ripley_k(X[1:2], r = r, correction = "Hanisch")
    expect_identical(is.na(K$han), c(FALSE, TRUE), label = label)
  })
})

test_that("Hanisch K is unbiased in a microarray and in a winding band", {
  set.seed(1)
  X <- sprinkled(5000, hard_window("cores", 6400))
  K <- ripley_k(X, r = c(100, 140, 200), correction = "Hanisch")
  expect_close(K$han, K$theo, 0.05)
  expect_close(eroded_shares(X, K$r), (1 - K$r / (300 * cos(pi / 64)))^2, 1e-4)
  K <- ripley_k(sprinkled(20000, hard_window("river", 800)), r = c(1, 2, 6, 50), correction = "han")
  expect_close(K$han, c(K$theo[1:2], NA, NA), 0.08)
})

test_that("an outline that crosses itself is refused, with a cure that works", {
  twisted <- owin(poly = list(x = c(0, 9, 9, 5, 5, 0), y = c(0, 0, 6, 6, -2, -2)), check = FALSE)
  X <- ppp(c(6, 7), c(2, 3), window = twisted, check = FALSE)
  expect_argument_error(ripley_k(X, correction = "Hanisch"), "X", "crosses itself")
  Window(X) <- owin(poly = Window(X)$bdry)
  expect_false(anyNA(ripley_k(X, rmax = 1, correction = "Hanisch")$han))
})

# With one pair, K is the window's area over the share that the pair's shift leaves.
check_overlaps <- function(W, label, pairs = 6, longest = 1) {
  shape <- as_geos(W)
  X <- sprinkled(3000, W)
  r <- longest * diameter(Frame(W)) * 2^seq(-18, 0, by = 0.25)
  range <- max(r[!is.na(ripley_k(X[1:2], r = r, correction = "translate")$trans)])
  for (length in range * seq(0.02, 0.95, length.out = pairs)^2) {
    shift <- length * exp(1i * runif(1, 0, 2 * pi))
    shift <- c(Re(shift), Im(shift))
    Y <- ppp(X$x[1] + 0:1 * shift[1], X$y[1] + 0:1 * shift[2], window = W, check = FALSE)
    K <- suppressWarnings(ripley_k(Y, r = 1.000001 * length, correction = "translate"))
    exact <- geos_share(sf::st_intersection(shape, shape + shift), shape)
    expect_lt(abs(area(W) / K$trans - max(exact, 0.01)), 0.005 * max(exact, 0.1), label = label)
  }
}

test_that("overlaps are within 0.5% of those from GEOS", {
  for_hard_windows(c(10, 300), check_overlaps)
  skip_on_cran()
  for_hard_windows(10000, function(W, label) check_overlaps(W, label, pairs = 2, longest = 1 / 16))
})

test_that("translation K ends at the shortest shift that leaves no overlap", {
  set.seed(2)
  X <- sprinkled(2, hard_window("river", 800))
  expect_identical(
    is.na(ripley_k(X, r = c(4.99, 20), correction = "translate")$trans),
    c(FALSE, TRUE)
  )
  X <- sprinkled(2, hard_window("cores", 640))
  expect_identical(
    is.na(ripley_k(X, r = c(598, 601), correction = "translate")$trans),
    c(FALSE, TRUE)
  )
})

test_that("the law of distances in distant discs has its closed form", {
  centres <- list(c(0, 0), c(3e3, 1e3), c(-2e4, 5e4))
  W <- owin(poly = lapply(centres, ring_around, rep(1, 2000)), check = FALSE)
  t <- c(0.1, 0.5, 0.9)
  within <- 1 + 2 / pi * ((4 * t^2 - 1) * acos(t) - t * (1 + 2 * t^2) * sqrt(1 - t^2))
  H <- interevent(sprinkled(2, W), r = c(2 * t, 100, 1e4, 5.39e4, 1e5))
  expect_close(H$theo, c(3 * within, 3, 5, 7, 9) / 9, 2e-6, floor = 1)
})

test_that("the law of distances does not turn with the window", {
  for_hard_windows(c(10, 300), function(W, label) {
    X <- sprinkled(2, W)
    H <- interevent(X)
    expect_lt(abs(H$theo[513] - 1), 2e-6, label = label)
    turned <- interevent(rotate(X, 1, rescue = FALSE), r = H$r)
    expect_lt(max(abs(turned$theo - H$theo)), 2e-6, label = label)
  })
})

test_with_any_intensity(
  "an intensity that is known only in a thin window is not tabulated in silence",
  {
    set.seed(3)
    W <- hard_window("river", 100)
    wavy <- function(x, y) ifelse(inside.owin(x, y, W), 2 + sin(x / 20), NA)
    expect_warning(scaled_k(sprinkled(20, W), wavy), class = "palmstat_warning_rough")
  }
)
