# Groups that differ in their numbers of points, or in their fields.

p_values <- function(studies, table) {
  replicate(studies, quietly(compare_groups(table(), "arm", nsim = 99))$p_value)
}

test_that("45 random points against 400 are no finding, and clusters among them are", {
  set.seed(1)
  for (fun in list(lcf, nn_distribution, clustering)) {
    table <- function(one) function() two_arms(one, fun, count = 10, r = 1:6 * 10)
    random <- function(arm) scattered(c(a = if (arm) 400 else 45))
    expect_lte(sum(p_values(20, table(random)) <= 0.05), 4)
    clustered <- function(arm) if (arm) nested(c(a = 400), "a", 20) else random(arm)
    expect_true(all(p_values(2, table(clustered)) <= 0.05))
  }
})

test_that("images are thinned to the poorer group's numbers, always in the same way", {
  set.seed(2)
  table <- two_arms(function(arm) scattered(c(a = 20 + 180 * arm, b = 50)), ripley_k_cross)
  study <- describe_study(table, "arm", NULL)
  state <- .Random.seed
  matched <- matched_study(study, study$samples$group, TRUE, TRUE)
  expect_identical(.Random.seed, state)
  counts <- source_fields(matched, matched$versions)$counts
  expect_identical(unname(counts), cbind(rep(20L, 15 + 4 * 15), 50L))
  expect_message(result <- compare_groups(table, "arm", nsim = 19), 'density of "a"')
  expect_identical(result$subjects, rep(30L, 4))
  expect_equal(result$abundance_i, c(10, 10, 1, 1))
  expect_identical(quietly(compare_groups(table, "arm", nsim = 19))$difference, result$difference)
  expect_output(print(result), "matched")
})

test_that("a finding allows for the doubt about how far to thin", {
  set.seed(3)
  # The counts vary with the number of clusters, which D hardly notices.
  one <- function(arm) rThomas(25 / 600^2, 15, if (arm) 30 else 20, square(600))
  table <- function() two_arms(one, nn_distribution, r = 1:4 * 2)
  expect_lte(sum(p_values(25, table) <= 0.05), 3)
})

test_that("smaller fields are no finding", {
  set.seed(4)
  one <- function(arm) {
    side <- if (arm) 200 else 600
    X <- runifpoint(side^2 / 400, square(side))
    X %mark% factor(cos(X$x / 80 + runif(1, 0, 7)) + rnorm(X$n, sd = 0.2) > 0)
  }
  table <- function() two_arms(one, types = "TRUE", count = 20)
  expect_lte(sum(p_values(15, table) <= 0.05), 3)
  expect_message(compare_groups(table(), "arm", nsim = 19), "size of their fields")
})

test_that(
  "pieces have the size that is asked for, in any window, and the points that lie in them",
  {
    set.seed(5)
    for (window in list(rectangle, holed, as.mask(holed, dimyx = 128), cuboid)) {
      X <- uniform(500, window)
      extents <- window_extents(window) * c(0.5, 0.6, 1)
      pieces <- cut_pattern(X, extents, 3)
      expect_length(pieces, 3)
      for (piece in pieces) {
        expect_equal(volume(region_of(piece)), prod(extents), tolerance = 0.2)
        expect_equal(npoints(piece), 150, tolerance = 0.4)
        expect_s3_class(ripley_k(piece, r = 0.1), "fv")
      }
      expect_identical(cut_pattern(X, window_extents(window), 3), list(X))
    }
  }
)

test_that("an outcome that follows the missed cells is no finding", {
  set.seed(6)
  # Where cells are truly few, they lie in fewer nests of the same density.
  one <- function(arm) {
    X <- runifpoint(round(runif(1, 700, 2000)), square(600))
    is_own <- X$x < runif(1, 40, 300)
    (X %mark% factor(is_own))[!is_own | runif(X$n) > 0.6 * arm]
  }
  result <- function() test_outcome(two_arms(one, types = "TRUE", count = 25), arm ~ 1, nsim = 99)
  expect_lte(sum(replicate(12, quietly(result())$p_value) <= 0.05), 2)
})

test_that("a table that cannot be summarised again is refused where that is needed", {
  set.seed(7)
  one <- function(arm) scattered(c(a = rpois(1, if (arm) 80 else 60)))
  table <- two_arms(one, ripley_k)
  for (unfit in list(
    transform(table, value = sqrt(value)),
    transform(table, value = replace(value, 50, NA)),
    two_arms(one, ripley_k, lambda = 2e-4)
  )) {
    expect_argument_error(compare_groups(unfit, "arm"), "x", "density of points.*abundance")
    expect_identical(compare_groups(unfit, "arm", abundance = TRUE, nsim = 19)$status, "ok")
  }
})

test_that("areas that cannot be evened come with a warning", {
  set.seed(8)
  table <- two_arms(function(arm) scattered(c(a = 200), if (arm) 300 else 600), ripley_k)
  expect_warning(lcf_auc(transform(table, value = sqrt(value))), class = "palmstat_warning_uneven")
})

test_that("the size of a field is no abundance", {
  set.seed(9)
  one <- function(arm) {
    side <- if (arm) 300 else 600
    scattered(round(c(a = 1, b = 2, c = 2) * runif(3, 0.7, 1.3) * side^2 / 1500), side)
  }
  table <- two_arms(one, types = list(c("a", "b")))
  expect_identical(quietly(test_outcome(table, arm ~ 1, nsim = 19))$status, "ok")
  expect_identical(quietly(compare_groups(table, "arm", abundance = TRUE, nsim = 19))$status, "ok")
})

test_that("to colocation, empty glass around the cells is no larger field", {
  tables <- lapply(c(0, 200), function(margin) {
    set.seed(5)
    one <- function(arm) {
      X <- scattered(c(a = 200, b = 200, c = 200))
      `Window<-`(X, value = grow.rectangle(Frame(X), arm * margin))
    }
    two_arms(one, colocation, r = 1:3 * 10)
  })
  results <- lapply(tables, function(table) quietly(compare_groups(table, "arm", nsim = 19)))
  expect_identical(attr(results[[2]], "subjects")$value, attr(results[[1]], "subjects")$value)
  expect_null(attr(results[[2]], "matched"))
})

test_that("small fields are no finding, wherever they lie in fields that are centred on a nest", {
  set.seed(6)
  centred <- function() {
    X <- scattered(c(a = 1200))
    is_nest <- (X$x - 300)^2 + (X$y - 300)^2 < 110^2
    X %mark% factor(ifelse(runif(1200) < ifelse(is_nest, 0.7, 0.1), "a", "b"))
  }
  for (left in c(0, 200)) {
    one <- function(arm) if (arm) centred()[square(left + c(0, 200))] else centred()
    table <- function() two_arms(one, colocation, types = "a", r = 1:3 * 15)
    expect_lte(sum(p_values(8, table) <= 0.05), 2)
  }
})
