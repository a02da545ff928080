# A finding is about its own pair of types.

test_that("the yardsticks are those of their definitions", {
  plain <- function(X, i, j, r, among) {
    is_in <- marks(X)$type %in% c(among %||% levels(marks(X)$type), i, j)
    type <- marks(X)$type[is_in]
    zone <- marks(X)$zone[is_in]
    close <- (pairdist(X[is_in]) <= r) - diag(sum(is_in))
    observed <- sum(close[type == i, type == j])
    side <- function(held, partner) {
      degrees <- colSums(close[type == held, ])
      shares <- function(is_one) sum(degrees * ave(1 * is_one, zone))
      partners <- shares(type == partner) * (1 - (i == j) / sum(type == held))
      observed / ((sum(degrees[type != held]) + (i == j)) * partners / shares(type != held))
    }
    pairs <- sum(type == i) * (sum(type == j) - (i == j))
    c(side(i, j), side(j, i), observed / (pairs * pi * r^2 / area(X)))
  }
  for (seed in 1:4) {
    set.seed(seed)
    X <- uniform(300, holed)
    zone <- if (seed > 2) cut(X$x, 3) else gl(1, 300)
    marks(X) <- data.frame(type = factor(sample(4, 300, TRUE, 1:4), labels = letters[1:4]), zone)
    among <- if (seed %% 2 == 0) c("a", "b", "c")
    r <- if (seed == 2) c(0.5, 0.6, 1.1) else 1:3 / 2
    summarise <- function(fun) {
      summarise_patterns(
        list(X),
        fun,
        r = r,
        among = among,
        within = if (seed > 2) "zone",
        type = "type"
      )
    }
    table <- summarise(colocation)
    at <- function(factor) {
      types <- lapply(table[c("i", "j")], as.character)
      unname(t(mapply(plain, list(X), types$i, types$j, factor * table$r, list(among))))
    }
    expect_close(c(as.matrix(table[yardstick_columns])), c(at(1)), 1e-9)
    relative <- summarise(lcf_relative)[yardstick_columns]
    expect_close(c(as.matrix(relative)), c(at(1) / at(sqrt(2)) - 1), 1e-9, floor = 1)
  }
  two <- summarise_patterns(list(amacrine), colocation, r = 0.1)
  expect_identical(is.na(two$from_i), two$i != two$j)
})

# The shares of the tests that reject, centred and not.
rejected <- function(studies, result) {
  results <- do.call(rbind, replicate(studies, as.data.frame(quietly(result())), simplify = FALSE))
  colMeans(results[c("p_value", "p_uncentred")] <= 0.05)
}

expect_centred <- function(shares) {
  expect_lt(shares[["p_value"]], 0.15)
  expect_gt(shares[["p_uncentred"]], 0.6)
}

test_that("tighter nests of one type are its own finding alone, even among two types", {
  set.seed(1)
  for (counts in list(c(tumour = 400, B = 100, M = 100), c(tumour = 400, B = 150))) {
    one <- function(arm) nested(counts, "tumour", if (arm) 18 else 45)
    result <- function(...) compare_groups(two_arms(one, ...), "arm", nsim = 199)
    for (fun in list(colocation, lcf_relative)) {
      expect_centred(rejected(8, function() result(fun)[-1, ]))
    }
    expect_centred(rejected(20, function() result(types = list(c("B", "tumour")))))
    expect_identical(rejected(2, function() result()[1, ])[["p_uncentred"]] > 0, TRUE)
    expect_identical(rejected(3, function() result(ripley_k_cross)[1, ])[["p_value"]], 1)
  }
})

