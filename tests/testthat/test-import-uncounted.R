quietly <- function(...) suppressMessages(as_patterns(...))

from_file <- function(table, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(table, path, row.names = FALSE)
  suppressMessages(read_patterns(path, ...))
}

trees <- function() {
  set.seed(1)
  data.frame(treeID = 1:300, sp = "a", gx = sample(500, 300), gy = sample(400, 300))
}

count <- function(patterns) sum(sapply(patterns, npoints))

test_that("each living tree counts once, unless its columns are named", {
  stems <- trees()[c(1:300, 1:100), ]
  stems$stemID <- 1:400
  stems$gx[301:400] <- stems$gx[301:400] + 0.25
  for (read in list(quietly, from_file)) {
    for (words in list(c("A", "D"), c("Live", "Standing dead"), factor(c("alive", "stem dead")))) {
      stems$status <- words[1 + (stems$stemID %in% c(1:10, 291:300))]
      patterns <- read(stems)
      expect_identical(
        patterns[[1]]$x,
        stems$gx[11:290] |>
          c(stems$gx[301:310])
      )
      expect_identical(attr(patterns, "dropped")$row, c(1:10, 291:300, 311:400))
    }
    twice <- transform(stems, DFstatus = status)
    expect_identical(count(read(twice, type = "status")), 300L)
    expect_identical(count(read(twice, keep = "stemID")), 380L)
    expect_identical(count(read(rbind(cbind(stems, census = 1), cbind(stems, census = 2)))), 580L)
  }
})

test_that("flagged rows are left out and counted, unless their column is named", {
  table <- setNames(trees()[3:4], c("x", "y"))
  flags <- list(
    in_tissue = 1:0,
    `Is artefact` = c(FALSE, TRUE),
    STATUSCD = 1:2,
    condition = c("alive", "dead"),
    plantStatus = c("Live", "Dead, broken bole"),
    qc_pass = c("yes", "no"),
    qcCellsPassed = c(TRUE, FALSE),
    exclude = c(NA, TRUE),
    qv = c(20, 19.9),
    gene = c("Actb", "NegControlProbe_00002"),
    target = c("Negr1", "NegPrb3")
  )
  for (read in list(quietly, from_file)) {
    for (name in names(flags)) {
      flagged <- replace(table, name, list(flags[[name]]))
      patterns <- read(flagged)
      expect_equal(patterns[[1]]$x, table$x[c(TRUE, FALSE)], label = name)
      expect_identical(attr(patterns, "dropped")$row, 1:150 * 2L)
      expect_lte(nlevels(marks(patterns[[1]])), 1)
      expect_identical(count(read(flagged, keep = name)), 300L)
      expect_identical(count(read(flagged, type = name)), 300L)
    }
  }
  flagged <- cbind(table, in_tissue = 1:0)
  expect_message(as_patterns(flagged, "x", "y", image = FALSE), "in_tissue is 0: 150")
})

test_that("a patient's status, lettered classes and numbers that restart cost no row", {
  table <- trees()
  others <- list(
    cbind(table, image = 1:2, status = c("alive", "dead")),
    cbind(table, patient = 1:2, dead = 0:1),
    cbind(table, status = LETTERS[1:4]),
    cbind(table[-1], status = c("L", "M", "H")),
    cbind(table[-1], status = c("A", "P")),
    cbind(table, in_tissue = 0, qv = 0.5),
    cbind(table[3:4], age = 41:70, status = c("alive", "dead")),
    cbind(table, marital_status = c("living with partner", "missing")),
    cbind(table[rep(1:50, 6), 3:4] + runif(600), tag = 1:50),
    transform(table, treeID = 1:60),
    cbind(table[-1], Tag = c("GFP", "RFP"))
  )
  for (other in others) {
    expect_identical(count(quietly(other)), 300L)
  }
})

test_that("a row that counts molecules stands for that many", {
  spots <- data.frame(geneID = c("a", "b", "c"), x = 1:30, y = 1:30 %% 7, MIDCount = c(2, 0, 1))
  for (read in list(quietly, from_file)) {
    X <- read(spots)[[1]]
    expect_equal(X$x, rep(spots$x, spots$MIDCount))
    expect_identical(as.character(marks(X)), rep(spots$geneID, spots$MIDCount))
    expect_equal(read(spots, keep = "MIDCount")[[1]]$x, spots$x)
    expect_argument_error(read(transform(spots, MIDCount = 0.5)), "data", "row 1")
  }
  expect_error(quietly(transform(spots, MIDCount = 1e9)), class = "palmstat_error_limit")
})

test_that("last rows are totals only if their coordinates are", {
  set.seed(2)
  cells <- data.frame(type = "PR", x = round(runif(47, 0, 600), 2), y = round(runif(47, 0, 600), 2))
  row_of <- function(word, statistic) {
    data.frame(type = word, lapply(cells[-1], function(own) round(statistic(own), 2)))
  }
  summaries <- do.call(rbind, Map(row_of, c("Mean", "SD", "Min", "Max"), c(mean, sd, min, max)))
  for (read in list(quietly, from_file)) {
    for (last in list(summaries, row_of("Grand Total", sum), row_of("Total", function(own) NA))) {
      expect_no_warning(patterns <- read(rbind(cells, last)))
      expect_identical(marks(patterns[[1]]), factor(cells$type))
      expect_identical(attr(patterns, "dropped")$reason, rep("total", nrow(last)))
    }
    expect_identical(count(read(transform(cells, type = rep(c("PR", "SD"), c(44, 3))))), 47L)
    expect_identical(count(read(rbind(cells[-1], list("Total", sum(cells$y))))), 47L)
  }
})
