# Chiu (2008): Table 3, the percentage of mixed patterns of 100 points in which a summary leaves
# the range of 99 binomial simulations on both sides.
#
#   bench/run chiu [quick]

source("bench/common.R")

# The paper does not give its grids.
r <- 1:12 * 0.005
s <- 0:9 / 10

published <- read.table(
  header = TRUE,
  text = "
   n1 nc  rcl rssi  A K  D F  J
   25  5 0.01 0.03 23 1  3 0  0
   25  5 0.03 0.05 84 2 14 0  7
   25 10 0.02 0.05 72 3 11 0 10
   25 15 0.01 0.03  9 0  0 0  0
   50  5 0.01 0.03 36 0 13 0  0
   50  5 0.02 0.05 61 2 31 0  0
   50 25 0.02 0.05 20 0  5 0  0
   50 40 0.02 0.05 14 0  2 0  2
   75 10 0.01 0.03 28 0  5 0  0
   75 10 0.03 0.05 31 0 12 0  0
   75 25 0.02 0.05 14 0  1 0  0
   75 50 0.01 0.03 11 0  3 0  0
  100 20 0.01 0    17 0  0 0  0
  100 20 0.04 0     6 0  0 0  0
  100 50 0.04 0     2 0  0 0  0
  100 80 0.04 0     0 0  0 0  0
"
)

both_sides <- function(value, lo, hi) any(value < lo, na.rm = TRUE) && any(value > hi, na.rm = TRUE)

detections <- function(X) {
  A <- a_surface(X, r = r, s = s, nsim = 99)
  others <- sapply(
    list(K = ripley_k, D = nn_distribution, F = empty_space, J = j_function),
    function(fun) {
      E <- mc_envelope(
        X,
        fun,
        r = r,
        correction = "border",
        nsim = 99,
        global = FALSE,
        alpha = 0.02
      )
      both_sides(E$obs, E$lo, E$hi)
    }
  )
  c(A = both_sides(A$value, A$lo, A$hi), others)
}

measured <- t(sapply(split(published, seq_len(nrow(published))), function(row) {
  patterns <- rmixed(100, row$n1, row$nc, row$rcl, row$rssi, nsim = size(200, 5))
  100 * rowMeans(sapply(patterns, detections))
}))
summaries <- as.matrix(published[colnames(measured)])
cells <- paste(
  round(rbind(summaries, colMeans(summaries))), "/", round(rbind(measured, colMeans(measured)))
)
show_table(
  "Table 3: published / measured",
  data.frame(
    "n1, nc, rcl, rssi" = c(do.call(paste, c(published[1:4], sep = ", ")), "mean"),
    matrix(cells, ncol = 5, dimnames = list(NULL, colnames(measured))),
    check.names = FALSE
  )
)
