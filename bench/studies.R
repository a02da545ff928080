# Studies of cohorts with their real types: the level of compare_groups() and test_outcome() when
# the patients are dealt at random, the power of test_outcome(), and their speed.
#
#   bench/run studies [quick | studies] [groups | outcomes | power | speed] [only=name] [a table]

source("bench/dealing.R")
source("bench/timing.R")

parts <- chosen_parts(c("groups", "outcomes", "power", if (!any(file.exists(words))) "speed"))
whole <- summarise(tissue)
values <- quietly(subject_values(whole))

if ("groups" %in% parts) {
  dealt <- function(changed, sizes = NULL, by = "patient", usual = list(whole)) {
    function() {
      force(changed)
      force(usual)
      function() compare_groups(dealt_table(changed, usual, sizes, by), "arm", by, nsim = nsim)
    }
  }
  thinned <- function(share) versions(function(X) X[runif(npoints(X)) < share])
  # A disc of a seventh of the cells. A small piece is no fair sample of an image's colocations, so
  # its types are shuffled, as are those of the whole images that it is compared with.
  piece <- function(X) X[rank(crossdist(X, X[sample(npoints(X), 1)])) <= npoints(X) / 7]
  # The commoner half of the types lives mostly in the stroma, whose share differs between groups.
  zoned <- function(stroma) {
    is_common <- table(cells$type)[types] > median(table(cells$type))
    change <- function(X) {
      zone <- rank(X$x) <= npoints(X) * stroma * runif(1, 0.7, 1.3)
      order <- sample(npoints(X), prob = ifelse(is_common[marks(X)], 4, 1))
      X %mark%
        data.frame(
          type = replace(marks(X), c(sample(which(zone)), sample(which(!zone))), marks(X)[order]),
          zone
        )
    }
    versions(change, within = "zone")
  }
  # Age follows what most of a patient's values have in common, and the group follows age.
  ranks <- matrix(ave(values$value, values$i, values$j, FUN = rank), length(patients))
  common <- setNames(drop(scale(prcomp(ranks)$x[, 1])), unique(values$subject))
  confounded <- function(covariates) {
    function() {
      age <- common + rnorm(length(common), sd = 0.5)
      group <- rank(age + rnorm(length(age))) > length(age) / 2
      table <- transform(whole, age = age[patient], group = group[patient])
      compare_groups(table, "group", "patient", nsim = nsim, covariates = covariates)
    }
  }
  paired <- function() {
    visit <- setNames(
      ave(seq_along(tissue), patient_of, FUN = function(own) sample(rep_len(1:2, length(own)))),
      names(tissue)
    )
    dose <- matrix(rnorm(2 * length(patients)), ncol = 2, dimnames = list(patients)) +
      rep(0:1, each = length(patients))
    table <- transform(whole, visit = visit[image])
    table$dose <- dose[cbind(match(table$patient, patients), table$visit)]
    compare_groups(table, "visit", "patient", nsim = nsim, covariates = "dose")
  }

  quarter <- thinned(0.25)
  pieces <- versions(function(X) rlabel(piece(X)))
  shuffles <- versions(rlabel)
  show_rates(
    "Percent, with the patients dealt into groups at random",
    list(
      "thinned to a quarter, each image a subject" = dealt(quarter, by = "image"),
      "3 against 20" = dealt(list(whole), c(3, 20)),
      "5 against 20" = dealt(list(whole), c(5, 20)),
      "3 thinned to a quarter against 20" = dealt(quarter, c(3, 20)),
      "5 thinned to a quarter against 20" = dealt(quarter, c(5, 20)),
      "3 small biopsies against 20, shuffled" = dealt(pieces, c(3, 20), "image", shuffles),
      "5 small biopsies against 20, shuffled" = dealt(pieces, c(5, 20), "image", shuffles),
      "15% against 45% of stroma, with `within`" = dealt(zoned(0.15), usual = zoned(0.45)),
      "a confounder, as a covariate" = function() confounded("age"),
      "the same, not allowed for" = function() confounded(NULL),
      "paired, with a covariate" = function() paired
    )
  )
}

