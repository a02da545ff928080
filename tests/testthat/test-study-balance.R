# Groups that differ in their numbers of cells or of subjects.

test_that("a group's mean is weighted by credit, whose mean is the same in every group", {
  set.seed(1)
  group <- rep(1:3, c(12, 9, 15))
  weights <- exp(rnorm(36, c(1, 2.5, 4)[group], 1.5)) * (runif(36) > 0.1)
  values <- noise(36, 1)
  credits <- function(own, threshold) pmin(own / threshold, 1)
  by_group <- split(weights, group)
  usual <- max(5, min(vapply(by_group, quantile, 0, 0.25, type = 1)))
  poorest <- min(vapply(by_group, function(own) mean(credits(own, usual)), 0))
  balanced <- function(own) {
    excess <- function(threshold) mean(credits(own, threshold)) - poorest
    credits(own, uniroot(excess, c(4, 1e5), tol = 1e-12)$root)
  }
  credit <- unsplit(lapply(by_group, balanced), group)
  means <- c(rowsum(credit * values, group) / rowsum(credit, group))
  result <- compare_groups(curve_table(values, weights), group, nsim = 99)
  expect_close(attr(result, "means")$mean, means, 1e-8)
  expect_close(result$difference, diff(range(means)), 1e-8)
  expect_identical(result$left_out, sum(weights == 0))
  expect_equal(result$left_out_gap, diff(range(tapply(weights == 0, group, mean))))
})

# Counts of pairs. A subject with few cells has the highest colocation, and the first group has
# a sixteenth of the pairs.
thinned_table <- function(group, rise = 1) {
  expected <- exp(rnorm(length(group), 4.5, 1.6))
  truth <- (1 + 30 / sqrt(expected)) * ifelse(group == 1, 1, rise)
  expected <- outer(expected / ifelse(group == 1, 16, 1), c(0.3, 0.3, 0.4))
  observed <- matrix(rpois(length(expected), truth * expected), length(group))
  cumulated <- function(counts) t(apply(counts, 1, cumsum))
  curve_table(cumulated(observed) / cumulated(expected), cumulated(expected))
}

test_that("fewer cells in the same arrangement are no finding, and a true difference still is", {
  set.seed(2)
  group <- rep(1:2, each = 50)
  age <- rnorm(100)
  table <- with_columns(many_pairs(300, function() thinned_table(group)), age = age)
  for (covariates in list(NULL, "age")) {
    result <- compare_groups(table, group, nsim = 199, covariates = covariates)
    expect_lt(mean(result$p_value <= 0.05), 0.08)
    expect_mean(result$difference, 0, bias = 0.03)
  }
  risen <- many_pairs(30, function() thinned_table(group, rise = 1.5))
  expect_gt(mean(compare_groups(risen, group, nsim = 199)$p_value <= 0.05), 0.8)
})

test_that("the groups' abundances are reported for each image", {
  table <- curve_table(noise(12))
  table$n_i <- rep(c(10L, 40L), each = 6)[table$image]
  result <- compare_groups(table, rep(1:2, each = 6), c(1:6, 7, 7:11), nsim = 99)
  expect_equal(c(result$abundance_i, result$abundance_j), c(4, 1))
})

test_that("a few noisy subjects beside many quiet ones have the right far tail", {
  set.seed(3)
  for (size in c(3, 5)) {
    group <- rep(1:2, c(size, 20))
    one <- function(shift = 0) {
      curve_table(
        (noise(size + 20, 3) + 2 * rnorm(size + 20)) * c(6, 1)[group] + shift * (group == 1)
      )
    }
    table <- with_columns(many_pairs(1000, one), age = rnorm(size + 20))
    for (covariates in list(NULL, "age")) {
      p_values <- compare_groups(table, group, nsim = 399, covariates = covariates)$p_value
      expect_lte(sum(p_values <= 0.05), qbinom(0.999, 1000, 0.05))
      expect_lte(sum(p_values <= 0.005), qbinom(0.999, 1000, 0.005))
    }
    shifted <- many_pairs(20, function() one(shift = 100))
    expect_gt(mean(compare_groups(shifted, group, nsim = 399)$p_value <= 0.05), 0.6)
  }
})

test_that(
  "one image a subject against four is no finding, however the values go with the weights",
  {
    set.seed(4)
    subject <- c(1:20, rep(21:40, each = 4))
    rejected <- function(one) {
      mean(compare_groups(many_pairs(400, one), subject > 20, subject, nsim = 199)$p_value <= 0.05)
    }
    by_weight <- function() {
      weights <- exp(rnorm(100, 5))
      curve_table(cbind(100 / sqrt(weights)), weights)
    }
    expect_lt(rejected(by_weight), 0.075)
    # Without the deals of images, a sixth of these are rejected.
    expect_lt(rejected(function() curve_table(cbind(exp(rnorm(100, sd = 2.5))))), 0.06)
    expect_gt(rejected(function() curve_table(cbind(rnorm(100) + 1.2 * (subject > 20)))), 0.9)
  }
)

test_that("the difference is that of the subjects' values and of the plotted means", {
  set.seed(5)
  subject <- rep(1:24, rep(1:3, 8))
  group <- 1 + (subject > 10)
  age <- (rnorm(24) + (1:24 > 10))[subject]
  one <- function() {
    weights <- exp(rnorm(48, group, 1.5)) * (runif(48) > 0.2)
    curve_table(exp(noise(48, 3)) + age, weights)
  }
  table <- with_columns(many_pairs(20, one), age = age)
  gaps <- function(values, rows) {
    unname(drop(tapply(values, rows[c("i", "group")], mean, na.rm = TRUE) %*% c(-1, 1)))
  }
  for (covariates in list(NULL, "age")) {
    result <- compare_groups(table, group, subject, nsim = 19, covariates = covariates)
    expect_gt(sum(result$left_out), 0)
    expect_equal(result$difference, gaps(attr(result, "subjects")$value, attr(result, "subjects")))
    expect_equal(result$difference, gaps(attr(result, "means")$mean, attr(result, "means")))
  }
})
