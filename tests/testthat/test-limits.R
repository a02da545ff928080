# Tight clusters, in which the work hardly falls until the distance is below their size.
blobs <- withr::with_seed(1, {
  parent <- sample(10, 6000, TRUE)
  place <- function() runif(10, 10, 90)[parent] + rnorm(6000, 0, 0.05)
  ppp(place(), place(), window = square(100), marks = gl(2, 3000))
})

# The arguments that the refusal of `fun` suggests.
suggestions <- function(fun, arguments) {
  error <- expect_error(do.call(fun, c(list(blobs), arguments)), class = "palmstat_error_limit")
  said <- conditionMessage(error)
  found <- regmatches(said, gregexec("`(\\w+)` \\(try ([^)]+)\\)", said))[[1]]
  as.list(setNames(as.double(found[3, ]), found[2, ]))
}

test_with_any_intensity("the distance that a refusal suggests is accepted, and not far too small", {
  withr::local_options(palmstat.max_pairs = 4e5, palmstat.max_triangles = 5e7)
  cases <- list(
    list(ripley_k),
    list(ripley_k_cross),
    list(lcf),
    list(lcf, method = "ratio", h = 3),
    list(interevent),
    list(clustering),
    list(triplet_intensity),
    list(a_function),
    list(neighbour_counts),
    list(scaled_k),
    list(scaled_k, lambda = 50),
    list(graph_marks),
    list(pair_correlation),
    list(pair_correlation, bw = 0.001),
    list(connectivity, R = 0.01),
    list(cumulative_connectivity, rmax = 0.01),
    list(lcf_local, r = 1, h = 4),
    list(scaled_local, r = 1),
    list(q2_test, r = 1, nsim = 1),
    list(mc_test, nsim = 1)
  )
  for (case in cases) {
    suggested <- suggestions(case[[1]], case[-1])
    expect_gt(min(unlist(suggested)), 0.002)
    expect_no_error(do.call(case[[1]], c(list(blobs), modifyList(case[-1], suggested))))
  }
})

test_that("a refusal names the argument that sets the work", {
  withr::local_options(palmstat.max_pairs = 4e5, palmstat.max_triangles = 5e7)
  expect_named(suggestions(graph_marks, list()), "R")
  expect_named(suggestions(lcf_local, list(r = 1)), "r")
  expect_named(suggestions(pair_correlation, list()), c("rmax", "bw"))
  expect_error(ripley_k(blobs, r = 1:3), "In place of `r`")
  expect_error(nn_distribution(blobs, k = 99), "`k`")
  expect_error(a_function(blobs, rmax = 0.01, correction = "km"), "border")
  withr::local_options(palmstat.max_values = 1e4)
  expect_error(graph_marks(blobs, graph = list(type = "knn", k = 9)), "`graph`")
})
