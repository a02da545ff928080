local_cluster <- function(env = parent.frame()) {
  skip_on_cran()
  cluster <- parallelly::makeClusterPSOCK(2, rscript_libs = .libPaths(), autoStop = FALSE)
  old <- future::plan(future::cluster, workers = cluster)
  withr::defer(envir = env, {
    future::plan(old)
    for (k in 1:2) {
      try(parallel::stopCluster(cluster[k]), silent = TRUE)
    }
  })
}

test_that("a cluster gives the same results, on one thread each", {
  # Functions made at the prompt, which need a variable that the workers lack.
  assign("palmstat_test_spread", 0.1, globalenv())
  withr::defer(rm("palmstat_test_spread", envir = globalenv()))
  model <- eval(quote(function() rpaired(25, palmstat_test_spread, 0.02)), globalenv())
  summary <- eval(
    quote(function(X, ...) ripley_k(X, ..., rmax = palmstat_test_spread)),
    globalenv()
  )
  trend <- eval(quote(function(x, y) 500 + palmstat_test_spread * x), globalenv())
  run <- function() {
    set.seed(1)
    list(
      power_study(list(paired = model), list(ripley_l, summary), nrep = 12, nsim = 19, alpha = 0.3),
      summarise_patterns(split(lansing), scaled_k, lambda = trend),
      summarise_patterns(split(lansing), summary),
      summarise_patterns(list(amacrine, amacrine[1:200]), lcf_dot, types = 1, min_points = 0)
    )
  }
  alone <- suppressWarnings(run())
  local_cluster()
  expect_identical(suppressWarnings(run()), alone)
  report <- function(X) {
    fv(data.frame(r = 0:1, y = c(getOption("palmstat.threads"), Sys.getpid())), valu = "y")
  }
  environment(report) <- globalenv()
  seen <- summarise_patterns(split(lansing), report)
  expect_setequal(seen$value[seen$r == 0], 1)
  expect_length(setdiff(seen$value[seen$r == 1], Sys.getpid()), 2)
})

test_that("a worker receives only its own images", {
  local_cluster()
  patterns <- withr::with_seed(1, list(small = runifrect(50), large = runifrect(2e6)))
  report <- function(X) fv(data.frame(r = 0:1, y = gc()["Vcells", "used"] * 8), valu = "y")
  environment(report) <- globalenv()
  bytes <- summarise_patterns(patterns, report)$value
  expect_gt(bytes[3] - bytes[1], 0.8 * 16 * 2e6)
})

