statistic_of <- function(values, group, subject = NULL) {
  study <- describe_study(curve_table(values), group, subject)
  test_pairs(study, study$r, list(), TRUE, 1)[[1]]$statistic
}

test_that("the statistic is the mean of Welch's t squared, Welch's F or the paired t squared", {
  for (seed in 1:4) {
    set.seed(seed)
    values <- 10^runif(1, -20, 20) * (100 + noise(24, c(1, 16, 17, 40)[seed]) * rep(1:3, 8))
    over_distances <- function(values, test) mean(apply(values, 2, test))
    two <- rep(1:2, c(9, 15))
    welch_t <- function(at) t.test(at ~ two)$statistic^2
    expect_close(statistic_of(values, two), over_distances(values, welch_t), 1e-9)
    three <- rep(1:3, 8)
    welch_f <- function(at) oneway.test(at ~ three)$statistic
    expect_close(statistic_of(values, three), over_distances(values, welch_f), 1e-9)
    paired_t <- function(at) t.test(at[1:12], at[13:24], paired = TRUE)$statistic^2
    paired <- statistic_of(values, rep(1:2, each = 12), rep(1:12, 2))
    expect_close(paired, over_distances(values, paired_t), 1e-9)

    subject <- c(rep(1:5, each = 3), 6:14)
    anova_type <- function(at) {
      wide <- tapply(at, list(subject, three), mean)
      counts <- colSums(!is.na(wide))
      means <- colMeans(wide, na.rm = TRUE)
      shares <- scale(wide, means, sqrt(counts * (counts - 1)))
      centring <- diag(3) - 1 / 3
      covariance <- crossprod(replace(shares, is.na(shares), 0))
      drop(means %*% centring %*% (means - mean(means))) / sum(diag(centring %*% covariance))
    }
    expect_close(statistic_of(values, three, subject), over_distances(values, anova_type), 1e-7)
  }
})

test_that("the p-value is the largest of a permutation test's and two wild bootstraps'", {
  variance <- function(own) apply(own, 2, var) / nrow(own)
  mean_t_squared <- function(values, first) {
    groups <- list(values[first, ], values[-first, ])
    mean(Reduce(`-`, lapply(groups, colMeans))^2 / Reduce(`+`, lapply(groups, variance)))
  }
  signs <- as.matrix(expand.grid(rep(list(c(-1, 1)), 9)))
  largest <- character()
  for (seed in 1:8) {
    set.seed(seed)
    group <- rep(1:2, c(4, 5))
    values <- noise(9, 3) * (1 + 2 * (group == seed %% 3)) + group
    means <- rowsum(values, group) / c(4, 5)
    precisions <- 1 / rbind(variance(values[1:4, ]), variance(values[-(1:4), ]))
    common <- colSums(precisions * means) / colSums(precisions)
    flipped <- function(residuals) {
      apply(signs, 1, function(own) mean_t_squared(own * residuals, 1:4))
    }
    nulls <- list(
      permuted = combn(9, 4, mean_t_squared, values = values),
      common = flipped(sweep(values, 2, common)),
      own = flipped(values - means[group, ])
    )
    exact <- sapply(nulls, function(null) mean(null >= mean_t_squared(values, 1:4) - 1e-9))
    p_value <- compare_groups(curve_table(values), group, nsim = 2e5)$p_value
    expect_lt(abs(p_value - max(exact)), 4 * sqrt(max(exact) / 2e5))
    largest <- c(largest, names(which.max(exact)))
  }
  expect_setequal(largest, c("permuted", "common", "own"))
})

test_that("it holds its level with unequal noise and repeated subjects, and finds a shift", {
  set.seed(1)
  designs <- list(
    list(group = rep(1:2, c(6, 18)), subject = 1:24),
    list(group = rep(1:3, 8), subject = 1:24),
    list(group = rep(1:2, 12), subject = rep(1:12, each = 2)),
    list(group = rep(1:3, 8), subject = c(rep(1:5, each = 3), 6:14))
  )
  for (design in designs) {
    rejected <- function(shift, count) {
      is_first <- design$group == 1
      one <- function(k) {
        values <- noise(24, 4) * (1 + is_first) + rnorm(24)[design$subject] + shift * is_first
        curve_table(values, i = k)
      }
      table <- do.call(rbind, lapply(seq_len(count), one))
      result <- suppressMessages(compare_groups(table, design$group, design$subject, nsim = 199))
      expect_identical(result$p_adjusted, p.adjust(result$p_value, "BH"))
      mean(result$p_value <= 0.05)
    }
    expect_lt(rejected(0, 400), 0.07)
    expect_gt(rejected(3.5, 30), 0.85)
  }
})

