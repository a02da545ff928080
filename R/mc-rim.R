# What simulated points share with the data's: the rim of a guessed window, and a lattice.
#
# src/rust/core/src/simulate/conditions.rs says why a test is then exact.

# The `model` with a `rim`, if it needs one: its `width`, and the points that are `held`.
with_rim <- function(model, base) {
  if (!has_independent_points(model)) {
    return(model)
  }
  held <- rim_points(base)
  # A window that touches four points was drawn around them, whoever did that.
  if (is.null(window_guess(region_of(base$X))) && length(held) < 4) {
    return(model)
  }
  model$rim <- list(width = rim_width(base$X), held = held)
  if (length(held) > 0) {
    model$title <- paste0(
      model$title, ", keeping the ", counted(length(held), "point"), " on the outline"
    )
  }
  if (length(held) > 0.8 * base$count) {
    warn(
      "rim", "Over 80% of the points lie on their window's outline. They stay in place in every ",
      "simulation, so the test can find little. Give `as_patterns()` the tissue's outline as ",
      "`window`, or a larger `gap`."
    )
  }
  model
}

# Shuffles and shifts do not draw new points, and the user's own patterns are left as they are.
has_independent_points <- function(model) {
  model$kind %in% c("binomial", "poisson", "image", "intensity") || isTRUE(model$is_poisson)
}

# The `patterns` that R has drawn, on the data's lattice and with the data's points in the rim.
conditioned_patterns <- function(patterns, model, base) {
  drawn <- lapply(patterns, describe_points, base$space, "null")
  placed <- placed_points(drawn, model, base)
  held <- model$rim$held
  conditioned <- function(Y, own) {
    marks <- rows_of(spatstat.geom::marks(Y), own$kept)
    if (!is.null(marks) && length(held) > 0) {
      join <- if (is.null(dim(marks))) c else rbind
      marks <- join(rows_of(spatstat.geom::marks(base$X), held), marks)
    }
    axes <- names(own$coordinates)
    pattern_like(Y, Map(c, lapply(base$pattern[axes], `[`, held), own$coordinates), marks)
  }
  Map(conditioned, patterns, placed)
}

# For each set of `points`: the `coordinates` that a simulation would give those that are `kept`.
placed_points <- function(points, model, base) {
  axes <- lapply(points, function(own) list(x = own$x, y = own$y, z = own[["z"]]))
  run_core(core_place, base$region, base$pattern, list(rim = model$rim), axes)
}
