# Windows that were made from the points: the warning, and the tests that allow for them.

core <- disc(300, c(5000, 900))

cells_in <- function(region, count, ...) {
  data.frame(coords(uniform(count, region)), type = sample(c("a", "b"), count, TRUE), ...)
}

read_quietly <- function(table, ...) suppressMessages(as_patterns(table, ...))

guessed <- function(region, count, window) {
  read_quietly(cells_in(region, count), window = window)[[1]]
}

unfilled_warnings <- function(code) {
  messages <- character()
  note <- function(warning) {
    messages <<- c(messages, conditionMessage(warning))
    invokeRestart("muffleWarning")
  }
  withCallingHandlers(code, palmstat_warning_unfilled = note)
  messages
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

test_that("a window remembers its rule through subsets, shifts and files", {
  set.seed(1)
  for (rule in c("rectangle", "hull", "tissue")) {
    X <- guessed(core, 300, rule)
    saved <- unserialize(serialize(X, NULL))
    parts <- list(X[marks(X) == "a"], split(X)$b, subset(X, marks == "a"), unmark(X), shift(X, 1:2))
    for (Y in c(parts, list(saved))) {
      expect_identical(window_guess(Window(Y))$rule, rule)
    }
  }
  expect_null(window_guess(Window(guessed(core, 300, core))))
})

test_that("a round core in its rectangle gets one warning from any call that needs the window", {
  set.seed(2)
  X <- guessed(core, 1000, "rectangle")
  expect_close(filled_share(X), pi / 4, 0.05)
  calls <- expression(
    lcf(X),
    ripley_k(split(X)$a),
    lcf_cross(X),
    neighbour_counts(X, r = 10),
    cluster_size(X),
    mc_test(X, ripley_l, nsim = 19),
    mc_test(X, Lest, nsim = 5),
    mc_envelope(X, function(Y, ...) ripley_l(Y, ...), nsim = 19),
    interevent_test(X, nsim = 5),
    envelope(X, ripley_l, nsim = 5, verbose = FALSE),
    alltypes(X, ripley_k_cross)
  )
  for (call in calls) {
    said <- unfilled_warnings(suppressWarnings(eval(call), classes = "palmstat_warning_fit"))
    expect_length(said, 1)
    expect_match(said, paste0("only ", round(100 * filled_share(X)), "%.*tissue.*confirm"))
  }
})

test_that("what needs no window stays quiet", {
  set.seed(3)
  patterns <- read_quietly(cells_in(core, 1000))
  X <- patterns[[1]]
  expect_no_warning(colocation(X, "a", "b"))
  expect_no_warning(lcf_relative(X, "a", "b"))
  expect_no_warning(graph_marks(X, 20))
  expect_no_warning(mc_test(X, colocation, i = "a", j = "b", nsim = 19))
  expect_no_warning(mc_test(X, ripley_k_cross, null = "labels", nsim = 19))
  expect_no_warning(summarise_patterns(patterns, colocation))
})

test_that("a cohort gets one warning, with its worst images, and the advice silences it", {
  set.seed(4)
  two_cores <- union.owin(core, shift(core, c(620, 620)))
  table <- rbind(
    cells_in(square(600), 900, image = "full"),
    cells_in(core, 900, image = "round"),
    cells_in(two_cores, 900, image = "100%s cores")
  )
  patterns <- suppressWarnings(read_quietly(table))
  for (fun in list(ripley_k, ripley_k_cross, Kest)) {
    said <- capture_warnings(summarise_patterns(patterns, fun, r = 0:20))
    expect_length(said, 1)
    expect_match(said, '2 of 3 images.*"100%s cores" \\(3.%\\), "round" \\([78].%\\)')
  }
  confirmed <- suppressWarnings(read_quietly(table, window = lapply(patterns, Window)))
  expect_no_warning(summarise_patterns(confirmed, ripley_k, r = 0:20))
  expect_match(mc_test(confirmed$round, ripley_k, nsim = 1)$method, "keeping the 4 points")
})

test_that("holes in a hull and a ball in a box are noticed", {
  set.seed(5)
  expect_length(unfilled_warnings(lcf(guessed(holed, 1500, "hull"))), 1)
  ball <- subset(coords(uniform(2000, box3(c(-1, 1)))), x^2 + y^2 + z^2 < 1)
  expect_match(unfilled_warnings(ripley_k(read_quietly(ball, z = "z")[[1]])), "box3")
  expect_no_warning(ripley_k(read_quietly(coords(uniform(1000, cuboid)), z = "z")[[1]]))
})

test_that("full rectangles, thin ones and plantations are seldom doubted", {
  set.seed(6)
  for (region in list(rectangle, owin(c(0, 500), c(0, 8)))) {
    for (count in c(50, 150, 600)) {
      table <- cells_in(region, 100 * count, image = 1:100)
      expect_lte(length(unlist(lapply(read_quietly(table), filled_share))), 3)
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
  rim <- window_guess(Window(X))$rim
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

test_that("spatstat's envelope is told once that it does not allow for a hull", {
  set.seed(10)
  X <- guessed(core, 200, "hull")
  said <- capture_warnings(envelope(X, ripley_l, nsim = 5, verbose = FALSE))
  expect_length(said, 1)
  expect_match(said, "mc_envelope")
  relabelled <- expression(spatstat.random::rlabel(X))
  expect_no_warning(envelope(X, ripley_k_cross, nsim = 5, simulate = relabelled, verbose = FALSE))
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
