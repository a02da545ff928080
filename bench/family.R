# The speed of marks, distances between types, morphology and bands, beside their peers.
#
#   bench/run family [marks | types | shapes | bands] [a table of cells]
#
# SGCS is timed if it is installed.

source("bench/common.R")
source("bench/timing.R")
source("bench/tissue.R")
library(spatstat.explore)

groups <- list()

groups$marks <- function() {
  X <- runifrect(20000) %mark% rexp(20000)
  curve <- seconds(mark_correlation(X))
  rbind(
    faster(
      "20,000 points, to markcorr",
      curve,
      seconds(markcorr(X, correction = "isotropic")),
      200
    ),
    at_most(
      "a test with 199 shuffles, to one curve",
      seconds(mc_test(X, mark_correlation, nsim = 199)),
      curve,
      20
    )
  )
}

groups$types <- function() {
  patterns <- lapply(suppressMessages(as_patterns(cohort_cells())), function(X) X[Frame(X)])
  ours <- function() summarise_patterns(patterns, nn_distribution_cross, min_points = 1)
  curves <- suppressWarnings(ours())
  r <- unique(curves$r)
  wanted <- curves[curves$r == 0 & curves$status == "ok", ]
  one <- function(image, i, j) Gcross(patterns[[image]], i, j, r = r, correction = "km")
  peer <- seconds(do.call(Map, c(one, lapply(wanted[c("image", "i", "j")], as.character))))
  faster(
    paste(nrow(wanted), "curves of a cohort, to Gcross"),
    seconds(suppressWarnings(ours())),
    peer,
    30
  )
}

groups$shapes <- function() {
  large <- runifrect(1e6)
  k <- seconds(ripley_k(large))
  rows <- lapply(
    c("area", "euler"),
    function(measure) {
      at_most(
        paste(measure, "of a million points, to K"),
        seconds(morphology(large, measure = measure)),
        k,
        10
      )
    }
  )
  if (requireNamespace("SGCS", quietly = TRUE)) {
    X <- runifrect(1000)
    r <- morphology(X)$r
    against_sgcs <- function(name) {
      peer <- getExportedValue("SGCS", name)
      faster(
        paste(name, "of 1,000 points, to SGCS"),
        seconds(get(name)(X, r)),
        seconds(peer(X, r)),
        100
      )
    }
    rows <- c(rows, lapply(c("morphoArea", "morphoLength"), against_sgcs))
  }
  do.call(rbind, rows)
}

groups$bands <- function() {
  cases <- expand.grid(fun = c("ripley_k", "lcf", "pair_correlation"), count = c(1e3, 1e4, 1e5))
  against_curve <- function(name, count) {
    X <- runifrect(count)
    what <- paste(
      name, "of", format(count, big.mark = ",", scientific = FALSE), "points, to its curve"
    )
    at_most(what, seconds(confidence_band(X, name)), seconds(get(name)(X)), 3)
  }
  do.call(rbind, Map(against_curve, as.character(cases$fun), cases$count))
}

for (name in chosen_parts(names(groups))) {
  set.seed(1)
  show_table(paste(name, "(seconds)"), groups[[name]]())
}