test_that("a type that gathers around another leaves that one's other pairs unchanged", {
  set.seed(2)
  one <- function(arm) {
    X <- scattered(c(M = 80, drawn = 150, B = 100))
    hosts <- sample(80, 100 * arm, TRUE)
    X$x[80 + seq_along(hosts)] <- rnorm(length(hosts), X$x[hosts], 6) %% 600
    X$y[80 + seq_along(hosts)] <- rnorm(length(hosts), X$y[hosts], 6) %% 600
    X
  }
  results <- replicate(15, quietly(compare_groups(two_arms(one), "arm", nsim = 199)), FALSE)
  all <- do.call(rbind, lapply(results, as.data.frame))
  is_changed <- all$j == "drawn"
  expect_true(all(all$p_value[is_changed & all$i == "M"] <= 0.05))
  expect_centred(colMeans(all[!is_changed, c("p_value", "p_uncentred")] <= 0.05))
})

test_that("a true change is found, and has its own sign, where tighter nests would hide it", {
  set.seed(6)
  one <- function(arm) {
    X <- nested(c(M = 80, drawn = 100, tumour = 400), "tumour", if (arm) 18 else 45)
    hosts <- sample(80, 30 * arm, TRUE)
    X$x[80 + seq_along(hosts)] <- rnorm(length(hosts), X$x[hosts], 6) %% 600
    X$y[80 + seq_along(hosts)] <- rnorm(length(hosts), X$y[hosts], 6) %% 600
    X
  }
  table <- two_arms(one, types = list(c("M", "drawn")))
  expect_lt(compare_groups(table, "arm", nsim = 199, centre = FALSE)$difference, 0)
  result <- compare_groups(table, "arm", nsim = 199)
  expect_identical(result$against, "own sides")
  expect_lte(result$p_value, 0.01)
  expect_gt(result$difference, 0)
  expect_equal(result$difference, unname(coef(lm(mean ~ group, attr(result, "means")))[2]))
  outcome <- test_outcome(
    with_columns(table, size = rep(0:1, each = 15) + rnorm(30, sd = 0.1)),
    size ~ 1
  )
  expect_true(outcome$effect > 0 && outcome$p_value <= 0.01)
})

test_that("a summary against the window must go beyond what shuffled types show", {
  set.seed(3)
  one <- function(arm) rlabel(nested(c(tumour = 400, B = 100, M = 100), "tumour", 40 - 20 * arm))
  for (fun in list(lcf_cross, nn_distribution_cross, Kcross)) {
    table <- function() two_arms(one, fun, types = list(c("B", "M")), count = 10, r = 0:8 * 5)
    expect_centred(rejected(14, function() compare_groups(table(), "arm", nsim = 199)))
  }
})

test_that("an outcome that follows the nests alone is no finding for the other pairs", {
  set.seed(4)
  result <- function() {
    sds <- exp(runif(40, log(15), log(60)))
    patterns <- lapply(sds, nested, counts = c(tumour = 400, B = 100, M = 100), type = "tumour")
    table <- with_columns(summarise_patterns(patterns, colocation, r = 1:4 * 10), size = log(sds))
    test_outcome(table, size ~ 1, nsim = 199)[-1, ]
  }
  expect_centred(rejected(8, result))
})

test_that("without centring the p-value is the uncentred one, and a wrapper is centred too", {
  set.seed(5)
  one <- function(arm) nested(c(tumour = 300, B = 80, M = 80), "tumour", if (arm) 18 else 45)
  run <- function(fun, ...) {
    withr::with_seed(1, quietly(compare_groups(two_arms(one, fun), "arm", nsim = 99, ...)))
  }
  centred <- run(colocation)
  expect_identical(run(colocation, centre = FALSE)$p_value, centred$p_uncentred)
  expect_false(identical(centred$p_value, centred$p_uncentred))
  wrapped <- run(function(X, i, j, r) colocation(X, i, j, r = r))
  wrapped <- wrapped[as.integer(wrapped$i) <= as.integer(wrapped$j), ]
  expect_identical(wrapped$difference, centred$difference)
  expect_identical(wrapped$p_value > wrapped$p_uncentred, centred$p_value > centred$p_uncentred)
  expect_match(verdict_text(centred[5, ]), "other cells")
})
