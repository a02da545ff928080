quietly <- function(...) suppressMessages(as_patterns(...))

test_that("each vendor's columns are recognised, before and after read.csv()", {
  headers <- list(
    list(c("X", "y"), "unit"),
    list(c("Centroid X \u00b5m", "Centroid Y \u00b5m", "Classification", "Image"), "\u00b5m"),
    list(c("Centroid X px", "Centroid Y px", "Class"), "pixel"),
    list(c("x_centroid", "y_centroid"), "unit"),
    list(c("Cell X Position", "Cell Y Position", "Phenotype", "Sample Name"), "unit"),
    list(c("CenterX_global_px", "CenterY_global_px"), "pixel"),
    list(c("x [nm]", "y [nm]"), "nm"),
    list(c("X_centroid", "Y_centroid"), "unit"),
    list(c("center_x", "center_y"), "unit"),
    list(c("Centroid.X..m", "Centroid.Y..m"), "\u00b5m"),
    list(c("Centroid X \u00c2\u00b5m", "Centroid Y \u00c2\u00b5m"), "\u00b5m")
  )
  for (header in headers) {
    table <- data.frame(c(1.5, 4, 2), c(7, 5, 6), c("T", "B", "T"), "slide")[seq_along(header[[1]])]
    for (names in list(header[[1]], make.names(header[[1]]))) {
      expect_message(
        patterns <- as_patterns(cbind(area = 9, setNames(table, names))),
        names[1],
        fixed = TRUE
      )
      X <- patterns[[1]]
      expect_identical(c(X$x, X$y), c(1.5, 4, 2, 7, 5, 6))
      expect_identical(unitname(X)$singular, header[[2]])
      expect_identical(is.multitype(X), ncol(table) > 2)
      expect_identical(names(patterns), if (ncol(table) > 3) "slide" else "1")
    }
  }
  halo <- data.frame(`Image Location` = "a", XMin = 1:2, XMax = c(3, 6), YMin = 0:1, YMax = 4:5)
  expect_identical(coords(quietly(halo)$a), data.frame(x = c(2, 4), y = c(2, 3)))
})

test_that("two candidates are an error, but saved row numbers are not one", {
  table <- data.frame(x = c(0.5, 2), y = 1:2, x_centroid = 5:6, y_centroid = 7:8)
  expect_argument_error(as_patterns(table), "x", "\"x\", \"x_centroid\"")
  expect_silent(patterns <- as_patterns(table, "x_centroid", 4))
  expect_identical(patterns[[1]]$y, c(7, 8))
  expect_identical(quietly(cbind(X = 1:2, table[1:2]))[[1]]$x, c(0.5, 2))
  expect_argument_error(as_patterns(table, x = "east"), "x", "x_centroid")
  expect_argument_error(as_patterns(data.frame(a = 1, b = 2)), "x")
})

test_that("text is converted only when it has one reading", {
  read <- function(x) quietly(data.frame(x, y = seq_along(x)))[[1]]$x
  expect_identical(read(c("1,5", " 2,250", "-3")), c(1.5, 2.25, -3))
  expect_identical(read(factor(c("10.5", "2e1"))), c(10.5, 20))
  expect_identical(read(c("1,234.5", "7.25")), c(1234.5, 7.25))
  expect_identical(read(c("1.234,5", "7,25")), c(1234.5, 7.25))
  expect_warning(expect_identical(read(c("1", "#N/A", "", "4")), c(1, 4)), "2 rows")
  expect_argument_error(read(c("12", "1,234")), "x", "row 2.*thousands")
  expect_argument_error(read(c("1.5", "2.5", "left")), "x", "\"x\", whose row 3 holds \"left\"")
  expect_argument_error(read(c("1.5", "2.5", "3,5")), "x", "row 3")
})

test_that("a byte-order mark does not hide the first column", {
  for (name in c("X...Image", "X.U.FEFF.Image", "\ufeffImage", "\u00ef..Image")) {
    table <- setNames(data.frame(rep(c("a", "b"), 2), 1:4, c(1, 2, 4, 3)), c(name, "x", "y"))
    expect_named(quietly(table), c("a", "b"))
  }
  expect_message(as_patterns(table[-1]), "all rows are one image")
})

test_that("labels may be dates, numbers or text in a Windows encoding", {
  table <- data.frame(
    x = 1:4,
    y = c(1, 2, 4, 3),
    type = c("caf\xe9", "T"),
    image = as.Date("2020-01-01") + 0:1
  )
  expect_named(quietly(table), c("2020-01-01", "2020-01-02"))
  skip_if_not(l10n_info()$`UTF-8`)
  expect_setequal(levels(marks(quietly(table)[[1]])), c("caf\u00e9", "T"))
  table$type <- c(10, 2)
  expect_identical(levels(marks(quietly(table)[[1]])), c("2", "10"))
  table$type <- I(as.list(1:4))
  expect_argument_error(quietly(table), "type")
})
