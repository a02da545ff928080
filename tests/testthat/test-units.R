spots <- data.frame(`x [nm]` = c(1, 2), `y [nm]` = c(2, 1), check.names = FALSE)

in_window <- function(unit, table = spots) {
  as_patterns(table, 1, 2, FALSE, FALSE, window = square(3, unitname = unit))[[1]]
}

test_that("a window in another unit is refused, in all of spatstat's forms", {
  others <- list(
    c("micrometre", "micrometres"),
    "microns",
    "\u03bcm",
    "Meters",
    c("foot", "feet"),
    "px",
    list("nm", "nm", 10),
    "cell diameters"
  )
  for (unit in others) {
    expect_argument_error(in_window(unit), "window", paste0(as.unitname(unit)$plural, ".* nm"))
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
  expect_argument_error(as_patterns(spots, 1, 2, FALSE, FALSE, in_metres), "window", "in m, .* nm")
  in_feet <- sf::st_as_sf(spots, coords = 1:2, crs = 2263)
  on <- function(unit) as_patterns(in_feet, type = FALSE, image = FALSE, window = square(3, unit))
  expect_argument_error(on(c("metre", "metres")), "window", "us-ft")
  expect_identical(npoints(on("US survey feet")[[1]]), 2L)
  area <- sf::st_area(in_metres)
  measured <- data.frame(x = sqrt(area) * c(0.2, 0.4), y = sqrt(area) * c(0.4, 0.2))
  expect_argument_error(in_window("km", measured), "window", "in m[.]")
})

test_that("so are domains, images and null patterns in another unit", {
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
