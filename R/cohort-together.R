# Evaluates one of this package's summaries on several images, in one call to the core.
#
# Whatever fails here is left to do. The loop over the pairs of types then gives each its own
# reason.

evaluate_together <- function(images, cohort) {
  images <- lapply(images, function(image) noting_warnings(image, with_requests(image, cohort)))
  ready <- which(lengths(lapply(images, `[[`, "requests")) > 0)
  answers <- answer_requests(lapply(images[ready], `[[`, "requests"), further_columns(cohort))
  for (k in seq_along(answers)) {
    images[[ready[k]]] <- with_answers(images[[ready[k]]], answers[[k]])
  }
  images
}

# Adds `requests`, and for each the pairs of types that it `serves`.
with_requests <- function(image, cohort) {
  pairs <- pairs_to_do(image)
  if (length(pairs) == 0) {
    return(image)
  }
  c(image, tryCatch(shared_requests(image, cohort, pairs), error = function(error) NULL))
}

shared_requests <- function(image, cohort, pairs) {
  first <- pair_request(image, cohort, pairs[1])
  if (first$constraints$tied_to_pair) {
    return(NULL)
  }
  keys <- if (length(cohort$roles) == 0) pairs else fit_ranges(first, image$counts[pairs, 2])
  serves <- unname(split(pairs, match(keys, keys)))
  requests <- lapply(serves, function(own) {
    request <- if (own[1] == pairs[1]) first else pair_request(image, cohort, own[1])
    # The table has only the preferred estimate.
    request$summary$corrections <- request$summary$corrections[1]
    request$summary$parameters[cohort$traits$columns] <- TRUE
    request$summary$parameters$yardsticks <- if (cohort$traits$has_yardsticks) TRUE
    if (length(cohort$roles) == 0) {
      return(request)
    }
    neighbours <- if ("j" %in% cohort$roles) cohort$codes[own, 2]
    with_type_pairs(request, cohort$codes[own, 1], neighbours)
  })
  list(requests = requests, serves = serves)
}

pair_request <- function(image, cohort, k) {
  call <- pair_call(image, cohort, k)
  request_of(cohort$fun, call$X, call$arguments)
}

# Without `rmax`, the range of an LCF's fit depends on the number of neighbours. Nothing else in a
# request does, so pairs of types with equal ranges can share one.
fit_ranges <- function(request, neighbour_counts) {
  is_fitted <- !is.null(request$summary$parameters[["method"]]$fit_range)
  if (!is_fitted || !is.null(request$distances$rmax)) {
    return(rep(0, length(neighbour_counts)))
  }
  counts <- unique(neighbour_counts)
  defaults <- vapply(counts, second_order_rmax, 0, request = request)
  pmax(defaults, max(request_distances(request)))[match(neighbour_counts, counts)]
}

# For each image's requests, which share its region, a list of the core's answers, with these
# further `columns`.
answer_requests <- function(by_image, columns) {
  regions <- lapply(by_image, function(requests) requests[[1]]$region)
  owners <- rep(seq_along(by_image), lengths(by_image))
  image <- function(request, owner) c(list(region = owner), request[c("pattern", "summary")])
  images <- Map(image, unlist(unname(by_image), recursive = FALSE), owners)
  answers <- tryCatch(
    run_core(core_evaluate_each, regions, images, columns),
    palmstat_error_memory = function(error) vector("list", length(images))
  )
  split(answers, owners)
}

with_answers <- function(image, answers) {
  for (k in which(lengths(answers) > 0)) {
    image <- with_curves(image, image$serves[[k]], answers[[k]])
  }
  image
}
