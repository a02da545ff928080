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
  simulations = function() mc_test(bei, nsim = 1e5),
  lcf_map = function() lcf_map(bei, 5, radius = 50, nsim = 1e6),
  colocation_map = function() colocation_map(amacrine, r = 0.1, radius = 0.02, nsim = 1e6),
  domain = function() {
    X <- sprinkled(100, hard_window("coast", 1e5))
    repeat {
      interevent(X, domain = rotate(Window(X)))
    }
  }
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

test_that("a time limit is noticed only where the poll can catch it", {
  skip_on_cran()
  on.exit(setTimeLimit())
  was_caught <- FALSE
  entry <- function(settings) {
    setTimeLimit(elapsed = 0.01)
    for (step in 1:20) {
      # Work in R outside the poll's handlers, as in the steps that lead to them.
      start <- Sys.time()
      while (Sys.time() - start < 0.05) {
        next
      }
      was_caught <<- was_caught || !settings$poll(0)
    }
    list(value = NULL)
  }
  expect_error(run_core(entry), "time limit")
  expect_true(was_caught)
})

test_that("under a cap on memory and time, refusals and failed allocations are R errors", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  script <- withr::local_tempfile(
    lines = c(
      "suppressMessages(library(palmstat))", "options(palmstat.threads = 2)",
      "try <- function(code) cat(class(tryCatch(code, error = identity))[1], fill = TRUE)",
      "X <- runifrect(1e6)", "try(interevent(X))", "try(clustering(X, rmax = 0.2))",
      "try(mc_envelope(cells, nsim = 1e6))", "try(rpaired(1e10, 1, 1))",
      "options(palmstat.max_values = Inf, palmstat.max_points = Inf)",
      "try(mc_envelope(cells, nsim = 1e6))", "try(rmatern_bartlett(1e9, 0))", "try(lcf(cells))"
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

test_that("running out of memory while a large window is prepared is the usual error", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux" && nzchar(Sys.which("prlimit")))
  set.seed(1)
  speckled <- owin(c(0, 2), c(0, 2), mask = matrix(runif(2048^2) < 0.98, 2048))
  patterns <- withr::local_tempfile()
  saveRDS(
    lapply(list(hard_window("coast", 1e5), speckled), sprinkled, n = 50),
    patterns,
    compress = FALSE
  )
  # A forked child caps its address space a little above what it has, and must live to report.
  script <- withr::local_tempfile(
    lines = deparse(bquote({
      suppressMessages(library(palmstat))
      options(palmstat.threads = 2)
      attempt <- function(X, work, spare) {
        lcf(cells)
        status <- grep("^VmSize", readLines("/proc/self/status"), value = TRUE)
        cap <- 1024 * as.double(gsub("\\D", "", status)) + spare * 2^20
        system2("prlimit", c("--pid", Sys.getpid(), sprintf("--as=%.0f", cap)))
        setTimeLimit(elapsed = 1)
        tryCatch(class(work(X))[1], error = conditionMessage)
      }
      works <- list(
        function(X) ripley_k(X, correction = "Hanisch"),
        function(X) ripley_k(X, correction = "translate", domain = Window(X)),
        function(X) mc_test(X, ripley_k, nsim = 1)
      )
      for (X in readRDS(.(patterns))) {
        for (work in works) {
          for (spare in c(2, 20, 80)) {
            answer <- parallel::mccollect(parallel::mcparallel(attempt(X, work, spare)))[[1]]
            writeLines(if (is.null(answer)) "aborted" else answer)
          }
        }
      }
    }))
  )
  answers <- withr::with_envvar(
    c(R_LIBS = paste(.libPaths(), collapse = ":"), OPENBLAS_NUM_THREADS = 1),
    system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE)
  )
  expect_length(answers, 18)
  expect_match(answers, "^Could not allocate|^cannot allocate|time limit|^fv$|^htest$")
  expect_match(answers, "^Could not allocate", all = FALSE)
})

test_that("no export masks one of spatstat's", {
  skip_if_not_installed("spatstat.model")
  theirs <- unlist(lapply(
    paste0("spatstat.", c("geom", "explore", "random", "model")),
    getNamespaceExports
  ))
  expect_length(intersect(getNamespaceExports("palmstat"), theirs), 0)
})
