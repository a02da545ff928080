# Hahn et al.: the bronze filter's dense and sparse halves differ in millimetres, and agree in
# locally scaled units.
#
#   bench/run hahn [quick]

source("bench/common.R")

X <- unmark(bronzefilter)
halves <- list(dense = owin(c(0, 9), c(0, 7)), sparse = owin(c(9, 18), c(0, 7)))
# The filter changes only along x.
fit <- spatstat.model::ppm(X, ~x + I(x^2))

in_millimetres <- function(fun, ...) function(X, lambda, domain) fun(X, ..., domain = domain)
comparisons <- list(
  "D" = in_millimetres(nn_distribution, rmax = 1),
  "scaled D" = scaled_nn,
  "inhomogeneous g" = in_millimetres(pair_correlation, rmax = 1.2, lambda = fit, bw = 0.03),
  "scaled g" = scaled_pcf
)
compared <- lapply(comparisons, function(fun) scaled_compare(X, fit, halves, fun))

picture("hahn", width = 1500, {
  par(mfrow = c(2, 3))
  plot(X, pch = 16, cex = 0.5, main = "bronzefilter")
  for (name in names(compared)) {
    plot(compared[[name]], main = name)
  }
  plot(compared[["scaled D"]], form = "pp", main = "P-P plot of scaled D")
})

values <- function(name) sapply(compared[[name]], function(f) f[[fvnames(f, ".y")]])
place <- function(name, pick) compared[[name]]$dense$r[apply(values(name), 2, pick)]
median_at <- function(curve) which(curve >= 0.5)[1]
table <- rbind(
  place("D", median_at),
  place("scaled D", median_at),
  place("inhomogeneous g", which.max),
  place("scaled g", which.max)
)
show_table(
  "The two halves",
  data.frame(
    feature = paste(c("median of", "median of", "peak of", "peak of"), names(compared)),
    dense = table[, 1],
    sparse = table[, 2],
    ratio = table[, 2] / table[, 1]
  )
)
show_table(
  "Largest difference between the halves",
  data.frame(
    t(sapply(c("D", "scaled D"), function(name) max(abs(values(name) %*% c(1, -1)), na.rm = TRUE))),
    check.names = FALSE
  )
)
