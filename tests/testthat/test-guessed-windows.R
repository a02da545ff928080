# Windows that were made from the points: their choice, and the tests that allow for them.

core <- disc(300, c(5000, 900))

cells_in <- function(region, count, ...) {
  data.frame(coords(uniform(count, region)), type = sample(c("a", "b"), count, TRUE), ...)
}

read_quietly <- function(table, ...) suppressMessages(as_patterns(table, ...))

guessed <- function(region, count, window) {
  read_quietly(cells_in(region, count), window = window)[[1]]
}

expect_asks <- function(code, pattern = NULL) {
  expect_error(code, pattern, class = "palmstat_error_unfilled")
}

# The patterns that a test simulates.
simulations <- function(X, ..., nsim = 5) {
  seen <- list()
  spy <- function(Y, ...) {
    seen <<- c(seen, list(Y))
    ripley_k(Y, r = c(1, 2))
  }
  mc_test(X, spy, ..., nsim = nsim)
  tail(seen, nsim)
}

places <- function(X) do.call(paste, coords(X))

transformed <- function(X) {
  list(
    X[marks(X) == "a"],
    split(X)$b,
    subset(X, marks == "a"),
    unmark(X),
    shift(X, 1:2),
    rescale(X, 1000, "mm"),
    rotate(X, 1),
    affine(X, matrix(c(2, 0, 1, -1), 2)),
    flipxy(X),
    reflect(X),
    scalardilate(X, 3),
    hyperframe(X = list(X, cells))$X[[1]],
    unserialize(serialize(X, NULL))
  )
}

test_that("a guess survives subsets, transformations, hyperframes and files", {
  set.seed(1)
  held <- function(X) sub(".*keeping the ", "", mc_test(X, ripley_k, nsim = 1)$method)
  for (rule in c("rectangle", "hull", "tissue")) {
    X <- guessed(core, 300, rule)
    # A shear has no one scale for the width of a tissue's rim.
    for (Y in transformed(X)[-c(1:3, if (rule == "tissue") 8)]) {
      expect_identical(held(Y), held(X))
    }
  }
  for (Y in transformed(guessed(holed, 1500, NULL))) {
    expect_asks(ripley_k(Y))
  }
  expect_null(window_guess(Window(guessed(core, 300, core))))
})

test_that("the default is the rectangle of a full field, and the hull of a core", {
  set.seed(2)
  rectangles <- function(region, count) {
    patterns <- read_quietly(cells_in(region, 100 * count, image = 1:100))
    sum(vapply(patterns, function(X) is.rectangle(Window(X)), NA))
  }
  expect_gte(rectangles(rectangle, 50), 88)
  expect_gte(rectangles(rectangle, 300), 98)
  expect_lte(rectangles(core, 50), 20)
  expect_identical(rectangles(core, 150), 0L)
  expect_no_condition(lcf(guessed(core, 1000, NULL)))
})

test_that("tissue with holes stops any call that needs the window, until a rule is named", {
  set.seed(2)
  table <- cells_in(holed, 1500)
  X <- read_quietly(table)[[1]]
  calls <- expression(
    lcf(X),
    lcf_cross(X),
    neighbour_counts(X, r = 0.1),
    cluster_size(X),
    mc_test(X, ripley_l, nsim = 19),
    mc_test(X, Lest, nsim = 5),
    mc_envelope(X, function(Y, ...) ripley_l(Y, ...), nsim = 19),
    interevent_test(X, nsim = 5),
    confidence_band(X),
    lcf_map(X, 0.2, radius = 1, nsim = 19),
    envelope(X, ripley_l, nsim = 5, verbose = FALSE)
  )
  for (call in calls) {
    expect_asks(
      eval(call),
      paste0("only ", round(100 * filled_share(X)), '%.*"tissue".*"rectangle"')
    )
  }
  for (rule in c("rectangle", "hull", "tissue")) {
    expect_no_condition(lcf(read_quietly(table, window = rule)[[1]]))
  }
})

test_that("what needs no window never asks", {
  set.seed(3)
  patterns <- read_quietly(cells_in(holed, 1500))
  X <- patterns[[1]]
  expect_lt(filled_share(X), 0.95)
  expect_no_warning(colocation(X, "a", "b"))
  expect_no_warning(lcf_relative(X, "a", "b"))
  expect_no_warning(graph_marks(X, 0.2))
  expect_no_warning(mc_test(X, colocation, i = "a", j = "b", nsim = 19))
  expect_no_warning(mc_test(X, ripley_k_cross, null = "labels", nsim = 19))
  expect_no_warning(summarise_patterns(patterns, colocation))
})