test_that("pairing removes the differences between subjects, and is mentioned", {
  set.seed(1)
  group <- rep(c("before", "after"), 8)
  subject <- rep(1:8, each = 2)
  table <- curve_table(noise(16) + 20 * subject + (group == "after"))
  expect_message(paired <- compare_groups(table, group, subject), class = "palmstat_message_paired")
  expect_lt(abs(paired$p_value - 2 / 2^8), 0.003)
  expect_identical(paired$subjects, 8L)
  expect_gt(compare_groups(table, group)$p_value, 0.5)
})

test_that("a subject's images count alike, if none is light", {
  set.seed(1)
  subject <- rep(1:8, c(1, 1, 2, 2, 3, 3, 4, 4))
  group <- rep(c("b", "a"), 4)[subject]
  values <- noise(20, 3)
  weights <- rep(c(10, 900), c(12, 8))
  table <- with_columns(curve_table(values, weights), age = 40 + subject, slide = 1:20)
  result <- compare_groups(table, group, subject, rinterval = c(0, 2), nsim = 99)
  pooled <- rowsum(values[, 1:2], subject) / tabulate(subject)
  subjects <- attr(result, "subjects")
  expect_named(subjects, c("subject", "group", "i", "j", "value", "age", "weight", "n_i", "n_j"))
  expect_equal(subjects$value, unname(rowMeans(pooled)))
  expect_equal(result$difference, unname(coef(lm(value ~ group, subjects))[2]))
  means <- subset(attr(result, "means"), r == 2 & group == "b")
  own <- pooled[c(1, 3, 5, 7), 2]
  expect_equal(c(means$mean, means$standard_error), c(mean(own), sd(own) / 2))
})

test_that("a subject that lacks the small distances does not look low for it", {
  weights <- matrix(10, 8, 3)
  weights[1, 1] <- 4
  table <- curve_table(matrix(c(9, 3, 0), 8, 3, byrow = TRUE), weights)
  result <- compare_groups(table, rep(1:2, 4))
  expect_equal(attr(result, "subjects")$value, rep(4, 8))
  expect_identical(result$status, "no variation")
})

test_that("a p-value depends on the seed, but not on order, other pairs, threads or instructions", {
  set.seed(1)
  table <- rbind(curve_table(noise(12), i = "x"), curve_table(noise(12), i = "y"))
  group <- setNames(rep(1:3, 4), levels(table$image))
  p_values <- function(table, ...) withr::with_seed(1, compare_groups(table, ...))$p_value
  usual <- p_values(table, group)
  expect_identical(p_values(table[table$i == "y", ], group), usual[2])
  expect_identical(p_values(table[order(-table$r), ], rev(group)), usual)
  withr::local_options(palmstat.threads = 1)
  for (simd in core_instruction_sets()) {
    expect_identical(withr::with_options(list(palmstat.simd = simd), p_values(table, group)), usual)
  }
  expect_false(identical(compare_groups(table, group)$p_value, usual))
})

