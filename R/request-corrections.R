#' Edge corrections, windows and distances
#'
#' Points near the boundary have neighbours that nobody saw. An edge correction makes up for them.
#' Every summary takes one or several in spatstat's spellings, and gives each a column.
#'
#' | `correction` | column | how it works |
#' |---|---|---|
#' | `"isotropic"`, `"Ripley"` | `iso` | divides by the share of a pair's circle in the window |
#' | `"translate"` | `trans` | divides by the overlap of the window with its shifted copy |
#' | `"border"`, `"rs"` | `border` | uses only centres at least \eqn{r} from the boundary |
#' | `"periodic"` | `per` | measures distances on a torus (rectangles and boxes) |
#' | `"Hanisch"` | `han` | uses distances shorter than that to the boundary, weighted |
#' | `"km"` | `km` | treats distances as censored by the boundary (Kaplan-Meier) |
#' | `"none"` | `un` | makes no correction |
#'
#' Weights are capped at 100. An estimate is `NA` where it is undefined: with fewer than two points,
#' where no centre is far enough from the boundary, and from the distance at which a correction
#' stops being valid (isotropic: the radius of the smallest circle around the window; translation:
#' the shortest shift that leaves no overlap; Hanisch: the greatest distance from the boundary).
#'
#' @section Which summary has which correction, in which window:
#' "best" is the default. It and "any" work in every window: rectangles, polygons, masks and boxes.
#' Only `morphology()` takes no box. "box" needs a rectangle or a box. Every summary also takes
#' `"none"`.
#'
#' | summary | `iso` | `trans` | `border` | `han` | `km` | `per` |
#' |---|---|---|---|---|---|---|
#' | [ripley_k()], [ripley_l()], [lcf()] | best | any | any | any | | box |
#' | [ripley_k_cross()], [ripley_l_cross()], [ripley_k_dot()] | best | any | any | any | | box |
#' | [lcf_cross()], [lcf_dot()], [lcf_local()] | best | any | any | any | | box |
#' | [pair_correlation()], [pair_correlation_cross()] | best | any | | any | | box |
#' | [mark_correlation()] | best | any | | any | | box |
#' | [connectivity()], [cumulative_connectivity()] | | best | | | | box |
#' | [clustering()], [triplet_intensity()] | | box | best | | | box |
#' | [a_function()], [a_surface()] | | | best | any | any | box |
#' | [neighbour_counts()], [q2_test()], [morphology()] | | | best | | | box |
#' | [nn_distribution()], [nn_distribution_cross()] | | | any | any | best | |
#' | [empty_space()], [j_function()] | | | any | any | best | |
#' | [scaled_k()], [scaled_l()], [scaled_lcf()], [scaled_local()] | best | any | any | any | | box |
#' | [scaled_pcf()] | best | any | | any | | box |
#' | [scaled_nn()], [scaled_empty_space()] | | | any | | best | |
#'
#' The translation correction of `clustering()` needs `method = "ratio"`, and the periodic one of a
#' scaled summary needs `metric = "mean"`. [interevent()], [colocation()] and [lcf_relative()] need
#' no correction, since what they are compared with loses the same pairs at the boundary.
#' [graph_marks()] has none.
#'
#' The default never depends on the number of points. `"all"` asks for a summary's whole row, as far
#' as the window allows, except the translation correction of `clustering()`.
#'
#' @section Windows:
#' A window is a rectangle, a polygon with any holes and pieces, a mask or a box. A mask is treated
#' as the polygon that outlines its pixels. Isotropic weights and distances to the boundary are
#' exact in every window. Two quantities are tabulated for polygons: the overlap behind the
#' translation weight (within 0.5% where it is at least a tenth of the window, and within 0.05% of
#' the window elsewhere), and the area of the eroded window behind the Hanisch weight (within 0.5%
#' where at least a hundredth is left, and within 0.005% of the window elsewhere). Each table is
#' refined until it meets its bound, so thin and ragged outlines cost time and not accuracy. In a
#' mask the overlap is exact, unless there is a `domain` or the frame cuts pixels that are inside.
#'
#' A mask ends at its frame, as it does for [spatstat.geom::inside.owin()]: outer pixels that
#' overhang the frame are cut, and those that fall short of it are stretched. Its area then differs
#' from that of `area()`, which counts whole pixels. A point on the border between two pixels of an
#' image, or of a mask that is a `domain`, takes the one that spatstat gives it.
#'
#' @section Domains:
#' With a `domain`, only its points serve as centres, while all points serve as neighbours. The
#' translation and Hanisch weights then use the part of the domain that stays in the shifted or
#' eroded window. [spatstat.explore::Kest()] does not, so its values for a domain differ from ours.
#' Dividing by the observed number of centres \eqn{n_D} leaves a relative bias of up to
#' \eqn{-1 / n_D} under randomness; simulations share it, so tests are not affected.
#'
#' @section Distances:
#' Two points are neighbours at \eqn{r} when `dist(xy) <= r` in double precision, so ties on pixel
#' coordinates count, and coincident points are neighbours at 0. Apart from fitted curves, a value
#' at one distance does not depend on which others were asked for.
#'
#' The default `r` is 513 values from 0 to `rmax`. The default `rmax` is a quarter of the frame's
#' shortest side or, if smaller, the radius that holds a set number of points on average: 1000 for
#' second-order summaries, 100 for graph summaries, and for neighbour distances as many as it takes
#' for the Poisson curve to flatten.
#'
#' @examples
#' plot(ripley_l(swedishpines, correction = c("isotropic", "border", "none")), . - r ~ r)
#' @name palmstat-corrections
NULL

