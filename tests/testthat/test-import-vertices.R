# Windows that are given as vertices or as masks.

spots <- expand.grid(x = seq(1, 59, 2), y = seq(1, 39, 2))

window_from <- function(window, ..., table = spots) {
  patterns <- suppressMessages(suppressWarnings(
    as_patterns(table, window = window, ...),
    classes = c("palmstat_warning_dropped", "palmstat_warning_sparse")
  ))
  if (length(patterns) == 1) Window(patterns[[1]]) else lapply(patterns, Window)
}

box_vertices <- function(left, side, ...) {
  data.frame(..., X = left + c(0, 0, side, side), Y = c(0, side, side, 0))
}

written <- function(lines, extension = ".csv", env = parent.frame()) {
  path <- withr::local_tempfile(fileext = extension, .local_envir = env)
  writeLines(enc2utf8(lines), path, sep = "\r\n", useBytes = TRUE)
  path
}

test_that("vertices serve in either direction, open or closed, and in any kind of table", {
  square <- box_vertices(1, 10)
  forms <- list(
    square,
    square[4:1, ],
    square[c(1:4, 1), ],
    unname(as.matrix(square)),
    setNames(square, c("V1", "V2")),
    cbind(order = 1:4, square),
    list(x = square$X, y = square$Y),
    tibble::as_tibble(square)
  )
  for (form in forms) {
    expect_identical(area(window_from(form)), 100)
  }
  expect_identical(area(window_from(square, window_scale = 2)), 400)
})

test_that("several outlines are told apart and joined, and holes are cut out", {
  two <- rbind(box_vertices(0, 10, name = "a"), box_vertices(20, 20, name = "b"))
  gapped <- rbind(two[1:4, -1], NA, two[5:8, -1])
  for (form in list(two, gapped, two[c(1:4, 1, 5:8, 5), -1])) {
    expect_close(area(window_from(form)), 500, 1e-8)
  }
  overlapping <- rbind(box_vertices(0, 10, name = "a"), box_vertices(5, 10, name = "b"))
  expect_close(area(window_from(overlapping)), 150, 1e-8)
  expect_close(area(window_from(as.data.frame(holed))), area(holed), 1e-7)
  skip_if_not_installed("sf")
  ring <- function(left, side) as.matrix(box_vertices(0, side)[c(1:4, 1), ]) + left
  frame <- sf::st_coordinates(sf::st_polygon(list(ring(0, 30), ring(5, 10))))
  expect_close(area(window_from(frame)), 800, 1e-8)
})

test_that("Xenium Explorer's selections are read, one or several", {
  rows <- function(table) do.call(paste, c(table[c(1:4, 1), ], sep = ","))
  one <- c(
    "#Selection name: Selection 1", "#Area (\u00b5m^2): 100.00", "X,Y", rows(box_vertices(0.5, 10))
  )
  expect_identical(area(window_from(written(one))), 100)
  several <- c(
    '#Selection names:,"left, right"', '"#Areas (\u00b5m^2): 100.00, 400.00"',
    "Selection,X,Y,Class,Color",
    paste0(rows(box_vertices(0, 10, name = "left")), ",Unclassified,#c2c2c2"),
    paste0(rows(box_vertices(20, 20, name = "right")), ",Unclassified,#c2c2c2")
  )
  expect_close(area(window_from(written(several))), 500, 1e-8)
  by_side <- transform(spots, image = ifelse(x < 15, "left", "right"))
  areas <- function(window) vapply(window_from(window, table = by_side), area, 0)
  expect_identical(areas(written(several)), c(left = 100, right = 400))
  expect_identical(
    areas(list(right = written(one), left = box_vertices(0, 5))),
    c(left = 25, right = 100)
  )
  expect_identical(area(window_from(written(gsub(",", "\t", one[-(1:3)]), ".txt"))), 100)
})

test_that("a mask has a row for each y, and its tissue is what is not 0 or missing", {
  mask <- matrix(FALSE, 40, 60)
  mask[1:10, 31:60] <- TRUE
  image <- function(values) im(values, xrange = c(0, 60), yrange = c(0, 40))
  blank <- replace(mask, !mask, NA)
  for (form in list(mask, 255 * mask, blank, image(mask), image(1 * mask), image(1 * blank))) {
    window <- window_from(form)
    expect_identical(area(window), 300)
    expect_identical(inside.owin(c(50, 5), c(5, 35), window), c(TRUE, FALSE))
  }
  expect_identical(area(window_from(mask, window_scale = 0.5)), 75)
  expect_argument_error(window_from(mask & FALSE), "window", "without tissue")
})

test_that("what is no window gets the list of kinds, and a broken outline its rows", {
  others <- list(
    3,
    TRUE,
    mean,
    cells,
    iris,
    matrix(1:20, 4),
    array(TRUE, 2:4),
    written(c("a,b,c", "1,2,3")),
    written(character())
  )
  for (other in others) {
    expect_argument_error(window_from(other), "window", "table of vertices.*logical matrix")
  }
  expect_argument_error(window_from(box_vertices(0, 9)[c(1, 3, 2, 4), ]), "window", "crosses")
  expect_argument_error(window_from(data.frame(x = 1:5, y = 1:5)), "window", "rows 1 to 5.*no area")
  expect_argument_error(window_from(box_vertices(0, 9)[0, ]), "window", "no outline")
})

test_that("only a name starts an outline, and holes and axes go by their headers", {
  hexagon <- data.frame(x = c(0, 5, 10, 10, 5, 0), y = c(2, 0, 2, 8, 10, 8))
  expect_identical(area(window_from(cbind(hexagon, date = gl(2, 3), surveyor = gl(2, 3)))), 80)
  framed <- rbind(box_vertices(0, 20), box_vertices(0, 10) + 5)
  for (hole in list(c("no", "Yes"), c(FALSE, TRUE), 0:1)) {
    expect_close(area(window_from(cbind(framed, Hole = rep(hole, each = 4)))), 300, 1e-8)
  }
  for (headers in list(c("northing", "easting"), c("row", "column"), c("Y", "X"))) {
    strip <- setNames(data.frame(c(0, 0, 5, 5), c(0, 30, 30, 0)), headers)
    expect_identical(window_from(strip)$xrange, c(0, 30))
  }
  expect_argument_error(window_from(rbind(hexagon, c(NA, 5), hexagon[1, ])), "window", "row 7")
})
