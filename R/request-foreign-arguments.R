# Arguments that reach a function through its dots. One that would change the analysis is honoured
# or refused. Any other is refused too, unless spatstat's own tools pass it.

# What spatstat's `envelope()` passes, and what `conserve` carries.
passed_arguments <- c("zerocor", "nrval", "fit_range", "verbose")

refusal <- function(names, ...) stats::setNames(rep(paste0(...), length(names)), names)

# What to write in place of an argument of spatstat's estimators, or of another summary of ours.
estimator_cures <- c(
  refusal(
    c("lambda", "lambdaX", "reciplambda", "lambda2", "reciplambda2", "weights"),
    "Only `ripley_k()`, `pair_correlation()`, `lcf()` and the scaled summaries take an intensity, ",
    "and they call it `lambda`."
  ),
  refusal(
    c("lambdaI", "lambdaJ", "lambdadot", "lambdaIJ", "lambdaIdot"),
    "The cross and dot functions of K, g and the LCF take `lambda = list(centres, neighbours)`."
  ),
  refusal("sigma", "It goes with `lambda = \"kernel\"`, in a summary that takes an intensity."),
  refusal(
    c("varcov", "leaveoneout"),
    "`lambda = \"kernel\"` has a round kernel of width `sigma`, and leaves each point out."
  ),
  refusal("update", "A fitted model is used as it is. Fit it to this pattern first."),
  refusal(
    c("renormalise", "renormalize", "normpower"),
    "The intensity is used as it is, as with `renormalise = FALSE`. Rescale `lambda` first."
  ),
  refusal(
    c("i", "j", "from", "to", "I", "J", "type", "types"),
    "A function such as `lcf_cross()` calls its two types `i` and `j`, and `lcf_dot()` has only ",
    "`i`. Otherwise subset `X`, or give `types` to `summarise_patterns()`."
  ),
  refusal(
    c("kernel", "stoyan", "adjust", "delta", "divisor", "bw.args", "adaptive"),
    "`pair_correlation()` has the Epanechnikov kernel and divides by r. Set its width with `bw`."
  ),
  refusal("among", "It names the reference of `colocation()` and `lcf_relative()`. Use those."),
  refusal("within", "Give it to `mc_test()` or `mc_envelope()`, or use `colocation()`."),
  refusal(c("eps", "dimyx"), "No pixel grid is used, so leave it out."),
  refusal("var.approx", "Use `confidence_band()`."),
  refusal("ratio", "Only `ripley_k()`, `ripley_l()` and `pair_correlation()` keep their ratio."),
  refusal(c("breaks", "r", "rmax"), "This function has no range of distances. Leave it out."),
  refusal("correction", "This function makes no edge correction. Leave it out."),
  refusal("domain", "This summary needs no window, so cut the pattern instead, as in `X[domain]`.")
)

# The same for a function that was given a finished curve.
curve_cures <- refusal(
  unique(names(estimator_cures)),
  "`X` is estimated already. Give it to the function that made `X`, or give the pattern as `X`."
)

# The same for the arguments of spatstat's `envelope()` and of its tests.
envelope_cures <- c(
  refusal("simulate", "Give the null model as `null`: a function, or a list of patterns."),
  refusal(
    c("fix.n", "fix.marks"), "`null = \"binomial\"` fixes the points' number and marks, and ",
    "`null = \"poisson\"` does not."
  ),
  refusal(c("nrank", "nSD", "VARIANCE"), "Use `alpha` and `global` in `mc_envelope()`."),
  refusal(c("global", "alpha"), "It shapes the band of `mc_envelope()`. Use that function."),
  refusal(
    c("alternative", "statistic", "studentise"),
    "It shapes the test of `mc_test()`. Use that function."
  ),
  refusal(c("ginterval", "rinterval"), "Give `rinterval` to `mc_test()` or `mc_envelope()`."),
  refusal("funargs", "Give the summary's arguments directly, by name."),
  refusal(
    c("transform", "scale", "clamp", "use.theory", "nsim2", "exponent", "leaveout"),
    "Use spatstat's `envelope()` or `dclf.test()`, which take this package's summaries too."
  )
)

# The same for what might be passed to `compare_groups()`.
comparison_cures <- c(
  refusal(c("r", "rmin", "rmax"), "Give the range of distances as `rinterval`."),
  refusal(c("i", "j", "types"), "Choose types in `summarise_patterns()`, or by subsetting `x`."),
  refusal("paired", "Subjects that are in several groups are paired. Give `subject`."),
  refusal("alternative", "The test is two-sided.")
)