# By the name of its column.
correction_table <- list(
  un = list(name = "none", title = "uncorrected", spellings = "raw"),
  border = list(name = "border", title = "border-corrected", spellings = "rs"),
  per = list(name = "periodic", title = "periodic"),
  han = list(name = "Hanisch", title = "Hanisch", spellings = c("cs", "chiustoyan")),
  km = list(name = "km", title = "Kaplan-Meier", spellings = "kaplan-meier"),
  trans = list(name = "translate", title = "translation-corrected", spellings = "translation"),
  iso = list(name = "isotropic", title = "isotropic-corrected", spellings = "ripley")
)

correction_names <- vapply(correction_table, `[[`, "", "name")

# The columns that a word in lower case stands for, or NA. As in spatstat, it may be cut short.
correction_columns <- function(word, usable) {
  if (word %in% c("best", "good")) {
    return(usable[1])
  }
  if (word == "all") {
    return(usable)
  }
  matches <- character()
  for (column in names(correction_table)) {
    entry <- correction_table[[column]]
    spellings <- c(column, tolower(entry$name), entry$spellings)
    if (any(startsWith(spellings, word))) {
      matches <- c(matches, column)
    }
  }
  if (length(matches) == 1) matches else NA
}

# The columns that `correction` asks for, best first. `offered` lists a summary's own, best first;
# those in `cuboid_only` need a rectangle or a box, and "all" leaves out those in `by_name_only`.
resolve_corrections <- function(
  correction,
  offered,
  space,
  cuboid_only = "per",
  by_name_only = NULL
) {
  usable <- if (space$is_cuboid) offered else setdiff(offered, cuboid_only)
  correction <- correction %||% "best"
  columns <- NA
  if (is.character(correction) && length(correction) > 0 && !anyNA(correction)) {
    usual <- setdiff(usable, by_name_only)
    columns <- unlist(lapply(tolower(correction), correction_columns, usual))
  }
  if (!all(columns %in% usable)) {
    abort_correction(usable, unfit = intersect(columns, setdiff(offered, usable)))
  }
  intersect(usable, columns)
}

abort_correction <- function(usable, unfit) {
  reason <- if (length(unfit) > 0) {
    paste(quoted(correction_names[unfit]), "needs a rectangle or a box. It ")
  }
  choices <- quoted(c("best", correction_names[usable]))
  abort_argument("correction", reason, "must be ", if (length(usable) > 1) "among ", choices, ".")
}

check_one_correction <- function(request) {
  if (length(request$summary$corrections) > 1) {
    abort_argument("correction", "must name one correction here. Call again for the others.")
  }
}

pair_corrections <- c("iso", "trans", "han", "per", "border", "un")
