# What each release promised: programs written against it work, and what it saved opens.

files <- Sys.glob(test_path("release", "*.rds"))
releases <- setNames(lapply(files, readRDS), sub(".rds", "", basename(files), fixed = TRUE))

# The results that each release had wrong, which keep only their form. NEWS.md names them under
# "Corrected results".
on_lattices <- c("mc_envelope", "mc_envelope_interval", "mc_test_image", "q2_test", "lcf_map")
other_tests <- c(on_lattices, "mc_test", "mc_test_shift")
corrected <- list(
  "0.1.0" = other_tests,
  # Images with few points, and the images of one subject, were weighed wrongly.
  "0.1.0-10dd750" = c("compare_groups", "study_comparison", other_tests),
  "0.2.0-fbe7f79" = c(
    "compare_groups", "study_comparison", "subject_values", "test_outcome", other_tests
  )
)

# A released result without what was never a promise.
promised <- function(then) {
  # How a window remembers that it was guessed.
  if (inherits(then, "guessed_owin")) {
    then <- structure(then, class = "owin", guess = NULL)
  }
  # A test had two names for its data, of which no page spoke. The one that it printed remains.
  if (inherits(then, "mc_test") && !is.null(then$data_text)) {
    then$data.name <- then$data_text
    then$data_text <- NULL
  }
  then
}

# Where the form of `now` falls short of `then`; values that differ fail on the spot. One
# expectation for each of the thousands of parts that are the same would take half a minute. `now`
# must have all that `then` had, with the same classes and values. It may have more, but a table
# keeps its old columns in their places. The spline's iterations round differently between systems.
shortfalls <- function(now, then, label, with_values = TRUE) {
  then <- promised(then)
  # A class may be added in front, which leaves every method and `inherits()` as they were.
  keeps_class <- identical(utils::tail(class(now), length(class(then))), class(then))
  found <- if (!keeps_class) paste("the class of", label)
  if (is.data.frame(then) && !identical(names(now)[seq_along(then)], names(then))) {
    found <- c(found, paste("the columns of", label))
  }
  if (is.list(then)) {
    for (part in names(then) %||% seq_along(then)) {
      own <- shortfalls(
        .subset2(now, part),
        .subset2(then, part),
        paste0(label, "$", part),
        with_values
      )
      found <- c(found, own)
    }
  } else if (!with_values) {
    found <- c(found, if (length(now) != length(then)) paste("the length of", label))
  } else if (!identical(c(now), c(then))) {
    expect_equal(c(now), c(then), tolerance = 1e-6, label = label)
  }
  for (name in setdiff(names(attributes(then)), c("names", "class"))) {
    own <- shortfalls(
      attr(now, name, TRUE),
      attr(then, name, TRUE),
      paste0(label, "@", name),
      with_values
    )
    found <- c(found, own)
  }
  found
}

test_that("a changed value, a moved column and a lost attribute are shortfalls", {
  then <- structure(data.frame(a = 1, b = 2), unit = "m")
  expect_null(shortfalls(structure(cbind(then, c = 3), unit = "m"), then, "x"))
  expect_failure(shortfalls(replace(then, "b", 2.001), then, "x"))
  expect_identical(shortfalls(structure(then[2:1], unit = "m"), then, "x"), "the columns of x")
  expect_identical(shortfalls(unclass(then), then, "x"), "the class of x")
  expect_failure(shortfalls(structure(then, unit = NULL), then, "x"))
})

test_that("every released export keeps its arguments and their order", {
  expect_gt(length(releases), 0)
  for (release in releases) {
    for (name in names(release$arguments)) {
      then <- names(release$arguments[[name]])
      now <- names(formals(getExportedValue("palmstat", name)))
      expect_identical(setdiff(then, now), character(), label = name)
      by_position <- seq_len(match("...", then, nomatch = length(then)))
      expect_identical(now[by_position], then[by_position], label = name)
    }
  }
})

