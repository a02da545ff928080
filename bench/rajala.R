# Rajala (2010): Table 3, and Figures 1 and 2.
#
#   bench/run rajala [quick]
#   bench/run rajala [quick] shapes     the same study of the morphological functions, which it
#   lacks

source("bench/common.R")

W <- owin(c(-0.3, 1.3), c(-0.3, 1.3))
r <- 0:50 * 0.006

# All have intensity 100.
models <- list(
  Cell = function() rcell(W, nx = 16, ny = 16),
  HC = function() rMaternII(-log(1 - 100 * pi * 0.05^2) / (pi * 0.05^2), 0.05, W),
  RIM1 = function() rintrusion(100, 0.05, 0.05, 0.01, W),
  RIM2 = function() rintrusion(100, 0.06, 0.2, 0.01, W),
  Segments1 = function() rsegment_cox(100, 0.1, 1, W),
  Segments2 = function() rsegment_cox(25, 0.4, 4, W),
  Thomas1 = function() rThomas(4, 0.09, 25, W),
  Thomas2 = function() rThomas(20, 0.04, 5, W)
)

inner <- function(fun, ...) list(fun, domain = owin(), ...)
funs <- list(
  K = ripley_k,
  g = pair_correlation,
  F = inner(empty_space, correction = "border"),
  G = inner(nn_distribution, correction = "border"),
  J = inner(j_function, correction = "border"),
  T = inner(triplet_intensity),
  C = inner(connectivity),
  CC = inner(cumulative_connectivity),
  c = inner(clustering)
)

# The paper's Table 3 in tenths ("x" is 10), for the three ranges of r.
published <- read.table(
  header = TRUE,
  colClasses = "character",
  text = "
  K   g   F   G   J   T   C   CC  c
  631 500 900 x00 x00 x52 331 521 675
  x91 x00 x00 x00 x00 x30 013 900 xxx
  x71 x00 x00 x00 x00 720 112 600 9x9
  x92 x00 900 x00 x00 321 241 821 898
  x95 x33 x90 x21 x00 964 011 721 xx9
  xxx x85 xx3 x21 x00 x98 032 975 xxx
  xxx x86 xx8 x01 x00 xx9 063 x85 xxx
  xxx xxx xxx x11 x00 xxx 0xx 999 xxx
"
)
# The paper's columns c and T, recomputed from their definitions by a program that is not part of
# this package, with the settings of this script.
recomputed <- list(
  c = c("675", "xxx", "xx9", "997", "x99", "xxx", "xxx", "xxx"),
  T = c("x63", "x30", "810", "410", "964", "x97", "xxx", "xx9")
)
tenths <- function(codes) sapply(strsplit(codes, ""), match, c(0:9, "x")) / 10 - 0.1

shapes <- sapply(
  c("area", "length", "euler"),
  function(measure) inner(morphology, measure = measure),
  simplify = FALSE
)
# Discs meet at half the distance of their points.
scale <- if ("shapes" %in% words) 0.5 else 1

future::plan("multisession", workers = 2)
power <- power_study(
  models,
  if ("shapes" %in% words) shapes else funs,
  r = scale * r,
  nrep = size(1000, 20),
  null = rpoispp(100, win = W, nsim = size(1999, 99)),
  statistic = "dclf",
  rinterval = lapply(list(c(0, 0.1), c(0.101, 0.2), c(0.201, 0.3)), `*`, scale)
)
future::plan("sequential")

measured <- function(name) matrix(power$power[power$summary == name], 3)
triples <- function(values) {
  apply(values, 2, function(three) paste(sub("^0[.]", ".", round(three, 1)), collapse = " "))
}
if ("shapes" %in% words) {
  columns <- sapply(names(shapes), function(name) triples(measured(name)))
  show_table("Power on three ranges of r", data.frame(model = names(models), columns))
  quit()
}

picture("rajala-3", plot(power), height = 1000)
picture("rajala", width = 900, height = 900, {
  par(mfrow = c(3, 3), mar = c(4, 4, 2, 1), mgp = c(2.3, 0.8, 0))
  titles <- c(
    K = "K",
    g = "pair correlation",
    F = "F",
    G = "D",
    J = "J",
    T = "triplet intensity",
    C = "connectivity",
    CC = "cumulative connectivity",
    c = "clustering"
  )
  colours <- c("#0072B2", "#D55E00", "#009E73")
  for (name in names(funs)) {
    plot_against_paper(tenths(published[[name]]), measured(name), titles[name], 0.15, 1, colours)
    if (name == "K") {
      ranges <- c("r up to 0.1", "0.1 to 0.2", "0.2 to 0.3")
      legend("bottomright", ranges, pch = 16, col = colours, bty = "n")
    }
  }
})
columns <- sapply(
  names(funs),
  function(name) paste(triples(tenths(published[[name]])), "/", triples(measured(name)))
)
show_table("Table 3: published / measured", data.frame(model = names(models), columns))
show_table(
  "Cells more than 0.15 from the published value, of 24",
  data.frame(t(sapply(
    names(funs),
    function(name) sum(abs(measured(name) - tenths(published[[name]])) > 0.15)
  )))
)
show_table(
  "Largest difference from the recomputed values",
  data.frame(t(sapply(
    names(recomputed),
    function(name) max(abs(measured(name) - tenths(recomputed[[name]])))
  )))
)
cat("\nUnusable replicates:", sum(power$unusable), "of", sum(power$nrep), "\n")

mean_curve <- function(patterns, fun, ...) {
  envelope <- mc_envelope(
    patterns[[1]],
    fun,
    ...,
    r = r,
    domain = owin(),
    null = patterns,
    alpha = 0.5
  )
  rowMeans(as.matrix(attr(envelope, "simfuns"))[, -1], na.rm = TRUE)
}
samples <- lapply(
  c(CSR = function() rpoispp(100, win = W), models),
  function(model) replicate(size(500, 20), model(), simplify = FALSE)
)

picture("rajala-1", height = 550, {
  par(mfrow = c(1, 2))
  for (name in c("CSR", "Thomas2")) {
    curves <- sapply(
      1:20 / 100,
      function(R) mean_curve(samples[[name]], connectivity, R = R, halfwidth = 0.015)
    )
    matplot(
      r,
      curves,
      type = "l",
      lty = 1,
      col = 1,
      lwd = 1 + 2 * (1:20 == 10),
      ylab = "C(r)",
      main = name
    )
  }
})
picture("rajala-2", width = 1500, height = 550, {
  par(mfrow = c(1, 3))
  shown <- c("CSR", "Cell", "HC", "RIM1", "Segments1", "Thomas1")
  for (name in c("C", "CC", "c")) {
    curves <- sapply(samples[shown], mean_curve, funs[[name]][[1]])
    matplot(
      r,
      curves,
      type = "l",
      lty = 1,
      lwd = 2,
      ylab = name,
      ylim = if (name == "CC") c(0, 0.4)
    )
  }
  legend("bottomright", shown, col = 1:6, lwd = 2, bty = "n")
})
