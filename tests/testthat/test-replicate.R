simulations <- function(X, fun, ..., nsim = 19) {
  set.seed(1)
  as.matrix(attr(mc_envelope(X, fun, ..., nsim = nsim, alpha = 0.25), "simfuns"))
}

test_that("the core's simulations equal calls from R, for every summary", {
  set.seed(1)
  for (X in lapply(list(uniform(70, holed), uniform(70, cuboid)), with_random_types)) {
    for (name in serving(native_summaries, X)) {
      fun <- get(name)
      wrapper <- function(X, ...) fun(X, ...)
      r <- c(0.2, 0.3, 0.45)
      expect_identical(
        simulations(suited(X, name), wrapper, r = r, null = "poisson", nsim = 5),
        simulations(suited(X, name), fun, r = r, null = "poisson", nsim = 5),
        label = name
      )
    }
  }
  X <- with_random_types(uniform(70, rectangle))
  wrapper <- function(X, ...) lcf_cross(X, ...)
  for (null in list(
    "labels",
    "shift",
    as.im(3, rectangle),
    function() with_random_types(uniform(50, holed))
  )) {
    expect_identical(simulations(X, wrapper, null = null), simulations(X, lcf_cross, null = null))
  }
  trend <- function(x, y) x
  expect_close(
    simulations(X, ripley_k, lambda = trend, null = "binomial"),
    simulations(X, function(X) ripley_k(X, lambda = X$x), null = "binomial")
  )
})

test_that("a wrapper is never mistaken for the summary inside it", {
  doubled <- function(X, ...) {
    K <- ripley_k(X, ...)
    K$iso <- 2 * K$iso
    K
  }
  expect_identical(simulations(cells, doubled)[, -1], 2 * simulations(cells, ripley_k)[, -1])
  # A function with the name of a summary, which uses only two points.
  ripley_k <- function(X, ...) palmstat::ripley_k(X[1:2], ..., correction = "none")
  expect_setequal(simulations(cells, ripley_k)[, -1], 0:1)
})

test_that("a seed fixes the result on any number of threads", {
  on <- function(threads) {
    withr::with_options(
      list(palmstat.threads = threads),
      simulations(lansing, lcf_dot, null = "poisson")
    )
  }
  expect_identical(on(1), on(2))
  expect_false(identical(mc_envelope(cells, nsim = 19)$hi, mc_envelope(cells, nsim = 19)$hi))
})

test_that("a function that picks its own distances gets the data's", {
  moving <- function(X, r = NULL) ripley_k(X, r = r, rmax = npoints(X) / 200)
  expect_identical(
    simulations(cells, moving, null = "poisson"),
    simulations(cells, ripley_k, rmax = 0.21, null = "poisson")
  )
  expect_argument_error(simulations(cells, function(X) moving(X), null = "poisson"), "fun")
})

test_that("progress shows only when it is wanted and the run is long", {
  withr::local_options(progressr.enable = TRUE, progressr.clear = FALSE)
  shown <- function(...) {
    capture.output(type = "message", {
      bar <- simulation_progress(10, ...)
      bar$update(5)
      bar$close()
    })
  }
  expect_match(paste(shown(TRUE, delay = 0), collapse = ""), "50%")
  expect_length(shown(TRUE), 0)
  expect_length(shown(FALSE, delay = 0), 0)
})

test_that("a long estimate tells how far each of its sweeps has come", {
  set.seed(1)
  request <- request_of(ripley_k, uniform(1e5, rectangle), list(rmax = 1))
  seen <- NULL
  parts <- unname(request[c("region", "pattern", "summary")])
  do.call(run_core, c(core_evaluate, parts, progress = function(done) seen <<- c(seen, done)))
  expect_true(!is.unsorted(seen) && any(seen %% 100 > 0) && max(seen) <= 200)

  withr::local_options(progressr.enable = TRUE, progressr.clear = FALSE)
  shown <- capture.output(type = "message", {
    bar <- sweep_progress(delay = 0)
    lapply(c(30, 170), bar$update)
    bar$close()
  })
  expect_match(paste(shown, collapse = ""), "30%.*70%")
})

test_that("simulations without a curve are left out, with a warning", {
  set.seed(2)
  X <- uniform(100, rectangle) %mark% factor(rep(c("a", "b"), c(98, 2)))
  expect_warning(
    test <- mc_test(X, ripley_k_cross, null = "poisson", nsim = 99),
    class = "palmstat_warning_simulations"
  )
  expect_true(test$parameter > 70 && test$parameter < 99)
  expect_warning(E <- mc_envelope(X, ripley_k_cross, null = "poisson", nsim = 99))
  expect_false(anyNA(as.matrix(attr(E, "simfuns"))))
})
