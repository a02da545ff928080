quietly <- function(...) suppressMessages(as_patterns(...))

# Cells that keep a distance: a jittered lattice, turned at random, in a square of side 30.
tissue <- function(...) {
  lattice <- complex(real = rep(-25:25, 51), imaginary = rep(-25:25, each = 51))
  places <- (lattice + runif(2601, 0, 0.5) + 1i * runif(2601, 0, 0.5)) * exp(1i * runif(1, 0, 6))
  places <- places[pmax(abs(Re(places)), abs(Im(places))) < 15]
  data.frame(x = Re(places), y = Im(places), ...)
}

random_cells <- function(count, left = 0, ...) {
  data.frame(x = left + runif(count, 0, 500), y = runif(count, 0, 500), ...)
}

shuffled <- function(table) table[sample(nrow(table)), ]

from_file <- function(table, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(table, path, row.names = FALSE)
  suppressMessages(read_patterns(path, ...))
}

expect_stacked <- function(code, words) {
  said <- conditionMessage(expect_error(code, class = "palmstat_error_argument"))
  expect_match(said, words, fixed = TRUE)
  invisible(said)
}

test_that("regions, cores, times, planes and sections are known in any spelling and any order", {
  set.seed(1)
  table <- random_cells(900, k = sample(3, 900, TRUE))
  headers <- c(
    "ROI", "roi_id", "ROI #", "Region", "Analysis Region", "TMA_core", "CoreID", "id_core", "Frame",
    "t", "Time [s]", "time_point", "TimePoint", "POSITION_T", "Time index", "day", "Z index",
    "z-slice", "zplane", "Plane", "Section", "tissue.section", "Metadata_Well", "Series", "Scene"
  )
  for (header in headers) {
    patterns <- quietly(setNames(table, c("x", "y", header)))
    expect_identical(patterns[["2"]]$x, table$x[table$k == 2], label = header)
  }
  expect_length(quietly(setNames(table, c("x", "y", "plane")), z = FALSE), 1)
  expect_length(quietly(setNames(table, c("x [nm]", "y [nm]", "frame"))), 1)
  for (header in c("cluster", "Leiden_id", "niche", "CD8", "score", "expression profile", "k")) {
    expect_length(quietly(setNames(table, c("x", "y", header))[order(table$k), ]), 1)
  }
})

test_that("the spacing of cells tells a stack under any name, in a table and in a file", {
  set.seed(2)
  for (count in c(2, 5, 30)) {
    table <- shuffled(do.call(rbind, lapply(seq_len(count), function(k) tissue(foo = k))))
    table$call <- sample(0:1, nrow(table), TRUE)
    table$arm <- table$foo %/% 3
    expect_stacked(quietly(table), 'image = "foo"')
    expect_stacked(from_file(table), 'image = "foo"')
    expect_length(from_file(table, image = "foo"), count)
    expect_length(from_file(table, keep = "foo"), 1)
  }
  images <- do.call(rbind, lapply(1:40, function(k) tissue(image = k, bar = "a")))
  images <- shuffled(rbind(images, tissue(image = 17, bar = "b")))
  expect_stacked(quietly(images), 'image = c("bar", "image")')
  still <- tissue()
  moving <- do.call(
    rbind,
    lapply(1:3, function(k) cbind(still + rnorm(2 * nrow(still), 0, 0.02), k))
  )
  expect_stacked(quietly(shuffled(moving)), 'image = "k"')
})

test_that("clusters, marker calls, layers of types and lattices are no stack", {
  set.seed(3)
  table <- tissue()
  table$km <- kmeans(table, 6)$cluster
  table[paste0("m", 1:100)] <- lapply(runif(100), rbinom, n = nrow(table), size = 1)
  table$annotation <- sample(3, nrow(table), TRUE)
  table$region <- sample(2, nrow(table), TRUE)
  expect_length(quietly(table[order(table$annotation), ]), 1)
  expect_length(from_file(table), 1)
  retina <- transform(as.data.frame(amacrine), sign = marks == "on")
  expect_length(quietly(retina, type = "marks"), 1)
  spots <- subset(expand.grid(a = 0:127, b = 0:77), (a + b) %% 2 == 0)
  expect_length(quietly(transform(spots, x = 50 * a, y = 50 * sqrt(3) * b)), 1)
})

test_that("calls that go with the size of cells are no stack, alone or together", {
  for (seed in 1:10) {
    set.seed(seed)
    table <- random_cells(3000)
    size <- c(scale(nndist(table$x, table$y)))
    table[paste0("m", 1:30)] <- lapply(1:30, function(k) 2 * size + rnorm(3000) > -3)
    expect_length(quietly(table), 1)
  }
})

test_that("a word that may name kinds of cells leaves a doubt, unless its values are numbered", {
  set.seed(1)
  table <- random_cells(900, position = c("canopy", "understorey"), case = 0:1)
  expect_stacked(quietly(table), 'keep = "position"')
  expect_length(quietly(table, type = "position"), 1)
  expect_length(quietly(table[-3]), 1)
  table <- setNames(random_cells(900, 0, 0:2, sample(9, 900, TRUE)), c("x", "y", "z", "gene"))
  expect_length(quietly(cbind(table, plane = table$z)), 1)
})

