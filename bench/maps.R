# Maps: how often they show a false region, how well they find a planted one, and their speed.
#
#   bench/run maps [quick] [level | planted | speed]
#   bench/run maps [quick] cells.csv     false regions among a table's shuffled types, and a picture

source("bench/common.R")
source("bench/timing.R")
source("bench/shapes.R")
source("bench/tissue.R")

has_table <- any(file.exists(words))
parts <- if (has_table) "shuffled" else chosen_parts(c("level", "shuffled", "planted", "speed"))

quietly <- function(code) suppressMessages(suppressWarnings(code))

# The percentage of the maps from `draw()` that have a region.
percent_with_region <- function(draw, maps = size(500, 20)) {
  percent_rejected(maps, function() min(quietly(draw())$regions$p_value, 1))
}

# About `count` points in the unit square, with an intensity that follows `height`, at most 1.
following <- function(count, height) {
  share <- mean(height(runif(1e4), runif(1e4)))
  X <- runifrect(count / share)
  X[runif(npoints(X)) < height(X$x, X$y)]
}

if ("level" %in% parts) {
  biopsy <- rescale(biopsy_window(), 1000)
  ragged <- tissue_window(1000, 20)
  cores <- rescale(microarray(4), 2000)
  guessed <- function(X) as_patterns(as.data.frame(X), image = FALSE, window = "tissue")[[1]]
  # The steps are slanted, so that they do not follow the tiles.
  patterns <- list(
    "uniform" = function(n) runifrect(n),
    "a slope of 20 to 1" = function(n) following(n, function(x, y) exp(-3 * x)),
    "a hill of 10 to 1" = function(n) {
      following(n, function(x, y) 0.1 + 0.9 * exp(-((x - 0.4)^2 + (y - 0.5)^2) / 0.02))
    },
    "a step of 4 to 1" = function(n) following(n, function(x, y) 1 - 0.75 * (x + y / 3 > 0.7)),
    "a dense disc of 10 to 1" = function(n) {
      following(n, function(x, y) 1 - 0.9 * ((x - 0.5)^2 + (y - 0.5)^2 > 0.09))
    },
    "a step to nothing" = function(n) following(n, function(x, y) x + y / 3 < 0.7),
    "a biopsy with holes" = function(n) sprinkle(n, biopsy),
    "the same, with its outline guessed" = function(n) guessed(sprinkle(n, biopsy)),
    "a ragged outline with 20 holes" = function(n) sprinkle(n, ragged),
    "16 round cores" = function(n) sprinkle(n, cores),
    "a strip as wide as 2 r" = function(n) runifrect(n, owin(c(0, 50), c(0, 0.02)))
  )
  settings <- list(
    "1,000 points, r = 0.04" = c(1000, 0.04),
    "10,000 points, r = 0.01" = c(1e4, 0.01),
    "10,000 points, r = 0.03" = c(1e4, 0.03)
  )
  measure <- function(pattern, setting) {
    percent_with_region(function() lcf_map(pattern(setting[1]), setting[2], nsim = 19))
  }
  measured <- sapply(settings, function(setting) sapply(patterns, measure, setting))
  show_table(
    "Percent of LCF maps with a false region",
    data.frame(pattern = names(patterns), measured, check.names = FALSE)
  )
}

if ("shuffled" %in% parts) {
  tissue <- quietly(as_patterns(cohort_cells()[c("x", "y", "type", "image")]))
  # A random image, with types that make up these shares of its cells. Its left third is a
  # compartment, in which they are `odds` times as likely.
  relabelled <- function(shares, odds = 1) {
    X <- tissue[[sample(length(tissue), 1)]]
    zone <- rank(X$x) < npoints(X) / 3
    counts <- ceiling(shares * npoints(X))
    chosen <- sample(npoints(X), sum(counts), prob = ifelse(zone, odds, 1))
    type <- replace(rep("other", npoints(X)), chosen, sample(rep(c("A", "B"), counts)))
    X %mark% data.frame(type, zone)
  }
  map <- function(X, j = "B", ...) {
    colocation_map(X, "A", j, r = 3 * median(nndist(X)), nsim = 19, ...)
  }
  cases <- list(
    "30% and 30%" = function() map(relabelled(c(0.3, 0.3))),
    "30% and 2%" = function() map(relabelled(c(0.3, 0.02))),
    "3% and 3%" = function() map(relabelled(c(0.03, 0.03))),
    "one type of 5%" = function() map(relabelled(c(0.05, 0.05)), "A"),
    "15% and 15%, mostly in a compartment, with `within`" = function() {
      map(relabelled(c(0.15, 0.15), 6), within = "zone")
    },
    "the same, without" = function() map(relabelled(c(0.15, 0.15), 6))
  )
  measured <- sapply(cases, percent_with_region, size(1000, 20))
  show_table(
    "Percent of colocation maps with a region, when the types are shuffled",
    data.frame(types = names(cases), percent = measured)
  )
  picture("maps", {
    par(mfrow = c(2, 3))
    for (X in sample(tissue, 6)) {
      common <- names(sort(table(marks(X)), decreasing = TRUE))
      plot(quietly(colocation_map(X, common[1], common[2], r = signif(3 * median(nndist(X)), 1))))
    }
  })
}

