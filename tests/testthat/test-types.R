test_that("types may be factor, character or logical marks, or a column", {
  expected <- ripley_k_cross(amacrine, "on", "off")$iso
  types <- marks(amacrine)
  on <- function(marks, ...) ripley_k_cross(amacrine %mark% marks, ...)$iso
  expect_identical(on(as.character(types), "on", "off"), expected)
  expect_identical(on(types == "on", TRUE, FALSE), expected)
  expect_identical(on(types, 2, 1), expected)
  expect_identical(on(data.frame(size = 1, types), "on", "off"), expected)
  table <- data.frame(other = rev(types), types)
  expect_identical(on(table, "on", "off", type = "types"), expected)
  expect_argument_error(on(table, "on", "off"), "type", "\"other\", \"types\"")
  expect_argument_error(on(factor(types, labels = c(0, 5)), 1, 5), "i")
  expect_warning(on(types, type = "types"), class = "palmstat_warning_unused")
  expect_argument_error(on(seq_along(types)), "X", "no types")
  expect_argument_error(on(replace(types, 1:4, NA)), "X", "4 points")
})

test_that("an unknown type lists the known ones, and an empty one gives NA", {
  expect_argument_error(lcf_cross(amacrine, "on", "up"), "j", "\"off\", \"on\"")
  X <- amacrine[marks(amacrine) == "on"]
  expect_true(all(is.na(lcf_cross(X, "on", "off")$iso)))
  expect_true(all(is.na(ripley_k_dot(X, "off")$iso)))
})

test_that("any text works as a type, in errors and in plots", {
  names <- c("CD8+ T cell", "50% {odd} %s", "caf\u00e9 \"x\" \\", "stop()")
  set.seed(1)
  X <- with_random_types(uniform(200, rectangle), names)
  expect_error(lcf_cross(X, "%d%n"), "50% {odd} %s", fixed = TRUE, class = "palmstat_error")
  for (k in 1:3) {
    f <- lcf_cross(X, names[k], names[k + 1])
    expect_identical(attr(f, "ylab")[[1]][[3]], call("list", names[k], names[k + 1]))
    expect_output(print(f), "LCF")
    expect_plots(plot(f))
    expect_plots(plot(lcf(ripley_k_dot(X, names[k]))))
    expect_plots(plot(mc_envelope(X, lcf_dot, i = names[k], null = "labels", nsim = 19)))
    expect_plots(plot(envelope(
      X,
      lcf_cross,
      i = names[k],
      j = names[2],
      nsim = 3,
      verbose = FALSE
    )))
  }
})

test_that("alltypes() runs the cross and dot functions", {
  set.seed(2)
  expect_no_warning(all <- alltypes(amacrine, lcf_cross))
  expect_identical(all$fns[[all$which["on", "off"]]]$iso, lcf_cross(amacrine, "on", "off")$iso)
  expect_length(alltypes(amacrine, lcf_dot)$fns, 2)
  expect_no_warning(all <- alltypes(amacrine, lcf_cross, envelope = TRUE, nsim = 3, verb = FALSE))
  expect_plots(plot(all))
})