test_that("every released export gives the classes, columns and values that it gave", {
  for (version in names(releases)) {
    release <- releases[[version]]
    expect_true(all(names(release$arguments) %in% names(release$results)))
    # Other simulations give a map other outlines, with other numbers of corners.
    if ("lcf_map" %in% intersect(names(release$results), corrected[[version]])) {
      release$results$lcf_map$outlines <- NULL
    }
    for (name in names(release$results)) {
      expect_null(shortfalls(
        release_result(name),
        release$results[[name]],
        name,
        !name %in% corrected[[version]]
      ))
    }
  }
})

test_that("every saved result prints and plots", {
  for (release in releases) {
    for (saved in release$results) {
      expect_output(print(saved))
    }
    has_no_plot <- function(saved) {
      !is.object(saved) || all(class(saved) %in% c("mc_test", "htest", "data.frame"))
    }
    for (saved in Filter(Negate(has_no_plot), release$results)) {
      expect_plots(suppressMessages(plot(saved)))
    }
  }
})

test_that("saved results still serve as input", {
  for (release in releases) {
    saved <- release$results
    same_use <- function(name, use) {
      expect_equal(use(saved[[name]]), use(release_result(name)), tolerance = 1e-6, label = name)
    }
    same_use("lcf", lcf_auc)
    same_use("summarise_patterns", lcf_auc)
    same_use("ripley_k_ratio", function(K) pool(K, K)$pooliso)
    same_use("ripley_k", function(K) lcf(K, method = "ratio", h = 2)$iso)
    same_use("a_surface", function(surface) a_function(surface, s = 0.5)$hi)
    same_use("a_surface", as.data.frame)
    same_use("as_patterns", function(patterns) summarise_patterns(patterns, ripley_k, r = 1)$value)
    E <- saved$mc_envelope
    expect_identical(attr(pool(E, E), "einfo")$nsim, 38L)
    expect_output(summary(E), "19 simulations")
    expect_identical(dclf.test(E, verbose = FALSE)$p.value, 0.05)
    if (!is.null(saved$study_patterns)) {
      findings <- function(curves) {
        c(withr::with_seed(1, compare_groups(curves, "arm", "patient", nsim = 99)))
      }
      same_use("study_patterns", function(all) findings(summarise_patterns(all, colocation)))
      same_use("study_curves", findings)
      same_use("study_comparison", function(comparison) capture_output(print(comparison[2, 1:3])))
    }
  }
})

test_that("an upgrade keeps all that a result had, and a later format is refused", {
  for (release in releases) {
    for (name in setdiff(names(release$results), "mc_envelope_interval")) {
      upgraded <- upgrade_result(release$results[[name]])
      expect_null(shortfalls(upgraded, release$results[[name]], name))
      expect_identical(upgrade_result(upgraded), upgraded)
    }
  }
  for (name in c("lcf", "mc_envelope", "mc_test", "study_curves", "study_comparison", "lcf_map")) {
    expect_identical(attr(release_result(name), "palmstat_format"), current_format, label = name)
  }
  later <- structure(release_result("study_curves"), palmstat_format = current_format + 1L)
  expect_argument_error(subject_values(later), "x", "later version")
})

test_that(
  "a saved table of all colocations gets its yardsticks, and any other asks to be made anew",
  {
    saved <- releases[["0.2.0-fbe7f79"]]$results
    upgraded <- upgrade_result(saved$study_three_types)
    fresh <- release_result("study_three_types")
    for (side in c("from_i", "from_j")) {
      expect_equal(upgraded[[side]], fresh[[side]])
    }
    for (name in c("study_relative", "study_one_pair", "study_cross_k")) {
      run <- function(table, ...) {
        withr::with_seed(1, compare_groups(table, 1:16 > 8, "image", nsim = 99, ...))
      }
      expect_argument_error(run(saved[[name]]), "x", "anew.*centre = FALSE")
      expect_true(all(run(saved[[name]], centre = FALSE)$status == "ok"))
    }
  }
)

test_that(
  "every export has a call for the next release, and those not yet released give a result",
  {
    exports <- getNamespaceExports("palmstat")
    expect_identical(setdiff(exports, names(release_calls)), character())
    for (name in setdiff(
      exports,
      unlist(lapply(releases, function(release) names(release$results)))
    )) {
      expect_output(print(release_result(name)))
    }
  }
)