if ("outcomes" %in% parts) {
  unrelated <- function(formula) {
    study <- function() {
      test_outcome(with_outcomes(whole, double(length(patients))), formula, "patient", nsim = nsim)
    }
    function() study
  }
  # The risk follows the share of one type, so that nothing is to be found in the pairs that it is
  # in.
  shares <- prop.table(table(cells$patient, cells$type) + 0.5, 1)[patients, ]
  by_abundance <- function(scale_of, ...) {
    study <- function() {
      type <- sample(types, 1)
      table <- with_outcomes(
        whole[whole$i == type | whole$j == type, ],
        drop(scale(scale_of(shares[, type])))
      )
      test_outcome(table, Surv(time, died) ~ age, "patient", nsim = nsim, ...)
    }
    function() study
  }
  show_rates(
    "Percent, with outcomes that do not follow the arrangement",
    list(
      "survival" = unrelated(Surv(time, died) ~ age),
      "a skewed number" = unrelated(size ~ age),
      "yes or no" = unrelated(responds ~ age),
      "survival that follows the log of a type's share" = by_abundance(log),
      "survival that follows the share itself" = by_abundance(identity),
      "the log, with `abundance = FALSE`" = by_abundance(log, abundance = FALSE)
    )
  )
}

if ("power" %in% parts) {
  # B seeks out A in each patient by one of four odds, and the risk follows those.
  odds <- c(1, 1.15, 1.3, 1.5)
  attract <- function(own) {
    summarise(lapply(tissue, attracted, 150, own, reach), chosen = cbind("A", "B"))
  }
  tables <- lapply(rep(odds, size(8, 2)), attract)
  power <- function(hazard_ratio) {
    percent_rejected(studies, function() {
      chosen <- sample(length(tables), length(patients), TRUE)
      risk <- log(hazard_ratio) * drop(scale(log(rep_len(odds, length(tables))[chosen])))
      table <- with_outcomes(mixed_table(tables, patients, chosen), risk)
      fit <- survival::coxph(
        survival::Surv(time, died) ~ value + age,
        quietly(subject_values(table))
      )
      p_value <- function(...) {
        quietly(test_outcome(table, Surv(time, died) ~ age, nsim = 999, ...))$p_value
      }
      c(
        "test_outcome()" = p_value(),
        "without abundance" = p_value(abundance = FALSE),
        "Cox on the mean" = summary(fit)$coefficients["value", "Pr(>|z|)"]
      )
    })
  }
  ratios <- c(1, 1.5, 2.5)
  show_table(
    paste("Percent rejected with", length(patients), "patients"),
    data.frame("hazard ratio" = ratios, t(sapply(ratios, power)), check.names = FALSE)
  )
}

if ("speed" %in% parts) {
  images <- lapply(1:150, function(image) {
    cells <- nested_cells(0.4, 60)
    data.frame(
      image,
      cells,
      type = sample(11, nrow(cells), TRUE, 0.8^(1:11)),
      arm = image %% 2,
      age = runif(1),
      stage = factor(sample(4, 1), 1:4),
      time = rexp(1),
      died = runif(1) < 0.7
    )
  })
  curves <- summarise_patterns(suppressMessages(as_patterns(do.call(rbind, images))), colocation)
  plain <- seconds(compare_groups(curves, "arm"))
  adjusted <- seconds(compare_groups(
    curves,
    "arm",
    covariates = c("age", "stage"),
    abundance = TRUE
  ))
  outcome <- seconds(test_outcome(curves, Surv(time, died) ~ age + stage))
  show_table(
    "66 pairs of 150 subjects with 9,999 resamples, against the plain comparison",
    rbind(
      at_most("with covariates and abundance", adjusted, plain, 3),
      at_most("test_outcome()", outcome, plain, 3)
    )
  )
}
