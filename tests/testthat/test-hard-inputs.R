# Every export that takes a pattern meets every awkward pattern. A new export is included unless
# it is listed here as taking none.

takes_no_pattern <- c(
  "rsegment_cox", "rintrusion", "rmixed", "rmatern_bartlett", "rpaired", "rscaled_hardcore",
  "rscaled_cluster", "as_patterns", "lcf_auc", "power_study", "compare_groups", "read_patterns",
  "subject_values", "test_outcome", "write_regions"
)

# What a function needs besides the pattern, in terms of the pattern's width.
own_arguments <- function(name, X) {
  r <- diff(frame_ranges(X)[1, ]) / 200
  switch(
    name,
    lcf_local = ,
    neighbour_table = list(r = r),
    lcf_map = ,
    colocation_map = list(r = r * if (npoints(X) > 1e4) 1 else 40, radius = 60 * r, nsim = 19),
    scaled_local = list(r = 1),
    q2_test = list(r = r, nsim = 3, correction = "none"),
    mc_envelope = list(nsim = 3, alpha = 0.5),
    mc_test = list(nsim = 3),
    interevent = list(rmax = if (npoints(X) > 1e4) r),
    interevent_test = list(nsim = 3, rmax = if (npoints(X) > 1e4) r),
    clustfun = ,
    Rfun = ,
    Tfun = list(r = if (npoints(X) > 1e4) c(0, r)),
    scaled_compare = list(tiles = list(domain(X))),
    list()
  )
}

typed <- function(x, y, window) {
  ppp(
    x,
    y,
    window = window,
    marks = factor(rep_len(c("a", "b"), length(x)), c("a", "b")),
    check = FALSE
  )
}

retyped <- function(X) typed(X$x, X$y, Window(X))

awkward_patterns <- function() {
  set.seed(1)
  scattered <- uniform(60, holed)
  grid <- expand.grid(x = 1:7, y = -2:2)
  corners <- vertices(holed)
  middles <- midpoints.psp(edges(holed))
  hull <- convexhull(scattered)
  needle <- owin(poly = list(x = c(0, 9, 9, 0), y = c(0, 7, 7.0001, 0.0001)))
  list(
    none = typed(double(), double(), rectangle),
    one = typed(2, 0, rectangle),
    two = typed(c(2, 2.5), c(0, 0), rectangle),
    coincident = typed(rep(2, 20), rep(0, 20), rectangle),
    collinear = typed(seq(1, 7, length.out = 25), rep(0.5, 25), rectangle),
    lattice = typed(grid$x, grid$y, rectangle),
    integers = typed(sample(0:9, 60, TRUE), sample(0:7, 60, TRUE), owin(c(0L, 9L), c(0L, 7L))),
    halves = retyped(snapped(60, rectangle, 0.5)),
    boundary = typed(c(corners$x, middles$x), c(corners$y, middles$y), holed),
    hull = typed(scattered$x, scattered$y, hull),
    needle = typed(1:30 * 0.29, 1:30 * 0.29 * 7 / 9 + 0.00005, needle),
    thin = retyped(uniform(40, owin(c(0, 1000), c(0, 0.001)))),
    pieces = retyped(scattered),
    mask = retyped(uniform(60, pixelled)),
    tiny = retyped(affine(scattered, diag(1e-9, 2))),
    map = retyped(shift(scattered, c(5e5, 5e6))),
    table = scattered %mark% data.frame(size = runif(60), type = rep(c("a", "b"), 30)),
    box = with_random_types(snapped(60, cuboid, 1), c("a", "b")),
    empty_box = pp3(double(), double(), double(), cuboid),
    many = retyped(runifrect(66000, rectangle))
  )
}

# The numbers in a result, or the error.
outcome <- function(name, X, ...) {
  X <- suited(X, name)
  arguments <- modifyList(own_arguments(name, X), list(...))
  result <- tryCatch(
    suppressWarnings(
      do.call(name, c(list(if (name == "summarise_patterns") list(X) else X), arguments)),
      classes = "palmstat_warning"
    ),
    palmstat_error = identity
  )
  if (inherits(result, "error")) {
    return(result)
  }
  parts <- if (inherits(result, c("ppp", "pp3"))) as.data.frame(marks(result)) else unclass(result)
  unname(rapply(list(parts), c, c("numeric", "integer", "matrix"), how = "unlist"))
}

exports <- sort(setdiff(getNamespaceExports("palmstat"), takes_no_pattern))

expect_numbers_or_refusal <- function(result, X, label) {
  if (inherits(result, "error")) {
    # Only a pattern without pairs leaves nothing to test.
    expect_true(
      npoints(X) < 2 && !inherits(result, "palmstat_error_internal"),
      label = paste(label, conditionMessage(result))
    )
  } else {
    expect_false(any(is.nan(result) | is.infinite(result)), label = label)
  }
}

test_that("every function gives numbers, NA or a classed error for every awkward pattern", {
  patterns <- awkward_patterns()
  for (case in names(patterns)) {
    X <- patterns[[case]]
    for (name in serving(exports, X)) {
      every <- name %in% native_summaries && case != "many" && !startsWith(name, "scaled")
      result <- if (every) outcome(name, X, correction = "all") else outcome(name, X)
      expect_numbers_or_refusal(result, X, paste(name, "on", case))
    }
  }
})

test_that("values on awkward patterns are right", {
  patterns <- awkward_patterns()
  for (X in patterns[c("none", "one")]) {
    for (name in native_summaries) {
      expect_true(all(is.na(estimate(get(name)(suited(X, name))))), label = name)
    }
  }
  for (X in patterns[!names(patterns) %in% c("none", "one", "empty_box", "many")]) {
    r <- diff(frame_ranges(X)[1, ]) * c(0, 1, 2, 3) / 12
    n <- npoints(X)
    degrees <- sapply(r, function(r) rowSums(plain_distances(X) <= r))
    on <- function(fun) fun(X, r = r, correction = "none")$un
    expect_close(on(ripley_k), colMeans(degrees) * window_size(X) / (n - 1), 1e-3)
    expect_close(interevent(X, r = r, projected = FALSE)$un, colMeans(degrees) / (n - 1))
    expect_close(on(a_function), colMeans(0.5^degrees))
    expect_close(on(nn_distribution), colMeans(degrees > 0))
  }
  # A corner sees a quarter of each circle, and an edge a half.
  K <- ripley_k(typed(c(1, 2), c(-2, -2), rectangle), r = 1)
  expect_equal(K$iso, 24 * (4 + 2) / 2)
  expect_close(
    ripley_k(patterns$many, r = 0.02, correction = "none")$un,
    Kest(patterns$many, r = c(0, 0.02), correction = "none")$un[2],
    1e-9
  )
})

test_that("a value does not depend on which other distances are asked for", {
  X <- awkward_patterns()$pieces
  r <- 0:10 / 10
  for (name in native_summaries) {
    on <- function(r) {
      as.matrix(get(name)(
        suited(X, name),
        r = r,
        correction = if (!startsWith(name, "scaled")) "all"
      ))
    }
    all <- on(r)
    expect_close(on(r[6]), all[6, ], 1e-9, floor = 1e-6)
    expect_close(on(r[c(3, 4, 9)]), all[c(3, 4, 9), ], 1e-9, floor = 1e-6)
  }
})
