# Spreads tasks over the workers of the current future plan.

# `lapply(tasks, work, ...)`, with the same results under any plan. `work` must be a function of
# this package: a closure would carry its environment, and with it every task, to every worker.
# Each distinct warning is given once.
map_workers <- function(tasks, work, ...) {
  inherited <- options()[grep("^palmstat[.]max_", names(options()))]
  inherited$palmstat.threads <- max(1, threads() %/% future::nbrOfWorkers())
  needs <- user_needs(functions_in(list(...)))
  run <- function() {
    future.apply::future_lapply(
      tasks,
      run_task,
      work = work,
      arguments = list(...),
      inherited = inherited,
      tick = progressr::progressor(length(tasks)),
      future.seed = TRUE,
      future.globals = needs$globals,
      future.packages = needs$packages
    )
  }
  # What is sent is the user's own data, however large.
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  results <- tryCatch(
    if (wants_own_progress()) progressr::with_progress(run()) else run(),
    FutureError = function(error) {
      abort(
        "worker", "A worker process was lost, so there is no result. Check its memory, set the ",
        "`plan()` anew, and try again. The future framework said: ", conditionMessage(error)
      )
    }
  )
  warnings <- unlist(lapply(unname(results), `[[`, "warnings"), recursive = FALSE)
  lapply(utils::head(warnings[!duplicated(names(warnings))], 10), warning)
  lapply(results, `[[`, "value")
}

# Scripts stay quiet, and a user who has turned on progressr's handlers gets those.
wants_own_progress <- function() {
  getOption("progressr.enable", interactive()) && !progressr::handlers(global = NA)
}

run_task <- function(task, work, arguments, inherited, tick) {
  old <- options(inherited)
  on.exit(options(old))
  result <- holding_warnings(do.call(work, c(list(task), arguments), quote = TRUE))
  tick()
  result
}

# The value of `code`, and its distinct warnings named by their text.
holding_warnings <- function(code) {
  warnings <- list()
  value <- withCallingHandlers(code, warning = function(warning) {
    warning$call <- NULL
    warnings[[conditionMessage(warning)]] <<- warning
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = warnings)
}

functions_in <- function(x) {
  if (is.function(x)) {
    list(x)
  } else if (is.list(x) && !is.object(x)) {
    do.call(c, lapply(x, functions_in))
  }
}

# The global variables and packages that the user's functions need on a worker.
user_needs <- function(functions) {
  found <- lapply(functions, function(fun) {
    future::getGlobalsAndPackages(
      quote(fun),
      envir = list2env(list(fun = fun), parent = baseenv()),
      maxSize = Inf
    )
  })
  globals <- do.call(c, lapply(unname(found), function(needs) unclass(needs$globals)[-1]))
  list(
    globals = as.list(globals[!duplicated(names(globals))]),
    packages = unique(c("palmstat", unlist(lapply(found, `[[`, "packages"))))
  )
}
