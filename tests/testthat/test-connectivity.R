nearest_graph <- function(distances, k, combine) {
  near <- distances <= apply(distances, 1, function(row) sort(row)[k])
  combine(near, t(near))
}

test_that("both functions equal direct sums, for every graph", {
  set.seed(1)
  r <- 0:6 / 8
  for (X in list(snapped(120, rectangle), snapped(120, cuboid), uniform(120, rectangle))) {
    for (correction in c("translate", "periodic", "none")) {
      distances <- plain_distances(X, correction)
      edges <- matrix(sample(120, 160, TRUE), ncol = 2)
      listed <- replace(distances < 0, rbind(edges, edges[, 2:1]), TRUE)
      cases <- list(
        list(list(), distances <= (24 / 120)^(1 / spatdim(X))),
        list(list(R = 0.25), distances <= 0.25),
        list(list(graph = list(type = "knn", k = 1)), nearest_graph(distances, 1, `|`)),
        list(list(graph = list(type = "mknn", k = 3)), nearest_graph(distances, 3, `&`)),
        list(list(graph = edges), listed),
        list(list(graph = apply(listed & upper.tri(listed), 1, which)), listed)
      )
      for (case in cases) {
        components <- plain_components(case[[2]])
        joined <- outer(components, components, "==")
        on <- function(fun, ...) {
          estimate(do.call(fun, c(list(X, r = r, correction = correction, ...), case[[1]])))
        }
        expect_close(on(cumulative_connectivity), plain_k(X, r, correction, factor = joined))
        weights <- plain_weights(X, correction)
        shares <- sapply(
          r,
          function(r) weighted.mean(joined, weights * (abs(distances - r) < 0.125))
        )
        expect_close(on(connectivity, halfwidth = 0.125), undefined_as_na(shares))
      }
    }
  }
})

test_that("cumulative connectivity is K when the graph is connected", {
  set.seed(2)
  part <- owin(c(0, 4), c(0, 2))
  for (X in list(uniform(150, rectangle), uniform(150, holed), uniform(150, pixelled))) {
    for (domain in list(NULL, part)) {
      K <- ripley_k(X, rmax = 1, correction = "translate", domain = domain)
      expect_close(cumulative_connectivity(X, rmax = 1, R = 3, domain = domain)$trans, K$trans)
    }
  }
  expect_identical(names(connectivity(cells)), c("r", "trans"))
})

test_that("bad graphs are named", {
  expect_argument_error(connectivity(cells, R = -1), "R")
  expect_argument_error(connectivity(cells, halfwidth = -1), "halfwidth")
  expect_argument_error(connectivity(cells, graph = cbind(1, 43)), "graph", "point 43")
  expect_argument_error(connectivity(cells, graph = cbind(1.5, NA)), "graph")
  expect_argument_error(connectivity(cells, graph = list(2, 1)), "graph", "2 points")
  expect_argument_error(connectivity(cells, graph = "knn"), "graph")
  expect_argument_error(connectivity(cells, graph = list(type = "knn", k = 0)), "graph$k")
  expect_argument_error(connectivity(cells, R = 1, graph = cbind(1, 2)), "R")
})

test_that("graph marks equal direct counts", {
  set.seed(3)
  for (X in list(snapped(150, holed), snapped(150, cuboid))) {
    distances <- plain_distances(X)
    cases <- list(
      list(graph_marks(X, 0.5), distances <= 0.5),
      list(graph_marks(X, graph = list(type = "knn", k = 2)), nearest_graph(distances, 2, `|`))
    )
    for (case in cases) {
      ours <- as.data.frame(marks(case[[1]]))
      plain <- plain_triangles(case[[2]])
      components <- plain_components(case[[2]])
      expect_identical(as.integer(ours$component), match(components, unique(components)))
      expect_equal(ours$size, tabulate(components)[components])
      expect_equal(ours$degree, plain$degree)
      expect_equal(ours$clustering, plain$triangles / pmax(choose(plain$degree, 2), 1))
    }
  }
  part <- owin(c(0, 0.5), c(-1, 0))
  expect_equal(
    marks(graph_marks(redwood, domain = part)),
    marks(graph_marks(redwood)[part]),
    ignore_attr = TRUE
  )
  expect_plots(plot(graph_marks(redwood)))
  expect_length(markcorr(graph_marks(redwood)), 4)
})

