test_that("a surface holds the A-function for each s", {
  for (correction in c("border", "km")) {
    surface <- a_surface(redwood, rmax = 0.1, s = c(-0.5, 0, 0.8), correction = correction)
    for (s in surface$s) {
      expect_equal(
        a_function(surface, s = s),
        a_function(redwood, rmax = 0.1, s = s, correction = correction)
      )
    }
  }
  table <- as.data.frame(surface)
  expect_identical(table$value[table$s == 0], a_function(surface, s = 0)$km)
  expect_argument_error(a_function(surface, s = 0.3), "s")
  expect_output(print(surface), "3 values of s")
  expect_plots(plot(surface))
  expect_plots(plot(surface, form = "sections", s = 0))
})

test_that("its envelope is the range of the simulations", {
  set.seed(1)
  surface <- a_surface(cells, r = 0:10 / 50, s = c(0, 0.5), nsim = 39)
  set.seed(1)
  envelope <- mc_envelope(cells, a_function, r = 0:10 / 50, s = 0.5, nsim = 39, global = FALSE)
  expect_identical(surface$lo[, 2], envelope$lo)
  expect_identical(a_function(surface)$hi, envelope$hi)
  expect_output(print(surface), "regular\\) at r in: \\[0.0")
  expect_plots(plot(surface))
  expect_plots(plot(a_function(surface)))
})
