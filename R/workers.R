# Spreads tasks over the workers of the current future plan.

# `lapply(tasks, work, ...)`, with the same results under any plan. `work` must be a function of
# this package: a closure would carry its environment, and with it every task, to every worker.
# `user_functions` are searched for the global variables and packages that they need.
map_workers <- function(tasks, work, ..., user_functions = list()) {
  inherited <- options()[grep("^palmstat[.]max_", names(options()))]
  inherited$palmstat.threads <- max(1, threads() %/% future::nbrOfWorkers())
  needs <- user_needs(user_functions)
  run <- function() {
    future.apply::future_lapply(
      tasks, run_task,
      work = work, arguments = list(...), inherited = inherited,
      tick = progressr::progressor(length(tasks)),
      future.seed = TRUE, future.globals = needs$globals, future.packages = needs$packages
    )
  }
  # What is sent is the user's own data, however large.
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  tryCatch(
    if (wants_own_progress()) progressr::with_progress(run()) else run(),
    FutureError = function(error) {
      abort(
        "worker", "A worker process was lost, so there is no result. Check its memory, set the ",
        "`plan()` anew, and try again. The future framework said: ", conditionMessage(error)
      )
    }
  )
}

# Scripts stay quiet, and a user who has turned on progressr's handlers gets those.
wants_own_progress <- function() {
  getOption("progressr.enable", interactive()) && !progressr::handlers(global = NA)
}

run_task <- function(task, work, arguments, inherited, tick) {
  old <- options(inherited)
  on.exit(options(old))
  result <- do.call(work, c(list(task), arguments), quote = TRUE)
  tick()
  result
}

user_needs <- function(functions) {
  found <- lapply(functions, function(fun) {
    future::getGlobalsAndPackages(quote(fun), envir = list2env(list(fun = fun), parent = baseenv()), maxSize = Inf)
  })
  globals <- do.call(c, lapply(unname(found), function(needs) unclass(needs$globals)[-1]))
  list(
    globals = as.list(globals[!duplicated(names(globals))]),
    packages = unique(c("palmstat", unlist(lapply(found, `[[`, "packages"))))
  )
}
