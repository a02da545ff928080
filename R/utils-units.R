# Units of length, as spatstat, sf and the headers of tables name them.

# Each unit's length in metres, under its names in the singular and in lower case.
metres_per_unit <- local({
  names_of <- function(metres, ...) stats::setNames(rep(metres, ...length()), c(...))
  c(
    names_of(1e-9, "nm", "nanometre"), names_of(1e-6, "um", "micron", "micrometre"),
    names_of(1e-3, "mm", "millimetre"), names_of(1e-2, "cm", "centimetre"),
    names_of(1e-1, "dm", "decimetre"), names_of(1, "m", "metre"), names_of(1e3, "km", "kilometre"),
    names_of(0.0254, "in", "inch", "inche"), names_of(0.3048, "ft", "foot", "feet"),
    names_of(1200 / 3937, "us-ft", "us survey foot", "us survey feet"),
    names_of(0.9144, "yd", "yard"), names_of(1609.344, "mi", "mile")
  )
})

# A unit as a `base` and a `multiple` of it, or NULL for spatstat's nameless unit. The base is the
# metre wherever the unit is a known length.
unit_measure <- function(unit) {
  unit <- spatstat.geom::as.unitname(unit)
  name <- gsub("\u00b5|\u03bc", "u", trimws(enc2utf8(unit$singular)))
  name <- sub("s$", "", sub("meter", "metre", chartr("_", " ", tolower(name))))
  if (name == "unit") {
    NULL
  } else if (name %in% names(metres_per_unit)) {
    list(base = "metre", multiple = unit$multiplier * metres_per_unit[[name]])
  } else {
    list(base = if (name == "px") "pixel" else name, multiple = unit$multiplier)
  }
}

# What lengths in the unit `from` are multiplied by to be in the unit `to`, or NA if that is not
# known. A nameless unit could be any.
unit_ratio <- function(from, to) {
  if (is.null(from) || is.null(to) || identical(from, to)) {
    return(1)
  }
  from <- unit_measure(from)
  to <- unit_measure(to)
  if (is.null(from) || is.null(to)) {
    return(1)
  }
  if (from$base == to$base) signif(from$multiple / to$multiple, 12) else NA
}

units_agree <- function(first, second) unit_ratio(first, second) %in% 1

unit_text <- function(unit) {
  unit <- spatstat.geom::as.unitname(unit)
  if (unit$multiplier == 1) unit$plural else paste("units of", unit$multiplier, unit$plural)
}

# Refuses the argument `name`, which is in `unit`, beside coordinates in another.
check_unit <- function(unit, coordinates_unit, name) {
  if (!units_agree(unit, coordinates_unit)) {
    abort_argument(
      name, "is in ", unit_text(unit), ", but the coordinates are in ", unit_text(coordinates_unit),
      ". Convert it with `rescale()`, or if it is only misnamed, set its `unitname()`."
    )
  }
}

# The unit of an sf coordinate system: its symbol where it has one.
crs_unit <- function(crs) {
  if (!is.na(crs)) {
    utils::head(stats::na.omit(c(crs$units, crs$units_gdal)), 1)
  }
}
