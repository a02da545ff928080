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
  jobs <- lapply(seq_along(tasks), function(k) list(number = k, task = tasks[[k]]))
  run <- function() {
    future.apply::future_lapply(
      stats::setNames(jobs, names(tasks)),
      run_task,
      work = work,
      arguments = list(...),
      session = session,
      future.seed = TRUE,
      future.globals = needs$globals,
      future.packages = needs$packages
    )
  }
  # What is sent is the user's own data, however large.
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  bar <- simulation_progress(length(tasks), wants_progress() || !is.null(progress_frame()), 0)
  on.exit(bar$close(), add = TRUE)
  # future may report a task twice.
  is_done <- logical(length(tasks))
  count_task <- function(condition) {
    is_done[condition$number] <<- TRUE
    bar$update(sum(is_done))
  }
  # A task holds its own warnings. future's announce an error, and add nothing to it.
  outcome <- tryCatch(
    holding_warnings(withCallingHandlers(run(), palmstat_task_done = count_task)),
    FutureError = abort_future
  )
  results <- outcome$value
  warnings <- c(
    unlist(lapply(unname(results), `[[`, "warnings"), recursive = FALSE), outcome$warnings
  )
  for (held in utils::head(warnings[!duplicated(names(warnings))], 10)) {
    warning(held)
  }
  lapply(results, `[[`, "value")
}

abort_future <- function(error) {
  abort(
    c("worker", "future"), "The workers could not finish, so there is no result. If one was lost, ",
    "check its memory and set the `plan()` anew. Otherwise mend what the future framework ",
    "reports, or use `plan(\"sequential\")`. It said: ", conditionMessage(error)
  )
}

run_task <- function(job, work, arguments, session) {
  restore <- adopt_settings(session)
  on.exit(restore())
  result <- holding_warnings(do.call(work, c(list(job$task), arguments), quote = TRUE))
  # future sends a condition of the second class to the main process at once.
  classes <- c("palmstat_task_done", "immediateCondition", "condition")
  signalCondition(structure(list(message = "", call = NULL, number = job$number), class = classes))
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
