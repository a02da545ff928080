quietly <- function(...) suppressMessages(as_patterns(...))

# The `data` after the code in the warning that they get.
after_advice <- function(data, ..., class = "palmstat_warning_uncounted") {
  said <- conditionMessage(expect_warning(quietly(data, ...), class = class))
  eval(str2expression(regmatches(said, gregexpr("data <- [^`]*", said))[[1]]))
  expect_no_warning(quietly(data, ...))
  data
}

trees <- function() {
  set.seed(1)
  data.frame(treeID = 1:300, sp = "a", gx = runif(300, 0, 500), gy = runif(300, 0, 400))
}

test_that("the advice on dead trees and further stems leaves one row for each living tree", {
  stems <- trees()[c(1:300, 1:100), ]
  stems$stemID <- 1:400
  for (words in list(c("A", "D"), c("Live", "Standing dead"), factor(c("alive", "stem dead")))) {
    stems$status <- words[1 + (stems$stemID %in% c(1:10, 291:300))]
    expect_setequal(after_advice(stems)$treeID, 1:290)
  }
  stems$status <- NULL
  stems$gx[301:400] <- stems$gx[301:400] + 0.3
  stems$treeID[200:201] <- NA
  plots <- data.table::as.data.table(rbind(cbind(stems, plot = 1), cbind(stems, plot = 2)))
  expect_identical(nrow(after_advice(plots, image = "plot")), 600L)
})

test_that("so does that on spots off the tissue, on flags and on repeated rows", {
  table <- setNames(trees()[3:4], c("x", "y"))
  flags <- list(
    in_tissue = 1:0,
    `Is artefact` = c(FALSE, TRUE),
    STATUSCD = 1:2,
    condition = c("alive", "dead"),
    plantStatus = c("Live", "Dead, broken bole"),
    qc_pass = c("yes", "no")
  )
  for (name in names(flags)) {
    flagged <- replace(table, name, list(flags[[name]]))
    expect_identical(after_advice(flagged)$x, table$x[c(TRUE, FALSE)])
  }
  repeated <- cbind(table[c(1:300, 1:100), ], serial = 1:400)
  expect_identical(after_advice(repeated, class = "palmstat_warning_duplicates")$serial, 1:300)

  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(cbind(table, in_tissue = 1:0), path)
  expect_warning(suppressMessages(read_patterns(path)), '"in_tissue" is "0" in 150 rows')
  skip_if_not_installed("SingleCellExperiment")
  columns <- cbind(table, in_tissue = c(TRUE, FALSE))
  experiment <- SingleCellExperiment::SingleCellExperiment(list(diag(300)), colData = columns)
  expect_identical(ncol(after_advice(experiment)), 150L)
})

test_that("a patient's status, lettered classes and numbers that restart are left in peace", {
  table <- trees()
  expect_no_warning(quietly(cbind(table, image = 1:2, status = c("alive", "dead"))))
  expect_no_warning(quietly(cbind(table, status = LETTERS[1:4])))
  expect_no_warning(quietly(transform(table, treeID = 1:60)))
  expect_no_warning(quietly(cbind(table[-1], Tag = c("GFP", "RFP"))))
})
