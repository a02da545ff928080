# Finds the unit of the coordinates, and brings them all to one.

# How the key of a coordinate ends in each unit. It has lost any micro sign, but QuPath's
# "Centroid X" never comes in metres.
unit_endings <- c(
  pixel = "[xyz].*(px|pixels?)$",
  um = "[xyz].*(microns?|micromet(er|re)s?)$|[xyz](in)?um$|^centroid[xyz]m$",
  nm = "[xyz](in)?(nm|nanomet(er|re)s?)$",
  mm = "[xyz](in)?(mm|millimet(er|re)s?)$",
  cm = "[xyz](in)?cm$",
  km = "[xyz](in)?km$",
  m = "[xyz](in)?met(er|re)s?$",
  degree = "deg(rees?)?$"
)

# What stands before a lone "m" or "px" is lost in the key.
unit_signs <- c(
  um = "[ _.([][^ -~]+m\\W*$|[xyzXYZ][^ -~]+m$",
  m = "[xyzXYZ] ?[_([]m[])]?$",
  pixel = "[ _([]px\\W*$",
  degree = "\u00b0\\W*$"
)

# The unit that a coordinate's header names, or NULL.
header_unit <- function(header) {
  matching <- function(patterns, text) {
    names(which(vapply(patterns, grepl, NA, text, useBytes = TRUE)))
  }
  units <- c(matching(unit_endings, header_keys(header)), matching(unit_signs, header))
  if (length(units) > 0) named_unit(units[1])
}

word_unit <- function(word) header_unit(paste0("x [", gsub("^[([ ]+|[]) ]+$", "", word), "]"))

named_unit <- function(name) {
  if (is_one_text(name)) switch(name, pixel = c("pixel", "pixels"), um = "\u00b5m", name) else name
}

# A column may know its unit: from the units package, from a row of units in its file, or from a
# column of units in its `format`.
column_unit <- function(table, place, format) {
  values <- table[[place]]
  if (inherits(values, "units")) {
    return(attr(values, "units")$numerator[1])
  }
  words <- table[header_places(header_keys(names(table)), format$unit_column)]
  stated <- if (length(words) > 0) word_unit(as.character(words[[1]][1]))
  attr(values, "unit", exact = TRUE) %||% header_unit(names(table)[place]) %||% stated
}

# The unit that a format usually has, in this `table`.
format_unit <- function(format, table) {
  keys <- header_keys(names(table))
  is_shown <- vapply(header_keys(names(format$signs)), function(end) any(endsWith(keys, end)), NA)
  shown <- unique(format$signs[is_shown])
  named_unit(format[["unit"]] %||% if (length(shown) == 1) unname(shown))
}

# All axes in the unit of x. `units` has that of each, or NULL.
in_one_unit <- function(cells, units) {
  for (axis in names(units)[-1]) {
    ratio <- unit_ratio(units[[axis]], units$x)
    if (is.na(ratio)) {
      abort_argument(
        axis, "is in ", unit_text(units[[axis]]), " but `x` is in ", unit_text(units$x),
        ". Use one unit."
      )
    }
    cells <- rescaled_cells(cells, ratio, units[[axis]], units$x, axis)
  }
  cells$unit <- units$x
  cells
}

rescaled_cells <- function(cells, ratio, from, to, axes = names(cell_axes(cells))) {
  if (ratio != 1) {
    inform(
      "units", "Converted ", toString(axes), " from ", unit_text(from), " to ", unit_text(to), "."
    )
    cells[axes] <- lapply(cells[axes], `*`, ratio)
  }
  cells
}

# The cells in the user's `unit`. What a format usually has is only a guess, and gives way.
with_unit <- function(cells, unit) {
  if (is.null(unit)) {
    return(cells)
  }
  is_name <- is.character(unit) && length(unit) %in% 1:2 && !anyNA(unit)
  if (!is_name && !inherits(unit, "unitname")) {
    abort_argument("unit", "must be the name of a unit, such as \"mm\" or c(\"foot\", \"feet\").")
  }
  ratio <- unit_ratio(cells[["unit"]], unit)
  if (is.na(ratio)) {
    abort_argument(
      "unit", "is ", unit_text(unit), ", but the table is in ", unit_text(cells[["unit"]]),
      ", and the one cannot be converted to the other. Leave it out, and `rescale()` the patterns."
    )
  }
  if (is.null(cells[["unit"]]) && !units_agree(cells$usual_unit, unit)) {
    usual <- paste0(
      "Such a table is usually in ", unit_text(cells$usual_unit), ", but does not say"
    )
    inform("units", usual, " so. `unit` names its coordinates, and does not convert them.")
  }
  cells <- rescaled_cells(cells, ratio, cells[["unit"]], unit)
  cells$unit <- if (identical(unit, "pixel")) named_unit(unit) else unit
  cells
}

could_be_degrees <- function(x, y) all(x >= -180 & x <= 360) && all(abs(y) <= 90)

# Without telling headers, degrees are a tiny patch far from the origin, as a plot is on the globe.
check_not_degrees <- function(cells, rows) {
  unit <- c(cells[["unit"]], cells$usual_unit, "unknown")[[1]]
  rows <- unlist(lapply(rows, scattered_sample, 200), use.names = FALSE)
  is_named <- grepl("^deg", unit) ||
    any(grepl("longitude|latitude|^(lon|long|lng|lat)(dd|wgs84)?$", header_keys(cells$headers)))
  if (length(rows) < 2 || !grepl("^(deg|unknown)", unit)) {
    return(invisible())
  }
  x <- range(cells$x[rows])
  y <- range(cells$y[rows])
  is_patch <- max(diff(x), diff(y)) < min(1, abs(c(x, y)) / 10)
  if ((is_named || is_patch) && (could_be_degrees(x, y) || could_be_degrees(y, x))) {
    abort_argument(
      "x", "and `y` look like degrees, which are not planar: a degree east is shorter than one ",
      "north. Project them with `sf::st_transform()`. If they are lengths, name their `unit`."
    )
  }
}
