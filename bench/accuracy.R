# The error of each LCF method against the exact LCF, and the power of a global test with each.
#
#   bench/run accuracy [quick]

source("bench/common.R")

methods <- c("spline", "likelihood")
replicates <- size(300, 30)

from_k <- function(K) {
  function(r) 2 * 2^(-r * (K(r * 1.00001) - K(r * 0.99999)) / (4e-5 * r * K(r))) - 1
}

thomas <- function(kappa, sigma, mu) {
  list(
    draw = function() rThomas(kappa, sigma, mu),
    exact = from_k(function(r) pi * r^2 + (1 - exp(-r^2 / (4 * sigma^2))) / kappa)
  )
}

# The excess of pairs follows the distance between two uniform points of a disc.
matern <- function(kappa, radius, mu) {
  within <- function(t) 1 + 2 / pi * ((4 * t^2 - 1) * acos(t) - t * (1 + 2 * t^2) * sqrt(1 - t^2))
  list(
    draw = function() rMatClust(kappa, radius, mu),
    exact = from_k(function(r) pi * r^2 + within(pmin(r / (2 * radius), 1)) / kappa)
  )
}

poisson <- function(n) {
  list(
    draw = function() rpoispp(n),
    exact = function(r) 0 * r
  )
}

# Without a closed form, the reference is the narrow ratio estimate of a million points.
simulated <- function(draw) {
  list(
    draw = function() draw(square(1)),
    exact = function(r) {
      large <- draw(square(sqrt(1e6 / npoints(draw(square(1))))))
      lcf(large, r = r / 1.002, method = "ratio", h = 1.004)$iso
    }
  )
}

lattice <- function(spacing, jitter) {
  function(W) {
    side <- seq(-spacing, W$xrange[2] + spacing, by = spacing)
    places <- expand.grid(x = side + runif(1, 0, spacing), y = side + runif(1, 0, spacing))
    places <- places + rnorm(2 * nrow(places), sd = jitter)
    as.ppp(places[inside.owin(places$x, places$y, W), ], W, check = FALSE)
  }
}

models <- list(
  "Poisson, 100" = poisson(100),
  "Poisson, 1,000" = poisson(1000),
  "Poisson, 10,000" = poisson(1e4),
  "Thomas (10, 0.03), 100" = thomas(10, 0.03, 10),
  "Thomas (25, 0.02), 250" = thomas(25, 0.02, 10),
  "Thomas (50, 0.03), 1,000" = thomas(50, 0.03, 20),
  "Thomas (200, 0.01), 5,000" = thomas(200, 0.01, 25),
  "Thomas (25, 0.005), 100" = thomas(25, 0.005, 4),
  "Thomas (50, 0.002), 150" = thomas(50, 0.002, 3),
  "Matern (10, 0.06), 100" = matern(10, 0.06, 10),
  "Matern (25, 0.03), 250" = matern(25, 0.03, 10),
  "Matern (50, 0.05), 1,000" = matern(50, 0.05, 20),
  "Poisson on 500 x 500 pixels, 3,000" = list(
    draw = function() {
      ppp(sample(0:500, 3000, TRUE) / 500, sample(0:500, 3000, TRUE) / 500, check = FALSE)
    },
    exact = function(r) 0 * r
  ),
  "hard core 0.05, 100" = simulated(function(W) rintrusion(100, 0.05, 0, 0, W)),
  "hard core 0.03, 300" = simulated(function(W) rintrusion(300, 0.03, 0, 0, W)),
  "lattice 0.1, jitter 0.02" = simulated(lattice(0.1, 0.02)),
  "lattice 0.1, jitter 0.005" = simulated(lattice(0.1, 0.005)),
  "lattice 0.09, exact" = simulated(lattice(0.09, 0))
)

errors <- t(sapply(models, function(model) {
  rmax <- max(lcf(model$draw())$r)
  r <- seq(0, rmax, length.out = 513)[-(1:52)]
  exact <- model$exact(r)
  squares <- replicate(replicates, {
    X <- model$draw()
    sapply(
      methods,
      function(method) mean((lcf(X, r = r, rmax = rmax, method = method)$iso - exact)^2)
    )
  })
  sqrt(rowMeans(squares, na.rm = TRUE))
}))
show_table(
  "RMSE for r >= rmax / 10",
  data.frame(
    "process, points" = names(models),
    errors,
    ratio = errors[, 2] / errors[, 1],
    check.names = FALSE
  )
)

alternatives <- list(
  "Poisson" = function() rpoispp(100),
  "Thomas (50, 0.06, 2)" = function() rThomas(50, 0.06, 2),
  "Matern (100, 0.05, 1)" = function() rMatClust(100, 0.05, 1),
  "hard core 0.025" = function() rintrusion(100, 0.025, 0, 0),
  "pairs at 0.08" = function() rpaired(50, 0.08, 0.01)
)
funs <- c(
  sapply(c(methods, "ratio"), function(method) list(lcf, method = method), simplify = FALSE),
  L = ripley_l
)
power <- power_study(
  alternatives,
  funs,
  nrep = size(400, 20),
  nsim = 199,
  rinterval = c(0.025, 0.25)
)
show_table(
  "Power of the global rank test at 5%, about 100 points",
  data.frame(process = names(alternatives), unclass(xtabs(power ~ model + summary, power)))
)
