# files/write.py wrote these cells with pyarrow and anndata.
k <- 1:120
written <- data.frame(
  x = 0.25 * (k * 37) %% 127,
  y = 0.25 * (k * k) %% 131,
  type = c("T cell", "tumour", "caf\u00e9")[k %% 3 + 1],
  image = rep(c("s1", "s2"), each = 60),
  months = rep(c(61.5, 48), each = 60)
)
stored <- function(name, ...) suppressMessages(read_patterns(test_path("files", name), ...))

expect_written <- function(patterns) {
  table <- as.data.frame(patterns)
  expect_identical(table[c("x", "y", "months")], written[c("x", "y", "months")])
  expect_identical(as.character(table$image), written$image)
  expect_identical(as.character(table$type), replace(written$type, 7, "(none)"))
}

damaged_copy <- function(name, env = parent.frame()) {
  bytes <- readBin(test_path("files", name), "raw", 1e6)
  file <- withr::local_tempfile(.local_envir = env)
  writeBin(head(bytes, length(bytes) / 2), file)
  file
}

test_that("Parquet gives its cells, with their unit and their images' columns", {
  patterns <- stored("cells.parquet")
  expect_written(patterns)
  expect_identical(unitname(patterns[[1]])$singular, "\u00b5m")

  X <- stored("cells.parquet", x = 3, y = "x_centroid", keep = "cell_area")[[1]]
  expect_identical(X$x, written$y[1:60])
  expect_identical(marks(X)$cell_area, sqrt(1:60))
  expect_argument_error(stored("cells.parquet", type = "kind"), "type", "cell_type")
})

test_that("stores go by their bytes and not their names, and join like other files", {
  files <- file.path(withr::local_tempdir(), c("left.dat", "right"))
  file.copy(test_path("files", "cells.parquet"), files)
  patterns <- suppressMessages(read_patterns(files, image = c("file", "image")))
  expect_named(patterns, c("left s1", "left s2", "right s1", "right s2"))
  expect_identical(patterns[[4]]$x, written$x[61:120])
})

test_that("Xenium's transcripts get their genes, without the poor ones", {
  table <- as.data.frame(stored("transcripts.parquet", z = "z_location"))
  is_good <- k %% 10 != 0
  expect_identical(as.list(table[c("x", "y")]), as.list(written[is_good, c("x", "y")]))
  expect_identical(table$z, k[is_good] %% 7 * 0.5)
  expect_identical(as.character(table$type), written$type[is_good])
})

test_that("each of Parquet's types keeps its values, and nested columns do no harm", {
  kept <- c("flag", "wide", "unsigned", "dose", "day", "seen")
  X <- stored("types.parquet", keep = kept)[[1]]
  expect_identical(X$x, written$x)
  marks <- marks(X)
  expect_identical(marks$flag, ifelse(k %% 5 == 0, NA, k %% 2 == 0))
  expect_identical(
    as.character(marks$wide),
    paste0("9000000000000000", formatC(k, width = 3, flag = "0"))
  )
  expect_identical(marks$unsigned, 4e9 + k)
  expect_equal(marks$dose, (k - 60) / 100)
  expect_equal(marks$day, as.Date("2020-01-01") + k)
  expect_equal(marks$seen, as.POSIXct("2020-01-01", "UTC") + k)
  expect_argument_error(stored("types.parquet", keep = "box"), "keep", "no column")
  expect_argument_error(stored("types.parquet", keep = "outline"), "keep", "one value")
})

test_that("a folder of parts is one table, with the columns that its folders name", {
  expect_written(stored("parts.parquet"))
})

test_that("a damaged Parquet file gets an error with a cure, wherever the damage lies", {
  expect_argument_error(read_patterns(damaged_copy("cells.parquet")), "files", "copy it again")
  bytes <- readBin(test_path("files", "types.parquet"), "raw", 1e6)
  path <- withr::local_tempfile()
  set.seed(1)
  for (trial in 1:60) {
    writeBin(replace(bytes, sample(5:length(bytes), 3), as.raw(sample(0:255, 3))), path)
    result <- tryCatch(suppressWarnings(suppressMessages(read_patterns(path))), error = identity)
    expect_true(inherits(result, c("cell_patterns", "palmstat_error_argument")))
  }
})

