test_that("a table that would be too large has fewer distances, and the same values at those", {
  set.seed(1)
  marked <- function(X) X %mark% data.frame(type = marks(X), size = X$x)
  patterns <- replicate(8, marked(with_random_types(uniform(90, rectangle))), simplify = FALSE)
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

test_that("ordinary cohorts of many types get a table of at most 50 million rows", {
  count <- function(images, types) {
    suppressMessages(affordable_count(list(images = images, pairs = types^2), 513))
  }
  expect_identical(c(count(140, 11), count(122, 40), count(1000, 30)), c(513, 129, 33))
  withr::local_options(palmstat.max_values = Inf)
  expect_identical(count(1000, 30), 513)
})

test_that("identifiers that are taken for types or images are refused, with the likely cause", {
  set.seed(3)
  table <- data.frame(x = runif(24000), y = runif(24000), id = 1:12000, image = gl(2, 12000))
  quietly <- function(...) suppressMessages(as_patterns(...))
  expect_argument_error(quietly(table, type = "id"), "type", "single cells")
  expect_argument_error(quietly(table, image = "id"), "image", "single cells")
  expect_warning(patterns <- quietly(table[table$id <= 4000, ], type = "id"), "mark_correlation")
  for (fun in list(colocation, lcf_cross)) {
    expect_error(
      summarise_patterns(patterns, fun),
      "4,000 types.*identifiers",
      class = "palmstat_error_limit"
    )
  }
  expect_identical(nrow(summarise_patterns(patterns, colocation, types = 1:2, r = 0.1)), 6L)
  expect_identical(nrow(summarise_patterns(patterns[1], colocation, i = 1, r = 0.01)), 4000L)
})

test_that("a table that memory cannot hold is refused before the work", {
  withr::local_options(palmstat.max_values = Inf)
  never <- function(X, i, j, r) stop("an image was probed")
  X <- uniform(3e4, rectangle) %mark% gl(2000, 15)
  expect_error(
    summarise_patterns(rep(list(X), 50), never, r = 1:1e5),
    "200,000,000 curves",
    class = "palmstat_error_memory"
  )
})

test_that("many images of three cells are no identifiers", {
  expect_silent(check_label_count(gl(20000, 3), 20000, "image"))
  expect_argument_error(check_label_count(gl(20000, 3), 20000, "type"), "type")
})
