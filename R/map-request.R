# What both kinds of map share: their checks, their default radius, and the call of the core.

check_planar <- function(X) {
  check_pattern(X)
  if (inherits(X, "pp3")) {
    abort_argument(
      "X", "lies in three dimensions, and maps are planar. Map one slice of it at a time, as a ",
      "`ppp`."
    )
  }
}

map_settings <- function(r, radius, nsim, alpha) {
  settings <- list(
    r = check_length(r, "r"),
    radius = check_length(radius, "radius", optional = TRUE),
    nsim = check_nsim(nsim),
    alpha = check_number(alpha, "alpha", above = 0, max = 0.5)
  )
  critical_rank(settings$nsim, settings$alpha)
  settings
}

# The core counts a simulation's pairs in 32 bits, which hold four times as many.
check_map_pairs <- function(pairs) {
  if (isTRUE(pairs > 1e9)) {
    abort_argument(
      "r", "holds over a billion pairs, which is too many for a map. Use a smaller one."
    )
  }
}

# The default radius holds the `wanted` numbers of the things whose `totals` lie in the window. A
# neighbourhood must be wide beside its pairs, and leave room for others in the window.
with_radius <- function(settings, space, totals, wanted) {
  if (!is.null(settings$radius)) {
    return(settings)
  }
  # In a narrow frame, a neighbourhood is a stretch of it.
  size <- max(wanted / totals) * space$size
  radius <- max(sqrt(size / pi), size / (2 * min(space$sides)))
  radius <- signif(max(min(radius, max(space$sides) / 3), 3 * settings$r), 2)
  share <- min(pi * radius^2, 2 * radius * min(space$sides), space$size) / space$size
  inform(
    "radius", "Neighbourhoods have `radius = ", radius, "`, and hold about ",
    paste(vapply(signif(share * totals, 2), whole, ""), names(totals), collapse = " and "), "."
  )
  replace(settings, "radius", radius)
}

compute_map <- function(request, kind, settings, types, class) {
  bar <- simulation_progress(settings$nsim, wants_progress())
  on.exit(bar$close())
  runs <- describe_runs(new_seed(), settings$nsim)
  reply <- run_core(
    core_map,
    request$region,
    request$pattern,
    c(settings[c("r", "radius", "alpha")], list(kind = kind, runs = runs)),
    progress = bar$update,
    request = request
  )
  if (all(is.na(reply$value))) {
    warn(
      "few_pairs", "No neighbourhood has enough pairs, so the map is empty and can find nothing. ",
      "Use a larger `r` or `radius`."
    )
  }
  window <- region_of(request$X)
  structure(
    with_format(c(labelled_map(reply, window), settings, list(window = window, types = types))),
    class = c(class, "pattern_map")
  )
}

labelled_map <- function(reply, window) {
  units <- spatstat.geom::unitname(window)
  as_image <- function(values) {
    spatstat.geom::im(t(values), xrange = window$xrange, yrange = window$yrange, unitname = units)
  }
  as_outline <- function(rings) spatstat.geom::`unitname<-`(polygon_window(rings), units)
  regions <- list2DF(reply$regions)
  regions[c("sign", "points")] <- lapply(regions[c("sign", "points")], as.integer)
  list(
    value = as_image(reply$value),
    zscore = as_image(reply$zscore),
    regions = regions,
    outlines = lapply(reply$outlines, as_outline)
  )
}