if ("planted" %in% parts) {
  count <- 4000
  r <- 0.015
  spot <- disc(0.2, c(0.4, 0.55))
  in_spot <- function(X) inside.owin(X, w = spot)
  # The spot has the intensity of its surroundings, and a `share` of its points are `arranged()`.
  planted <- function(arranged) {
    function(share) {
      X <- runifrect(count)
      is_replaced <- in_spot(X) & runif(count) < share
      superimpose(X[!is_replaced], arranged(share * count), W = square(1), check = FALSE)
    }
  }
  # In the spot, this share of the B lie beside an A.
  mixing <- function(share) {
    X <- runifrect(count) %mark% factor(sample(c("A", "B", "other"), count, TRUE, c(1, 1, 6)))
    moved <- which(marks(X) == "B" & in_spot(X) & runif(count) < share)
    hosts <- sample(which(marks(X) == "A" & in_spot(X)), length(moved), TRUE)
    X$x[moved] <- X$x[hosts] + rnorm(length(moved), sd = r / 3)
    X$y[moved] <- X$y[hosts] + rnorm(length(moved), sd = r / 3)
    X
  }
  hard_core <- function(distance) {
    X <- runifrect(count)
    spaced <- rmixed(sum(in_spot(X)), 0, 1, 0, distance * r, win = spot)
    superimpose(X[!in_spot(X)], spaced, W = square(1), check = FALSE)
  }
  clusters <- planted(function(intensity) rThomas(intensity / 4, r / 3, 4, win = spot))

  # Each method flags points. localL's threshold is passed by 5% of patterns with nothing to find.
  by_map <- function(map, X) {
    Reduce(`|`, lapply(map$outlines, function(W) inside.owin(X, w = W)), logical(npoints(X)))
  }
  local_l <- function(X) {
    if (is.marked(X)) {
      spatstat.explore::localLcross(X, "A", "B", rvalue = r, verbose = FALSE)
    } else {
      spatstat.explore::localL(X, rvalue = r, verbose = FALSE)
    }
  }
  replicates <- function(count, one) {
    simplify2array(in_parallel(sample(1e8, count), function(seed) {
      set.seed(seed)
      one()
    }))
  }
  threshold <- function(null) {
    quantile(replicates(size(200, 20), function() max(local_l(null()))), 0.95)
  }
  overlap <- function(is_flagged, X) sum(is_flagged & in_spot(X)) / sum(is_flagged | in_spot(X))
  measure <- function(kind, strength, pattern, threshold) {
    overlaps <- replicates(size(40, 4), function() {
      X <- pattern(strength)
      centres <- if (is.marked(X)) X[marks(X) == "A"] else X
      map <- quietly(if (is.marked(X)) colocation_map(X, "A", "B", r) else lcf_map(X, r))
      c(overlap(by_map(map, centres), centres), overlap(local_l(X) > threshold, centres))
    })
    data.frame(
      kind,
      strength,
      "found, percent" = 100 * mean(overlaps[1, ] > 0),
      overlap = mean(overlaps[1, ]),
      "localL found" = 100 * mean(overlaps[2, ] > 0),
      "localL's overlap" = mean(overlaps[2, ]),
      check.names = FALSE
    )
  }
  plain <- threshold(function() runifrect(count))
  cross <- threshold(function() mixing(0))
  show_table(
    "A planted region: the intersection over the union of its points and those that are flagged",
    do.call(
      rbind,
      c(
        Map(measure, "share in clusters", c(1, 0.5, 0.3, 0.15), c(clusters), plain),
        Map(measure, "hard core, in r", c(0.8, 0.7, 0.6, 0.5), c(hard_core), plain),
        Map(measure, "share of B beside an A", c(1, 0.75, 0.5, 0.25), c(mixing), cross)
      )
    )
  )
}

if ("speed" %in% parts) {
  slide <- function(count) sprinkle(count, square(sqrt(count)), types = 5)
  # Each cell has 20 neighbours.
  r <- sqrt(20 / pi)
  large <- slide(size(1e6, 1e5))
  small <- slide(npoints(large) / 10)
  counting <- seconds(ripley_k(large, r = r, correction = "none"))
  costs <- function(name, times, map, ...) {
    time <- seconds(map(large, r = r, ...))
    rbind(
      at_most(paste(name, "against counting the pairs"), time, counting, times),
      at_most("against a tenth of the cells", time, seconds(map(small, r = r, ...)), 12),
      under("its memory", megabytes(map, large, r = r, ...), 1000)
    )
  }
  map <- quietly(lcf_map(large, r, nsim = 19))
  drawing <- seconds(picture("map-million", plot(map)), patience = 0.2)
  show_table(
    "A million cells with 20 neighbours each, and 99 simulations",
    rbind(
      costs("colocation_map()", 40, colocation_map, i = "1", j = "2"),
      costs("lcf_map()", 200, lcf_map),
      beside("plot(), against counting the pairs", drawing, counting)
    )
  )
}
