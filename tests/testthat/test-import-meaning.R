quietly <- function(...) suppressMessages(as_patterns(...))

covariate <- function(patterns, name) {
  do.call(c, unname(lapply(patterns, function(X) attr(X, "covariates")[[name]])))
}

two_images <- function(count = 2000, ...) {
  set.seed(1)
  image <- rep(1:2, each = count / 2)
  columns <- lapply(list(...), `[`, image)
  list2DF(c(list(x = runif(count, 0, 900), y = runif(count, 0, 700), image = image), columns))
}

from_file <- function(table, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(table, path, row.names = FALSE, quote = FALSE, fileEncoding = "UTF-8")
  suppressMessages(read_patterns(path, ...))
}

test_that("long fractions are numbers, and long identifiers stay apart", {
  long <- c("12345678901234567", "12345678901234568")
  patterns <- from_file(two_images(
    bmi = c("24.221453287197235", "1.2345678901234567e-3"),
    key = long
  ))
  expect_equal(covariate(patterns, "bmi"), c(24.221453287197235, 1.2345678901234567e-3))
  expect_identical(covariate(patterns, "key"), long)
})

test_that("separated thousands in a column of images are read if they have one reading", {
  dose <- function(...) {
    covariate(from_file(two_images(40, dose = paste0('"', c(...), '"'))), "dose")
  }
  expect_identical(dose("1,250.5", "12"), c(1250.5, 12))
  expect_identical(dose("1 250", "1 000 000"), c(1250L, 1000000L))
  expect_identical(dose("1,250", "12"), c("1,250", "12"))
})

test_that("a workbook keeps its numbers, names and dates, in both date systems", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  dates <- as.Date(c("2021-03-04", "1999-12-31"))
  times <- as.POSIXct(c("2021-03-04 10:30:00", "2021-03-05 00:00:00"), "UTC")
  path <- withr::local_tempfile(fileext = ".xlsx")
  for (system in c("false", "1", "true")) {
    # The second system counts 1,462 days fewer.
    shift <- if (system == "false") 0 else 1462
    table <- two_images(
      40,
      biopsy = dates - shift,
      seen = times - 86400 * shift,
      dose = c(1.1, 1e5)
    )
    book <- openxlsx::buildWorkbook(transform(table, image = image + 0.1))
    book$workbook$workbookPr <- paste0('<workbookPr date1904="', system, '"/>')
    openxlsx::saveWorkbook(book, path, overwrite = TRUE)
    patterns <- suppressMessages(read_patterns(path))
    expect_named(patterns, c("1.1", "2.1"))
    expect_identical(covariate(patterns, "biopsy"), dates)
    expect_equal(covariate(patterns, "seen"), times)
    expect_identical(covariate(patterns, "dose"), c(1.1, 1e5))
  }
  openxlsx::write.xlsx(list(a = two_images(60), b = two_images(40, note = 1:2)), path)
  both <- suppressMessages(read_patterns(c(book = path), image = c("file", "image")))
  expect_identical(unname(sapply(both, npoints)), c(30L, 30L, 20L, 20L))
})

test_that("wrapped columns are unwrapped, and an experiment's coordinates go by their names", {
  table <- two_images(200, arm = factor(c("t", "c"), c("t", "c")))
  wrapped <- table
  wrapped$x <- matrix(table$x)
  wrapped$image <- array(table$image)
  expect_identical(quietly(wrapped), quietly(table))

  skip_if_not_installed("SingleCellExperiment")
  columns <- S4Vectors::DataFrame(lapply(table, S4Vectors::Rle))
  expect_identical(quietly(columns), quietly(table))
  experiment <- SingleCellExperiment::SingleCellExperiment(list(diag(200)), colData = columns[3:4])
  headers <- list(
    c("y", "x"),
    c("pxl_row_in_fullres", "pxl_col_in_fullres"),
    c("sdimy", "sdimx"),
    c("centroid-0", "centroid-1"),
    c("y_pix", "x_pix"),
    c("Northing", "Easting")
  )
  for (names in headers) {
    places <- as.matrix(setNames(table[2:1], names))
    for (order in list(1:2, 2:1)) {
      SingleCellExperiment::int_colData(experiment)$spatialCoords <- places[, order]
      expect_identical(
        coords(quietly(experiment)[[1]]),
        coords(quietly(table)[[1]]),
        label = names[1]
      )
    }
  }
})

