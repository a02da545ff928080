# Covariates, outcomes and the values of subjects.

clinic <- function(count, values = noise(count, 4), ...) {
  with_columns(
    curve_table(values),
    arm = rep_len(c("a", "b"), count),
    age = rnorm(count, 60, 10),
    `tumour stage` = rep_len(c("I", "I", "II", "II", "III"), count),
    months = rexp(count),
    died = runif(count) < 0.7,
    ...
  )
}

test_that("subjects' values are their images' means, with their weights, counts and columns", {
  set.seed(1)
  patterns <- lapply(rep(c(150, 300), 4), function(n) with_random_types(uniform(n, holed)))
  table <- summarise_patterns(patterns, colocation, r = c(0.5, 1, 2))
  table <- with_columns(table, patient = rep(1:4, each = 2), slide = 1:8)
  values <- subset(subject_values(table, "patient", rinterval = c(0, 1)), i == "a" & j == "b")
  expect_named(values, c("subject", "i", "j", "value", "weight", "n_i", "n_j", "patient"))
  sums <- function(of) unname(rowsum(t(sapply(patterns, of)), rep(1:4, each = 2)))
  expected <- sums(function(X) colocation(X, r = c(0.5, 1))$expected)
  expect_equal(values$value, rowMeans(sums(function(X) colocation(X, r = c(0.5, 1))$un)) / 2)
  expect_equal(values$weight, rowMeans(expected))
  expect_equal(cbind(values$n_i, values$n_j), sums(function(X) table(marks(X))[1:2]))
  sparse <- subject_values(curve_table(cbind(1:4), weights = c(0, 0.1, 9, 9)))
  expect_equal(sparse$value, c(NA, 2:4))
})

test_that("the adjusted difference is that of lm(), and the statistic the studentised score", {
  set.seed(2)
  values <- noise(30, 11)
  table <- clinic(30, values, visit = rep(1:3, 10), patient = rep(1:10, each = 3))
  table$n_i <- sample(20:90, 30)[table$image]
  covariates <- c("age", "tumour stage")
  subjects <- subject_values(table, 1:30)
  result <- compare_groups(
    table,
    "arm",
    "image",
    covariates = covariates,
    abundance = TRUE,
    nsim = 19
  )
  fit <- lm(value ~ age + `tumour stage` + log(n_i) + arm, subjects)
  expect_equal(result$difference, coef(fit)[["armb"]])
  expect_output(print(result), "given age, tumour stage, abundance")

  paired <- suppressMessages(compare_groups(
    table,
    "visit",
    "patient",
    covariates = "age",
    nsim = 19
  ))
  fit <- lm(value ~ factor(patient) + age + factor(visit), subjects)
  expect_equal(paired$difference, diff(range(0, tail(coef(fit), 2))))

  statistic <- function(group, subject) {
    study <- describe_study(table, group, subject)
    models <- group_models(study, NULL, covariate_columns(study, "age"), FALSE)
    test_pairs(study, study$r, models, TRUE, 1)[[1]]$statistic
  }
  plain <- function(group, subject, others) {
    left <- function(columns) qr.resid(qr(model.matrix(others, subjects)), columns)
    contrasts <- qr.Q(qr(left(model.matrix(~factor(group))[, -1, drop = FALSE])))
    at_distance <- function(own) {
      shares <- rowsum(contrasts * own, subject)
      sum(colSums(shares)^2) / sum(shares^2)
    }
    mean(apply(left(values), 2, at_distance))
  }
  expect_close(statistic("arm", "image"), plain(subjects$arm, 1:30, ~age), 1e-9)
  expect_close(
    statistic("visit", "patient"),
    plain(subjects$visit, subjects$patient, ~age + factor(patient)),
    1e-9
  )
})

test_that("a confounder is allowed for, also within subjects, and an effect beyond it is found", {
  set.seed(3)
  group <- rep(1:2, 20)
  for (subject in list(1:40, rep(1:20, each = 2))) {
    dose <- rnorm(40) + 1.5 * group
    rejected <- function(count, shift, ...) {
      one <- function() curve_table(noise(40, 4) + rnorm(40)[subject] + 2 * dose + shift * group)
      table <- with_columns(many_pairs(count, one), dose = dose)
      mean(suppressMessages(compare_groups(table, group, subject, nsim = 199, ...))$p_value <= 0.05)
    }
    expect_gt(rejected(20, 0), 0.3)
    expect_lt(rejected(400, 0, covariates = "dose"), 0.075)
    expect_gt(rejected(20, 3, covariates = "dose"), 0.85)
  }
})