test_that("the Delaunay graph is spatstat's, and handles duplicates and lines", {
  set.seed(4)
  rule <- list(type = "delaunay")
  degrees <- function(X) marks(graph_marks(X, graph = rule))$degree
  X <- shift(uniform(200, rectangle), c(5e5, 4e6))
  joined <- delaunayDistance(shift(X, -c(5e5, 4e6))) == 1
  plain <- plain_triangles(joined)
  expect_equal(degrees(X), plain$degree)
  expect_equal(
    marks(graph_marks(X, graph = rule))$clustering,
    plain$triangles / choose(plain$degree, 2)
  )
  doubled <- plain$degree + joined[1, ]
  doubled[1] <- doubled[1] + 1
  expect_equal(degrees(X[c(1:200, 1)]), doubled[c(1:200, 1)])

  expect_equal(degrees(ppp(c(3, 1, 4, 2) / 8, c(3, 1, 4, 2) / 4)), c(2, 1, 1, 2))
  expect_equal(degrees(cells[c(1, 1, 1)]), c(2, 2, 2))
  expect_equal(degrees(cells[1]), 0)
  lattice <- ppp(rep(0:7, 8) / 7, rep(0:7, each = 8) / 7)
  order <- sample(64)
  expect_identical(degrees(lattice[order]), degrees(lattice)[order])

  for (correction in c("translate", "periodic")) {
    K <- ripley_k(lattice, correction = correction)
    expect_close(
      estimate(cumulative_connectivity(lattice, graph = rule, correction = correction)),
      estimate(K)
    )
  }
  on <- function(fun, ...) {
    withr::with_seed(1, mc_envelope(cells, fun, ..., r = 1:3 / 20, nsim = 19))
  }
  expect_close(on(cumulative_connectivity, graph = rule)$hi, on(ripley_k, correction = "trans")$hi)
  expect_s3_class(
    envelope(cells, connectivity, graph = rule, nsim = 3, verbose = FALSE),
    "envelope"
  )
  expect_argument_error(graph_marks(uniform(9, cuboid), graph = rule), "graph", "plane")
  expect_argument_error(graph_marks(cells, graph = c(rule, k = 2)), "graph$k")
})

test_that("Delaunay graphs of grids, lines and rings join only cells that share a side", {
  rule <- list(type = "delaunay")
  edges <- function(places) {
    X <- ppp(Re(places), Im(places), range(Re(places)) + c(-1, 1), range(Im(places)) + c(-1, 1))
    sum(marks(graph_marks(X, graph = rule))$degree) / 2
  }
  grid <- complex(real = rep(1:10, 10), imaginary = rep(1:10, each = 10))
  shapes <- list(
    "180" = grid,
    "180" = complex(real = Re(grid), imaginary = Im(grid) / 50),
    "261" = Re(grid) + Im(grid) * exp(1i * pi / 3),
    "29" = 1:30 + 0i,
    "29" = cumsum(1:30 %% 7 + 0.1) + 0i,
    "24" = exp(2i * pi * 1:24 / 24),
    "48" = c(0, exp(2i * pi * 1:24 / 24))
  )
  for (k in seq_along(shapes)) {
    for (turn in c(1, 0.1, 0.1 + 0.3i, 0.7 * exp(2i))) {
      for (origin in c(0, 5e5 + 4e6i)) {
        expect_identical(edges(origin + turn * shapes[[k]]), as.double(names(shapes)[k]))
      }
    }
  }
  set.seed(1)
  expect_gt(edges(grid + rnorm(100, 0, 1e-6)), 260)
  twins <- ppp(Re(grid) + rep(c(0, 2e-15), each = 100), rep(Im(grid), 2), c(0, 11), c(0, 11))
  expect_identical(nlevels(marks(graph_marks(twins, graph = rule))$component), 1L)
})
