# Generated from src/rust/src/lib.rs by tools/wrappers.R. Do not edit.

core_evaluate_each <- function(regions, images, columns, settings) .Call(wrap__core_evaluate_each, regions, images, columns, settings)

core_curve_starts <- function(r, keys) .Call(wrap__core_curve_starts, r, keys)

core_curve_means <- function(r, values, starts, from, to) .Call(wrap__core_curve_means, r, values, starts, from, to)

core_cluster_size <- function(r, lcf, model, sampling) .Call(wrap__core_cluster_size, r, lcf, model, sampling)

core_rank <- function(observed, simulated, description, settings) .Call(wrap__core_rank, observed, simulated, description, settings)

core_ratio_lcf <- function(distances, k, dim, h, r) .Call(wrap__core_ratio_lcf, distances, k, dim, h, r)

core_spline_lcf <- function(distances, k, dim, basis, r) .Call(wrap__core_spline_lcf, distances, k, dim, basis, r)

core_with_data_trends <- function(observed, simulated, overlaps) .Call(wrap__core_with_data_trends, observed, simulated, overlaps)

core_opening <- function(path, size, separator, count, settings) .Call(wrap__core_opening, path, size, separator, count, settings)

core_text <- function(path, marks, width, skip, chosen, settings) .Call(wrap__core_text, path, marks, width, skip, chosen, settings)

core_parquet <- function(path, chosen, settings) .Call(wrap__core_parquet, path, chosen, settings)

core_group_means <- function(description, settings) .Call(wrap__core_group_means, description, settings)

core_sample_values <- function(description, settings) .Call(wrap__core_sample_values, description, settings)

core_compare <- function(description, is_strict, runs, settings) .Call(wrap__core_compare, description, is_strict, runs, settings)

core_map <- function(region, pattern, map, settings) .Call(wrap__core_map, region, pattern, map, settings)

core_neighbour_table <- function(region, pattern, r, types, settings) .Call(wrap__core_neighbour_table, region, pattern, r, types, settings)

core_draw <- function(region, pattern, null, runs, settings) .Call(wrap__core_draw, region, pattern, null, runs, settings)

core_generate <- function(window, process, runs, settings) .Call(wrap__core_generate, window, process, runs, settings)

core_is_packed <- function(pattern, tested, settings) .Call(wrap__core_is_packed, pattern, tested, settings)

core_place <- function(region, pattern, rim, drawn, settings) .Call(wrap__core_place, region, pattern, rim, drawn, settings)

core_evaluate <- function(region, pattern, summary, settings) .Call(wrap__core_evaluate, region, pattern, summary, settings)

core_curves <- function(region, patterns, summary, settings) .Call(wrap__core_curves, region, patterns, summary, settings)

core_simulate <- function(region, pattern, summary, null, runs, settings) .Call(wrap__core_simulate, region, pattern, summary, null, runs, settings)

core_instruction_sets <- function() .Call(wrap__core_instruction_sets)

core_spacings <- function(points, centres, settings) .Call(wrap__core_spacings, points, centres, settings)

core_stacking <- function(codes, image, distance, settings) .Call(wrap__core_stacking, codes, image, distance, settings)

core_forget_windows <- function() .Call(wrap__core_forget_windows)

core_centres <- function(region, pattern, settings) .Call(wrap__core_centres, region, pattern, settings)

core_rim <- function(region, pattern, width, settings) .Call(wrap__core_rim, region, pattern, width, settings)

core_outline <- function(tissue, settings) .Call(wrap__core_outline, tissue, settings)

core_fillings <- function(sets, settings) .Call(wrap__core_fillings, sets, settings)

core_rings <- function(window, settings) .Call(wrap__core_rings, window, settings)

core_intersection <- function(first, second, settings) .Call(wrap__core_intersection, first, second, settings)

core_difference <- function(kept, cut, settings) .Call(wrap__core_difference, kept, cut, settings)

core_lattice <- function(window, count, settings) .Call(wrap__core_lattice, window, count, settings)

core_interpolate <- function(raster, places, settings) .Call(wrap__core_interpolate, raster, places, settings)
