# The time and the memory that files take to read.
#
#   bench/run reading [quick] [wide | transcripts | small]

source("bench/common.R")
source("bench/timing.R")

parts <- list()

# About 1 GB: 200 markers for each of 720,000 cells in 120 images.
parts$wide <- function() {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  for (image in seq_len(size(120, 12))) {
    count <- 6000
    markers <- as.data.frame(matrix(round(rlnorm(200 * count), 4), count))
    cells <- data.frame(
      Image = paste0("slide", image, ".tif"),
      Patient = paste0("P", (image + 3) %/% 4),
      Classification = sample(c("Tumor", "Stroma", "T cell", "B cell"), count, replace = TRUE),
      x = round(runif(count, 0, 1500), 2),
      y = round(runif(count, 0, 1500), 2)
    )
    data.table::fwrite(cbind(cells, markers), path, append = image > 1)
  }

  # The first call competes with the writing of the file to disk.
  ours <- seconds(read_patterns(path), patience = 10)
  peer <- seconds(data.table::fread(path, select = names(cells), nThread = 2, showProgress = FALSE))

  # `fread()` maps the file into memory. Those pages are the system's cache, and do not count.
  before <- gc(reset = TRUE)
  suppressMessages(read_patterns(path))
  megabytes <- sum(gc()[, 6]) - sum(before[, 2])
  show_table(
    paste("A table of", round(file.size(path) / 1e6), "MB"),
    rbind(
      at_most("read_patterns(), against fread() of five columns", ours, peer, 2),
      under("the most that R's heap grew", megabytes, 1000)
    )
  )
}

# Xenium's columns, with 400 genes and a hundred transcripts in each cell.
made_up_transcripts <- function(count) {
  centres <- data.frame(x = runif(count / 100, 0, 5000), y = runif(count / 100, 0, 5000))
  centres$field <- paste0(LETTERS[1 + centres$y %/% 700], 1 + centres$x %/% 700)
  cell <- rep(order(centres$field), each = 100)
  gene <- sample(400, count, replace = TRUE, prob = 1 / (1:400))
  data.frame(
    transcript_id = 2^48 + seq_len(count),
    cell_id = sprintf("c%07d-1", seq_len(nrow(centres)))[cell],
    overlaps_nucleus = rbinom(count, 1, 0.4),
    feature_name = paste0("GENE", 1:400)[gene],
    x_location = round(rnorm(count, centres$x[cell], 4), 4),
    y_location = round(rnorm(count, centres$y[cell], 4), 4),
    z_location = round(runif(count, 10, 20), 4),
    qv = round(pmin(rexp(count, 1 / 90), 40), 4),
    fov_name = centres$field[cell],
    nucleus_distance = round(rexp(count), 4),
    codeword_index = gene
  )
}

parts$transcripts <- function() {
  paths <- tempfile(fileext = c(".csv", ".parquet"))
  on.exit(unlink(paths))
  table <- made_up_transcripts(size(1e7, 1e6))
  data.table::fwrite(table, paths[1])
  nanoparquet::write_parquet(table, paths[2])
  rm(table)
  needed <- c("feature_name", "x_location", "y_location", "z_location", "qv", "fov_name")
  against <- function(path, reader, read) {
    ours <- seconds(suppressWarnings(read_patterns(path)), patience = 10)
    rbind(
      at_most(paste("to", reader), ours, seconds(read(NULL), patience = 5), 2),
      beside("to the same of six columns", ours, seconds(read(needed), patience = 5))
    )
  }
  from_text <- function(columns) {
    data.table::fread(paths[1], select = columns, nThread = 2, showProgress = FALSE)
  }
  from_parquet <- function(columns) nanoparquet::read_parquet(paths[2], columns)
  show_table(
    "read_patterns() of transcripts",
    rbind(
      against(paths[1], "fread()", from_text),
      against(paths[2], "read_parquet()", from_parquet)
    )
  )
}

parts$small <- function() {
  time_files <- function(count) {
    paths <- tempfile(rep("cells", 300), fileext = ".csv")
    on.exit(unlink(paths))
    for (path in paths) {
      cells <- data.frame(
        cell_id = seq_len(count),
        x = runif(count, 0, 900),
        y = runif(count, 0, 700)
      )
      cells$type <- sample(c("Tumor", "Stroma", "T cell"), count, replace = TRUE)
      cells[paste0("m", 1:6)] <- round(rlnorm(6 * count), 3)
      write.csv(cells, path, row.names = FALSE)
    }
    ours <- seconds(read_patterns(paths))
    at_most(paste("with", count, "cells each"), ours, seconds(lapply(paths, read.csv)), 4)
  }
  show_table("300 files, against read.csv()", do.call(rbind, lapply(c(100, 500, 2000), time_files)))
}

for (name in chosen_parts(names(parts))) {
  parts[[name]]()
}