test_that("a slide's coordinates come before a field's, unless each field is an image", {
  table <- two_images()[1:2]
  for (slide in list(
    c("global_x", "global_y"),
    c("x_slide_mm", "y_slide_mm"),
    c("X Global", "Y Global")
  )) {
    both <- cbind(table %% 300, setNames(table, slide), fov = table$x %/% 300 + 3 * table$y %/% 300)
    expect_no_warning(X <- quietly(both)[[1]])
    expect_identical(list(X$x, X$y), list(table$x, table$y))
    expect_equal(from_file(both)[[1]]$y, table$y)
    expect_identical(quietly(both, x = slide[1])[[1]]$y, table$y)
    expect_identical(quietly(both, x = "x", image = "fov")[[1]]$y, both$y[both$fov == both$fov[1]])
    expect_lt(max(sapply(quietly(both, image = "fov"), function(X) max(X$x))), 300)
  }
})

test_that("a phenotype column for each marker gets a warning whose advice works", {
  table <- cbind(
    two_images(),
    `Phenotype-CD8` = c("CD8+", "CD8-"),
    `Phenotype CK` = rep(c("CK+", "CK-"), each = 2)
  )
  for (read in list(quietly, from_file)) {
    expect_warning(
      read(table),
      'c\\("Phenotype-CD8", "Phenotype CK"',
      class = "palmstat_warning_marker_types"
    )
    expect_identical(nlevels(marks(read(table, type = names(table)[4:5])[[1]])), 4L)
    expect_no_warning(read(table, type = FALSE))
  }
})

test_that("a few odd cells in a column of images are cleaned, or named by their row", {
  skip_if_not(l10n_info()$`UTF-8`)
  table <- two_images(cohort = c("trait\u00e9", "control"), months = c(12.5, 40))
  for (read in list(quietly, from_file)) {
    for (row in c(1, 2, 777)) {
      changed <- function(name, value) {
        replace(table, name, list(replace(table[[name]], row, value)))
      }
      for (padded in c("trait\u00e9\u00a0", " trait\u00e9", "traite\u0301")) {
        expect_no_warning(patterns <- read(changed("cohort", padded)))
        expect_identical(covariate(patterns, "cohort"), c("trait\u00e9", "control"))
      }
      for (odd in list(
        list("cohort", "Trait\u00e9"),
        list("cohort", ""),
        list("months", 125),
        list("months", NA)
      )) {
        words <- paste0('"', odd[[1]], '" is .* in row ', row, ",")
        expect_warning(
          patterns <- read(do.call(changed, odd)),
          words,
          class = "palmstat_warning_odd_cells"
        )
        expect_null(covariate(patterns, odd[[1]]))
      }
    }
    capitals <- transform(table, cohort = replace(cohort, 1001:1100, "Control"))
    expect_warning(read(capitals), "row 1,001,", class = "palmstat_warning_odd_cells")
    merged <- transform(table, cohort = ifelse(duplicated(image), NA, cohort))
    expect_warning(read(merged), "blank in row 2,", class = "palmstat_warning_odd_cells")
    rare <- transform(table, CD8 = replace(0 * x, c(5, 1500), 1), note = replace(NA * x, 9, "dim"))
    expect_no_warning(read(rare))
  }
  factors <- transform(table, cohort = factor(replace(cohort, 1500, "control ")))
  expect_identical(as.character(covariate(quietly(factors), "cohort")), c("trait\u00e9", "control"))
})

test_that("an odd cell is named by its row in its own file", {
  table <- two_images(cohort = c("a", "b"))
  table$cohort[1005] <- "B"
  paths <- c(one = withr::local_tempfile(), two = withr::local_tempfile())
  Map(write.csv, split(table[-3], table$image), paths)
  expect_warning(suppressMessages(read_patterns(paths)), 'row 5 of "two"')
})
