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
      summarise_patterns(list(amacrine, mucosa[1:400]), lcf_dot, types = 1, min_points = 0)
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
