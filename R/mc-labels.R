# The null model of shuffled labels.

labels_null <- function(basis, base) {
  if (is.null(spatstat.geom::marks(base$X))) {
    abort_argument(
      "null", "is \"labels\", but `X` has no types. Give it marks, or use another null."
    )
  }
  model <- list(kind = "labels", title = "random labelling")
  if (!is.null(basis$among)) {
    types <- point_types(base$X, basis$column)
    model$types <- as.integer(types)
    model$among <- which(levels(types) %in% basis$among)
    model$title <- paste(model$title, "among", quoted(basis$among, 5))
  }
  model
}

check_labels_fit <- function(request) {
  if (is.null(request$types) && is.null(request$marks)) {
    abort_ignored_labels()
  }
  if (request$constraints$tied_to_types) {
    abort_argument(
      "lambda", "has values only for points of one type, which relabelling changes. Give images."
    )
  }
}

abort_ignored_labels <- function() {
  abort_argument(
    "null", "is \"labels\", but the summary ignores the types, so every simulation equals the ",
    "data. Use a summary such as `lcf_cross`, or another null."
  )
}
