test_that("Q2 equals the quadratic form with a generalised inverse", {
  set.seed(1)
  patterns <- replicate(60, uniform(50, rectangle), simplify = FALSE)
  # Up to 49 neighbours, the counts add up to 50 and most are always 0.
  for (q in c(2, 49)) {
    counts <- t(sapply(
      patterns,
      function(X) tabulate(rowSums(plain_distances(X) <= 0.5) + 1, q + 1)
    ))
    parts <- eigen(cov(counts), symmetric = TRUE)
    kept <- parts$values > 1e-9
    Q2 <- colSums(t(scale(counts, scale = FALSE) %*% parts$vectors[, kept])^2 / parts$values[kept])
    test <- q2_test(patterns[[1]], 0.5, q = q, null = patterns[-1], correction = "none")
    expect_equal(unname(test$statistic), Q2[1])
    expect_equal(test$p.value, mean(Q2 >= Q2[1] - 1e-9))
  }
})

test_that("Q2 detects a mixed pattern", {
  set.seed(2)
  expect_lte(q2_test(rmixed(100, 45, 20, 0.025, 0.05), 0.05, nsim = 199)$p.value, 0.02)
  expect_argument_error(q2_test(cells, 0.1, q = -1), "q")
  expect_error(q2_test(redwood, 0.6, nsim = 19), class = "palmstat_error_undefined")
})
