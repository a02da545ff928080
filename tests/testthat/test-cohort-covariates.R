cell_table <- function() {
  set.seed(1)
  image <- rep(1:6, each = 120)
  data.frame(
    x = runif(720, 0, 9),
    y = runif(720, 0, 7),
    type = sample(c("T", "B", "rare"), 720, replace = TRUE, prob = c(20, 20, 1)),
    image = paste0("image", image),
    patient = (image + 1) %/% 2,
    arm = factor(c("treated", "control", "treated"), c("treated", "control"))[(image + 1) %/% 2],
    seen = as.Date("2020-01-01") + image,
    outcome = ifelse(image == 3, NA, image / 7),
    area = runif(720),
    often = replace(image, 41:60, 2),
    empty = NA
  )[sample(720), ]
}

test_that("columns that are constant in each image follow its pattern", {
  cells <- cell_table()
  patterns <- suppressMessages(as_patterns(cells))
  kept <- c("patient", "arm", "seen", "outcome")
  subsets <- list(patterns, patterns[c(5, 2)], rev(patterns), c(patterns[1], patterns[4:5]))
  for (some in subsets) {
    images <- attr(summarise_patterns(some, colocation), "images")
    expect_identical(as.character(images$image), names(some))
    expect_identical(as.list(images[-1]), as.list(cells[match(names(some), cells$image), kept]))
  }
  mixed <- summarise_patterns(list(a = patterns[[1]][1:50], b = patterns[[2]]), r = 1)
  expect_identical(is.na(attr(mixed, "images")$arm), c(TRUE, FALSE))
  table <- summarise_patterns(patterns, colocation)
  expect_identical(attr(subset(table, i == "B", -theo), "images"), attr(table, "images"))
})

test_that("a cohort lists each pair of a relative summary once, with its weight", {
  patterns <- suppressMessages(as_patterns(cell_table()))
  patterns[[2]] <- patterns[[2]][marks(patterns[[2]]) != "rare"]
  for (name in c("colocation", "lcf_relative")) {
    fun <- get(name)
    weight <- if (name == "colocation") "expected" else "pairs"
    for (among in list(NULL, "B")) {
      expect_no_warning(table <- summarise_patterns(patterns, fun, among = among))
      expect_identical(nrow(table), 6L * 6L * 65L)
      for (own in split(table, list(table$image, table$i, table$j), drop = TRUE)) {
        f <- fun(patterns[[own$image[1]]], own$i[1], own$j[1], r = own$r, among = among)
        expect_identical(c(own$value, own$weight), c(f$un, f[[weight]]))
      }
    }
    wrapper <- function(X, i, j, ...) fun(X, i, j, ...)
    both <- list(c("T", "B"))
    expect_identical(
      without_sources(summarise_patterns(patterns, wrapper, types = both, r = 1:2)),
      without_sources(summarise_patterns(
        patterns,
        fun,
        types = c(both, list(c("B", "T"))),
        r = 1:2
      ))
    )
    expect_identical(nrow(summarise_patterns(patterns, fun, j = "B", r = 1)), 18L)
    expect_warning(summarise_patterns(patterns, fun, min_points = 10), "fewer than 10")
  }
  K <- summarise_patterns(patterns, ripley_k_cross, types = c("T", "B"), r = 1)
  expect_identical(K$weight, sqrt(K$n_i * K$n_j))
})

test_that("the area under a relative curve starts where that is defined", {
  patterns <- suppressMessages(as_patterns(cell_table()))
  table <- summarise_patterns(patterns, lcf_relative, types = c("B", "T"), rmax = 2)
  expect_no_warning(areas <- lcf_auc(table))
  expect_named(areas, c("image", "i", "j", "n_i", "n_j", "auc", "status"))
  f <- lcf_relative(patterns[[1]], "B", "T", rmax = 2)
  expect_identical(areas$auc[2], lcf_auc(f))
  expect_identical(lcf_auc(f), lcf_auc(f, min(f$r[!is.na(f$un)]), 2))
  expect_warning(lcf_auc(f, 0), class = "palmstat_warning_undefined")
})
