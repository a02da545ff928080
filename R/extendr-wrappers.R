# Generated from src/rust/src/lib.rs by tools/document. Do not edit.

core_evaluate <- function(scene, pattern, description, settings) .Call(wrap__core_evaluate, scene, pattern, description, settings)

core_curves <- function(scene, patterns, description, settings) .Call(wrap__core_curves, scene, patterns, description, settings)

core_simulate <- function(scene, pattern, description, plan, settings) .Call(wrap__core_simulate, scene, pattern, description, plan, settings)

core_draw <- function(scene, pattern, plan, settings) .Call(wrap__core_draw, scene, pattern, plan, settings)

core_generate <- function(scene, process, plan, settings) .Call(wrap__core_generate, scene, process, plan, settings)

core_rank <- function(observed, simulated, test, settings) .Call(wrap__core_rank, observed, simulated, test, settings)

core_curve_lcf <- function(curve, r) .Call(wrap__core_curve_lcf, curve, r)

core_curve_mean <- function(r, values, from, to) .Call(wrap__core_curve_mean, r, values, from, to)

core_outline <- function(pattern, settings) .Call(wrap__core_outline, pattern, settings)

core_rings <- function(window, settings) .Call(wrap__core_rings, window, settings)

core_intersection <- function(first, second, settings) .Call(wrap__core_intersection, first, second, settings)

core_lattice <- function(window, count, settings) .Call(wrap__core_lattice, window, count, settings)

core_interpolate <- function(surface, places, settings) .Call(wrap__core_interpolate, surface, places, settings)

core_instruction_sets <- function() .Call(wrap__core_instruction_sets)
