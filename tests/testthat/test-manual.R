# The help's table of corrections, as text: its summaries, and then a column for each correction.
documented_corrections <- function() {
  page <- paste(tools::Rd_db("palmstat")[["palmstat-corrections.Rd"]], collapse = "")
  table <- sub("(?s).*tabular\\{l{7}\\}\\{(.*?)\\n\\}.*", "\\1", page, perl = TRUE)
  rows <- strsplit(table, "\\cr", fixed = TRUE)[[1]]
  cells <- trimws(do.call(rbind, strsplit(paste(rows, ""), "\\tab", fixed = TRUE)))
  colnames(cells) <- gsub("\\\\code|[{}]", "", cells[1, ])
  cells[-1, ]
}

test_that("the help's table says which summary takes which correction in which window", {
  set.seed(1)
  windows <- list(rectangle, cuboid, holed, as.mask(holed, dimyx = 16))
  patterns <- lapply(windows, function(window) uniform(40, window) %mark% factor(rep(1:2, 20)))
  needs <- list(
    clustering = list(method = "ratio"),
    lcf_local = list(r = 0.3),
    q2_test = list(r = 0.3, nsim = 3),
    scaled_local = list(r = 1)
  )
  run <- function(name, X, correction) {
    scaling <- if (startsWith(name, "scaled")) list(lambda = 2, metric = "mean")
    do.call(name, c(list(suited(X, name), correction = correction), needs[[name]], scaling))
  }
  takes <- function(X, name, correction) {
    result <- tryCatch(run(name, X, correction), palmstat_error_argument = identity)
    !inherits(result, "error")
  }
  in_windows <- list(best = 1:4, any = 1:4, box = 1:2)

  table <- documented_corrections()
  expect_gt(nrow(table), 10)
  for (row in asplit(table, 1)) {
    names <- regmatches(row[1], gregexpr("[a-z0-9_]+(?=\\(\\))", row[1], perl = TRUE))[[1]]
    offers <- row[-1]
    for (name in names) {
      for (correction in names(offers)) {
        works <- which(sapply(patterns, takes, name, correction))
        expected <- as.integer(in_windows[[offers[[correction]]]])
        expected <- setdiff(expected, if (name %in% planar_only) 2)
        expect_identical(works, expected, label = paste(name, correction))
      }
      best <- names(which(offers == "best"))
      results <- lapply(
        c("best", best),
        function(correction) withr::with_seed(1, run(name, patterns[[3]], correction))
      )
      expect_identical(unlist(results[[1]]), unlist(results[[2]]), label = name)
    }
  }
})
