test_that("the pointwise envelope equals spatstat's on the same patterns", {
  set.seed(1)
  X <- uniform(60, rectangle)
  patterns <- spatstat.random::rpoispp(2.5, win = rectangle, nsim = 79)
  for (fun in list(ripley_k, lcf, Lest)) {
    theirs <- envelope(X, fun, simulate = patterns, nsim = 79, nrank = 2, verbose = FALSE)
    ours <- mc_envelope(X, fun, null = patterns, global = FALSE)
    for (column in c("r", "obs", "mmean", "lo", "hi")) {
      expect_equal(ours[[column]], theirs[[column]])
    }
  }
})

test_that("the data leave the global envelope exactly when the test rejects", {
  set.seed(2)
  outcomes <- replicate(60, {
    E <- mc_envelope(
      uniform(60, rectangle),
      pair_correlation,
      r = 3:10 / 10,
      nsim = 49,
      alpha = 0.3
    )
    p_value <- attr(E, "test")$p.value
    expect_equal(p_value, plain_erl(cbind(E$obs, as.matrix(attr(E, "simfuns"))[, -1])))
    c(any(E$obs < E$lo | E$obs > E$hi), p_value <= 0.3)
  })
  expect_identical(outcomes[1, ], outcomes[2, ])
  expect_setequal(outcomes[1, ], c(TRUE, FALSE))
})

test_that("the result is a spatstat envelope", {
  set.seed(3)
  E <- mc_envelope(redwood, ripley_l, nsim = 99)
  expect_s3_class(E, "envelope")
  expect_identical(dim(attr(E, "simfuns")), c(513L, 100L))
  expect_equal(dclf.test(E, verbose = FALSE)$p.value, 0.01)
  expect_equal(mad.test(E, verbose = FALSE)$p.value, 0.01)
  expect_output(print(E), "p = 0.01\nAbove the envelope at r in: \\[0.0")
  expect_identical(attr(pool(E, E), "einfo")$nsim, 198L)
  expect_s3_class(dclf.progress(E, verbose = FALSE), "fv")
  expect_output(print(summary(E)), "99")
  expect_plots(plot(E, . - r ~ r))
  expect_plots(plot(mc_envelope(redwood, connectivity, nsim = 19, rinterval = c(0.1, 0.2))))
  file <- withr::local_tempfile()
  saveRDS(E, file)
  expect_identical(readRDS(file), E)
})

test_that("undefined stretches are left out for all curves", {
  set.seed(4)
  E <- mc_envelope(cells, clustering, method = "ratio", nsim = 19)
  defined <- !is.na(E$obs + rowSums(as.matrix(attr(E, "simfuns"))))
  expect_true(any(!defined))
  expect_identical(attr(E, "test")$r, E$r[defined])
  expect_identical(!is.na(E$lo), unname(defined))
})

test_that("bad plans are refused", {
  expect_argument_error(mc_envelope(cells, nsim = 18), "nsim", "at least 19")
  expect_argument_error(mc_envelope(cells, nsim = 19, global = FALSE), "nsim", "at least 39")
  expect_argument_error(mc_envelope(cells, alpha = 1), "alpha")
  expect_argument_error(mc_envelope(cells, npoints, nsim = 19), "fun")
  expect_argument_error(mc_envelope(cells, "no such function"), "fun")
  expect_error(mc_envelope(cells, nsim = 5e5), "max_values", class = "palmstat_error_limit")
  expect_error(mc_envelope(cells, nsim = 1e9), "max_simulations", class = "palmstat_error_limit")
})

test_that("pooled envelopes equal one from all their simulations", {
  set.seed(5)
  patterns <- spatstat.random::runifpoint(62, Window(redwood), nsim = 158)
  for (global in c(TRUE, FALSE)) {
    on <- function(which) {
      mc_envelope(redwood, null = patterns[which], global = global, rinterval = c(0.05, 0.2))
    }
    expect_true(identical(pool(on(1:41), on(42:158)), on(1:158)))
  }
  E <- mc_envelope(redwood, ripley_l, nsim = 19)
  expect_identical(pool(E), E)
  expect_identical(pool(anylist(E, E)), pool(E, E))
  others <- list(
    summary = mc_envelope(redwood, ripley_k, nsim = 19),
    null = mc_envelope(redwood, ripley_l, nsim = 19, null = "poisson"),
    global = mc_envelope(redwood, ripley_l, nsim = 39, global = FALSE),
    alpha = mc_envelope(redwood, ripley_l, nsim = 19, alpha = 0.1),
    mc_envelope = envelope(redwood, ripley_l, nsim = 3, savefuns = TRUE, verbose = FALSE)
  )
  for (difference in names(others)) {
    expect_argument_error(pool(E, others[[difference]]), "...", difference)
  }
})

test_that("a summary describes the band that was made", {
  set.seed(6)
  said <- capture_output(summary(mc_envelope(cells, nsim = 99)))
  expect_match(said, "100 curves.*5 most extreme by extreme rank length.*0.05, for all")
  expect_no_match(said, "deviation")
  expect_output(summary(mc_envelope(cells, nsim = 79, global = FALSE)), "rank 2 .*0.05, at one")
})

test_that("an envelope holds what GET's as.curve_set() reads", {
  set.seed(7)
  E <- mc_envelope(redwood, nsim = 19)
  simulated <- as.data.frame(attr(E, "simfuns"))
  expect_identical(simulated$r, E$r)
  expect_true(all(is.finite(c(E$obs, E$theo, as.matrix(simulated)))))
  expect_close(E$mmean, unname(rowMeans(simulated[-1])), floor = 1)
})
