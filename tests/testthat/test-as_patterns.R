cell_table <- function(n = 600, region = holed) {
  X <- uniform(n, region)
  data.frame(
    x = X$x,
    y = X$y,
    type = sample(c("T", "B"), n, TRUE),
    image = sample(c("s2", "s1"), n, TRUE)
  )
}

from_table <- function(table, ...) as_patterns(table, "x", "y", "type", "image", ...)

test_that("images never mix, whatever holds the table", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  set.seed(1)
  table <- cell_table()
  patterns <- from_table(table)
  expect_s3_class(patterns, "solist")
  for (image in c("s1", "s2")) {
    own <- table[table$image == image, ]
    expect_identical(
      as.data.frame(patterns[[image]]),
      data.frame(x = own$x, y = own$y, marks = factor(own$type))
    )
  }
  expect_identical(from_table(tibble::as_tibble(table)), patterns)
  expect_identical(from_table(data.table::as.data.table(table)), patterns)
  expect_identical(suppressMessages(as_patterns(cbind(table$x, table$y)))[[1]]$y, table$y)
  table$image <- 1e15 + (table$image == "s1")
  expect_length(from_table(table), 2)
})

test_that("a derived window holds every point, of every type", {
  set.seed(2)
  for (offset in c(0, 5e6)) {
    table <- transform(cell_table(12000), x = round(x, 2) + offset, y = round(y, 2) + offset)
    areas <- sapply(c("rectangle", "hull", "tissue"), function(window) {
      X <- from_table(table, window = window)$s1
      expect_identical(npoints(X), sum(table$image == "s1"))
      near <- shift(X, -c(offset, offset))
      expect_true(all(inside.owin(near$x, near$y, Window(near))))
      area(Window(near))
    })
    expect_close(unname(areas), c(45, area(convexhull(holed)), area(holed)), 0.03)
  }
  filled <- Window(from_table(cell_table(12000), window = "tissue", gap = 2)$s1)
  expect_true(inside.owin(2, 1.5, filled))
})

test_that("a tissue outline keeps its sparse parts", {
  set.seed(5)
  X <- superimpose(uniform(5000, square(0.6)), uniform(1000, square(2)))
  expect_close(
    area(Window(as_patterns(coords(X), "x", "y", image = FALSE, window = "tissue")[[1]])),
    4,
    0.03
  )
})

test_that("thin images get a window too", {
  table <- data.frame(
    x = c(1, 1, 2, 3, 5, 6, 5),
    y = c(1, 1, 2, 3, 0, 0, 1),
    type = "T",
    image = c(1, 2, 2, 2, 3, 3, 3)
  )
  expect_warning(
    patterns <- from_table(table, window = "hull"),
    "2 images",
    class = "palmstat_warning_window"
  )
  expect_identical(unname(sapply(patterns, npoints)), c(1L, 3L, 3L))
})

test_that("rows that are left out are counted and kept", {
  set.seed(3)
  table <- cell_table(200, rectangle)
  table$x[1:2] <- NA
  table$image[3] <- NA
  table$type[4] <- ""
  windows <- list(s1 = owin(c(1, 4), c(-2, 2)), s2 = rectangle)
  expect_warning(
    expect_message(patterns <- from_table(table, window = windows), "1 cell"),
    "no coordinates: 2, no image: 1, outside"
  )
  dropped <- attr(patterns, "dropped")
  expect_identical(dropped$row, sort(union(1:3, which(table$image == "s1" & table$x > 4))))
  expect_identical(sum(sapply(patterns, npoints)) + nrow(dropped), 200L)
  expect_identical(levels(marks(patterns$s2)), c("B", "T", "(none)"))
  expect_argument_error(
    suppressMessages(from_table(table, window = windows[1])),
    "window",
    "\"s2\""
  )
  expect_argument_error(from_table(table[-4, ], window = 3), "window")
  expect_argument_error(as_patterns(1:3), "data")
})

test_that("sf points and polygons are read, unless they are in degrees", {
  skip_if_not_installed("sf")
  set.seed(4)
  table <- cell_table(100, setminus.owin(square(4), square(c(2, 3))))
  points <- sf::st_as_sf(table, coords = c("x", "y"), crs = 32633)
  square <- function(low, high) cbind(c(low, high, high, low, low), c(low, low, high, high, low))
  shapes <- sf::st_sfc(
    sf::st_polygon(list(square(0, 4)[5:1, ], square(2, 3))),
    sf::st_polygon(list(square(0, 5))),
    crs = 32633
  )
  patterns <- as_patterns(
    points,
    type = "type",
    image = "image",
    window = sf::st_sf(image = c("s1", "s2"), shapes)
  )
  expect_identical(coords(patterns$s1), coords(from_table(table)$s1))
  expect_equal(sapply(patterns, function(X) area(Window(X)))[c("s1", "s2")], c(s1 = 15, s2 = 25))
  expect_identical(unitname(patterns$s1)$singular, "m")
  expect_equal(area(Window(from_table(table, window = shapes[1])$s2)), 15)
  table$image <- ifelse(table$image == "s1", 1e5, 2e5)
  by_number <- from_table(table, window = sf::st_sf(slide = c(1e5, 2e5), shapes))
  expect_equal(area(Window(by_number[["100000"]])), 15)
  bow_tie <- sf::st_polygon(list(square(0, 4)[c(1, 2, 4, 3, 5), ]))
  expect_argument_error(from_table(table, window = bow_tie), "window", "st_make_valid")
  expect_argument_error(as_patterns(sf::st_transform(points, 4326)), "data", "st_transform")
})
