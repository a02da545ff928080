# A cohort's table as users change it, and the column that names its subjects.

small_study <- function(fun = colocation, ...) {
  set.seed(1)
  image <- rep(1:16, rep(c(300, 100), each = 8))
  cells <- data.frame(x = runif(3200), y = runif(3200), type = sample(c("a", "b", "c"), 3200, TRUE))
  cells$image <- paste0("im", image)
  cells$arm <- c("x", "x ", "y", " y")[(image + 3) %/% 4]
  summarise_patterns(quietly(as_patterns(cells)), fun, ..., r = 1:4 / 20)
}

findings <- function(table, group = "arm", ...) {
  c(withr::with_seed(1, quietly(compare_groups(table, group, ..., nsim = 99))))
}

test_that("a table gives the same results after it is joined, sorted, cut or added to", {
  clinic <- data.frame(image = paste0("im", 16:1), age = 16:1 %% 5)
  arms <- rep(c("x", "y"), each = 8)
  for (fun in list(colocation, lcf_relative, ripley_k_cross)) {
    table <- small_study(fun)
    usual <- findings(table)
    expect_identical(findings(merge(table, clinic), arms), usual)
    expect_identical(findings(subset(table, select = -theo)), usual)
    expect_identical(findings(transform(table, excess = value - theo, scaled = 3 * r)), usual)
    expect_identical(findings(as.data.frame(table)), usual)
    expect_s3_class(transform(merge(table, clinic), scaled = 3 * r), "pattern_summaries")
    as_text <- replace(table, "image", list(as.character(table$image)))
    expect_equal(findings(as_text[order(as_text$image), ], arms), usual)
    expect_identical(findings(subset(table, i == "a" & j == "b"))$p_value, usual$p_value[2])
    halves <- split(table, table$image %in% clinic$image[1:5])
    expect_equal(findings(do.call(rbind, halves))$abundance_i, usual$abundance_i)
    expect_identical(lcf_auc(transform(table, scaled = 3 * r)), lcf_auc(table))
  }
})

test_that("dplyr's joins keep a table whole", {
  skip_if_not_installed("dplyr")
  table <- small_study()
  clinic <- data.frame(image = paste0("im", 16:1), age = 16:1 %% 5)
  joined <- dplyr::left_join(table, clinic, by = "image")
  expect_identical(findings(joined), findings(table))
  expect_identical(
    findings(joined, covariates = "age"),
    findings(merge(table, clinic), covariates = "age")
  )
  expect_argument_error(findings(dplyr::left_join(clinic, table, by = "image")), "x", "first")
})

test_that("joined tables may list a pair in either order", {
  set.seed(2)
  patterns <- setNames(replicate(12, nested(c(a = 60, b = 150, c = 200), "b", 40), FALSE), 1:12)
  summarise <- function(images, ...) summarise_patterns(patterns[images], colocation, ..., r = 30)
  whole <- summarise(1:12)
  joined <- rbind(summarise(1:7), summarise(8:12, types = c("c", "b", "a")))
  expect_equal(findings(joined, rep(1:2, 6)), findings(whole, rep(1:2, 6)))
  sides <- function(table) sort(describe_study(table, NULL, NULL)$curves$from_i)
  expect_equal(sides(joined), sides(whole))
})

test_that("a table that has lost something is refused with the cure", {
  table <- small_study()
  clinic <- data.frame(image = paste0("im", 1:16), weight = 60:75)
  as_text <- read.csv(text = capture.output(write.csv(table)))
  expect_argument_error(findings(as_text), "x", "saveRDS")
  expect_argument_error(lcf_auc(as_text), "f", "saveRDS")
  expect_argument_error(findings(merge(clinic[1], table)), "x", "first")
  expect_argument_error(findings(merge(table, clinic, by = "image")), "x", '"weight".*rename')
  expect_argument_error(findings(merge(table, rbind(clinic, clinic)[1])), "x", "one row for each")
  expect_argument_error(findings(table[names(table) != "from_i"], 1:16 %% 2), "x", "centre = FALSE")
  expect_argument_error(findings(transform(table, image = toupper(image))), "x", '"IM1"')
  other <- small_study(lcf_relative)
  expect_argument_error(findings(rbind(table[1:24, ], other[-(1:24), ])), "x", '"relLCF"')
  expect_argument_error(findings(table, no_such_object), "group", "in quotes")
  expect_argument_error(plot(table[0, ]), "x", "no rows")
  expect_warning(findings(table, subject = c("", "", 1:14)), class = "palmstat_warning_unassigned")
})

test_that("a column of patients is the subject, and a doubt about it is an error", {
  set.seed(3)
  table <- curve_table(noise(24, 2))
  patient <- rep(1:12, each = 2)
  subjects <- function(...) nrow(subject_values(with_columns(table, ...)))
  for (name in c(
    "patient", "Participant ID", "donor_nr", "id_mouse", "PtID", "trial.patient.id", "case"
  )) {
    expect_message(count <- do.call(subjects, setNames(list(patient), name)), name, fixed = TRUE)
    expect_identical(count, 12L)
  }
  expect_identical(quietly(subjects(patient = patient, patient_name = letters[patient])), 12L)
  expect_identical(quietly(subjects(patient = patient, sample = 1:24 %/% 2)), 12L)
  for (name in c("patient_age", "case", "outpatient", "donor_sex")) {
    expect_identical(expect_silent(do.call(subjects, setNames(list(1:24 %% 2), name))), 24L)
  }
  expect_identical(expect_silent(subjects(patient = 1:24)), 24L)
  expect_identical(expect_silent(subjects(pT = 1:24 %% 4)), 24L)
  expect_argument_error(subjects(patient = patient, donor = 1:24 %/% 4), "subject", '"donor"')
  expect_argument_error(subjects(sample = patient), "subject", '"sample".*"image"')

  table <- with_columns(table, participant = patient, arm = patient > 6, size = rnorm(12)[patient])
  expect_identical(findings(table), findings(table, subject = "participant"))
  expect_identical(findings(table, subject = "image")$subjects, 24L)
  expect_identical(quietly(test_outcome(table, size ~ 1, nsim = 19))$subjects, 12L)
})
