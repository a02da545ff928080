# Two arms that differ by accident: how often the pairs of types that are unchanged become findings.
#
#   bench/run accidents [quick | studies] [groups | outcomes] [relative] [only=name] [a table]
#
# It takes the colocation of all pairs of types or, with `relative`, their relative LCF.

source("bench/dealing.R")

parts <- chosen_parts(c("groups", "outcomes"))
fun <- if ("relative" %in% words) lcf_relative else colocation
whole <- list(summarise(tissue, fun = fun))
by_count <- names(sort(table(cells$type), decreasing = TRUE))
commonest <- by_count[1]

with_labels <- function(X, labels, more = NULL) X %mark% factor(labels, c(types, more))
missing_some <- function(lost, share = 0.75) {
  function(X) X[!marks(X) %in% lost | runif(npoints(X)) > share]
}
# The points that are `moved` go to these places, unless those lie outside the window.
moved_to <- function(X, moved, x, y) {
  X$x[moved] <- x
  X$y[moved] <- y
  X[inside.owin(X$x, X$y, Window(X))]
}
# A box with these shares of the frame's sides, at a random place or at one from 0 to 1.
cropped <- function(across, up, place = NULL) {
  ends <- function(range, share) {
    range[1] + diff(range) * (c(place, runif(1))[1] * (1 - share) + c(0, share))
  }
  function(X) X[owin(ends(Frame(X)$xrange, across), ends(Frame(X)$yrange, up))]
}
doubled <- function(X) {
  own <- which(marks(X) == commonest)
  twins <- rjitter(X[own], reach / 4)
  superimpose(X, twins, W = Window(X), check = FALSE)
}
# Each cell of the commonest type goes a third of the way to the nearest of six of them.
tightened <- function(X) {
  own <- which(marks(X) == commonest)
  if (length(own) < 6) {
    return(X)
  }
  nests <- X[sample(own, 6)]
  nests <- nests[nncross(X[own], nests, what = "which")]
  moved_to(X, own, (2 * X$x[own] + nests$x) / 3, (2 * X$y[own] + nests$y) / 3)
}
# Half of the second commonest type goes to cells of the third.
gathered <- function(X) {
  own <- which(marks(X) == by_count[2] & runif(npoints(X)) < 0.5)
  hosts <- which(marks(X) == by_count[3])
  if (length(hosts) == 0) {
    return(X)
  }
  hosts <- hosts[sample.int(length(hosts), length(own), TRUE)]
  near <- function(places) places[hosts] + rnorm(length(own), 0, reach / 4)
  moved_to(X, own, near(X$x), near(X$y))
}
torn <- function(X) X[nncross(X, runifpoint(4, Window(X)), what = "dist") > sqrt(area(X)) / 7]
faded <- function(X) X[runif(npoints(X)) > 0.8 * (X$x - min(X$x)) / diff(range(X$x))]
with_debris <- function(X) {
  specks <- runifpoint(npoints(X) %/% 3, Window(X))
  both <- superimpose(unmark(X), specks, check = FALSE)
  with_labels(both, c(as.character(marks(X)), rep("debris", specks$n)), "debris")
}
split_in_two <- function(X) {
  is_subtype <- marks(X) == commonest & X$y > median(X$y)
  with_labels(X, ifelse(is_subtype, "subtype", as.character(marks(X))), "subtype")
}
unlabelled <- function(X) with_labels(X, replace(marks(X), marks(X) == by_count[2], commonest))
on_glass <- function(X) `Window<-`(X, value = grow.rectangle(Frame(X), sqrt(area(X)) / 4))
coarse <- function(X) {
  pixel <- reach / 40
  moved_to(X, TRUE, pixel * round(X$x / pixel), pixel * round(X$y / pixel))
}

