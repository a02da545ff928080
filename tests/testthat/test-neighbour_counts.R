test_that("shares and intensities equal direct counts", {
  set.seed(1)
  for (X in list(snapped(150, rectangle), snapped(150, cuboid))) {
    for (correction in c("border", "periodic", "none")) {
      table <- neighbour_counts(X, r = c(0, 0.25, 0.75), correction = correction)
      for (r in unique(table$r)) {
        own <- table[table$r == r, ]
        degrees <- rowSums(plain_distances(X, correction) <= r)[plain_centres(X, r, correction)]
        counts <- tabulate(degrees + 1, nrow(own))
        expect_equal(own$p, counts / length(degrees))
        expect_equal(
          own$lambda,
          counts / 24 / if (correction == "border") plain_erosion(X, r) else 1
        )
        expect_equal(own$p_theo, dpois(own$k, 150 / 24 * ripley_k(X, r = r)$theo))
      }
    }
  }
  expect_plots(plot(table))
})

test_that("the eroded area of a polygon is right", {
  set.seed(2)
  X <- uniform(300, holed)
  table <- neighbour_counts(X, r = 0.3)
  expect_close(sum(plain_boundary(X) >= 0.3) / sum(table$lambda), area(erosion(holed, 0.3)), 1e-3)
})
