# How often the checks of a table split it, stop or warn, rightly and wrongly, and what they cost.
#
#   bench/run import [quick] [alarms | speed] [a table with the columns x, y, type and image]

source("bench/common.R")
source("bench/timing.R")
source("bench/tissue.R")

parts <- chosen_parts(c("alarms", "speed"))

warns <- function(code, kind) {
  class <- paste0("palmstat_warning_", kind)
  inherits(tryCatch(suppressMessages(code), warning = identity), class)
}

# Whether a table is split into images, or the call stops to ask.
is_doubted <- function(table) {
  patterns <- tryCatch(quietly(as_patterns(table)), palmstat_error_argument = function(error) NULL)
  length(patterns) != 1
}

percent <- function(count, trial) 100 * mean(replicate(count, trial()))

# Columns that an analysis adds to one image: clusters in space, niches, and calls of 50 markers,
# some of them smooth in space and some tied to the size of cells.
with_analysis <- function(image) {
  nearest <- nndist(image$x, image$y)
  image$group_a <- kmeans(image[c("x", "y")], 8, iter.max = 50)$cluster
  image$group_b <- as.integer(factor(image$type))
  image$region <- (image$x %/% (diff(range(image$x)) / 7) + image$group_a) %% 3
  image$annotation <- ifelse(runif(nrow(image)) < 0.8, image$type, sample(image$type))
  for (k in 1:50) {
    score <- rnorm(nrow(image)) + (k %% 3) * scale(if (k %% 2 == 0) nearest else image$x)
    image[[paste0("m", k)]] <- c(score > quantile(score, runif(1)))
  }
  image[order(image$annotation), ]
}

if ("alarms" %in% parts) {
  cells <- cohort_cells()
  images <- split(cells[c("x", "y", "type")], cells$image)
  images <- images[vapply(images, nrow, 0L) >= 100]
  stack <- function(count, header, most = Inf) {
    chosen <- lapply(sample(images, count), function(image) {
      # The middle of the image, with its cells as close as they were.
      image[c("x", "y")] <- scale(image[c("x", "y")], scale = FALSE)
      head(image[order(pmax(abs(image$x), abs(image$y))), ], most)
    })
    table <- do.call(rbind, chosen)
    table[[header]] <- rep(seq_len(count), vapply(chosen, nrow, 0L))
    is_doubted(table[sample(nrow(table)), ])
  }
  trials <- size(200, 10)
  analysed <- function(image) is_doubted(with_analysis(image))
  true_intensity <- function(draw, lambda) {
    function() warns(ripley_k(draw(), lambda = lambda, r = 0.01), "intensity_total")
  }
  hill <- function(x, y) 1000 * exp(-((x - 0.5)^2 + (y - 0.5)^2) / 0.03)
  rates <- c(
    "2 images stacked, as ROI" = percent(trials, function() stack(2, "ROI")),
    "2 images stacked, under an unknown name" = percent(trials, function() stack(2, "k")),
    "10 images stacked, likewise" = percent(trials, function() stack(10, "k")),
    "2 images of 300 cells, likewise" = percent(trials, function() stack(2, "k", 300)),
    "2 images of 100 cells, likewise" = percent(trials, function() stack(2, "k", 100)),
    "false: an image with 54 columns of clusters and calls" = 100 *
      mean(replicate(5, sapply(images, analysed))),
    "false: the true intensity of Poisson points on a hill" = percent(
      5 * trials,
      true_intensity(function() rpoispp(hill, 1000), hill)
    ),
    "false: the true intensity of 25 clusters" = percent(
      5 * trials,
      true_intensity(function() rThomas(25, 0.02, 10), 250)
    )
  )
  show_table(
    "Percent that are split, stopped or warned of",
    data.frame(table = names(rates), percent = unname(rates))
  )
}

if ("speed" %in% parts) {
  count <- size(1e6, 1e5)
  narrow <- data.frame(x = round(runif(count, 0, 1e4), 2), y = round(runif(count, 0, 1e4), 2))
  calls <- lapply(setNames(runif(200)^3, paste0("m", 1:200)), rbinom, n = count, size = 1)
  timings <- NULL
  for (images in c(1, 100)) {
    narrow$image <- sample(images, count, replace = TRUE)
    wide <- cbind(narrow, calls)
    path <- tempfile(fileext = ".csv")
    data.table::fwrite(wide, path)
    title <- paste(images, "images:")
    timings <- rbind(
      timings,
      beside(
        paste(title, "as_patterns(), against the same without the calls"),
        seconds(as_patterns(wide)),
        seconds(as_patterns(narrow))
      ),
      beside(
        paste(title, "read_patterns(), against fread() of all columns"),
        seconds(read_patterns(path)),
        seconds(data.table::fread(path, nThread = 2, showProgress = FALSE))
      )
    )
    unlink(path)
  }
  show_table(paste("Seconds for", format(count), "rows with 200 marker calls"), timings)
}
