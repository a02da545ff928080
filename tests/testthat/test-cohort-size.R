test_that("a table that would be too large has fewer distances, and the same values at those", {
  set.seed(1)
  patterns <- replicate(8, with_random_types(uniform(90, rectangle)), simplify = FALSE)
  foreign <- function(X, ...) Kest(X, ..., correction = "none")
  with_usual_count <- setdiff(native_summaries, c("colocation", "lcf_relative"))
  for (fun in c(mget(with_usual_count, inherits = TRUE), foreign)) {
    full <- suppressWarnings(summarise_patterns(patterns, fun, types = "a", min_points = 0))
    withr::with_options(
      list(palmstat.max_values = 4000),
      expect_message(
        thin <- suppressWarnings(summarise_patterns(patterns, fun, types = "a", min_points = 0)),
        "8 curves at 513 distances .* reports 257",
        class = "palmstat_message_distances"
      )
    )
    rows <- full$r %in% thin$r
    expect_identical(thin$r, full$r[rows])
    expect_identical(range(thin$r), range(full$r))
    expect_equal(thin$value, full$value[rows], tolerance = 1e-10)
    expect_equal(thin$theo, full$theo[rows], tolerance = 1e-10)
  }
})

test_that("a refusal comes before any image is probed, and each of its cures works", {
  set.seed(2)
  patterns <- rep(list(with_random_types(uniform(200, rectangle))), 6)
  withr::local_options(palmstat.max_values = 400)
  r <- 1:20 / 20
  never <- function(X, i, j, r) stop("an image was probed")
  expect_error(
    summarise_patterns(patterns, never, r = r),
    "at most 7 distances, or at most 2 images at a time, or `types` with at most 3 curves",
    class = "palmstat_error_limit"
  )
  study <- function(patterns, ...) nrow(summarise_patterns(patterns, ripley_k_cross, ...))
  expect_identical(study(patterns, r = r[1:7]), 378L)
  expect_identical(study(patterns[1:2], r = r), 360L)
  expect_identical(study(patterns, r = r, types = cbind("a", c("a", "b", "c"))), 360L)
  # Nine distances are the fewest that are chosen unasked.
  expect_error(study(patterns), "at most 7 distances", class = "palmstat_error_limit")
  expect_message(expect_identical(study(patterns[1:4]), 324L), "reports 9")
})

test_that("ordinary cohorts of many types get a table of at most 3 GB", {
  count <- function(images, types) {
    suppressMessages(affordable_count(list(images = images, pairs = types^2), 513))
  }
  expect_identical(c(count(140, 11), count(122, 40), count(1000, 30)), c(513, 129, 33))
  withr::local_options(palmstat.max_values = Inf)
  expect_identical(count(1000, 30), 513)
})
