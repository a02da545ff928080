# A band of clusters around a calm middle, so that its region has a hole.
ring_map <- function() {
  set.seed(1)
  band <- setminus.owin(disc(190, c(400, 0)), disc(130, c(400, 0)))
  window <- owin(c(100, 700), c(-200, 200), unitname = "microns")
  X <- uniform(6000, window)
  tight <- spatstat.random::rThomas(0.003, 1, 8, win = band)
  lcf_map(superimpose(X[!inside.owin(X, w = band)], tight, W = window), 3, radius = 35, nsim = 19)
}

test_that("regions are written as QuPath's annotations, and read back as the same area", {
  map <- ring_map()
  expect_true(any(sapply(map$outlines[[1]]$bdry, ring_area) < 0))
  file <- withr::local_tempfile(fileext = ".geojson")
  expect_identical(write_regions(map, file, scale = 0.5), file)

  features <- jsonlite::read_json(file)$features
  expect_length(features, nrow(map$regions))
  properties <- features[[1]]$properties
  expect_identical(properties$objectType, "annotation")
  expect_identical(properties$classification$name, "Clustered")
  expect_equal(properties$measurements$p_value, map$regions$p_value[1])
  expect_equal(as.double(sf::st_area(sf::st_set_crs(sf::read_sf(file), NA))), 4 * map$regions$area)

  cells <- as.data.frame(uniform(50, map$outlines[[1]]))
  X <- as_patterns(cells, "x", "y", image = FALSE, window = file, window_scale = 0.5)[[1]]
  expect_identical(npoints(X), 50L)
  expect_equal(area(Window(X)), sum(map$regions$area), tolerance = 1e-6)
})

test_that("an island in a hole keeps its own hole", {
  square_ring <- function(half, order) lapply(vertices(square(c(-half, half))), order)
  rings <- Map(square_ring, c(4, 3, 2, 1), c(identity, rev, identity, rev))
  nested <- nested_rings(owin(poly = rings, check = FALSE))
  expect_equal(lapply(nested, sapply, ring_area), list(c(16, -4), c(64, -36)), ignore_attr = TRUE)
})

test_that("writing says what is amiss", {
  map <- ring_map()
  file <- withr::local_tempfile()
  expect_argument_error(write_regions(map, file), "scale", "pixels")
  expect_argument_error(write_regions(bei, file), "map")
  expect_argument_error(write_regions(map), "file")
  expect_argument_error(write_regions(map, file.path(file, "none", "a.geojson"), 1), "file")
  expect_argument_error(write_regions(map, file, scale = 0), "scale")

  writeLines("old", file)
  expect_argument_error(write_text(stop("disc full"), file), "file", "disc full")
  expect_identical(readLines(file), "old")
  expect_length(list.files(dirname(file), "^[.]regions", all.files = TRUE), 0)

  map$regions <- map$regions[0, ]
  expect_argument_error(write_regions(map, file, 1), "map")
  map$outlines <- list()
  expect_message(write_regions(map, file, 1), "no region")
  expect_identical(jsonlite::read_json(file)$features, list())
})

test_that("a map is drawn on a scale around no effect, with its legend and a scale bar", {
  map <- ring_map()
  expect_plots(plot(map))
  expect_plots(plot(map, which = "zscore", limit = 3, lwd = 3, border = "green"))
  expect_true(all(c("LCF", "100 microns") %in% drawn_text(plot(map))))
  types <- colocation_map(lansing, "maple", "maple", 0.04, radius = 0.15, nsim = 19)
  expect_true(all(c("Colocation", "0.25", "1", "4") %in% drawn_text(plot(types, limit = 4))))
  expect_argument_error(plot(types, limit = 0.5), "limit")

  scale <- diverging_scale(c(0, 0.9, 3, NA), "", NULL, is_multiple = TRUE)
  expect_equal(scale$position(c(0, 0.5, 1, 2, 100)), c(-1, -0.5, 0, 0.5, 1))
})

test_that("neighbour_table() counts each point's neighbours of each type", {
  set.seed(1)
  for (window in list(holed, cuboid)) {
    X <- with_random_types(snapped(200, window), c("b", "a", "c"))
    levels(marks(X)) <- c(levels(marks(X)), "absent")
    is_type <- sapply(levels(marks(X)), `==`, marks(X))
    for (r in c(0, 0.5, 1.3)) {
      counts <- neighbour_table(X, r)
      expect_type(counts, "integer")
      expect_equal(counts, (plain_distances(X) <= r) %*% is_type, ignore_attr = TRUE)
      expect_identical(colnames(counts), levels(marks(X)))
    }
  }
  expect_identical(dim(neighbour_table(lansing[0], 1)), c(0L, 6L))
  expect_argument_error(neighbour_table(lansing, c(1, 2)), "r")
  expect_argument_error(neighbour_table(cells, 1), "X")
})
