# Studies of cohorts with their real types: the level of compare_groups() and test_outcome() when
# the patients are dealt at random, the power of test_outcome(), and their speed.
#
#   bench/run studies [quick] [groups | outcomes | power | speed] [a table with image and patient]

source("bench/common.R")
source("bench/timing.R")
source("bench/tissue.R")

path <- Find(file.exists, words)
cells <- if (is.null(path)) niche_cohort(80) else cohort_cells()
parts <- chosen_parts(c("groups", "outcomes", "power", if (is.null(path)) "speed"))
studies <- size(300, 20)

tissue <- suppressMessages(as_patterns(cells[c("x", "y", "type", "image", "patient")]))
types <- levels(marks(tissue[[1]]))
patient_of <- vapply(tissue, function(X) as.character(attr(X, "covariates")$patient), "")
patients <- unique(patient_of)
reach <- max(summarise_patterns(tissue, colocation)$r)

summarise <- function(patterns, ..., chosen = types) {
  names(patterns) <- names(tissue)
  r <- reach * 1:16 / 16
  table <- summarise_patterns(patterns, colocation, ..., r = r, types = chosen)
  table$patient <- patient_of[table$image]
  table
}

# Several tables of the whole cohort, each with every image changed anew.
versions <- function(change, ...) {
  lapply(seq_len(size(8, 2)), function(version) summarise(lapply(tissue, change), ...))
}

# A table in which the image or patient `units[k]` is as in `tables[[chosen[k]]]`. The tables have
# the same rows.
mixed_table <- function(tables, units, chosen, by = "patient") {
  table <- tables[[1]]
  source <- chosen[match(table[[by]], units)]
  for (k in setdiff(source, c(1, NA))) {
    rows <- which(source == k)
    for (column in c("n_i", "n_j", "value", "status", "weight")) {
      table[[column]][rows] <- tables[[k]][[column]][rows]
    }
  }
  table[!is.na(source), ]
}

# The percentages of all tests that reject at 5%, of the tests of the pair that is rejected most, of
# studies with any adjusted finding, and of pairs that were tested.
rates <- function(study) {
  one <- function(seed) {
    set.seed(seed)
    result <- as.data.frame(suppressMessages(suppressWarnings(study())))
    cbind(result[c("i", "j", "p_value", "p_adjusted")], seed)
  }
  all <- do.call(rbind, in_parallel(sample(1e8, studies), one))
  tested <- all[!is.na(all$p_value), ]
  by_pair <- split(all$p_value <= 0.05 & !is.na(all$p_value), paste(all$i, all$j))
  100 *
    c(
      rejected = mean(tested$p_value <= 0.05),
      "worst pair" = max(vapply(by_pair, mean, 0)),
      "any adjusted" = length(unique(tested$seed[tested$p_adjusted <= 0.05])) / studies,
      tested = nrow(tested) / nrow(all)
    )
}

show_rates <- function(title, cases) {
  measured <- t(vapply(cases, rates, double(4)))
  show_table(title, data.frame(study = names(cases), measured, check.names = FALSE))
}

# One pair in 136 must be able to survive the adjustment alone.
nsim <- 2999
whole <- summarise(tissue)
values <- subject_values(whole, "patient")

if ("groups" %in% parts) {
  # The first group's units come from the `changed` tables, and the second's from the `usual` ones.
  dealt <- function(changed, sizes = halves, by = "patient", usual = list(whole), ...) {
    force(changed)
    force(usual)
    units <- unique(as.character(whole[[by]]))
    halves <- c(length(units) %/% 2, Inf)
    sizes[2] <- min(sizes[2], length(units) - sizes[1])
    function() {
      chosen <- sample(units, sum(sizes))
      sources <- c(
        length(usual) + sample(length(changed), sizes[1], TRUE),
        sample(length(usual), sizes[2], TRUE)
      )
      table <- mixed_table(c(usual, changed), chosen, sources, by)
      table$group <- table[[by]] %in% chosen[seq_len(sizes[1])]
      compare_groups(table, "group", by, nsim = nsim, ...)
    }
  }

  # The cells that are missed lose their type, and stay in the reference.
  thinned <- function(share) {
    versions(function(X) {
      labels <- ifelse(runif(npoints(X)) < share, as.character(marks(X)), "missed")
      X %mark% factor(labels, c(types, "missed"))
    })
  }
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
      "alike" = dealt(list(whole)),
      "alike, centred" = dealt(list(whole), centre = TRUE),
      "thinned to a half" = dealt(thinned(0.5)),
      "thinned to a quarter" = dealt(quarter),
      "the same, with each image as a subject" = dealt(quarter, by = "image"),
      "3 against 20" = dealt(list(whole), c(3, 20)),
      "5 against 20" = dealt(list(whole), c(5, 20)),
      "3 thinned to a quarter against 20" = dealt(quarter, c(3, 20)),
      "5 thinned to a quarter against 20" = dealt(quarter, c(5, 20)),
      "3 small biopsies against 20, shuffled" = dealt(pieces, c(3, 20), "image", shuffles),
      "5 small biopsies against 20, shuffled" = dealt(pieces, c(5, 20), "image", shuffles),
      "15% against 45% of stroma, with `within`" = dealt(zoned(0.15), usual = zoned(0.45)),
      "a confounder, as a covariate" = confounded("age"),
      "the same, not allowed for" = confounded(NULL),
      "paired, with a covariate" = paired
    )
  )
}

# A table with an outcome for each patient, from the logarithm of its `risk`. About 30% are
# censored.
with_outcomes <- function(table, risk) {
  age <- rnorm(length(risk))
  risk <- risk + 0.5 * age
  death <- rexp(length(risk), exp(risk))
  end <- rexp(length(risk), 0.35)
  outcomes <- list(
    age = age,
    time = pmin(death, end),
    died = death < end,
    size = exp(rnorm(length(risk), risk / 2, 0.7)),
    responds = runif(length(risk)) < plogis(risk)
  )
  table[names(outcomes)] <- lapply(outcomes, `[`, match(table$patient, patients))
  table
}

if ("outcomes" %in% parts) {
  unrelated <- function(formula) {
    function() {
      test_outcome(with_outcomes(whole, double(length(patients))), formula, "patient", nsim = nsim)
    }
  }
  # The risk follows the share of one type, so that nothing is to be found in the pairs that it is
  # in.
  shares <- prop.table(table(cells$patient, cells$type) + 0.5, 1)[patients, ]
  by_abundance <- function(scale_of, ...) {
    function() {
      type <- sample(types, 1)
      table <- with_outcomes(
        whole[whole$i == type | whole$j == type, ],
        drop(scale(scale_of(shares[, type])))
      )
      test_outcome(table, Surv(time, died) ~ age, "patient", nsim = nsim, ...)
    }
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
        subject_values(table, "patient")
      )
      c(
        "test_outcome()" = test_outcome(
          table,
          Surv(time, died) ~ age,
          "patient",
          nsim = 999
        )$p_value,
        "without abundance" = test_outcome(
          table,
          Surv(time, died) ~ age,
          "patient",
          abundance = FALSE,
          nsim = 999
        )$p_value,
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