# The values with which those arguments ask for what is done anyway.
harmless_values <- list(
  ratio = FALSE,
  renormalise = FALSE,
  renormalize = FALSE,
  update = FALSE,
  var.approx = FALSE,
  kernel = "epanechnikov",
  divisor = "r",
  adjust = 1,
  VARIANCE = FALSE,
  clamp = FALSE,
  alternative = "two.sided"
)

# Arguments after the dots are not matched by a part of their name, as many of spatstat's are.
long_arguments <- c(
  "rmax", "correction", "domain", "lambda", "method", "basis", "halfwidth", "graph", "metric",
  "projected", "ratio", "nsim", "null", "statistic", "rinterval", "alternative", "global", "alpha",
  "types", "min_points", "nrep", "sigma", "studentise", "among", "subject"
)

check_dots <- function(dots, known = character(), cures = estimator_cures) {
  if (length(dots) == 0) {
    return(invisible())
  }
  if (!all(nzchar(argument_names(dots)))) {
    abort_argument("...", "holds an argument without a name. Name it, as in `r = ` for distances.")
  }
  dots <- effective(dots[!names(dots) %in% known])
  refuse_foreign(dots, cures)
  for (name in names(dots)) {
    refuse_misspelt(name)
    abort_argument(name, "is not an argument of this function. Check its spelling.")
  }
}

# The arguments that ask for something.
effective <- function(arguments) {
  is_idle <- function(value, name) is.null(value) || identical(value, harmless_values[[name]])
  arguments[!as.logical(Map(is_idle, arguments, argument_names(arguments)))]
}

refuse_foreign <- function(arguments, cures) {
  for (name in intersect(names(effective(arguments)), names(cures))) {
    abort_argument(name, "cannot be honoured here. ", cures[[name]])
  }
}

# A Monte Carlo method passes its dots to `fun`, which might ignore those meant for the method.
refuse_envelope_arguments <- function(arguments, fun = NULL) {
  own <- if (!is.null(fun)) names(formals(fun))
  refuse_foreign(arguments[!argument_names(arguments) %in% own], envelope_cures)
}

# A short name is a letter away from too many others to guess what was meant.
refuse_misspelt <- function(name) {
  is_start <- nchar(name) > 1 & startsWith(long_arguments, name)
  is_close <- nchar(name) > 4 & utils::adist(name, long_arguments, ignore.case = TRUE)[1, ] <= 1
  meant <- long_arguments[is_start | is_close]
  if (length(meant) > 0 && !name %in% long_arguments) {
    abort_argument(name, "is not an argument. Write `", meant[1], "` in full.")
  }
}

# The value of our argument `name`, which the dots may give under spatstat's name `alias`.
aliased <- function(value, name, dots, alias) {
  other <- dots[[alias]]
  if (!is.null(value) && !is.null(other) && !identical(as.character(value), as.character(other))) {
    abort_argument(alias, "is another name for `", name, "`. Give only one.")
  }
  value %||% other
}

# spatstat's `breaks` are the distances after one negative value, or an object that holds them.
distances_from_breaks <- function(breaks, r) {
  if (is.null(breaks)) {
    return(r)
  }
  distances <- if (inherits(breaks, "breakpts")) {
    breaks$r
  } else if (is.numeric(breaks) && isTRUE(breaks[1] < 0 && breaks[2] == 0)) {
    breaks[-1]
  } else {
    abort_argument("breaks", "must start with a negative value and 0. Or give `r` instead.")
  }
  # `envelope()` passes both to its simulations.
  if (!is.null(r) && !isTRUE(all.equal(r, distances))) {
    abort_argument("breaks", "gives other distances than `r`. Give only one.")
  }
  distances
}

# `lambda` from spatstat's separate intensities of the centres and of the neighbours.
intensity_from_roles <- function(lambda, dots, names) {
  given <- dots[intersect(names, names(dots))]
  given <- given[lengths(given) > 0]
  if (length(given) == 0) {
    return(lambda)
  }
  if (!is.null(lambda)) {
    abort_argument(names(given)[1], "is a part of `lambda`, which is given too. Give only one.")
  }
  if (length(given) == 1) {
    abort_argument(setdiff(names, names(given)), "is needed with `", names(given), "`. Give both.")
  }
  unname(given)
}

# One of our own arguments was given, but has no part in this call.
