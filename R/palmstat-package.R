#' @details
#' Every summary takes a spatstat pattern and returns a spatstat `fv`.
#'
#' | to learn | use |
#' |---|---|
#' | how clustered a pattern is at each distance | [lcf()], [ripley_k()], [pair_correlation()] |
#' | how types lie together in uneven tissue | [colocation()], [lcf_relative()] |
#' | at what scale types gather in an even window | [lcf_cross()], [pair_correlation_cross()] |
#' | how far one type is from the nearest of another | [nn_distribution_cross()] |
#' | whether nearby points have alike values | [mark_correlation()] |
#' | how large its clusters are | [cluster_size()] |
#' | where it is clustered, and where two types meet | [lcf_map()], [colocation_map()] |
#' | what surrounds each point | [neighbour_table()], [lcf_local()], [graph_marks()] |
#' | whether it forms chains, cliques or holes | [connectivity()], [clustering()], [morphology()] |
#' | whether it mixes clustering and regularity | [a_function()], [a_surface()], [q2_test()] |
#' | how its neighbours and gaps are spaced | [nn_distribution()], [empty_space()] |
#' | whether it is one pattern at a changing scale | [scaled_k()], [scaled_compare()] |
#' | whether any of this could be chance | [mc_envelope()], [mc_test()], [interevent_test()] |
#' | how uncertain a curve is | [confidence_band()] |
#' | which summary would notice | [power_study()] |
#' | whether groups of images differ | [summarise_patterns()], [compare_groups()] |
#' | whether it relates to survival or another outcome | [test_outcome()], [subject_values()] |
#'
#' [read_patterns()] and [as_patterns()] make patterns from files and tables of cells.
#' [palmstat-corrections] explains edge corrections, and [palmstat-options] threads and limits.
#' @useDynLib palmstat, .registration = TRUE
#' @importFrom spatstat.explore fv
#' @importFrom spatstat.geom owin
#' @import spatstat.data
#' @keywords internal
"_PACKAGE"
