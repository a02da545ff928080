test_that("the suite's own expectations can fail", {
  expect_error(expect_mean(NULL, 1))
  expect_error(expect_mean(1:9, NULL))
  expect_failure(expect_mean(1:9, 20))
  expect_failure(expect_mean(c(1:9, NA), 5))
  expect_error(expect_close(NULL, NULL))
  fails <- function(code) {
    expect_condition(expect_plots(code), "shows data", class = "expectation_failure")
  }
  fails(plot.new())
  fails(plot(1:3, type = "n"))
  fails(plot(0:1, c(NA, NA), ylim = 0:1, type = "l"))
})
