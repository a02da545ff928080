quietly <- function(...) suppressMessages(as_patterns(...))

square_ring <- function(low, high) cbind(c(low, high, high, low, low), c(low, low, high, high, low))

test_that("z gives patterns in space, which a cohort summarises", {
  set.seed(1)
  table <- data.frame(x = runif(400, 0, 4), y = runif(400, 1, 4), z = runif(400, 0, 2))
  table[c("type", "image", "arm")] <- list(sample(c("a", "b"), 400, TRUE), gl(2, 200), gl(2, 200))
  patterns <- quietly(table, z = "z", window = cuboid, unit = "mm")
  X <- with(table[201:400, ], pp3(x, y, z, cuboid, marks = factor(type)))
  curves <- summarise_patterns(patterns, ripley_k_cross, types = list(c("a", "b")), r = 0.5)
  expect_identical(curves$value[2], ripley_k_cross(X, r = 0.5)$iso)
  expect_identical(attr(curves, "images")$arm, gl(2, 1))
  expect_identical(unitname(patterns[[1]])$singular, "mm")
  expect_identical(domain(quietly(table, z = 3)[[1]])$zrange, range(table$z[1:200]))
  low <- box3(c(0, 2), c(0, 2), c(0, 0.5))
  expect_warning(cut <- quietly(table, z = "z", window = low, window_scale = 2), "outside")
  expect_equal(sum(sapply(cut, npoints)), sum(table$z <= 1))
  expect_argument_error(quietly(table, z = "z", window = "hull"), "window", "box3")
  expect_argument_error(quietly(table, z = "z", window = rectangle), "window", "box3")
  expect_argument_error(quietly(table, window = cuboid), "window")

  named <- function(table, ...) as_patterns(table, "x", "y", "type", "image", ...)
  expect_message(named(table), 'z = "z"', class = "palmstat_message_z")
  expect_silent(named(table, z = FALSE))
  table$z <- 1
  expect_silent(named(table))
  expect_warning(named(table, z = "z"), "no area or volume")
})

test_that("sf gives its z, and the points and polygons among other shapes", {
  skip_if_not_installed("sf")
  table <- data.frame(x = c(1, 2, 3), y = c(1, 3, 2), z = c(5, 6, 8))
  points <- sf::st_as_sf(table, coords = 1:3)
  expect_message(as_patterns(points, image = FALSE), class = "palmstat_message_z")
  expect_identical(as.list(coords(quietly(points, z = "Z")[[1]])), as.list(table))

  area <- sf::st_polygon(list(square_ring(0, 4)))
  line <- sf::st_linestring(square_ring(8, 9))
  shapes <- sf::st_sfc(
    sf::st_point(c(1, 1)),
    sf::st_geometrycollection(list(line, sf::st_point(c(2, 3)), area)),
    line,
    sf::st_multipoint(cbind(3, 1:2))
  )
  mixed <- sf::st_sf(type = c("a", "b", "line", "c"), shapes)
  expect_warning(X <- quietly(mixed, window = shapes)[[1]], "not a point: 1")
  expect_identical(as.character(marks(X)), c("a", "b", "c", "c"))
  expect_identical(c(X$x, area(Window(X))), c(1, 2, 3, 3, 16))
  hole <- sf::st_polygon(list(square_ring(3, 5)))
  drawn <- sf::st_sf(classification = c("Tumor", '{ "name": "Ignore*" }'), sf::st_sfc(area, hole))
  expect_equal(area(Window(quietly(table, window = drawn)[[1]])), 15)
  expect_argument_error(quietly(table, window = line), "window", "no polygon")
  expect_argument_error(quietly(sf::st_sfc(area)), "data", "st_centroid")
  pixels <- sf::st_sfc(sf::st_polygon(list(square_ring(0, 2000))), crs = 4326)
  expect_argument_error(quietly(table, window = pixels), "window", "st_crs\\(x\\) <- NA")
})