test_that("a cohort's error names its worst images", {
  set.seed(4)
  two_cores <- union.owin(core, shift(core, c(620, 620)))
  table <- rbind(
    cells_in(square(600), 900, image = "full"),
    cells_in(core, 900, image = "round"),
    cells_in(two_cores, 900, image = "100%s cores")
  )
  patterns <- suppressWarnings(read_quietly(table))
  for (fun in list(ripley_k, ripley_k_cross, Kest)) {
    expect_asks(summarise_patterns(patterns, fun, r = 0:20), '1 of 3 images.*"100%s cores" \\(..%')
  }
  confirmed <- suppressWarnings(read_quietly(table, window = lapply(patterns, Window)))
  expect_no_warning(summarise_patterns(confirmed, ripley_k, r = 0:20))
  expect_match(mc_test(confirmed$full, ripley_k, nsim = 1)$method, "keeping the 4 points")
})

test_that("a ball in a box is noticed", {
  set.seed(5)
  ball <- subset(coords(uniform(2000, box3(c(-1, 1)))), x^2 + y^2 + z^2 < 1)
  expect_asks(ripley_k(read_quietly(ball, z = "z")[[1]]), "box3")
  expect_no_warning(ripley_k(read_quietly(coords(uniform(1000, cuboid)), z = "z")[[1]]))
})

test_that("an image without area or volume has no curve", {
  set.seed(5)
  table <- rbind(
    cells_in(core, 50, image = "core"),
    transform(cells_in(core, 50, image = "line"), y = 1)
  )
  patterns <- suppressWarnings(read_quietly(table))
  expect_argument_error(ripley_k(patterns$line), "X", "no area")
  curves <- suppressWarnings(summarise_patterns(patterns, ripley_k, r = 30))
  expect_identical(is.na(curves$value), c(FALSE, TRUE))
  expect_match(curves$status[2], "no area")
  sheet <- suppressWarnings(read_quietly(cells_in(core, 50, z = 1), z = "z"))
  expect_argument_error(ripley_k(sheet[[1]]), "X", "volume")
})

test_that("full rectangles, thin ones and plantations are seldom doubted", {
  set.seed(6)
  for (region in list(rectangle, owin(c(0, 500), c(0, 8)))) {
    for (count in c(50, 150, 600)) {
      table <- cells_in(region, 100 * count, image = 1:100)
      expect_lte(length(unlist(lapply(read_quietly(table), filled_share))), 0)
    }
  }
  expect_null(filled_share(read_quietly(expand.grid(x = 1:120, y = 4 * 1:40))[[1]]))
})

test_that("simulations keep the points that hold the outline, and draw all the others", {
  set.seed(7)
  X <- guessed(core, 200, "hull")
  corners <- places(X)[chull(X$x, X$y)]
  flat <- as.im(200 / area(X), grow.rectangle(Frame(X), 1))
  nulls <- list("binomial", "poisson", flat)
  if (requireNamespace("spatstat.model", quietly = TRUE)) {
    nulls <- c(nulls, list(spatstat.model::ppm(unmark(X))))
  }
  drawn <- c(
    lapply(nulls, function(null) simulations(X, null = null)),
    list(simulations(X, lambda = "kernel", sigma = 100)),
    list(simulations(X, lambda = function(x, y) x / 5000 * 200 / area(X)))
  )
  for (Y in unlist(drawn, recursive = FALSE)) {
    expect_setequal(intersect(places(Y), places(X)), corners)
    expect_identical(marks(Y)[match(corners, places(Y))], marks(X)[match(corners, places(X))])
  }
  box <- read_quietly(coords(uniform(100, cuboid)), z = "z")[[1]]
  expect_length(intersect(places(simulations(box)[[1]]), places(box)), 6)
})