# Each has the `change` to an image, and the types whose pairs it truly changes.
accident <- function(change, changed = NULL) list(change = change, changed = changed)
accidents <- list(
  "nothing" = accident(identity),
  "the commonest type missed" = accident(missing_some(commonest)),
  "the third commonest missed" = accident(missing_some(by_count[3])),
  "every second type missed" = accident(missing_some(by_count[c(FALSE, TRUE)])),
  "all but the commonest two missed" = accident(missing_some(by_count[-(1:2)])),
  "all types missed" = accident(missing_some(types)),
  "a type left out" = accident(missing_some(by_count[2], 1), by_count[2]),
  "a type labelled as another" = accident(unlabelled, by_count[1:2]),
  "twice as many of the commonest" = accident(doubled, commonest),
  "tighter nests of the commonest" = accident(tightened, commonest),
  "fields of a ninth of the area" = accident(cropped(1 / 3, 1 / 3)),
  "small fields in a corner" = accident(cropped(1 / 3, 1 / 3, 0)),
  "small fields in the middle" = accident(cropped(1 / 3, 1 / 3, 0.5)),
  "one type gathers around another" = accident(gathered, by_count[2]),
  "needle biopsies" = accident(cropped(1, 1 / 5)),
  "torn sections" = accident(torn),
  "staining that fades across the field" = accident(faded),
  "debris taken for cells" = accident(with_debris, "debris"),
  "a type split into two" = accident(split_in_two, c(commonest, "subtype")),
  "empty glass around the tissue" = accident(on_glass),
  "coarser pixels" = accident(coarse)
)

unchanged <- function(result, changed) result[!result$i %in% changed & !result$j %in% changed, ]

# For each of some accidents, a case whose studies are `tested(changed tables)`.
cases <- function(accidents, tested) {
  case <- function(accident) {
    function() {
      changed <- versions(accident$change, fun = fun)
      function() unchanged(tested(changed), accident$changed)
    }
  }
  lapply(accidents, case)
}

between_arms <- function(changed) compare_groups(dealt_table(changed, whole), "arm", nsim = nsim)

# Half of each patient's images are from a second visit, which the accident befalls.
between_visits <- function(changed) {
  visit <- ave(seq_along(tissue), patient_of, FUN = function(own) sample(rep_len(1:2, length(own))))
  table <- mixed_table(c(whole, sample(changed, 1)), names(tissue), visit, "image")
  table$visit <- visit[match(table$image, names(tissue))]
  compare_groups(table, "visit", nsim = nsim)
}

one_image_each <- function() {
  table <- dealt_table(whole, whole)
  firsts <- tapply(names(tissue), patient_of, sample, 1)
  compare_groups(table[!table$arm | table$image %in% firsts, ], "arm", nsim = nsim)
}

# Summaries against the window. The first keeps 45 or 400 of an image's cells. The second shuffles
# the types of images whose nests are tighter in one arm.
by_lcf <- function() {
  tables <- function(count) versions(function(X) X[head(sample(npoints(X)), count)], fun = lcf)
  sizes <- lapply(c(45, 400), tables)
  function() compare_groups(dealt_table(sizes[[1]], sizes[[2]]), "arm", nsim = 199)
}
by_cross_lcf <- function() {
  tables <- function(change) {
    versions(function(X) shuffled(change(X), 150), fun = lcf_cross, chosen = list(c("A", "B")))
  }
  nests <- lapply(c(tightened, identity), tables)
  function() compare_groups(dealt_table(nests[[1]], nests[[2]]), "arm", nsim = 199)
}

# The accident befalls half of the patients, whose hazard is seven times as high.
by_survival <- function(changed) {
  table <- dealt_table(changed, whole)
  table <- with_outcomes(table, 2 * table$arm[match(patients, table$patient)] - 1)
  test_outcome(table, Surv(time, died) ~ age, nsim = nsim)
}

by_response <- function(changed) test_outcome(dealt_table(changed, whole), arm ~ 1, nsim = nsim)

main <- accidents[grepl("every second|tighter|ninth", names(accidents))]
renamed <- function(cases, prefix) setNames(cases, paste0(prefix, names(cases)))
if ("groups" %in% parts) {
  show_rates(
    "Percent of unchanged pairs, when the arms differ in",
    c(
      cases(accidents, between_arms),
      "one image a patient against all" = function() one_image_each,
      "45 against 400 cells, by the LCF" = by_lcf,
      "tighter nests and shuffled types, by the cross LCF" = by_cross_lcf,
      renamed(cases(main, between_visits), "paired: ")
    )
  )
}
if ("outcomes" %in% parts) {
  show_rates(
    "Percent of unchanged pairs, when an outcome follows",
    c(
      renamed(cases(main, by_survival), "survival: "),
      renamed(cases(main, by_response), "response: ")
    )
  )
}
