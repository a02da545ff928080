# Work that is shared between types, images, labellings and calls changes no bit of a result.

uneven_types <- function(X) {
  marks(X) <- factor(sample(c("a", "b", "c"), npoints(X), TRUE, c(6, 3, 1)), c("a", "b", "c"))
  X
}

# The values of a cohort's table, from one call of `fun` for each of its curves.
single_calls <- function(table, patterns, fun, ...) {
  curves <- unique(as.data.frame(table)[c("image", "i", "j")])
  one <- function(image, i, j) {
    types <- list(i = i, j = j)[intersect(c("i", "j"), names(formals(fun)))]
    X <- patterns[[image]]
    f <- do.call(fun, c(list(if (length(types) == 0) X[marks(X) == i] else X), types, list(...)))
    f[[fvnames(f, ".y")]]
  }
  unlist(do.call(Map, c(one, lapply(curves, as.character))), use.names = FALSE)
}

expect_single_calls <- function(patterns, fun, ..., types = NULL) {
  table <- summarise_patterns(patterns, fun, ..., types = types, min_points = 0)
  expect_identical(table$value, single_calls(table, patterns, fun, ...))
}

test_that("a cohort has the values of single calls, under every correction", {
  set.seed(1)
  windows <- list(plain = rectangle, holed = holed, mask = pixelled)
  patterns <- lapply(windows, function(window) uneven_types(snapped(300, window, 0.05)))
  for (correction in c("isotropic", "translate", "Hanisch", "border", "none")) {
    expect_single_calls(patterns, ripley_k_cross, r = 0:8 / 8, correction = correction)
  }
  expect_single_calls(patterns[1], ripley_k_cross, r = c(0.1, 0.5, 0.6), correction = "periodic")
  expect_single_calls(patterns, ripley_k_dot, rmax = 1, domain = owin(c(2, 5), c(0, 2)))
  expect_single_calls(patterns, pair_correlation, rmax = 1, types = c("a", "b"))
  expect_single_calls(patterns, lcf_cross, rmax = 1, types = cbind(c("a", "b"), c("b", "c")))
  expect_single_calls(patterns[2], lcf_cross, rmax = 1, method = "likelihood")
  expect_single_calls(patterns[2], lcf_cross, rmax = 1, method = "ratio")
  expect_single_calls(list(box = uneven_types(uniform(300, cuboid))), ripley_k_cross, rmax = 0.5)
})

test_with_any_intensity("each pair of types keeps its own range of fit, and its own intensity", {
  set.seed(2)
  # So many points that the default range is shorter for the commonest type.
  dense <- list(dense = uneven_types(runifrect(9000, square(2))))
  ranges <- sapply(c("a", "b"), function(j) max(ripley_k_cross(dense$dense, "a", j)$r))
  expect_lt(ranges[["a"]], ranges[["b"]])
  expect_single_calls(dense, lcf_cross, r = c(0.1, 0.2))

  patterns <- list(holed = uneven_types(uniform(300, holed)))
  trend <- function(x, y) exp(3 * x)
  by_type <- lapply(
    list(a = 1, b = 2, c = 3),
    function(k) as.im(function(x, y) k + x, Frame(holed))
  )
  for (lambda in list(trend, by_type)) {
    suppressWarnings(
      expect_single_calls(
        patterns,
        ripley_k_cross,
        rmax = 1,
        lambda = lambda,
        correction = "border"
      ),
      classes = "palmstat_warning_images"
    )
  }
})

test_that("small images share a call to the core, and no `fv` is built", {
  set.seed(3)
  withr::local_options(palmstat.threads = 2)
  patterns <- replicate(20, uneven_types(uniform(100, holed)), simplify = FALSE)
  study <- function(fun) summarise_patterns(patterns, fun, rmax = 1, min_points = 2)
  expect_identical(calls_to("run_core", native <- study(ripley_k_cross)), 1)
  expect_identical(calls_to("new_fv", study(ripley_k_cross)), 0)
  wrapped <- study(function(X, i, j, ...) ripley_k_cross(X, i, j, ...))
  expect_identical(without_sources(wrapped), without_sources(native))
  expect_identical(withr::with_options(list(palmstat.threads = 1), study(ripley_k_cross)), native)
})