test_that("one type keeps only its own part of the rim, and draws nothing into it", {
  set.seed(8)
  X <- split(guessed(holed, 1500, "tissue"))$a
  rim <- rim_width(X)
  for (null in c("binomial", "poisson")) {
    for (Y in simulations(X, null = null)) {
      expect_setequal(places(Y)[bdist.points(Y) <= rim], places(X)[bdist.points(X) <= rim])
      expect_length(intersect(places(Y), places(X)), sum(bdist.points(X) <= rim))
    }
  }
})

test_that("tests in a guessed window hold their level", {
  set.seed(9)
  p_value <- function(region, rule) {
    mc_test(guessed(region, 300, rule), ripley_l, nrval = 17, nsim = 19)$p.value
  }
  # Without the allowance, about 40 of these 150 hulls are rejected.
  expect_lte(sum(replicate(150, p_value(core, "hull")) <= 0.05), qbinom(0.999, 150, 0.05))
  expect_lte(sum(replicate(60, p_value(holed, "tissue")) <= 0.05), qbinom(0.999, 60, 0.08))
})

test_that("spatstat's envelope and a band do without the points on a hull", {
  set.seed(10)
  X <- guessed(core, 200, "hull")
  inner <- X[-chull(X$x, X$y)]
  observed <- function(...) envelope(X, ripley_l, r = 0:9 * 9, nsim = 3, verbose = FALSE, ...)$obs
  expect_equal(observed(), ripley_l(inner, r = 0:9 * 9)$iso)
  expect_equal(observed(simulate = expression(X)), ripley_l(X, r = 0:9 * 9)$iso)
  expect_argument_error(envelope(guessed(core, 30, "hull"), lcf), "X", "mc_envelope")
  misses <- function() {
    band <- confidence_band(guessed(core, 1000, "hull"), ripley_k, r = 70)
    band$theo < band$lo || band$theo > band$hi
  }
  expect_lte(sum(replicate(60, misses())), 8)
})

test_that("a test whose points are nearly all held says so", {
  set.seed(11)
  X <- guessed(owin(c(0, 400), c(0, 1)), 200, "tissue")
  expect_warning(mc_test(X, ripley_k, nsim = 5), class = "palmstat_warning_rim")
})

test_that("a tissue outline finds small holes, and does not eat into even tissue", {
  set.seed(12)
  # The hole would hold 20 of the points.
  pierced <- setminus.owin(core, disc(300 * sqrt(0.02), c(5050, 900)))
  outlines <- function(region) replicate(30, Window(guessed(region, 1000, "tissue")), FALSE)
  expect_gte(sum(!vapply(outlines(pierced), inside.owin, NA, x = 5050, y = 900)), 29)
  even <- outlines(core)
  expect_mean(vapply(even, area, 0) / area(core), 1, bias = 0.005)
  expect_lte(sum(lengths(lapply(even, `[[`, "bdry")) > 1), 6)
})

test_that("patterns are plotted a page at a time", {
  set.seed(13)
  patterns <- read_quietly(cells_in(core, 14 * 300, image = paste0("50% `", 1:14)))
  count_pages <- function(code) {
    folder <- withr::local_tempdir()
    withr::with_pdf(file.path(folder, "%d.pdf"), code, onefile = FALSE)
    length(list.files(folder))
  }
  expect_identical(count_pages(plot(patterns)), 2L)
  expect_identical(count_pages(plot(patterns[1:9], per_page = 4, cex = 0.2)), 3L)
  expect_identical(count_pages(plot(patterns, page = 2)), 1L)
  expect_identical(count_pages(plot(patterns[1:2], ncols = 2)), 1L)
  expect_identical(count_pages(plot(read_quietly(coords(cells), window = as.mask(square(1))))), 1L)
  expect_argument_error(plot(patterns, page = 3), "page", "1 to 2")
})

test_that("a band in a hull is that of the points inside, and says which estimate it is of", {
  set.seed(21)
  core <- uniform(800, disc(300))
  X <- suppressMessages(as_patterns(data.frame(x = core$x, y = core$y)))[[1]]
  inner <- X[bdist.points(X) > 1e-3]
  expected <- confidence_band(inner, ripley_k, r = 1:5 * 10)
  band <- confidence_band(X, ripley_k, r = 1:5 * 10)
  expect_equal(band$hi, pmax(expected$hi, band$obs))
  expect_equal(confidence_band(X)$obs, lcf(X)[[fvnames(lcf(X), ".y")]])
  expect_message(confidence_band(X, ripley_k, correction = "border"), "isotropic")
})
