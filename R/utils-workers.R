# Spreads tasks over the workers of the current future plan.

# `lapply(tasks, work, ...)`, with the same results under any plan. `work` must be a function of
# this package: a closure would carry its environment, and with it every task, to every worker.
# Each distinct warning is given once.
map_workers <- function(tasks, work, ...) {
  # Without a seed to go back to, future.apply would leave R on another kind of generator.
  if (!exists(".Random.seed", globalenv())) {
    set.seed(NULL)
  }
  session <- session_settings()
  needs <- user_needs(functions_in(list(...)))
  run <- function() {
    future.apply::future_lapply(
      tasks,
      run_task,
      work = work,
      arguments = list(...),
      session = session,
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
    FutureError = abort_future
  )
  warnings <- unlist(lapply(unname(results), `[[`, "warnings"), recursive = FALSE)
  for (held in utils::head(warnings[!duplicated(names(warnings))], 10)) {
    warning(held)
  }
  lapply(results, `[[`, "value")
}

# future has one class for all its failures, so older versions tell a lost worker only in words.
abort_future <- function(error) {
  said <- conditionMessage(error)
  lost <- "failed to (retrieve|receive|send|call)|no longer (alive|running)|not alive"
  if (inherits(error, "FutureInterruptError") || grepl(lost, said, ignore.case = TRUE)) {
    abort(
      "worker", "A worker process was lost, so there is no result. Check its memory, set the ",
      "`plan()` anew, and try again. The future framework said: ", said
    )
  }
  abort(
    "future", "The future framework could not run the work. Mend what it reports, or use ",
    "`plan(\"sequential\")`. It said: ", said
  )
}

# A user who has turned on progressr's handlers, for the session or around the call, gets those.
wants_own_progress <- function() {
  wants_progress() && !progressr::handlers(global = NA) && is.null(progress_frame())
}

run_task <- function(task, work, arguments, session, tick) {
  restore <- adopt_settings(session)
  on.exit(restore())
  result <- holding_warnings(do.call(work, c(list(task), arguments), quote = TRUE))
  tick()
  result
}

# The value of `code`, and its distinct warnings named by their text.
holding_warnings <- function(code) {
  warnings <- list()
  value <- withCallingHandlers(
    code,
    warning = function(warning) {
      warning$call <- NULL
      warnings[[conditionMessage(warning)]] <<- warning
      invokeRestart("muffleWarning")
    }
  )
  list(value = value, warnings = warnings)
}