test_that("a failure of one type spoils only its own pairs", {
  set.seed(4)
  X <- uneven_types(uniform(300, rectangle))
  lambda <- ifelse(marks(X) == "b", 0, 12)
  expect_warning(
    table <- summarise_patterns(X, ripley_k_cross, r = 0.5, lambda = lambda, min_points = 0),
    "5 of 9 curves"
  )
  expect_identical(grepl("is zero", table$status), table$i == "b" | table$j == "b")
  expect_identical(table$value[3], ripley_k_cross(X, "a", "c", r = 0.5, lambda = lambda)$iso)
})

test_that("a hundred types fill several tables, with the same values", {
  set.seed(5)
  X <- uniform(3000, holed) %mark% factor(rep(1:100, 30))
  table <- summarise_patterns(X, ripley_k_cross, rmax = 1, nrval = 129, min_points = 0)
  for (pair in list(c(1, 1), c(40, 41), c(41, 40), c(100, 7))) {
    expect_identical(
      table$value[table$i == pair[1] & table$j == pair[2]],
      ripley_k_cross(X, pair[1], pair[2], rmax = 1, nrval = 129)$iso
    )
  }
})

test_with_any_intensity("relabellings are the same in one sweep, one by one, and called from R", {
  set.seed(6)
  X <- uneven_types(uniform(200, pixelled))
  curves <- function(fun, nsim, ...) {
    set.seed(1)
    E <- mc_envelope(X, fun, rmax = 1, ..., null = "labels", nsim = nsim, alpha = 0.2)
    as.matrix(attr(E, "simfuns"))[, 1:5]
  }
  choices <- list(
    list(correction = "isotropic"),
    list(correction = "border", lambda = as.im(function(x, y) exp(x), Frame(pixelled))),
    list(correction = "translate", domain = owin(c(0, 5), c(0, 3)))
  )
  for (fun in list(ripley_k_cross, lcf_cross)) {
    for (arguments in choices) {
      # A pair has the types a and b in a fifth of the labellings, so four are swept one by one.
      apart <- do.call(curves, c(list(fun, 4), arguments))
      expect_identical(do.call(curves, c(list(fun, 39), arguments)), apart)
      expect_identical(do.call(curves, c(list(function(X, ...) fun(X, ...), 4), arguments)), apart)
    }
  }
})

test_that("a few windows are kept, and no result depends on what was asked before", {
  set.seed(7)
  teeth <- lapply(0:19, function(k) list(x = 2 * k + c(0, 1, 1, 0), y = c(0, 0, 40, 40)))
  for (window in list(pixelled, owin(poly = teeth))) {
    X <- uniform(100, window)
    k <- function(share) ripley_k(X, rmax = share * diameter(window), correction = "translate")
    core_forget_windows()
    first <- k(0.03)
    k(0.18)
    expect_identical(k(0.03), first)
    expect_identical(core_forget_windows(), 1)
  }
  for (step in 1:6) {
    ripley_k(uniform(10, shift(holed, c(step, 0))))
  }
  expect_identical(core_forget_windows(), 4)
})

test_that("a window that differs in one pixel is another window, here and in a fork", {
  skip_on_os("windows")
  set.seed(8)
  X <- uniform(100, pixelled)
  Y <- X
  Y$window$m[which(!Y$window$m)[1]] <- TRUE
  k <- function(X) ripley_k(X, correction = c("translate", "Hanisch"))
  core_forget_windows()
  expected <- k(Y)
  core_forget_windows()
  expect_false(identical(k(X), expected))
  expect_identical(k(Y), expected)
  in_child <- function() list(k(Y), core_forget_windows())
  expect_identical(parallel::mccollect(parallel::mcparallel(in_child()))[[1]], list(expected, 1))
})
