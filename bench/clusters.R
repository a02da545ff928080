# How well cluster_size() finds the scale of clusters, beside kppm() with its defaults.
#
#   bench/run clusters [quick]

source("bench/common.R")
source("bench/timing.R")
suppressPackageStartupMessages(library(spatstat.model))

replicates <- size(200, 10)

# A process draws patterns in the unit square, whose clusters follow a `model` with a `scale`.
process <- function(model, scale, draw) list(model = model, scale = scale, draw = draw)

thomas <- function(kappa, scale, mu) process("thomas", scale, function() rThomas(kappa, scale, mu))

matern <- function(kappa, scale, mu) {
  process("matern", scale, function() rMatClust(kappa, scale, mu))
}

# Uniform points are added, to make up this `share` of the pattern.
with_noise <- function(clean, share) {
  noisy <- function() {
    X <- clean$draw()
    superimpose(X, runifrect(round(npoints(X) * share / (1 - share))))
  }
  process(clean$model, clean$scale, noisy)
}

discs_apart <- process("matern", 0.04, function() {
  centres <- rSSI(0.16, 15, owin(c(0.04, 0.96), c(0.04, 0.96)))
  centres <- coords(centres)[sample(15, 300, replace = TRUE), ]
  as.ppp(centres + coords(runifdisc(300, 0.04)), owin())
})

by_lcf <- function(X, model) cluster_size(X, model = model)$scale

by_kppm <- function(X, model) {
  fit <- try(kppm(X, clusters = c(thomas = "Thomas", matern = "MatClust")[[model]]), silent = TRUE)
  if (inherits(fit, "try-error")) NA else parameters(fit)$scale
}

# Errors are in percent of the scale, among the patterns that give one.
accuracy <- function(process) {
  patterns <- replicate(replicates, process$draw(), simplify = FALSE)
  judge <- function(estimator) {
    errors <- 100 * (unlist(in_parallel(patterns, estimator, process$model)) / process$scale - 1)
    found <- errors[!is.na(errors)]
    round(
      c(median = median(abs(found)), rmse = sqrt(mean(found^2)), none = 100 * mean(is.na(errors))),
      1
    )
  }
  c(points = round(mean(sapply(patterns, npoints))), lcf = judge(by_lcf), kppm = judge(by_kppm))
}

show_accuracy <- function(title, processes) {
  rows <- t(sapply(processes, accuracy))
  show_table(title, data.frame(process = names(processes), rows, row.names = NULL))
}

show_accuracy(
  "Errors in %, for (parents, scale, points in a cluster)",
  list(
    "Thomas (10, 0.01, 20)" = thomas(10, 0.01, 20),
    "Thomas (25, 0.02, 10)" = thomas(25, 0.02, 10),
    "Thomas (100, 0.02, 10)" = thomas(100, 0.02, 10),
    "Matern (25, 0.04, 10)" = matern(25, 0.04, 10),
    "15 discs apart, half noise" = with_noise(discs_apart, 0.5)
  )
)
show_accuracy(
  "Matern (25, 0.04, 10) with noise, and with fewer points",
  list(
    "half noise" = with_noise(matern(25, 0.04, 10), 0.5),
    "80% noise" = with_noise(matern(25, 0.04, 10), 0.8),
    "4 in a cluster" = matern(25, 0.04, 4),
    "2 in a cluster" = matern(25, 0.04, 2),
    "1 in a cluster" = matern(25, 0.04, 1)
  )
)

unclustered <- list(
  "50 uniform" = function() runifrect(50),
  "250 uniform" = function() runifrect(250),
  "2,000 uniform" = function() runifrect(2000),
  "hard core" = function() rMaternII(300, 0.03)
)
percent_na <- function(draw) {
  ways <- function(X) {
    c(matern = by_lcf(X, "matern"), thomas = by_lcf(X, "thomas"), spline = by_lcf(lcf(X), "matern"))
  }
  100 *
    colMeans(is.na(do.call(
      rbind,
      in_parallel(replicate(2 * replicates, draw(), simplify = FALSE), ways)
    )))
}
show_table(
  "Percent NA without clusters",
  data.frame(process = names(unclustered), t(sapply(unclustered, percent_na)))
)

percent_poor <- function(process) {
  patterns <- replicate(replicates, process$draw(), simplify = FALSE)
  status <- function(X) cluster_size(X, model = process$model)$status
  100 * mean(unlist(in_parallel(patterns, status)) == "the model fits badly")
}
judged <- list(
  "Thomas (10, 0.01, 20)" = thomas(10, 0.01, 20),
  "Thomas (25, 0.02, 10)" = thomas(25, 0.02, 10),
  "Thomas (25, 0.02, 100)" = thomas(25, 0.02, 100),
  "Thomas (100, 0.02, 10)" = thomas(100, 0.02, 10),
  "Matern (25, 0.04, 10)" = matern(25, 0.04, 10),
  "Matern (25, 0.04, 2)" = matern(25, 0.04, 2),
  "Matern with 80% noise" = with_noise(matern(25, 0.04, 10), 0.8),
  "wrong: segments" = process("thomas", NA, function() rsegment_cox(20, 0.3, 50)),
  "wrong: Cauchy clusters" = process("thomas", NA, function() rCauchy(100, 0.005, 20))
)
show_table(
  "Percent with the status that the model fits badly",
  data.frame(process = names(judged), percent = sapply(judged, percent_poor))
)

timed <- function(X) {
  at_most(paste(npoints(X), "points, to one LCF"), seconds(cluster_size(X)), seconds(lcf(X)), 5)
}
show_table(
  "Seconds",
  rbind(timed(redwood), timed(rMatClust(25, 0.04, 10)), timed(rMatClust(1000, 0.004, 20)))
)
picture("clusters", height = 500, {
  par(mfrow = c(1, 2))
  plot(cluster_size(with_noise(discs_apart, 0.5)$draw()))
  plot(cluster_size(redwood, model = "thomas"))
})
