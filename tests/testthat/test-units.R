spots <- data.frame(`x [nm]` = c(1, 2), `y [nm]` = c(2, 1), check.names = FALSE)

in_window <- function(unit, table = spots) {
  as_patterns(table, 1, 2, FALSE, FALSE, window = square(3, unitname = unit))[[1]]
}

test_that("a window in another unit is converted, in all of spatstat's forms, or refused", {
  others <- list(
    c("micrometre", "micrometres"),
    "microns",
    "\u03bcm",
    "Meters",
    c("foot", "feet"),
    list("nm", "nm", 10)
  )
  widths <- vapply(others, function(unit) Window(in_window(unit))$xrange[2], 0)
  expect_equal(widths, 3 * c(1e3, 1e3, 1e3, 1e9, 0.3048e9, 10))
  for (unit in c("px", "cell diameters")) {
    expect_argument_error(in_window(unit), "window", paste0(unit, ".* nm.*window_scale"))
  }
  same <- list(NULL, "nm", c("nanometer", "nanometers"), "Nanometres", list("um", "um", 0.001))
  for (unit in same) {
    expect_identical(unitname(in_window(unit)), as.unitname("nm"))
  }
  expect_identical(unitname(in_window("cm", data.frame(x = 1:2, y = 2:1)))$plural, "cm")
})

test_that("so are sf's units", {
  skip_if_not_installed("sf")
  outline <- sf::st_polygon(list(cbind(c(0, 3, 3, 0, 0), c(0, 0, 3, 3, 0))))
  in_metres <- sf::st_sfc(outline, crs = 32633)
  expect_equal(Window(as_patterns(spots, 1, 2, FALSE, FALSE, in_metres)[[1]])$xrange, c(0, 3e9))
  in_feet <- sf::st_as_sf(spots, coords = 1:2, crs = 2263)
  on <- function(unit) as_patterns(in_feet, type = FALSE, image = FALSE, window = square(3, unit))
  expect_equal(Window(on(c("metre", "metres"))[[1]])$xrange, c(0, 3 * 3937 / 1200))
  expect_identical(npoints(on("US survey feet")[[1]]), 2L)
  area <- sf::st_area(in_metres)
  measured <- data.frame(x = sqrt(area) * c(0.2, 0.4), y = sqrt(area) * c(0.4, 0.2))
  expect_equal(Window(in_window("km", measured))$xrange, c(0, 3000))
})

test_that("coordinates are converted to `unit`, to that of x, and to that of the first file", {
  read <- function(...) suppressMessages(as_patterns(...))[[1]]
  X <- read(spots, unit = "\u00b5m")
  expect_identical(list(X$x, unitname(X)$singular), list(c(0.001, 0.002), "\u00b5m"))
  expect_identical(read(setNames(spots, c("x [nm]", "y [um]")))$y, c(2000, 1000))
  expect_identical(read(setNames(spots, c("gx", "gy")), unit = "ft")$x, c(1, 2))
  expect_argument_error(read(spots, unit = "pixel"), "unit", "nm")
  expect_argument_error(read(setNames(spots, c("x_px", "y_um"))), "y", "pixels")
  paths <- c(withr::local_tempfile(), withr::local_tempfile())
  write.csv(spots, paths[1])
  write.csv(setNames(spots, c("x_mm", "y_mm")), paths[2])
  expect_identical(suppressMessages(read_patterns(paths))[[2]]$x, c(1e6, 2e6))
  write.csv(setNames(spots, c("gx", "gy")), paths[1])
  for (order in list(1:2, 2:1)) {
    patterns <- suppressMessages(read_patterns(setNames(paths, c("m", "mm"))[order], unit = "cm"))
    expect_equal(c(patterns$m$x, patterns$mm$x), c(100, 200, 0.1, 0.2))
  }
})

test_that("domains, images and null patterns in another unit are refused", {
  X <- unmark(longleaf)
  in_km <- rescale(X, 1000, "km")
  expect_argument_error(lcf(X, domain = Window(in_km)), "domain", "km.*metres")
  expect_argument_error(lcf(X, lambda = density(in_km)), "lambda", "km.*metres")
  expect_argument_error(mc_test(X, null = density(in_km)), "null", "km.*metres")
  expect_argument_error(mc_test(X, null = list(in_km)), "null", "km.*metres")
  in_m <- X
  unitname(in_m) <- "m"
  expect_silent(lcf(X, domain = Window(in_m)))
  expect_silent(summarise_patterns(list(X, in_m)))
})
