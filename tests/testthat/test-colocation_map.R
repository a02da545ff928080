test_that("the map is O / E in every place, with `among` and `within`", {
  set.seed(1)
  X <- uniform(400, holed)
  marks(X) <- data.frame(type = sample(letters[1:4], 400, TRUE), zone = X$x + X$y > 5)
  for (j in c("a", "b")) {
    for (within in list(NULL, "zone")) {
      map <- colocation_map(X, "a", j, 0.4, radius = 1.01, among = "c", within = within, nsim = 19)
      Y <- X[marks(X)$type %in% c("a", j, "c")]
      type <- marks(Y)$type
      zone <- if (is.null(within)) rep(TRUE, npoints(Y)) else marks(Y)$zone
      size <- function(chosen) ave(as.double(chosen), zone, FUN = sum)
      chance <- function(a, b) {
        shared <- zone[a] == zone[b]
        all <- size(nzchar(type))
        size(type == "a")[a] /
          all[a] *
          (size(type == j)[b] - shared * (j == "a")) /
          (all[b] - shared)
      }
      is_pair <- function(a, b) type[a] == "a" & type[b] == j
      pairs <- plain_midpoints(Y, 0.4, map$value)
      places <- pixel_centres(map$value)
      inside <- which(inside.owin(Re(places), Im(places), holed))
      total <- function(weight) {
        weights <- (weight(pairs$a, pairs$b) + weight(pairs$b, pairs$a)) / (1 + (j == "a"))
        plain_neighbourhoods(places[inside], pairs, weights, 1.01)
      }
      expected <- total(chance)
      expected[expected < 1] <- NA
      expect_close(map$value$v[inside], total(is_pair) / expected, 1e-9)
    }
  }
})

test_that("a neighbourhood of the whole window has its colocation", {
  map <- colocation_map(lansing, "maple", "hickory", 0.05, radius = 2, nsim = 19)
  whole <- colocation(lansing, "maple", "hickory", r = 0.05)
  expect_equal(range(map$value), rep(estimate(whole), 2))
})

test_that("shuffled types have standard z-scores, and a region as often as alpha", {
  set.seed(1)
  X <- redwoodfull %mark% factor(rep(c("a", "b", "c"), c(20, 60, 115)))
  maps <- replicate(150, {
    map <- colocation_map(rlabel(X), "a", "b", 0.06, radius = 0.3, nsim = 4, alpha = 0.2)
    c(found = nrow(map$regions) > 0, square = mean(map$zscore$v^2, na.rm = TRUE))
  })
  expect_mean(maps["found", ], 0.2)
  expect_mean(maps["square", ], 1, bias = 0.1)
})

test_that("types that mix in one spot are found there, and a compartment explains a shared one", {
  set.seed(1)
  X <- with_random_types(uniform(4000, rectangle), letters[1:4])
  is_inside <- inside.owin(X, w = tight_spot)
  moved <- which(is_inside & marks(X) == "b")
  hosts <- sample(which(is_inside & marks(X) == "a"), length(moved), TRUE)
  mixed <- X
  coords(mixed)[moved, ] <- coords(X)[hosts, ] + rnorm(2 * length(moved), sd = 0.01)
  map <- colocation_map(mixed, "a", "b", 0.04, radius = 0.6)
  expect_identical(map$regions$sign, 1L)
  expect_gt(share_covered(tight_spot, map$outlines[[1]]), 0.5)
  expect_gt(share_covered(map$outlines[[1]], tight_spot), 0.6)
  expect_output(print(map), "Colocation of a and b.*Together")

  type <- replace(marks(X), is_inside, sample(c("a", "b"), sum(is_inside), TRUE))
  shared <- X %mark% data.frame(type, zone = is_inside)
  on <- function(...) colocation_map(shared, "a", "b", 0.1, radius = 0.6, ...)$regions
  expect_identical(on()$sign[1], 1L)
  expect_identical(nrow(on(within = "zone")), 0L)
})

test_that("maps have the same bits on any number of threads, and are plain data", {
  maps <- function(threads) {
    withr::local_options(palmstat.threads = threads)
    withr::local_seed(1)
    list(
      colocation_map(lansing, "maple", "hickory", 0.04, radius = 0.13),
      lcf_map(bei, 5, radius = 50)
    )
  }
  one <- maps(1)
  expect_gt(min(sapply(one, function(map) nrow(map$regions))), 0)
  expect_identical(maps(3), one)
  expect_identical(unserialize(serialize(one, NULL)), one)
})

test_that("the default radius is stated, and bad arguments are named", {
  expect_message(colocation_map(lansing, "misc", "maple", 0.03), "`radius = .*expected pairs")
  box <- with_random_types(uniform(50, cuboid))
  expect_argument_error(colocation_map(box, "a", "b", 1), "X", "three dimensions")
  expect_argument_error(colocation_map(lansing, "maple", "elm", 0.1), "j")
  expect_argument_error(colocation_map(lansing, "maple", "misc"), "r")
  expect_argument_error(colocation_map(lansing, "maple", "misc", 0.1, within = "zone"), "within")
})
