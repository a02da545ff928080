# The null model of a summary that allows for an intensity: the data's points, drawn anew from it.
#
# Each point belongs to one of the model's `groups`, and each group has one of its `sources`, which
# the core draws from. A group whose intensity is one of the `functions` is drawn by R instead.

# A function of the user's may allow for an intensity that no argument shows. One that it has fitted
# to the data could not be fitted to the simulations.
check_intensity_is_seen <- function(summary, basis, X) {
  if (!is.null(summary$request) || !is.null(summary$arguments[["lambda"]])) {
    return(invisible())
  }
  lambda <- basis$intensity$lambda
  is_unknown <- !is_uneven(lambda) && result_traits(summary$observed)$has_intensity
  if (is_unknown || !is.null(argument_refit(lambda, X, basis$column))) {
    abort_argument(
      "fun", "allows for an uneven intensity, which the simulations must follow. Pass that as the ",
      "argument `lambda`, or choose a `null`."
    )
  }
}

# NULL if the summary has no uneven intensity, or none that is known away from the points.
intensity_null <- function(basis, base) {
  intensity <- basis$intensity
  base <- if (identical(basis$request$count, base$count)) basis$request else base
  lambda <- intensity$lambda
  types <- if (is_by_type(lambda, base)) types_if_any(base$X, base$types$column)
  parts <- if (is.null(types)) list(lambda) else type_intensities(lambda, levels(types), base)
  if (!any(vapply(parts, is_uneven, NA))) {
    return(NULL)
  }
  parts <- lapply(parts, function(part) if (is_fitted_model(part)) model_intensity(part) else part)
  list(
    kind = "intensity",
    title = intensity_title(lambda, is_by_type = !is.null(types)),
    groups = as.integer(types %||% rep(1L, base$count)),
    sources = lapply(parts, describe_source, sigma = intensity$sigma, base = base),
    functions = lapply(parts, function(part) if (is.function(part)) part)
  )
}

is_uneven <- function(lambda) {
  is_kernel(lambda) ||
    is.function(lambda) ||
    spatstat.geom::is.im(lambda) ||
    is_fitted_model(lambda)
}

is_by_type <- function(lambda, base) {
  if (is_fitted_model(lambda)) {
    levels <- model_levels(lambda)
    return(!is.null(levels) && all(levels(types_if_any(base$X, base$types$column)) %in% levels))
  }
  !is.null(base$types) && (is_kernel(lambda) || is_intensity_list(lambda))
}

# An intensity for each of the types. One that the summary ignores may have none.
type_intensities <- function(lambda, levels, base) {
  if (is_kernel(lambda)) {
    return(rep(list(lambda), length(levels)))
  }
  if (is_fitted_model(lambda)) {
    return(lapply(levels, model_intensity, model = lambda))
  }
  centres <- role_intensity(lambda, base, "centres")
  neighbours <- role_intensity(lambda, base, "neighbours")
  parts <- vector("list", length(levels))
  if (!is.null(role_type(base, "neighbours"))) {
    parts[[role_type(base, "neighbours")]] <- neighbours
  } else if (all(levels %in% names(lambda))) {
    parts <- unname(as.list(lambda)[levels])
  } else if (is_uneven(centres) || is_uneven(neighbours)) {
    parts[] <- list(other_types_intensity(neighbours, centres))
  }
  parts[[role_type(base, "centres")]] <- centres
  parts
}

# What the intensity of all types leaves for those other than the centres'.
other_types_intensity <- function(all_types, centres) {
  at <- function(lambda, axes) {
    if (is.numeric(lambda)) lambda[1] else call_intensity(as.function(lambda), axes)
  }
  function(x, y, z = NULL) {
    axes <- list(x = x, y = y, z = z)
    pmax(at(all_types, axes) - at(centres, axes), 0)
  }
}

describe_source <- function(lambda, sigma, base) {
  is_estimate <- !is.null(density_refit(lambda, base$X, base$types$column))
  if (is_kernel(lambda) || is_estimate) {
    sigma <- if (is_estimate) density_width(lambda) else sigma
    return(list(kind = "kernel", sigma = check_sigma(sigma, base$space)))
  }
  if (spatstat.geom::is.im(lambda)) {
    return(list(kind = "image", raster = describe_rates(lambda, region_of(base$X), "lambda")))
  }
  list(kind = "uniform")
}

intensity_title <- function(lambda, is_by_type) {
  source <- if (is_kernel(lambda)) {
    "a kernel estimate of the intensity"
  } else if (is_fitted_model(lambda)) {
    "the fitted intensity"
  } else {
    "the given intensity"
  }
  paste0("independent points from ", source, if (is_by_type) " of each type", " (binomial)")
}

# The `draws`, with the coordinates of the groups that R draws filled in. On a lattice, a point that
# finds its node taken is drawn again, so that each simulation has as many as the data.
with_function_points <- function(draws, model, base) {
  is_free <- !seq_along(model$groups) %in% model$rim$held
  is_open <- is_free & lengths(model$functions)[model$groups] > 0
  lacking <- rep(list(which(is_open)), length(draws))
  points <- lapply(draws, `[[`, "coordinates")
  # The points that the core has placed come first, and so keep their nodes.
  ids <- c(which(is_free & !is_open), which(is_open))
  for (round in seq_len(most_redraws)) {
    if (all(lengths(lacking) == 0)) {
      break
    }
    points <- with_points_drawn(points, lacking, model, base)
    placed <- placed_points(lapply(points, lapply, `[`, ids), model, base)
    for (k in seq_along(points)) {
      kept <- ids[placed[[k]]$kept]
      points[[k]] <- Map(replace, points[[k]], list(kept), placed[[k]]$coordinates)
      lacking[[k]] <- setdiff(ids, kept)
    }
  }
  Map(replace, draws, "coordinates", lapply(points, list))
}

# If nine nodes in ten are taken, fewer than one point in 30,000 then still shares its own.
most_redraws <- 100

# Each set of `points`, with those that it is `lacking` drawn from their groups' functions.
with_points_drawn <- function(points, lacking, model, base) {
  for (group in unique(model$groups[unlist(lacking)])) {
    members <- lapply(lacking, function(ids) ids[model$groups[ids] == group])
    pool <- draw_from_function(model$functions[[group]], sum(lengths(members)), base, model$rim)
    owners <- rep(seq_along(points), lengths(members))
    for (k in unique(owners)) {
      points[[k]] <- Map(replace, points[[k]], members[k], lapply(pool, `[`, owners == k))
    }
  }
  points
}
