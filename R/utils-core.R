# The one way into the Rust core: it owns threads, limits, interrupts and errors.

cores <- new.env()

threads <- function() {
  chosen <- getOption("palmstat.threads")
  if (!is.null(chosen)) {
    return(check_number(chosen, "palmstat.threads", min = 1, max = 1024, whole = TRUE))
  }
  # Asking takes longer than a small summary, so the answer is kept while it cannot have changed.
  situation <- list(Sys.getpid(), core_options(), Sys.getenv(core_variables, names = FALSE))
  if (!identical(cores$situation, situation)) {
    cores$count <- as.double(parallelly::availableCores())
    cores$situation <- situation
  }
  cores$count
}

# What `parallelly::availableCores()` goes by, of all that may change within a session.
core_options <- function() {
  names <- names(.Options)
  is_own <- startsWith(names, "parallelly.") | startsWith(names, "future.availableCores")
  do.call(options, as.list(c("mc.cores", names[is_own])))
}

core_variables <- c(
  "_R_CHECK_LIMIT_CORES_",
  paste0("R_PARALLELLY_AVAILABLECORES_", c("FALLBACK", "MAX", "METHODS", "MIN", "OMIT", "SYSTEM"))
)

core_settings <- function(poll) {
  simd <- getOption("palmstat.simd")
  list(
    threads = threads(),
    poll = poll,
    simd = if (!is.null(simd)) check_choice(simd, "palmstat.simd", core_instruction_sets()),
    limits = list(
      points = limit("points"),
      pairs = limit("pairs"),
      triangles = limit("triangles"),
      values = limit("values")
    )
  )
}

# Calls `entry(..., settings)`. While it runs, `progress` is told how many simulations are done.
# A `request` lets a refusal name the caller's arguments, and `noun` says what its points are.
run_core <- function(entry, ..., progress = identity, request = NULL, noun = "point") {
  stopped_by <- NULL
  give_up <- function(condition) {
    stopped_by <<- condition
    FALSE
  }
  check_in <- function(done) {
    progress(done)
    Sys.sleep(0) # R checks for interrupts and time limits here.
    TRUE
  }
  poll <- function(done) {
    tryCatch(allowInterrupts(check_in(done)), interrupt = give_up, error = give_up)
  }
  # R may notice an interrupt or a time limit at any step. Held back everywhere else, it cannot land
  # in a poll before the handlers are set, where it would be printed and lost.
  settings <- core_settings(poll)
  reply <- suspendInterrupts(entry(..., settings))
  if (inherits(stopped_by, "error")) {
    stop(stopped_by)
  }
  core_value(reply, request, noun)
}

core_value <- function(reply, request = NULL, noun = "point") {
  failure <- reply$failure
  if (is.null(failure)) {
    return(reply$value)
  }
  switch(
    failure$kind,
    interrupted = resume_interrupt(),
    limit = abort_limit(failure$work, failure$amount, limit_cure(failure, request)),
    memory = abort(
      "memory", "Could not allocate ", whole(ceiling(failure$bytes / 2^20)),
      " MB. Free some memory, or use fewer points, distances or simulations."
    ),
    threads = abort(
      "threads", "Could not start ", counted(threads(), "thread"),
      ". Ask for fewer with `options(palmstat.threads = )`."
    ),
    intensity = abort_intensity(failure$points, noun),
    no_intensity = abort_no_intensity(),
    sigma = abort_small_sigma(failure$least),
    outline = abort_argument(
      "X", "has a window whose outline crosses itself, or whose pieces overlap. Repair it with ",
      "`Window(X) <- owin(poly = Window(X)$bdry)`."
    ),
    room = abort_argument(
      "rssi", "leaves room for only ", whole(failure$placed), " of ",
      counted(failure$wanted, "point"), ". Lower `rssi` or `n`."
    ),
    abort(
      "internal", "palmstat has a bug (", failure$detail, "). Please report it, with this ",
      "message, the call, the output of `sessionInfo()`, and the data saved by `saveRDS()` if you ",
      "may share them. `packageDescription(\"palmstat\")` has the address."
    )
  )
}

# Does what R does on an interrupt: tells the handlers, then returns to the prompt.
resume_interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  cat("\n", file = stderr())
  invokeRestart("abort")
}

# The core makes its own random numbers, from a seed that R's generator gives.
new_seed <- function() as.double(sample.int(.Machine$integer.max, 2))

# Asks the core for `count` simulations, after those that it has `skipped`.
describe_runs <- function(seed, count, skipped = 0) {
  list(seed = seed, first = skipped, count = count)
}

abort_intensity <- function(count, noun = "point") {
  abort_argument(
    "lambda", "is zero, negative or missing at ", counted(count, noun),
    ". Give an intensity that is positive and finite wherever points lie."
  )
}

abort_no_intensity <- function() {
  abort_argument(
    "lambda", "is zero or missing nearly everywhere in the window, so no pattern can be drawn ",
    "from it. Give another `null`."
  )
}

abort_small_sigma <- function(least) {
  abort_argument(
    "sigma", "is too small for so large a window. Use at least ", rounded_up(least),
    ", or cut the window into parts."
  )
}
