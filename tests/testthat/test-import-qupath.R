# Features as each version of QuPath writes them, around a square from `low` to `high`.
drawn <- function(low, high, properties = "", geometry = "", id = "a1") {
  corners <- toString(sprintf(
    "[%g,%g]",
    c(low, high, high, low, low),
    c(low, low, high, high, low)
  ))
  shape <- sprintf('{"type":"Polygon","coordinates":[[%s]]%s}', corners, geometry)
  sprintf('{"type":"Feature","id":"%s","geometry":%s,"properties":{%s}}', id, shape, properties)
}

outline_file <- function(
  ...,
  form = '{"type":"FeatureCollection","features":[%s]}',
  env = parent.frame()
) {
  path <- withr::local_tempfile(fileext = ".geojson", .local_envir = env)
  writeLines(sprintf(form, paste(c(...), collapse = ",")), path)
  path
}

area_in <- function(window) {
  table <- data.frame(x = c(11, 12, 13), y = c(11, 13, 12))
  area(Window(suppressMessages(as_patterns(table, window = window))[[1]]))
}

tissue <- drawn(10, 20)

test_that("only annotations are tissue, or the cores where there are none, in every version", {
  readers <- list(identity)
  if (requireNamespace("sf", quietly = TRUE)) {
    readers <- c(readers, function(path) sf::st_set_crs(sf::st_read(path, quiet = TRUE), NA))
  }
  as_kind <- list(
    function(low, high, kind, more = "") {
      drawn(low, high, paste0('"objectType":"', kind[3], '"', more))
    },
    function(low, high, kind, more = "") {
      drawn(low, high, paste0('"object_type":"', kind[2], '"', more))
    },
    function(low, high, kind, more = "") {
      drawn(low, high, paste0('"isLocked":false', more), id = kind[1])
    }
  )
  core <- c("TMACoreObject", "tma_core", "tmaCore")
  for (read in readers) {
    for (object in as_kind) {
      circle <- object(0, 30, core, ',"isMissing":false')
      absent <- object(40, 70, core, ',"isMissing":true')
      cell <- object(80, 81, c("PathCellObject", "cell", "cell"))
      annotation <- object(10, 20, c("PathAnnotationObject", "annotation", "annotation"))
      expect_equal(area_in(read(outline_file(circle, absent, cell, annotation))), 100)
      expect_equal(area_in(read(outline_file(circle, absent, cell))), 900)
    }
    classed <- function(class) {
      area_in(read(outline_file(tissue, drawn(18, 22, paste0('"classification":', class)))))
    }
    ignored <- c(
      '{"name":"Artefact*"}', '"Ignore*"', '{"names":["Tumor","Fold*"]}',
      '{"name":"Fold*","parentClass":{"name":"Tumor"}}', '"Tumor: Fold*"'
    )
    kept <- c(
      '{"name":"Region*"}', '{"names":["Ignore*","Positive"]}', '{"name":"Ignore"}',
      '{"name":"Positive","parentClass":{"name":"Ignore*"}}'
    )
    expect_equal(unname(sapply(c(ignored, kept), classed)), rep(c(96, 112), c(5, 4)))
  }
})

test_that("the root, its children and bare NaN are read", {
  root <- function(properties = "") {
    paste0('{"type":"Feature","geometry":null,"properties":{"objectType":"root"', properties, "}}")
  }
  expect_equal(area_in(outline_file(root(), tissue)), 100)
  expect_equal(area_in(outline_file('{"type":"Feature","id":"PathRootObject"}', tissue)), 100)
  core <- drawn(0, 30, paste0('"objectType":"tmaCore","childObjects":[', tissue, "]"))
  hierarchy <- root(paste0(',"childObjects":[', core, "]"))
  expect_equal(area_in(outline_file(hierarchy, form = '{"root":%s}')), 100)
  measured <- '"name":"a \\"NaN\\"","measurements":[{"value":NaN},{"value":-Infinity}]'
  expect_equal(area_in(outline_file(drawn(10, 20, measured), form = "[%s]")), 100)
})

test_that("annotations on other planes neither add nor cut", {
  on <- function(z, t) sprintf(',"plane":{"c":-1,"z":%d,"t":%d}', z, t)
  others <- c(
    drawn(0, 30, geometry = on(3, 0)), drawn(15, 30, '"classification":"Ignore*"', on(0, 1))
  )
  for (other in others) {
    expect_warning(size <- area_in(outline_file(other, tissue)), class = "palmstat_warning_planes")
    expect_equal(size, 100)
  }
  expect_no_warning(expect_equal(area_in(outline_file(others[1])), 900))
})

test_that("each core of a microarray gets its own part of its slide's outline", {
  set.seed(1)
  table <- data.frame(x = runif(400, 1, 9) + c(0, 20), y = runif(400, 1, 9) + c(0, 20))
  names(table) <- c("Centroid X px", "Centroid Y px")
  table[c("TMA Core", "Image")] <- list(c("A-1", "B-2"), "slide.tif")
  path <- outline_file(drawn(0, 10), drawn(20, 29.5), drawn(0.2, 0.7, '"classification":"Ignore*"'))
  areas <- function(table, window) {
    sapply(suppressMessages(as_patterns(table, window = window)), function(X) area(Window(X)))
  }
  expected <- c("A-1" = 99.75, "B-2" = 90.25)
  expect_equal(areas(table, path), expected)
  expect_equal(areas(table, list(slide.tif = path)), expected)
  own <- list("B-2" = square(c(20, 30)), "A-1" = square(10))
  expect_equal(unname(areas(table, own)), c(100, 100))
  table$Image <- rep(c("a.tif", "b.tif"), each = 200)
  expect_equal(unname(areas(table, c(a.tif = path, b.tif = path))), unname(rep(expected, 2)))
})