test_that("h5ad gives obs with its categories, and the places in obsm", {
  skip_if_not_installed("rhdf5")
  patterns <- stored("cells.h5ad")
  expect_written(patterns)
  expect_identical(levels(marks(patterns[[1]])), c("tumour", "T cell", "caf\u00e9", "(none)"))
  expect_identical(
    attr(patterns[[1]], "covariates")[c("stage", "died")],
    list(stage = 2L, died = TRUE)
  )
  expect_identical(attr(patterns[[2]], "covariates")$stage, NA_integer_)

  X <- stored("cells.h5ad", x = "X_umap_1", y = "X_umap_2", type = FALSE)
  expect_identical(X[[1]]$x, -written$y[1:60])
  expect_identical(stored("frame.h5ad")[[1]]$x, written$x)
})

test_that("an h5ad may have LZF, slashes, long identifiers, and places on its slide", {
  skip_if_not_installed("rhdf5")
  skip_if_not_installed("bit64")
  path <- test_path("files", "fields.h5ad")
  said <- capture_messages(X <- read_patterns(path, keep = c("CD4/CD8", "wide"))[[1]])
  expect_match(said, 'x = "spatial_fov_1"', all = FALSE)
  expect_identical(X$x, written$x)
  expect_identical(marks(X)[["CD4/CD8"]], k / 4)
  expect_identical(nlevels(marks(X)$wide), 120L)
  by_field <- stored("fields.h5ad", image = "fov", z = "spatial_3")
  expect_equal(
    as.list(coords(by_field[["0"]])),
    list(x = written$x, y = written$y, z = k) |>
      lapply(`[`, written$x < 16)
  )
})

test_that("the expression matrix of an h5ad is never read", {
  skip_if_not_installed("rhdf5")
  file <- withr::local_tempfile()
  file.copy(test_path("files", "cells.h5ad"), file)
  rhdf5::h5delete(file, "X")
  expect_written(suppressMessages(read_patterns(file)))
})

test_that("an HDF5 file without places gets an error with a cure", {
  skip_if_not_installed("rhdf5")
  expect_argument_error(stored("umap.h5ad"), "x", "X_umap_1")
  expect_argument_error(read_patterns(damaged_copy("cells.h5ad")), "files", "copy it again")
  file <- withr::local_tempfile()
  rhdf5::h5createFile(file)
  expect_argument_error(read_patterns(file), "files", "not from anndata")
})

test_that("a missing reader is named, with the command that installs it", {
  expect_argument_error(
    check_reader("absent", "a.xlsx"),
    "files",
    "install.packages\\(\"absent\"\\)"
  )
})

test_that("Imaris names its unit in a column, under lines of titles", {
  file <- withr::local_tempfile(fileext = ".csv")
  rows <- paste0(written$x, ",", written$y, ",", k %% 7, ",um,Spot,Position,1,", k, ",")
  header <- "Position X,Position Y,Position Z,Unit,Category,Collection,Time,ID,"
  writeLines(c(" ", "Position", " ==================== ", header, rows), file)
  X <- suppressMessages(read_patterns(file, z = "Position Z"))[[1]]
  expect_identical(coords(X)$x, written$x)
  expect_identical(unitname(X)$singular, "\u00b5m")
})

test_that("planes are not taken for depths in silence, nor Visium's grid for a pattern", {
  molecules <- data.frame(global_x = written$x, global_y = written$y, global_z = k %% 7, gene = "A")
  expect_match(capture_messages(as_patterns(molecules)), "planes in \"global_z\"", all = FALSE)
  in_space <- function(table) suppressMessages(as_patterns(table, z = "global_z"))
  expect_warning(in_space(molecules), class = "palmstat_warning_planes")
  expect_no_warning(in_space(transform(molecules, global_z = 1.5 * global_z)))

  spots <- expand.grid(pxl_row_in_fullres = 1:9, pxl_col_in_fullres = 1:5)
  expect_match(capture_messages(X <- as_patterns(spots)[[1]]), "on a grid", all = FALSE)
  expect_identical(Window(X)$xrange, c(1, 5))
})