test_that("too few subjects give a status or a warning", {
  set.seed(1)
  group <- rep(1:2, 6)
  present <- function(images, i) curve_table(noise(12), 10 * (1:12 %in% images), i)
  table <- rbind(present(1:12, "all"), present(c(1, 3, 2), "one"), present(1:6, "three"))
  result <- compare_groups(table, group)
  expect_identical(result$status, c("ok", "too few subjects", "too few subjects"))
  expect_identical(result$subjects, c(12L, 3L, 6L))
  expect_identical(result$p_adjusted, c(result$p_value[1], NA, NA))

  smallest <- function(group, subject = seq_along(group)) {
    smallest_p_value(data.frame(subject = factor(subject), group = factor(group)))
  }
  expect_equal(c(smallest(rep(1:2, 3)), smallest(rep(1:2, c(2, 5)))), c(2 / 20, 1 / 21))
  expect_equal(c(smallest(rep(1:3, 2)), smallest(rep(1:2, 5), gl(5, 2))), c(6 / 90, 2 / 32))
  expect_warning(
    small <- compare_groups(curve_table(noise(6) + 50 * group[1:6]), group[1:6]),
    "about 0.1,",
    class = "palmstat_warning_small_groups"
  )
  expect_equal(small$p_value, 0.1, tolerance = 0.15)
  expect_warning(alone <- compare_groups(table, c(3, group[-1])), "only one subject")
  expect_setequal(alone$status, "too few subjects")
  expect_warning(compare_groups(table, group, nsim = 9), "nsim")
})

test_that("groups and subjects are found by name, and mistakes name their argument", {
  set.seed(1)
  cells <- data.frame(x = runif(1600), y = runif(1600), type = c("a", "b"), image = gl(16, 100))
  cells$patient <- (as.integer(cells$image) + 1) %/% 2
  cells$arm <- ifelse(cells$patient <= 4, "x", "y")
  table <- summarise_patterns(suppressMessages(as_patterns(cells))[-3], colocation)
  run <- function(...) withr::with_seed(1, quietly(compare_groups(..., nsim = 99)))
  by_values <- run(table, rep(c("x", "y"), each = 8)[-3], rep(1:8, each = 2)[-3])
  expect_identical(run(table, "arm", "patient"), structure(by_values, group_name = "arm"))
  expect_identical(run(subset(table, image != "1"), "arm", "patient")$subjects, rep(8L, 3))
  expect_warning(run(table, c(NA, rep(1:2, 7)), "image"), class = "palmstat_warning_unassigned")
  expect_argument_error(run(table, "group"), "group", '"patient", "arm"')
  expect_argument_error(run(table), "group")
  expect_argument_error(run(table, 1:2), "group", "15 images")
  expect_argument_error(run(table, setNames(rep(1:3, 5), 1:15)), "group", 'lacks "16"')
  expect_argument_error(run(table, rep(1, 15)), "group", "two or more")
  expect_argument_error(run(table, "arm", "r"), "subject")
  expect_argument_error(run(table, "arm", "patient", rinterval = 5:6), "rinterval")
  expect_argument_error(run(table, "arm", paired = TRUE), "paired")
  expect_argument_error(run(lcf_auc(table), "arm"), "x")
  expect_argument_error(
    run(rbind(cbind(table, k = 1), cbind(table, k = 2)), 1:15 %% 2),
    "x",
    "several"
  )
  table$r <- table$r * (1 + (table$image == "1"))
  expect_argument_error(run(table, "arm"), "x", "different distances")
})

test_that("it takes any summary", {
  table <- summarise_patterns(pyramidal$Neurons, Gest, min_points = 0)
  run <- function(table) quietly(compare_groups(table, pyramidal$group, nsim = 99))
  expect_identical(run(table)$status, "ok")
  expect_output(print(run(table)), "the range of 3 groups")
  expect_plots(plot(run(table)))
})

test_that("plots show few and many types, whatever their names", {
  set.seed(1)
  for (count in c(2, 30)) {
    types <- paste(c("a %s `", strrep("long \u00b5 ", 30)), seq_len(count))
    patterns <- replicate(8, with_random_types(uniform(300, holed), types), simplify = FALSE)
    for (fun in list(colocation, ripley_k_cross)) {
      table <- suppressWarnings(summarise_patterns(patterns, fun, r = 1:3, min_points = 1))
      result <- quietly(compare_groups(table, rep(1:2, 4), nsim = 19))
      expect_plots(plot(table))
      expect_plots(plot(table, group = rep(1:2, 4), main = "title", ylim = c(0, 2)))
      expect_plots(plot(result, main = "title"))
      expect_plots(plot(result, types[2], types[1]))
    }
  }
  expect_argument_error(plot(result, "none", types[1]), "i")
})
