# Null models in a window that was guessed from the points.
#
# The points in its rim fit it better than random ones would, so every simulation keeps them in
# place. src/rust/core/src/simulate/rim.rs says why the test is then exact.

# The `model` with a `rim`, if it needs one: its `width`, and the points that are `held`.
with_rim <- function(model, base) {
  guess <- window_guess(region_of(base$X))
  if (is.null(guess) || !has_independent_points(model)) {
    return(model)
  }
  held <- run_core(core_rim, base$region, base$pattern, guess$rim)
  model$rim <- list(width = guess$rim, held = held)
  if (length(held) > 0) {
    model$title <- paste0(
      model$title, ", keeping the ", counted(length(held), "point"), " on the guessed outline"
    )
  }
  if (length(held) > 0.8 * base$count) {
    warn(
      "rim", "Over 80% of the points lie on the outline that was guessed from them. They stay in ",
      "place in every simulation, so the test can find little. Give `as_patterns()` the tissue's ",
      "outline as `window`, or a larger `gap`."
    )
  }
  if (model$kind == "fitted") {
    simulate <- model$pattern
    model$pattern <- function(index) with_held_points(simulate(index), model$rim, base)
  }
  model
}

# Shuffles and shifts do not draw new points, and the user's own patterns are left as they are.
has_independent_points <- function(model) {
  model$kind %in% c("binomial", "poisson", "image", "intensity") || isTRUE(model$is_poisson)
}

# The pattern `Y` with the data's points in the rim, in the place of its own.
with_held_points <- function(Y, rim, base) {
  in_rim <- run_core(core_rim, base$region, describe_points(Y, base$space, "null"), rim$width)
  others <- Y[!seq_len(Y$n) %in% in_rim]
  spatstat.geom::superimpose(base$X[rim$held], others, W = region_of(Y), check = FALSE)
}