geojson_file <- function(content, name = "outline", env = parent.frame()) {
  path <- file.path(withr::local_tempdir(.local_envir = env), paste0(name, ".geojson"))
  jsonlite::write_json(content, path, auto_unbox = TRUE, digits = NA)
  path
}

feature <- function(type, coordinates, class = "Tumor", kind = "annotation") {
  list(
    type = "Feature",
    geometry = list(type = type, coordinates = coordinates),
    properties = list(objectType = kind, classification = list(name = class))
  )
}

test_that("a GeoJSON outline is planar, joined, cut and scaled", {
  features <- list(
    feature("Polygon", list(square_ring(0, 400), square_ring(10, 20))),
    feature("MultiPolygon", list(list(square_ring(300, 500)[5:1, ]), list(square_ring(600, 700)))),
    feature("Polygon", list(square_ring(-50, 5)), "Ignore*"),
    feature("Polygon", list(square_ring(800, 810)), kind = "cell"),
    feature("Point", c(900, 900)),
    feature("LineString", square_ring(0, 900))
  )
  pixels <- 400^2 - 10^2 + 200^2 - 100^2 + 100^2 - 5^2
  table <- data.frame(x_um = c(30, 90, 200), y_um = c(40, 190, 100))
  size <- function(...) area(Window(quietly(table, ...)[[1]]))
  for (content in list(features, list(type = "FeatureCollection", features = features))) {
    expect_equal(size(window = geojson_file(content), window_scale = 0.5), pixels / 4)
  }
  expect_argument_error(size(window = geojson_file(features)), "window_scale", "pixels")
  expect_no_warning(size(window = geojson_file(features), window_scale = 1))
  collection <- list(
    type = "GeometryCollection",
    geometries = lapply(features[c(1, 5)], `[[`, "geometry")
  )
  expect_equal(size(window = geojson_file(collection)), 400^2 - 10^2)
  expect_equal(size(window = square(100), window_scale = 2), 200^2)

  table$image <- c("a.tif", "a.tif", "b.tif")
  paths <- c(geojson_file(collection, "b.tif"), geojson_file(features, "a"))
  expect_equal(size(window = paths, window_scale = 1), pixels)
  expect_argument_error(size(window = geojson_file(features[5:6])), "window", "no annotation")
  expect_argument_error(size(window = "absent.geojson"), "window", "does not exist")
  expect_argument_error(size(window = "outline"), "window", "tissue")
  expect_argument_error(size(window_scale = 2), "window_scale")
  writeLines('{"type": "Polygon", "coordinates": [[[0, 0], [1', paths[1])
  expect_argument_error(size(window = paths[1]), "window", "not whole")
})

test_that("a SingleCellExperiment gives its columns, and a SpatialExperiment its coordinates", {
  skip_if_not_installed("SingleCellExperiment")
  table <- data.frame(
    Pos_X = c(1, 2, 3, 5),
    Pos_Y = c(1, 3, 2, 4),
    celltype = c("T", "B"),
    sample_id = gl(2, 2)
  )
  experiment <- SingleCellExperiment::SingleCellExperiment(list(matrix(0, 3, 4)), colData = table)
  expect_identical(quietly(experiment), quietly(table))
  # This is where a SpatialExperiment keeps them.
  places <- cbind(column = table$Pos_X, row = table$Pos_Y)
  SingleCellExperiment::int_colData(experiment)$spatialCoords <- places
  experiment$Pos_X <- NULL
  experiment$Pos_Y <- NULL
  expect_identical(quietly(experiment), quietly(table))
})

test_that("a z beside any x and y is mentioned", {
  for (header in c("Pos_X", "Cell X Position", "POSITION_X", "x_location", "max_x")) {
    headers <- c(header, sub("x(?=_|$)", "y", chartr("X", "Y", header), perl = TRUE))
    headers[3] <- chartr("yY", "zZ", headers[2])
    table <- setNames(data.frame(1:3, c(2, 1, 3), 4:6), headers)
    expect_message(
      as_patterns(table, 1, 2, image = FALSE),
      headers[3],
      class = "palmstat_message_z"
    )
  }
})
