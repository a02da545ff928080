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
      ) |>
        suppressMessages()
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
  expect_silent(patterns <- as_patterns(table, "x_centroid", 4, image = FALSE))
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
  expect_message(as_patterns(table[-1], "x", "y"), "all rows are one image")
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

test_that("every known format is recognised, with its unit, type and image", {
  for (format in known_formats) {
    axes <- lapply(format$axes, unlist)
    table <- list()
    for (axis in seq_along(axes)) {
      table[axes[[axis]]] <- list(c(1.5, 4, 2, 3)^axis)
    }
    table[format$type[1]] <- list(c("T", "B", "T", "B"))
    table[c(format$image, format$field)[1]] <- list(c("s", "s", "t", "t"))
    table[paste("Some", names(format$signs)[1], recycle0 = TRUE)] <- list(1:4)
    for (names in list(names(table), make.names(names(table)), toupper(names(table)))) {
      patterns <- quietly(setNames(list2DF(table), names))
      X <- patterns[[1]]
      expect_identical(c(X$x[1:2], X$y[1:2]), c(1.5, 4, 2.25, 16), label = format$source)
      unit <- c(format[["unit"]], format$signs, if (endsWith(axes[[1]][1], "_px")) "pixel", "unit")
      expect_identical(unitname(X)$singular, unit[[1]], label = format$source)
      expect_identical(is.multitype(X), !is.null(format$type))
      expect_length(patterns, if (is.null(c(format$image, format$field))) 1 else 2)
    }
    expect_match(formats_markdown(), axes[[1]][1], fixed = TRUE)
  }
})

test_that("a newly known header does not change what an old one gives", {
  table <- data.frame(x = 1:3, y = c(2, 1, 4), Pos_X = 4:6, Pos_Y = 7:9, sample_id = 1:3, sp = "a")
  X <- quietly(table)[[1]]
  expect_identical(list(X$x, marks(X)), list(c(1, 2, 3), NULL))
  plot <- data.frame(gx = 1:3, gy = c(2, 1, 4), sp = "oak")
  expect_null(marks(quietly(plot, "gx", "gy")[[1]]))
  expect_identical(
    unitname(quietly(data.frame(col_px = 1:2, row_px = 3:4), 1, 2)[[1]])$singular,
    "pixel"
  )
  in_feet <- quietly(plot, window = owin(c(0, 5), c(0, 5), unitname = "ft"))
  expect_identical(unitname(in_feet[[1]])$singular, "ft")
})

test_that("units are read from headers, or named", {
  unit <- function(header, ...) {
    table <- setNames(data.frame(1:3, c(2, 1, 4)), c(header, chartr("Xx", "Yy", header)))
    unitname(quietly(table, 1, 2, ...)[[1]])$singular
  }
  headers <- c("PX", "tree.PX", "X [m]", "X (microns)", "Stage X in mm", "maX")
  expect_identical(unname(sapply(headers, unit)), c("m", "unit", "m", "\u00b5m", "mm", "unit"))
  expect_identical(unit("x", unit = c("foot", "feet")), "foot")
  expect_argument_error(unit("x", unit = 3), "unit")
})

test_that("the filler column of read.csv() is no coordinate, and an empty column no image", {
  read <- function(...) quietly(read.csv(text = c(...)))[[1]]$x
  expect_identical(read(",center_x,center_y", "9,1.5,2", "4,3,5"), c(1.5, 3))
  expect_identical(read(",Pos_X,Pos_Y", "cell b,1.5,2", "cell a,3,5"), c(1.5, 3))
  expect_identical(read("x,y,", "1.5,2,", "3,5,"), c(1.5, 3))
  expect_argument_error(read(",east,y", "1,1.5,2", "2,3,5"), "x", 'columns "east"')
  expect_identical(read("X,Y", "1,2", "2,5"), c(1, 2))
  table <- data.frame(x = 1:2, y = 3:4, Image = c("", " "), `Sample Name` = "a")
  expect_named(quietly(table), "a")
  expect_named(quietly(table, image = "Image"), "1")
})

test_that("an error lists the likely columns first", {
  table <- as.data.frame(matrix(1, 2, 100))
  table[c("StageX", "stage_y", "Cell phenotype")] <- 1
  expect_argument_error(as_patterns(table), "x", 'columns "StageX", .* more')
  expect_argument_error(as_patterns(table, "StageX"), "y", 'columns "stage_y"')
  expect_argument_error(as_patterns(table, 1, 2, "phenotype"), "type", ': "Cell phenotype"')
})

test_that("labels are trimmed and composed, may come from several columns, and keep their case", {
  skip_if_not(l10n_info()$`UTF-8`)
  table <- data.frame(x = 1:4, y = c(1, 2, 4, 3), cd8 = c("+", "-", "+", NA), ck = c(2, 10, 10, 2))
  table$type <- c("caf\u00e9 ", "\u00a0cafe\u0301", "T\u00a0cell", "T cell")
  for (type in list(table$type, factor(table$type))) {
    table$type <- type
    expect_setequal(levels(marks(quietly(table)[[1]])), c("caf\u00e9", "T cell"))
  }
  joint <- marks(quietly(table, type = c("ck", "cd8"))[[1]])
  expect_identical(as.character(joint), c("2 +", "10 -", "10 +", "2 (none)"))
  alike <- data.frame(x = 1:4, y = 4:1, a = c("p q", "p"), b = c("r", "q r"))
  expect_length(quietly(alike, image = c("a", "b")), 2)
  table$type <- c("Tumor", "tumor", "B", "B")
  expect_message(as_patterns(table, "x", "y", "type", FALSE), class = "palmstat_message_case")
})

test_that("annotations are left out, and bring no type or image", {
  table <- data.frame(
    x = 1:4,
    y = c(1, 2, 4, 3),
    class = c("Tumor", "T", "B", "T"),
    image = c(2, 1, 1, 1)
  )
  table$`Object type` <- c("Annotation", "Cell", "Cell", "Detection")
  expect_message(patterns <- as_patterns(table, 1, 2, 3, 4), "annotation: 1")
  expect_identical(lapply(patterns, marks), list("1" = factor(c("T", "B", "T"))))
  expect_identical(attr(patterns, "dropped")$row, 1L)
})

test_that("an image keeps an accented name in the C locale", {
  withr::local_locale(LC_CTYPE = "C")
  expect_named(quietly(data.frame(x = 1:2, y = 3:4, image = "caf\u00e9")), "caf\u00e9")
})

test_that("x and y come from one format, and a header may be missing", {
  table <- data.frame(gx = c(1, 2, 3), gy = c(2, 1, 4), y = 7:9, other = 0)
  expect_identical(quietly(table)[[1]]$y, c(2, 1, 4))
  expect_identical(quietly(setNames(table, c("x", "y", "a", NA)))[[1]]$y, c(2, 1, 4))
})
