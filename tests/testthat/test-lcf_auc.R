test_that("the area is exact at ends between grid points", {
  tent <- fv(data.frame(r = c(0, 1, 3), y = c(-1, 1, 0)), valu = "y")
  expect_equal(lcf_auc(tent), 1 / 3)
  expect_equal(lcf_auc(tent, 0.5, 2), (0.25 + 0.75) / 1.5)
  expect_equal(lcf_auc(tent, 1.5, 2.5), 0.5)
})

test_that("the area of an undefined stretch is NA, with a warning", {
  f <- lcf(redwood, r = 0:6 / 20, rmax = 0.2)
  expect_false(is.na(lcf_auc(f, 0, 0.2)))
  expect_warning(expect_identical(lcf_auc(f, 0, 0.21), NA_real_), class = "palmstat_warning")
  expect_warning(
    expect_identical(lcf_auc(lcf(redwood), 0, 9), NA_real_),
    class = "palmstat_warning"
  )
  expect_argument_error(lcf_auc(f, 0.2, 0.1), "rmax")
  expect_argument_error(lcf_auc(redwood), "f")
})