test_that("subjects with a missing covariate are counted, and unfit covariates are refused", {
  set.seed(4)
  table <- clinic(20, site = "one", copy = rep(1:2, 10), empty = rep(NA, 20))
  table$site <- "one"
  table$age[table$image %in% c("image1", "image3")] <- NA
  run <- function(table, ...) withr::with_seed(1, compare_groups(table, "arm", nsim = 99, ...))
  expect_warning(result <- run(table, covariates = "age"), '2 subjects.*"image1", "image3"')
  expect_identical(c(result$subjects, result$left_out), c(18L, 2L))
  expect_equal(result$left_out_gap, -0.2)
  complete <- run(table[!is.na(table$age), ], covariates = "age")
  expect_equal(
    result[c("difference", "p_value")],
    complete[c("difference", "p_value")],
    ignore_attr = TRUE
  )
  expect_argument_error(run(table, covariates = "agee"), "covariates", '"age"')
  expect_argument_error(run(table, covariates = ~age), "covariates", "names")
  expect_argument_error(run(table, covariates = "copy"), "covariates", "tell the groups apart")
  expect_argument_error(run(table, covariates = "site"), "covariates", "levels")
  expect_argument_error(run(table, covariates = "empty"), "covariates")
})

test_that("numbers with a few words among them are refused, and classes are not", {
  set.seed(4)
  table <- clinic(24)
  with_ages <- function(ages) with_columns(table, age = ages)
  run <- function(ages) compare_groups(with_ages(ages), "arm", covariates = "age", nsim = 19)
  ages <- c(rep(50:60, 2), ">89", "n/a")
  expect_argument_error(run(ages), "covariates", '">89", "n/a"')
  expect_argument_error(run(factor(ages)), "covariates", '">89"')
  expect_argument_error(test_outcome(with_ages(ages), months ~ age), "formula", '">89"')
  expect_argument_error(run(as.character(51:74)), "covariates", "stored as text")
  expect_identical(run(rep(c(1:3, "4a", "4b", "x"), each = 4))$status, "ok")
})

test_that("effects and intervals are those of coxph(), lm() and glm()", {
  skip_if_not_installed("survival")
  set.seed(5)
  table <- clinic(60)
  table$n_j <- sample(20:90, 60)[table$image]
  subjects <- transform(subject_values(table), value = drop(scale(value)), stage = `tumour stage`)
  effect <- function(formula, ...) {
    result <- test_outcome(table, formula, nsim = 19, ...)
    c(result$effect, result$lower, result$upper)
  }
  of_fit <- function(fit, interval = confint) {
    unname(c(coef(fit)["value"], interval(fit)["value", ]))
  }
  cox <- function(formula) {
    environment(formula) <- asNamespace("survival")
    of_fit(survival::coxph(formula, subjects))
  }
  expect_equal(
    effect(Surv(months, died) ~ age + `tumour stage`),
    cox(Surv(months, died) ~ age + stage + log(n_j) + value)
  )
  expect_equal(
    effect(survival::Surv(months, died) ~ 1, abundance = FALSE),
    cox(Surv(months, died) ~ value)
  )
  expect_equal(
    effect(Surv(months, died) ~ strata(arm), abundance = FALSE),
    cox(Surv(months, died) ~ strata(arm) + value)
  )
  expect_equal(
    effect(log(months) ~ poly(age, 2)),
    of_fit(lm(log(months) ~ poly(age, 2) + log(n_j) + value, subjects))
  )
  cut_off <- 0.7
  logistic <- glm(months > 0.7 ~ age + log(n_j) + value, binomial, subjects)
  expect_equal(effect(months > cut_off ~ age), of_fit(logistic, confint.default))
})

