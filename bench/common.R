# What the scripts of this folder share. They are run from the checkout, by bench/run.

suppressPackageStartupMessages({
  library(palmstat)
  library(spatstat.random)
})
options(palmstat.threads = 2, width = 120)
set.seed(1)

words <- commandArgs(TRUE)

# The full size of a study, or with the argument "quick" a small one.
size <- function(full, quick) if ("quick" %in% words) quick else full

# Prints a data frame as a Markdown table.
show_table <- function(title, table) {
  cells <- lapply(table, function(column) if (is.double(column)) signif(column, 3) else column)
  rows <- c(
    paste(names(table), collapse = " | "), paste(rep("---", ncol(table)), collapse = " | "),
    do.call(paste, c(unname(cells), sep = " | "))
  )
  cat("\n", title, "\n\n", paste0("| ", rows, " |\n"), sep = "")
}

# Draws into .build/bench/<name>.png.
picture <- function(name, code, width = 1200, height = 800) {
  file <- file.path(".build", "bench", paste0(name, ".png"))
  png(file, width, height, res = 110)
  on.exit(dev.off())
  force(code)
  cat("\nDrew", file, "\n")
}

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
