test_that("the area is exact at ends between grid points", {
  tent <- fv(data.frame(r = c(0, 1, 3), y = c(-1, 1, 0)), valu = "y")
  expect_equal(lcf_auc(tent), 1 / 3)
  expect_equal(lcf_auc(tent, 0.5, 2), (0.25 + 0.75) / 1.5)
  expect_equal(lcf_auc(tent, 1.5, 2.5), 0.5)
})

test_that("the area of an undefined stretch is NA, with a warning", {
  f <- lcf(redwood, r = 0:6 / 20, rmax = 0.2)
  expect_false(is.na(lcf_auc(f, 0.05, 0.2)))
  expect_warning(expect_identical(lcf_auc(f, 0, 0.21), NA_real_), class = "palmstat_warning")
  expect_warning(
    expect_identical(lcf_auc(lcf(redwood), 0, 9), NA_real_),
    class = "palmstat_warning"
  )
  expect_argument_error(lcf_auc(f, 0.2, 0.1), "rmax")
  expect_argument_error(lcf_auc(redwood), "f")
})

test_that("a table's curves are found in any order of rows, and by columns of any type", {
  set.seed(1)
  table <- summarise_patterns(
    list(lansing[c(TRUE, FALSE)], lansing),
    ripley_k_cross,
    r = 0:5 / 50,
    min_points = 0
  )
  plain <- function(rows) mean((table$value[rows][-1] + table$value[rows][-6]) / 2)
  expected <- lcf_auc(table)
  expect_equal(expected$auc, apply(matrix(seq_len(nrow(table)), 6), 2, plain))

  shuffled <- lcf_auc(table[sample(nrow(table)), ])
  sorted <- shuffled[order(shuffled$image, shuffled$i, shuffled$j), ]
  expect_equal(sorted, expected, ignore_attr = "row.names")

  # The second half goes on where the first ends, so only the added column parts them.
  one <- table[1:6, ]
  for (halves in list(c(TRUE, FALSE), c(0.5, NA), c("x", "y"), as.Date("2020-01-01") + 0:1)) {
    one$half <- rep(halves, each = 3)
    expect_warning(auc <- lcf_auc(one, 0, 0.04), "1 curve")
    expect_identical(auc$half, halves)
  }
  expect_identical(nrow(lcf_auc(table[0, ], 0, 0.1)), 0L)
})

test_that("a range with too few pairs gives a warning, and in a cohort starts later", {
  set.seed(2)
  patterns <- replicate(60, uniform(80, rectangle) %mark% gl(2, 40), simplify = FALSE)
  f <- lcf_cross(patterns[[1]], rmax = 0.5)
  # 1,600 pairs in an area of 24 have five within 0.155, and the 780 within one type within 0.222.
  expect_warning(lcf_auc(f), "rmin = 0.16`", class = "palmstat_warning_few_pairs")
  expect_no_warning(lcf_auc(f, 0.16))
  expect_warning(lcf_auc(lcf(ripley_k_cross(patterns[[1]], rmax = 0.5))), "rmin = 0.16`")
  expect_warning(lcf_auc(f, 0, 0.1), "larger `rmax`")
  expect_no_warning(lcf_auc(ripley_k_cross(patterns[[1]], rmax = 0.5)))
  expect_no_warning(lcf_auc(lcf(uniform(5000, rectangle))))

  table <- summarise_patterns(patterns, lcf_cross, rmax = 0.5)
  expect_message(areas <- lcf_auc(table), "0.221", class = "palmstat_message_few_pairs")
  expect_equal(areas$rmin, sqrt(5 * 24 / pi / ifelse(areas$i == areas$j, 780, 1600)))
  expect_equal(areas$auc[2], lcf_auc(f, areas$rmin[2]))
  expect_mean(areas$auc[areas$i == areas$j], 0, bias = 0.01)
  expect_identical(expect_silent(lcf_auc(table, 0.23))$rmin, rep(0.23, 240))

  scaled <- summarise_patterns(patterns[1], scaled_lcf)
  expect_message(lcf_auc(scaled), "0.201")
  expect_warning(lcf_auc(scaled_lcf(patterns[[1]])), "rmin = 0.21`")
})

test_that("a cohort's areas do not follow its numbers of points, and a hopeless image has none", {
  set.seed(3)
  counts <- c(rep(c(30, 400), 150), 3)
  patterns <- lapply(counts, runifpoint, square(600))
  table <- summarise_patterns(patterns, rmax = 100, nrval = 65)
  expect_warning(areas <- quietly(lcf_auc(table)), "1 curve")
  expect_identical(areas$status, rep(c("ok", "too few pairs"), c(300, 1)))
  expect_mean(areas$auc[counts == 30] - areas$auc[counts == 400], 0)
  values <- quietly(subject_values(table))$value
  expect_mean(values[counts == 30] - values[counts == 400], 0)

  smoothed <- summarise_patterns(patterns[1:4], rmax = 100, nrval = 65, method = "likelihood")
  expect_identical(quietly(lcf_auc(smoothed))$auc, areas$auc[1:4])
})

test_that("a cohort's areas come from fields of one size", {
  set.seed(4)
  large <- rThomas(1e-4, 15, 10, square(600))
  quarters <- unname(split(large, quadrats(large, 2)))
  summarise <- function(patterns) summarise_patterns(patterns, rmax = 60, nrval = 65)
  of_quarters <- lcf_auc(summarise(quarters), 25)$auc
  expect_message(areas <- lcf_auc(summarise(list(large, quarters[[1]])), 25), "cut into pieces")
  expect_equal(areas$auc, c(mean(of_quarters), of_quarters[1]))
})
