# What a worker needs of the session: its options, and the variables of the user's functions.

session_settings <- function() {
  list(
    machine = Sys.info()[["nodename"]],
    process = Sys.getpid(),
    limits = options()[grep("^palmstat[.]max_", names(options()))],
    cores = c(options("palmstat.threads"), core_options()),
    spatstat = spatstat.geom::spatstat.options(),
    workers = future::nbrOfWorkers(),
    workers_per_host = workers_per_host()
  )
}

# The most workers that the plan puts on one machine, or NULL if it does not name their machines.
workers_per_host <- function() {
  workers <- formals(future::plan())$workers
  hosts <- if (inherits(workers, "cluster")) unlist(lapply(workers, `[[`, "host")) else workers
  if (is.character(hosts)) max(table(hosts))
}

# Sets a worker's options from the session's, and returns a function that sets them back.
adopt_settings <- function(session) {
  is_at_home <- identical(Sys.info()[["nodename"]], session$machine)
  if (is_at_home && Sys.getpid() == session$process) {
    return(function() NULL)
  }
  old <- options(c(session$limits, palmstat.threads = worker_threads(session, is_at_home)))
  own <- spatstat.geom::spatstat.options()
  shared <- intersect(names(own), names(session$spatstat))
  changed <- shared[!mapply(identical, own[shared], session$spatstat[shared])]
  set_spatstat_options(session$spatstat[changed])
  function() {
    options(old)
    set_spatstat_options(own[changed])
  }
}

set_spatstat_options <- function(values) {
  if (length(values) > 0) {
    spatstat.geom::spatstat.options(values)
  }
}

# A worker shares its own machine's cores with the other workers there. A cap that the session has
# set holds for the session's machine only.
worker_threads <- function(session, is_at_home) {
  # future sets `mc.cores` to 1 on its workers, which would hide their cores.
  caps <- list(mc.cores = NULL)
  if (is_at_home) {
    caps <- utils::modifyList(caps, session$cores[lengths(session$cores) > 0])
  }
  old <- options(caps)
  on.exit(options(old))
  sharing <- session$workers_per_host %||% if (is_at_home) session$workers else 1
  max(1, threads() %/% sharing)
}

# The functions in a value. An object or an environment is searched only for its own methods, since
# it may lead to all else in the session.
functions_in <- function(x) {
  if (is.function(x)) {
    return(list(x))
  }
  if (is.environment(x) && !identical(x, topenv(x))) {
    members <- tryCatch(as.list.environment(x, all.names = TRUE), error = function(error) list())
    return(unname(Filter(is.function, members)))
  }
  if (!is.list(x)) {
    return(list())
  }
  if (is.object(x)) {
    return(unname(Filter(is.function, unclass(x))))
  }
  do.call(c, lapply(unname(x), functions_in))
}

# The global variables and packages that the user's functions need on a worker.
#
# A closure's own variables travel with it. Sent as globals too, they would replace any global of
# the same name, so future is told to leave them out. It then does not look into the functions among
# them either, so each of those gets a search of its own.
user_needs <- function(functions) {
  globals <- list()
  packages <- "palmstat"
  searched <- list()
  while (length(functions) > 0) {
    fun <- functions[[1]]
    functions <- functions[-1]
    if (any(vapply(searched, identical, NA, fun))) {
      next
    }
    searched <- c(searched, fun)
    found <- future::getGlobalsAndPackages(
      quote(.function),
      envir = list2env(list(.function = fun), parent = baseenv()),
      locals = FALSE,
      maxSize = Inf
    )
    needed <- unclass(found$globals)[names(found$globals) != ".function"]
    globals[names(needed)] <- needed
    packages <- union(packages, found$packages)
    functions <- c(functions, functions_in(needed), functions_in(enclosed_values(fun)))
  }
  list(globals = globals, packages = packages)
}

# The values that a function names in the environments that it carries. Getting them also evaluates
# arguments that its maker left lazy, which on a worker would look for the session's variables.
enclosed_values <- function(fun) {
  names <- unique(c(all.names(body(fun)), unlist(lapply(formals(fun), all.names))))
  values <- list()
  env <- environment(fun) %||% globalenv()
  while (!identical(env, topenv(env)) && !identical(env, emptyenv())) {
    held <- intersect(names, names(env))
    for (name in held) {
      code <- if (name == "...") quote(list(...)) else as.name(name)
      values <- c(values, list(tryCatch(eval(code, env), error = function(error) NULL)))
    }
    names <- setdiff(names, held)
    env <- parent.env(env)
  }
  values
}