test_that(
  "an outcome that follows abundance alone is no finding, and one that follows the curve is",
  {
    skip_if_not_installed("survival")
    set.seed(6)
    count <- round(exp(rnorm(60, 4.5, 0.8)))
    risk <- drop(scale(log(count)))
    hidden <- rnorm(60)
    outcomes <- function(risk) {
      list(months = rexp(60, exp(risk)), died = runif(60) < 0.8, yes = rlogis(60) < 2 * risk)
    }
    rejected <- function(pairs, formula, of_hidden, ...) {
      table <- many_pairs(
        pairs,
        function() curve_table(noise(60, 3) + rexp(60) - 2 * risk + hidden * of_hidden)
      )
      table$n_i <- count[table$image]
      table <- do.call(with_columns, c(list(table), outcomes(risk + of_hidden * hidden / 2)))
      mean(test_outcome(table, formula, nsim = 199, ...)$p_value <= 0.05)
    }
    for (formula in c(Surv(months, died) ~ 1, yes ~ 1, months ~ 1)) {
      expect_lt(rejected(200, formula, 0), 0.09)
      expect_gt(rejected(10, formula, 0, abundance = FALSE), 0.8)
      expect_gt(rejected(10, formula, 3), 0.7)
    }
  }
)

test_that("what cannot be tested gets a status, and mistakes name the formula", {
  skip_if_not_installed("survival")
  set.seed(7)
  table <- clinic(30, rare = 1:30 <= 3, twin = 1:30 %% 2)
  status <- function(formula, rows = TRUE) test_outcome(table[rows, ], formula, nsim = 19)$status
  expect_identical(status(rare ~ 1), "too few events")
  expect_identical(status(Surv(months, rare) ~ 1), "too few events")
  expect_identical(status(twin ~ arm), "no fit")
  expect_identical(status(age ~ 1, as.integer(table$image) <= 6), "too few subjects")
  expect_argument_error(status("age"), "formula", "left")
  expect_argument_error(status(~age), "formula", "left")
  expect_argument_error(status(Surv(time, died) ~ 1), "formula", '"time".*"months"')
  expect_argument_error(status(`tumour stage` ~ 1), "formula", "compare_groups")
  table[c("offset", "cluster", "frailty")] <- table["months"]
  terms <- c("offset(offset)", "stats::offset(months)", "cluster(cluster)", "frailty(frailty)")
  for (term in c(terms, "survival::frailty.gaussian(arm)", "arm:cluster(twin)")) {
    expect_argument_error(
      status(reformulate(term, quote(Surv(age, died)))),
      "formula",
      "cannot allow"
    )
  }
  expect_identical(status(age ~ offset + log(cluster)), "ok")
  expect_argument_error(status(age ~ (1 | arm)), "formula", "subject_values")
  table$months[table$image == "image2"] <- NA
  expect_warning(result <- test_outcome(table, Surv(months, died) ~ 1), '1 subject.*"image2"')
  expect_identical(result$subjects, 29L)
  table$value <- 1
  expect_identical(status(age ~ 1), "no variation")
})

test_that("an outcome's p-values do not depend on threads or instructions, and its results plot", {
  skip_if_not_installed("survival")
  set.seed(8)
  one <- clinic(24, noise(24, 19))
  table <- rbind(one, replace(one, c("i", "value"), list("50%s `", rnorm(nrow(one)))))
  run <- function(formula) withr::with_seed(1, test_outcome(table, formula, nsim = 99))
  for (formula in c(Surv(months, died) ~ age, died ~ 1, months ~ arm)) {
    result <- run(formula)
    for (simd in core_instruction_sets()) {
      options <- list(palmstat.simd = simd, palmstat.threads = 1)
      expect_identical(withr::with_options(options, run(formula)), result)
    }
    expect_output(print(result[2, ]), "per standard deviation")
    expect_plots(plot(result))
    expect_plots(plot(result, most = 1, main = "title"))
    expect_plots(plot(result, "50%s `", "b"))
  }
})

test_that("a risk that follows a count itself, and not its logarithm, is no finding either", {
  set.seed(7)
  count <- round(exp(rnorm(80, 4.5, 0.6)))
  table <- many_pairs(200, function() curve_table(noise(80, 3) + 1000 / count))
  table$n_i <- count[table$image]
  table <- with_columns(table, size = count / 10 + rnorm(80))
  expect_lt(mean(test_outcome(table, size ~ 1, nsim = 199)$p_value <= 0.05), 0.1)
})

test_that("a fit that has overflowed is no fit", {
  expect_identical(fit_status(list(residuals = c(1, NaN), leaves_something = NA), 8), "no fit")
  expect_identical(fit_status(list(residuals = c(1, -Inf), leaves_something = TRUE), 8), "no fit")
  expect_identical(fit_status(list(residuals = c(1, -1), leaves_something = TRUE), 8), "ok")
})
