test_that("results are identical on any threads and vector instructions", {
  set.seed(1)
  X <- uniform(30000, holed)
  run <- function(...) {
    withr::with_options(
      list(...),
      lcf(X, rmax = 0.3, correction = c("isotropic", "translate", "border"))
    )
  }
  expected <- run(palmstat.threads = 1)
  for (simd in core_instruction_sets()) {
    expect_identical(run(palmstat.threads = 2, palmstat.simd = simd), expected)
  }
  expect_argument_error(run(palmstat.threads = 0), "palmstat.threads")
  expect_argument_error(run(palmstat.simd = "mmx"), "palmstat.simd")
})

test_that("forked children work after the parent has used its threads", {
  skip_on_os("windows")
  expected <- ripley_k(bei)
  children <- parallel::mclapply(1:2, function(k) ripley_k(bei), mc.cores = 2)
  expect_identical(children, list(expected, expected))
})

# Each of these would take minutes.
long_jobs <- list(
  pairs = function() ripley_k(runifrect(4e5), rmax = 0.6),
  triangles = function() clustering(runifrect(7000), rmax = 2, correction = "none"),
  simulations = function() mc_test(bei, nsim = 1e5)
)

test_that("an interrupt stops long work, and the session goes on", {
  skip_on_os("windows")
  skip_on_cran()
  for (job in long_jobs) {
    child <- parallel::mcparallel(list(
      tryCatch(job(), interrupt = function(signal) "interrupted"),
      lcf(cells)
    ))
    Sys.sleep(1)
    tools::pskill(child$pid, tools::SIGINT)
    expect_identical(parallel::mccollect(child)[[1]], list("interrupted", lcf(cells)))
  }
})

test_that("a time limit stops long work with R's own error", {
  skip_on_cran()
  on.exit(setTimeLimit())
  expect_error(
    {
      setTimeLimit(elapsed = 0.5)
      long_jobs$pairs()
    },
    "time limit"
  )
})

test_that("under a cap on memory and time, refusals and failed allocations are R errors", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  script <- withr::local_tempfile(
    lines = c(
      "suppressMessages(library(palmstat))",
      "options(palmstat.threads = 2)",
      "try <- function(code) cat(class(tryCatch(code, error = identity))[1], fill = TRUE)",
      "X <- runifrect(1e6)",
      "try(interevent(X))",
      "try(clustering(X, rmax = 0.2))",
      "try(mc_envelope(cells, nsim = 1e6))",
      "try(rpaired(1e10, 1, 1))",
      "options(palmstat.max_values = Inf, palmstat.max_points = Inf)",
      "try(mc_envelope(cells, nsim = 1e6))",
      "try(rmatern_bartlett(1e9, 0))",
      "try(lcf(cells))"
    )
  )
  command <- paste(
    "ulimit -v 3000000; ulimit -t 60;", shQuote(file.path(R.home("bin"), "Rscript")),
    shQuote(script)
  )
  output <- withr::with_envvar(
    c(R_LIBS = paste(.libPaths(), collapse = ":"), OPENBLAS_NUM_THREADS = 1),
    system(command, intern = TRUE)
  )
  expect_identical(
    output,
    c(rep("palmstat_error_limit", 4), rep("palmstat_error_memory", 2), "palmstat_lcf")
  )
})

test_that("no export masks one of spatstat's", {
  skip_if_not_installed("spatstat.model")
  theirs <- unlist(lapply(
    paste0("spatstat.", c("geom", "explore", "random", "model")),
    getNamespaceExports
  ))
  expect_length(intersect(getNamespaceExports("palmstat"), theirs), 0)
})