test_that("a worker that is killed gives an error, and no table", {
  skip_on_os("windows")
  local_cluster()
  fatal <- function(X, main) {
    if (Sys.getpid() != main && npoints(X) == 448) {
      tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    ripley_k(X)
  }
  environment(fatal) <- globalenv()
  expect_error(
    summarise_patterns(split(lansing), fatal, main = Sys.getpid()),
    "lost",
    class = "palmstat_error_worker"
  )
})

test_that("progress is reported for each task", {
  withr::with_options(list(progressr.enable = TRUE), {
    shown <- capture.output(invisible(summarise_patterns(split(lansing))), type = "message")
  })
  expect_match(paste(shown, collapse = ""), "50%")
  expect_silent(summarise_patterns(split(lansing)))
})

test_that("each task moves the bar by one step, and not before it is done", {
  withr::local_options(progressr.enable = TRUE)
  folder <- withr::local_tempdir()
  local_cluster()
  for (plan in list(future::plan(), future::sequential)) {
    future::plan(plan)
    files <- tempfile(letters[1:6], folder)
    steps <- NULL
    note <- function(state, ...) steps <<- rbind(steps, c(state$step, sum(file.exists(files))))
    reporter <- list(update = note, finish = note)
    handler <- progressr::make_progression_handler("note", reporter, enable_after = 0, interval = 0)
    progressr::with_progress(map_workers(files, file.create), handlers = handler)
    expect_equal(unique(steps[, 1]), 1:6)
    expect_true(all(steps[, 1] <= steps[, 2]))
  }
})

# Evaluates `code` as if typed at the prompt, and removes what it defines when the test ends.
at_prompt <- function(code, env = parent.frame()) {
  before <- names(globalenv())
  value <- eval(substitute(code), globalenv())
  made <- setdiff(names(globalenv()), c(before, ".Random.seed"))
  withr::defer(rm(list = made, envir = globalenv()), envir = env)
  value
}

test_that("each function sees its own variables on a worker", {
  report <- at_prompt({
    radius <- 1
    far <- 5
    lazy <- 7
    global_radius <- function() radius
    make <- function(radius) {
      helper <- function() far
      function() c(radius, global_radius(), helper())
    }
    made <- make(lazy)
    (function(radius) {
      function(X) fv(data.frame(r = 1:5, y = c(radius, global_radius(), made())), valu = "y")
    })(2)
  })
  local_cluster()
  for (plan in list(future::plan(), future::sequential)) {
    future::plan(plan)
    expect_identical(summarise_patterns(list(cells, cells), report)$value, rep(c(2, 1, 7, 1, 5), 2))
  }
})

test_that("a closure's variable does not replace a global that another model needs", {
  models <- at_prompt({
    radius <- 0.001
    hard <- function(radius) function() rmixed(60, 0, 1, 0, radius)
    list(hard = hard(0.07), free = function() rmixed(60, 0, 1, 0, radius))
  })
  run <- function() withr::with_seed(1, power_study(models, ripley_l, nrep = 10, nsim = 19)$power)
  local_cluster()
  spread <- run()
  future::plan("sequential")
  expect_identical(spread, run())
  expect_lt(spread[2], 0.5)
})

test_that("a function kept in an environment or an object finds its globals on a worker", {
  summaries <- at_prompt({
    longest <- 0.1
    holder <- new.env()
    holder$k <- function(X) ripley_k(X, rmax = longest)
    object <- structure(list(k = holder$k), class = "holder")
    list(function(X) holder$k(X), function(X) object$k(X))
  })
  local_cluster()
  for (summary in summaries) {
    expect_setequal(summarise_patterns(list(cells, redwood), summary)$status, "ok")
  }
})

test_that("spatstat's options reach the workers", {
  report <- at_prompt(function(X) fv(data.frame(r = 0:1, y = dim(as.mask(Window(X)))), valu = "y"))
  local_cluster()
  old <- spatstat.options(npixel = 16)
  expect_setequal(summarise_patterns(list(cells, cells), report)$value, 16)
  spatstat.options(old)
  expect_setequal(summarise_patterns(list(cells, cells), report)$value, 128)
})

test_that("a worker takes its share of its own machine's cores", {
  local_cluster()
  session <- session_settings()
  expect_identical(session$workers_per_host, 2L)
  withr::local_options(palmstat.threads = 12, mc.cores = 1)
  expect_identical(worker_threads(session, is_at_home = FALSE), 6)
  expect_identical(worker_threads(session, is_at_home = TRUE), 1)
  session$workers_per_host <- NULL
  expect_identical(worker_threads(session, is_at_home = FALSE), 12)
  withr::local_options(palmstat.threads = NULL)
  cores <- withr::with_options(list(mc.cores = NULL), parallelly::availableCores())
  expect_equal(worker_threads(session, is_at_home = FALSE), unname(cores))
})

test_that("a failure of the framework is passed on in its own words", {
  failing <- function(task) stop(future::FutureError("a package is missing"))
  error <- expect_error(map_workers(list(1), failing), "package is missing")
  expect_s3_class(error, "palmstat_error_future")
})

test_that("a session that has drawn no random number keeps its kind of generator", {
  withr::local_preserve_seed()
  kind <- RNGkind()
  suppressWarnings(rm(".Random.seed", envir = globalenv()))
  summarise_patterns(cells)
  expect_identical(RNGkind(), kind)
})

test_that("inside with_progress() only the user's handlers draw, and only one bar", {
  withr::local_options(
    progressr.enable = TRUE,
    progressr.handlers = list(function(...) stop("a second bar was drawn"))
  )
  finishes <- function(code) {
    totals <- NULL
    note <- function(config, ...) totals <<- c(totals, config$max_steps)
    handler <- progressr::make_progression_handler("note", list(initiate = note), enable_after = 0)
    progressr::with_progress(code, handlers = handler)
    totals
  }
  simulate <- function() {
    bar <- simulation_progress(10, TRUE, delay = 0)
    bar$update(5)
    bar$close()
  }
  in_own_loop <- function(work) {
    step <- progressr::progressor(2)
    for (k in 1:2) {
      work()
      step()
    }
  }
  cohort <- function() summarise_patterns(split(lansing), ripley_k, r = 0.1)
  expect_equal(finishes(simulate()), 10)
  expect_equal(finishes(cohort()), 6)
  expect_equal(finishes(in_own_loop(simulate)), 2)
  expect_equal(finishes(in_own_loop(cohort)), 2)
})

test_that("the number of threads follows parallelly's options as they change", {
  withr::local_options(palmstat.threads = NULL, parallelly.availableCores.methods = "custom")
  for (count in c(3, 1, 5)) {
    options(parallelly.availableCores.custom = eval(bquote(function() .(count))))
    expect_identical(threads(), count)
  }
  withr::local_options(parallelly.availableCores.omit = 1)
  expect_identical(threads(), 4)
  options(parallelly.availableCores.custom = NULL)
})
