# A file's prefix is its layer. It calls only its own layer and those before it.
layers <- list(
  c("extendr", "utils"),
  "read",
  "cells",
  "window",
  c("request", "summary"),
  "patterns",
  c("mc", "map"),
  c("cohort", "study"),
  c("tidy", "upgrade", "palmstat")
)

paths <- list.files(test_path("..", "..", "R"), "[.]R$", full.names = TRUE)
skip_if(length(paths) == 0, "the sources are not here")

depth <- function(files) {
  rep(seq_along(layers), lengths(layers))[match(sub("[-.].*", "", files), unlist(layers))]
}

# Each pair of files of which the first uses a name that the second defines.
file_uses <- function() {
  definitions <- lapply(
    setNames(paths, basename(paths)),
    function(path) {
      Filter(function(code) is.call(code) && identical(code[[1]], quote(`<-`)), parse(path))
    }
  )
  defined <- lapply(definitions, vapply, function(code) as.character(code[[2]]), "")
  homes <- setNames(rep(names(defined), lengths(defined)), unlist(defined))
  globals <- function(code) codetools::findGlobals(eval(call("function", NULL, code[[3]])))
  used <- lapply(
    definitions,
    function(own) unique(homes[intersect(unlist(lapply(own, globals)), names(homes))])
  )
  uses <- data.frame(from = rep(names(used), lengths(used)), to = unlist(used))
  uses[uses$from != uses$to, ]
}

test_that("every file is in a layer, none reaches up, and no two call each other", {
  expect_false(anyNA(depth(basename(paths))))
  uses <- file_uses()
  expect_gt(nrow(uses), 500)
  pairs <- paste(uses$from, uses$to)
  expect_identical(pairs[depth(uses$to) > depth(uses$from)], character())
  expect_identical(intersect(pairs, paste(uses$to, uses$from)), character())
})
