# Windows and patterns like those of real studies.

# A lobed outline of area about 1, with `holes` holes and `vertices` vertices in all.
tissue_window <- function(vertices = 5000, holes = 50) {
  blob <- function(count, radius, centre, waves, depth) {
    angle <- 2 * pi * seq_len(count) / count
    ripples <- sapply(waves, function(wave) sin(wave * angle + runif(1, 0, 2 * pi)) / wave)
    radius <- radius * (1 + depth * rowSums(ripples))
    list(x = centre[1] + radius * cos(angle), y = centre[2] + radius * sin(angle))
  }
  each <- (vertices / 2) %/% holes
  outer <- blob(vertices - each * holes, 0.6, c(0, 0), c(3, 5, 8, 13, 21, 55, 144), 0.25)
  centres <- rSSI(0.08, holes, disc(0.44))
  inner <- Map(
    function(x, y) lapply(blob(each, runif(1, 0.01, 0.03), c(x, y), 2:5, 0.2), rev),
    centres$x,
    centres$y
  )
  owin(poly = c(list(outer), inner), check = FALSE)
}

# A random surface on a square of pixels, with features of every size from a quarter of it down.
rough_surface <- function(pixels) {
  surface <- 0
  for (knots in 2^(2:log2(pixels / 2))) {
    # Bilinear interpolation between random heights, as a product of tent functions.
    places <- seq(0, knots, length.out = pixels)
    tents <- pmax(1 - abs(outer(places, 0:knots, "-")), 0)
    heights <- matrix(rnorm((knots + 1)^2), knots + 1)
    surface <- surface + tents %*% heights %*% t(tents) / knots^0.4
  }
  surface / sd(surface)
}

# A thresholded image of a section, 2,048 across: one ragged piece with holes, among crumbs.
section_mask <- function(pixels) {
  offsets <- seq(-1, 1, length.out = pixels)
  height <- rough_surface(pixels) + 3 - 4.5 * outer(offsets^2, offsets^2, "+")
  owin(c(0, 2048), c(0, 2048), mask = height > 0)
}

# Uniform points in any window, with random types if there are any.
sprinkle <- function(count, window, types = 0) {
  X <- rmixed(count, 0, 1, 1e-9, 1e-9, win = window)
  if (types > 0) X %mark% factor(sample(types, count, replace = TRUE)) else X
}

# A table of cells. Each image is 1,920 by 1,440, with empty patches, and has types of unequal
# abundance that each favour their own places. With 1,800 cells of 11 types, about half the pairs
# of types have 40 cells of each, as in the colorectal cohort of Schuerch et al. (2020).
tissue_table <- function(images, cells, types) {
  one_image <- function(image) {
    pixel <- sample(64^2, cells, replace = TRUE, prob = pmax(rough_surface(64) + 1, 0))
    x <- 30 * ((pixel - 1) %% 64 + runif(cells))
    y <- 22.5 * ((pixel - 1) %/% 64 + runif(cells))
    appeal <- sapply(seq_len(types), function(type) rough_surface(64)[pixel] - 1.6 * log(type))
    # The largest of these, after Gumbel noise, is a draw with probabilities exp(appeal).
    type <- max.col(appeal - log(rexp(length(appeal))))
    data.frame(image, x, y, type = sprintf("type %02d", type))
  }
  do.call(rbind, lapply(seq_len(images), one_image))
}

# A tissue microarray: `side` by `side` round cores of radius 300, 1,500 apart.
microarray <- function(side, vertices = 64) {
  centres <- 1500 * expand.grid(x = seq_len(side), y = seq_len(side))
  core <- function(x, y) vertices(disc(300, c(x, y), npoly = vertices))
  owin(poly = Map(core, centres$x, centres$y), check = FALSE)
}

# A band 40 high that winds over a length of 10,000.
winding_band <- function(vertices) {
  x <- seq(0, 1e4, length.out = vertices / 2)
  middle <- 0.3 * x + 1200 * sin(x / 900) + 500 * cos(x / 370)
  owin(poly = list(x = c(x, rev(x)), y = c(middle - 20, rev(middle) + 20)), check = FALSE)
}

# An island about 10,000 across. Its radius is a sum of waves of every length, whose heights fall as
# their frequency to the power 1.2, so that it is ragged at every scale.
island <- function(vertices) {
  frequencies <- 2:(vertices %/% 2 - 1)
  spectrum <- complex(vertices)
  spectrum[frequencies + 1] <- frequencies^-1.2 * exp(2i * pi * runif(length(frequencies)))
  waves <- Re(fft(spectrum))
  radius <- 5000 * (1 + 0.15 * waves / sd(waves))
  angle <- 2 * pi * seq_len(vertices) / vertices
  owin(poly = list(x = radius * cos(angle), y = radius * sin(angle)), check = FALSE)
}

# Localisations of single molecules: Gaussian clusters of about `each`, with a standard deviation of
# 20, in a field 40,000 across.
molecules <- function(count, each = 200) {
  sites <- runifrect(count / each, owin(c(500, 39500), c(500, 39500)))
  site <- sample(npoints(sites), count, replace = TRUE)
  ppp(
    rnorm(count, sites$x[site], 20),
    rnorm(count, sites$y[site], 20),
    window = square(40000),
    check = FALSE
  )
}

# A ragged piece of tissue about 1,000 across, with four round holes of radius 35 to 80.
biopsy_window <- function() {
  angle <- seq_len(200) * pi / 100
  radius <- 420 + 45 * sin(5 * angle) + 30 * sin(11 * angle + 1)
  outer <- list(x = 500 + radius * cos(angle), y = 500 + radius * sin(angle))
  hole <- function(x, y, radius) {
    lapply(disc(radius, c(x, y), npoly = 32)$bdry[[1]][c("x", "y")], rev)
  }
  holes <- Map(hole, c(350, 650, 550, 400), c(400, 600, 280, 700), c(80, 60, 45, 35))
  owin(poly = c(list(outer), holes))
}
