# Tells this package's summaries from other functions, and gets their requests.

# The exports that return an `fv`. Each NAME has a builder called NAME_request.
native_summaries <- c(
  "ripley_k", "ripley_l", "ripley_k_cross", "ripley_k_dot", "pair_correlation", "lcf", "lcf_cross",
  "lcf_dot", "connectivity", "cumulative_connectivity", "clustering", "triplet_intensity",
  "a_function", "nn_distribution", "empty_space", "j_function", "interevent", "scaled_k",
  "scaled_l", "scaled_pcf", "scaled_lcf", "scaled_nn", "scaled_empty_space", "colocation",
  "lcf_relative", "ripley_l_cross", "pair_correlation_cross", "nn_distribution_cross", "morphology",
  "mark_correlation"
)

# NULL for any other function. A wrapper is not native, since it may subset or transform.
native_name <- function(fun) {
  Find(function(name) identical(fun, get(name, topenv())), native_summaries)
}

is_native <- function(fun) !is.null(native_name(fun))

# The request for the curve of `fun(X, ...)`, or NULL if `fun` is not native.
request_of <- function(fun, X, arguments) {
  name <- native_name(fun)
  if (is.null(name)) {
    return(NULL)
  }
  # With this body, the function matches the arguments and fills in its defaults, and no more.
  body(fun) <- quote(environment())
  build <- get(paste0(name, "_request"), topenv())
  with_labels(build(invoke(fun, X, arguments)), ratio = FALSE)
}

# `fun(X, ...)` with the pattern kept out of the call, which R would print in errors.
invoke <- function(fun, X, arguments) do.call("fun", c(quote(X), arguments))