test_that("sources that lie side by side are split, and the fields of a slide are not", {
  set.seed(4)
  cores <- shuffled(do.call(rbind, lapply(1:3, function(k) random_cells(300, 650 * k, k = k))))
  named <- function(header) setNames(cores, c("x", "y", header))
  for (header in c("core", "Patient ID", "sample")) {
    expect_identical(from_file(named(header))[["3"]]$n, 300L)
    expect_length(quietly(named(header), image = FALSE), 1)
  }
  for (header in c("ROI", "Parent", "fov", "cluster")) {
    expect_length(quietly(named(header)), 1)
  }
  cores$x <- cores$x - 150 * cores$k
  expect_length(quietly(named("patient")), 3)
  mistyped <- random_cells(900, patient = replace(rep("P1", 900), 4:5, c("P!", "")))
  expect_warning(expect_length(quietly(mistyped), 1), class = "palmstat_warning_odd_cells")

  qupath <- setNames(cores, c("Centroid X px", "Centroid Y px", "TMA Core"))
  expect_length(from_file(cbind(qupath, Image = "a.tif")), 3)
  expect_length(quietly(cbind(qupath, Image = c("a.tif", "b.tif"))), 6)
})

test_that("a stray cell is named by its row, with any window that is made from the cells", {
  set.seed(5)
  table <- rbind(random_cells(500), c(2e4, 100), random_cells(500))
  for (window in c("rectangle", "hull", "tissue")) {
    expect_warning(quietly(table, window = window), "row 501", class = "palmstat_warning_sparse")
  }
  table$x[501] <- 1500
  expect_warning(quietly(table), "row 501", class = "palmstat_warning_sparse")
  for (far in c(1e12, -1e300)) {
    table$x[501] <- far
    expect_argument_error(quietly(table, window = "tissue"), "window", "row 501")
  }
  table <- random_cells(500, z = replace(runif(500, 0, 50), 7, 1e6))
  expect_warning(quietly(table, z = "z"), "row 7,", class = "palmstat_warning_sparse")
})

test_that("a stack is found when only several columns, or the cells' identifiers, tell it", {
  set.seed(6)
  images <- lapply(0:11, function(k) transform(tissue(k = k), number = seq_along(x)))
  table <- do.call(rbind, images)
  design <- transform(
    table[1:2],
    line = table$k %% 3,
    drug = table$k %/% 3,
    call = rbinom(x, 1, 0.5)
  )
  said <- expect_stacked(quietly(shuffled(design)), "give `image = c(")
  expect_match(said, 'c\\(("line", "drug"|"drug", "line")\\)')
  barcodes <- replicate(nrow(table), paste(sample(c("A", "C", "G", "T"), 10, TRUE), collapse = ""))
  ids <- list(table$number, paste0("s", table$k, "_", table$number), paste0(barcodes, "-", table$k))
  for (read in list(quietly, from_file)) {
    for (id in ids) {
      expect_stacked(read(cbind(table[1:2], cell_id = id)), "add a column")
    }
    tiles <- transform(table, x = x + 30 * k)
    expect_length(read(cbind(tiles[1:2], cell_id = table$number)), 1)
  }
})

test_that("a section among microarrays keeps its cells and its name", {
  set.seed(7)
  table <- rbind(random_cells(100), random_cells(100, 700), random_cells(100))
  names(table) <- c("Centroid X px", "Centroid Y px")
  table[c("Image", "TMA Core")] <- list(
    rep(c("tma", "whole"), 2:1 * 100),
    rep(c("A-1", "A-2", NA), each = 100)
  )
  expect_named(from_file(table), c("tma A-1", "tma A-2", "whole"))
})

test_that("a cell at the origin is a stray, and the tail of a blob is not", {
  set.seed(8)
  expect_warning(
    quietly(rbind(random_cells(900) + 150, 0)),
    "row 901",
    class = "palmstat_warning_sparse"
  )
  blob <- data.frame(x = rnorm(5e4), y = rnorm(5e4))
  expect_no_warning(quietly(blob))
})

test_that("what describes single points, and nests in one region, split no image", {
  set.seed(9)
  table <- random_cells(3000)
  centres <- runifpoint(40, square(500))
  nearest <- nncross(as.ppp(table, square(500)), centres)
  others <- list(
    birth_year = sample(1950:2000, 3000, TRUE),
    nearest_well = sample(5, 3000, TRUE),
    core = c("Y", "N"),
    ROI = rep(c("Polygon", "Geometry"), c(29, 1)),
    `Region ID` = ifelse(nearest$dist < 20, nearest$which, 0)
  )
  for (name in names(others)) {
    expect_length(quietly(replace(table, name, others[name])), 1)
  }
  tracks <- cbind(table, FRAME = 1:10, POSITION_T = 1:10 / 2)
  expect_length(quietly(tracks), 10)
  expect_length(quietly(tracks, keep = "POSITION_T"), 1)
})
