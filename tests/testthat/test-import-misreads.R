quietly <- function(...) suppressMessages(as_patterns(...))

field <- function(count = 200, left = 0, ...) {
  data.frame(x = left + runif(count, 0, 500), y = runif(count, 0, 400), ...)
}

test_that("groups that lie on top of each other are images of their own", {
  set.seed(1)
  restarting <- rbind(field(patient = "a", image = 1:2), field(patient = "b", image = 1:2))
  for (image in list(NULL, "image", c("patient", "image"))) {
    patterns <- quietly(restarting, image = image)
    expect_named(patterns, c("a 1", "a 2", "b 1", "b 2"))
    expect_identical(patterns[["b 2"]]$x, restarting$x[seq(202, 400, 2)])
  }
  expect_length(quietly(restarting, keep = "patient"), 2)
  expect_length(quietly(restarting, image = FALSE), 1)
  stacked <- rbind(field(k = 1), field(30, k = 2))
  counts <- function(table, name) sapply(quietly(setNames(table, c("x", "y", name))), npoints)
  for (name in c(
    "fov", "Slide_No", "census", "ImageNb", "Samples", "orig.ident", "Image Tag", "Point", "Day"
  )) {
    expect_identical(
      counts(stacked[sample(230), ], name)[c("1", "2")],
      c("1" = 200L, "2" = 30L),
      label = name
    )
  }
  expect_argument_error(counts(stacked, "anything_id"), "image", 'image = "anything_id".*keep = ')
  censuses <- rbind(cbind(restarting[1:2], CensusID = 1), cbind(restarting[1:2], CensusID = 2))
  expect_no_warning(expect_length(quietly(censuses), 2))
  expect_warning(quietly(censuses[1:2]), "unique\\(\\)", class = "palmstat_warning_duplicates")
})

test_that("duplicates and strays are found in an image so large that it is sampled", {
  set.seed(1)
  count <- 1.2e6
  table <- data.frame(x = sample(20000, count, TRUE), y = runif(count, 0, 20000))
  expect_no_warning(quietly(table))
  twice <- function(share) list2DF(lapply(table, function(own) c(own, own[1:(share * count)])))
  expect_no_warning(quietly(twice(0.08)))
  expect_warning(quietly(twice(0.15)), class = "palmstat_warning_duplicates")
  table$y[777] <- 1e7
  expect_warning(quietly(table), "row 777")
})

test_that("fields side by side, cell types, winding regions and slices stay one image", {
  set.seed(2)
  tiles <- do.call(rbind, lapply(0:5, function(k) field(left = 450 * k, fov = k)))
  expect_length(quietly(tiles), 1)
  table <- field(3000)
  table[c("cluster_id", "Cell ID", "frame")] <- list(sample(4, 3000, TRUE), 1:3000, 1:1000)
  table[c("annotation", "niche_id", "copy_number")] <- list(sample(3, 3000, TRUE))
  table$region <- table$x %/% 100 %% 2
  expect_length(quietly(table[order(table$region), ]), 1)
  slices <- transform(rbind(table[1:2], table[1:2]), section = rep(1:2, each = 3000))
  expect_length(quietly(transform(slices, depth = 5 * section), z = "depth"), 1)
  for (count in c(5, 12, 20, 50)) {
    expect_no_warning(quietly(field(20 * count, image = 1:20)))
  }
  blobs <- field(200)[rep(1:200, 50), ] + rnorm(20000, 0, 0.2)
  expect_no_warning(quietly(blobs))
})

test_that("a stray cell, or a window that is far too large, gets a warning", {
  set.seed(3)
  expect_sparse <- function(code) expect_warning(code, class = "palmstat_warning_sparse")
  for (count in c(15, 200, 30000)) {
    expect_sparse(quietly(rbind(field(count), c(9000, 900))))
    expect_sparse(quietly(field(count), window = square(1200)))
  }
  expect_sparse(quietly(rbind(field(3000), c(1000, 200))))
  expect_sparse(quietly(field(), window = owin(c(0, 500), c(0, 400)), window_scale = 1.5))
  expect_error(
    ripley_k(quietly(rbind(field(), field(left = 1500)))[[1]]),
    class = "palmstat_error_unfilled"
  )
})

test_that("degrees are refused, unless a unit says otherwise", {
  set.seed(4)
  table <- field() / 100
  expect_no_warning(quietly(table))
  globe <- setNames(table + 40, c("decimalLongitude", "decimalLatitude"))
  expect_argument_error(quietly(globe, 1, 2), "x", "st_transform")
  expect_argument_error(quietly(table / 500 + 9), "x", "degrees")
  expect_argument_error(quietly(setNames(table, c("x [deg]", "y [deg]"))), "x", "degrees")
  expect_no_warning(quietly(table / 500 + 9, unit = "mm"))
  expect_no_warning(quietly(globe * 1e4, 1, 2))
})

test_that("a tissue outline of few cells is no larger than their extent warrants", {
  for (count in c(2, 3, 8, 32, 100)) {
    for (seed in 1:5) {
      set.seed(seed)
      X <- quietly(field(count, left = 5e6), window = "tissue")[[1]]
      box <- diff(range(X$x)) * diff(range(X$y))
      expect_lte(area(shift(Window(X), c(-5e6, 0))), 1.05 * box * ((count + 1) / (count - 1))^2)
      expect_true(all(inside.owin(X$x, X$y, Window(X))))
    }
  }
})
