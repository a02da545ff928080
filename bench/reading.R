# The time and the memory that a wide table takes to read.
#
#   bench/run reading [quick]

source("bench/common.R")
source("bench/timing.R")

# About 1 GB: 200 markers for each of 720,000 cells in 120 images.
path <- tempfile(fileext = ".csv")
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

ours <- seconds(read_patterns(path))
peer <- seconds(data.table::fread(path, select = names(cells), nThread = 2, showProgress = FALSE))

# `fread()` maps the file into memory. Those pages are the system's cache, and do not count.
before <- gc(reset = TRUE)
patterns <- suppressMessages(read_patterns(path))
megabytes <- sum(gc()[, 6]) - sum(before[, 2])
show_table(
  paste("A table of", round(file.size(path) / 1e6), "MB"),
  rbind(
    at_most("read_patterns(), against fread() of five columns", ours, peer, 2),
    under("the most that R's heap grew", megabytes, 1000)
  )
)
unlink(path)
