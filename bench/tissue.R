# Simulated tissue, as tables of cells like those that imaging software writes.

# One image of about 2,000 cells on 1,000 by 1,000 microns, with three holes. A share of the cells
# lie in 12 nests.
nested_cells <- function(nest_share, nest_size) {
  count <- round(2400 * exp(rnorm(1, sd = 0.2)))
  nests <- sample(12, count, replace = TRUE)
  is_nested <- runif(count) < nest_share
  along <- function() {
    ifelse(is_nested, rnorm(count, runif(12, 0, 1000)[nests], nest_size), runif(count, 0, 1000))
  }
  cells <- data.frame(x = along(), y = along())
  to_holes <- crossdist.default(cells$x, cells$y, runif(3, 0, 1000), runif(3, 0, 1000))
  cells[rowSums(to_holes < 120) == 0 & inside.owin(cells$x, cells$y, square(1000)), ]
}

# Two groups of 18 patients with 4 images each, and 11 types. The groups differ in architecture
# alone: the second has more of its cells in nests, and tighter ones.
uneven_cohort <- function() {
  images <- list()
  for (patient in 1:36) {
    group <- 1 + (patient > 18)
    nest_share <- plogis(rnorm(1, c(-1, 0)[group], 0.5))
    for (image in paste(patient, 1:4)) {
      cells <- nested_cells(nest_share, c(70, 50)[group])
      cells$type <- sample(LETTERS[1:11], nrow(cells), replace = TRUE, prob = 0.7^(1:11))
      images[[image]] <- data.frame(image, patient, group, cells)
    }
  }
  do.call(rbind, unname(images))
}

# The design that spicyR's authors simulated: two groups of 20 patients with 3 images each. A
# patient's scale is 1 more than a Poisson number with the group's mean.
scattered_cohort <- function(mean_scales) {
  images <- list()
  for (patient in 1:40) {
    group <- 1 + (patient > 20)
    scale <- 1 + rpois(1, mean_scales[group])
    for (image in paste(patient, 1:3)) {
      images[[image]] <- data.frame(image, patient, group, scattered_cells(scale))
    }
  }
  do.call(rbind, unname(images))
}

# Type A is uniform. B lies in discs around it, in which a coordinate has the standard deviation
# `scale`. Each has 20 to 400 cells on average.
scattered_cells <- function(scale) {
  counts <- rpois(2, sample(seq(20, 400, 10), 2, replace = TRUE))
  a <- complex(real = runif(counts[1], 0, 1000), imaginary = runif(counts[1], 0, 1000))
  offsets <- 2 * scale * sqrt(runif(3 * counts[2])) * exp(2i * pi * runif(3 * counts[2]))
  b <- sample(a, length(offsets), replace = TRUE) + offsets
  b <- head(b[inside.owin(Re(b), Im(b), square(1000))], counts[2])
  list2DF(list(x = Re(c(a, b)), y = Im(c(a, b)), type = rep(c("A", "B"), lengths(list(a, b)))))
}

# The table that was named, or else simulated tissue whose cells keep 7 microns apart.
cohort_cells <- function() {
  path <- words[file.exists(words) & !dir.exists(words)]
  if (length(path) > 0) {
    cells <- read.csv(path[1])
    return(setNames(cells, sub("^([xy])_.*", "\\1", names(cells))))
  }
  cells <- uneven_cohort()
  apart <- lapply(split(cells, cells$image), function(own) own[nndist(own$x, own$y) > 7, ])
  do.call(rbind, apart)
}

# Four types of `count` cells, or of a fifth of them if that is fewer. The rest are "other".
shuffled <- function(X, count) {
  count <- min(count, npoints(X) %/% 5)
  codes <- sample(rep(1:5, c(rep(count, 4), npoints(X) - 4 * count)))
  X %mark% factor(c("A", "B", "C", "D", "other"))[codes]
}

# As many cells of type B as of A, which are `odds` times as likely to lie within a fifth of
# `reach` of an A.
attracted <- function(X, count, odds, reach) {
  X <- shuffled(X, count)
  is_a <- marks(X) == "A"
  distances <- nncross(X[!is_a], X[is_a], what = "dist")
  chosen <- sample(which(!is_a), sum(is_a), prob = ifelse(distances < reach / 5, odds, 1))
  marks(X)[!is_a] <- "other"
  marks(X)[chosen] <- "B"
  X
}

# Patients with 2 images each, in which six types gather in niches. A type's share varies some
# thirtyfold between patients. Its niches have a fixed density, so the rarer it is, the higher is
# its colocation, as in real tissue.
niche_cohort <- function(patients) {
  images <- list()
  for (patient in seq_len(patients)) {
    shares <- pmin(0.1 * 0.6^(0:5) * exp(rnorm(6, sd = 0.9)), 0.25)
    for (image in paste(patient, 1:2)) {
      cells <- nested_cells(runif(1, 0.2, 0.5), 60)
      cells$type <- "other"
      for (k in 6:1) {
        niches <- cells[sample(nrow(cells), 3), ]
        distances <- apply(crossdist.default(cells$x, cells$y, niches$x, niches$y), 1, min)
        is_in_niche <- rank(distances) <= 2.5 * shares[k] * nrow(cells)
        cells$type[runif(nrow(cells)) < 0.3 * is_in_niche + shares[k] / 4] <- LETTERS[k]
      }
      images[[image]] <- data.frame(image, patient, cells)
    }
  }
  do.call(rbind, unname(images))
}
