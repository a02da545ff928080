# A window from a table of vertices, such as the selections that Xenium Explorer saves.

is_vertex_list <- function(window) {
  is.list(window) && !is.object(window) && is.numeric(window[["x"]]) && is.numeric(window[["y"]])
}

# The table in a file of vertices. Any other `window` stays as it is.
with_vertices_read <- function(window) {
  if (!is_one_text(window) || !utils::file_test("-f", window)) {
    return(window)
  }
  scratch <- tempfile()
  on.exit(unlink(scratch, recursive = TRUE))
  read <- function() {
    text <- plain_text_file(window, scratch)
    if (is_geojson(window, text)) {
      return(window)
    }
    read_with <- function(given) {
      read_table(text, window, given, NULL, scratch, FALSE, keep = TRUE)$table
    }
    with_vertex_columns(read_with)
  }
  refuse <- function(error) {
    fault <- if (error$argument == "files") sub("^.*?\", which ", "", error$message, perl = TRUE)
    abort_window(
      "is the file ",
      quoted(window),
      ", which ",
      fault %||% "has no columns x and y.",
      " It "
    )
  }
  tryCatch(read(), palmstat_error_argument = refuse)
}

is_geojson <- function(path, text) {
  start <- without_byte_order_mark(readBin(text, "raw", 1000))
  first <- start[!start %in% charToRaw(" \t\r\n")][1]
  grepl("json([.][a-z0-9]+)?$", path, ignore.case = TRUE) || first %in% charToRaw("{[")
}

# `use(given)` with the coordinates recognised or, if there is nothing else, the two columns.
with_vertex_columns <- function(use) {
  given <- list(x = NULL, y = NULL, z = FALSE, type = FALSE, image = FALSE)
  by_place <- function(error) {
    result <- tryCatch(use(replace(given, c("x", "y"), 1:2)), error = function(other) NULL)
    if (NCOL(result[["table"]] %||% result) == 2) result else stop(error)
  }
  suppressMessages(tryCatch(use(given), palmstat_error_argument = by_place))
}

vertex_cells <- function(vertices) {
  read <- function(given) {
    table_cells(
      as_table(if (is_vertex_list(vertices)) list2DF(vertices[c("x", "y")]) else vertices),
      given
    )
  }
  tryCatch(
    with_vertex_columns(read),
    error = function(error) {
      abort_window("is a table without columns of numbers called x and y. It ")
    }
  )
}

# All that the table's outlines enclose, less its holes.
vertex_window <- function(vertices) {
  cells <- vertex_cells(vertices)
  by_ring <- ring_rows(cells)
  is_hole <- hole_rows(cells$others, length(cells$x))
  one_ring <- function(rows) {
    ring <- oriented_rings(list(cbind(cells$x[rows], cells$y[rows])))[[1]]
    check_ring(ring, rows)
    if (is_hole[rows[1]]) lapply(ring, rev) else ring
  }
  rings <- lapply(by_ring, one_ring)
  if (!any(vapply(rings, ring_area, 0) > 0)) {
    abort_argument("window", "has no outline. Give three or more vertices around the tissue.")
  }
  if (length(rings) > 1) {
    inform("window", "The ", length(rings), " outlines in `window` were joined.")
  }
  joined <- run_core(core_difference, rings, list())
  # Joining rounds the vertices, which could leave out a cell that lies on the outline.
  is_unchanged <- identical(lapply(joined, lengths), lapply(rings, lengths)) && length(rings) == 1
  window <- polygon_window(if (is_unchanged) rings else joined)
  spatstat.geom::unitname(window) <- cells[["unit"]]
  window
}

# The rows of each outline. One ends at a row without coordinates, where it is back at its first
# vertex, or where a column of labels changes.
ring_rows <- function(cells) {
  is_vertex <- has_place(cells)
  is_start <- c(TRUE, !utils::head(is_vertex, -1))[is_vertex]
  rows <- which(is_vertex)
  for (column in Filter(is.atomic, cells$others)) {
    runs <- rle(match(column[rows], column))$lengths
    # A column that numbers or measures the vertices changes more often.
    if (length(runs) <= length(rows) / 3) {
      is_start[cumsum(runs) - runs + 1] <- TRUE
    }
  }
  places <- complex(real = cells$x, imaginary = cells$y)
  by_label <- split(rows, cumsum(is_start))
  unlist(lapply(unname(by_label), closed_stretches, places), recursive = FALSE)
}

closed_stretches <- function(rows, places) {
  stretches <- list()
  while (length(rows) > 0) {
    is_back <- places[rows] == places[rows[1]]
    has_left <- cumsum(!is_back) >= 2
    stays <- c(is_back[-1], FALSE)
    last <- match(TRUE, is_back & has_left & !stays, nomatch = length(rows))
    stretches <- c(stretches, list(rows[seq_len(last)]))
    rows <- rows[-seq_len(last)]
  }
  stretches
}

# Holes as spatstat, ggplot2 and sf mark them.
hole_rows <- function(columns, count) {
  is_hole <- columns[["sign"]] %in% -1
  if (!is.null(columns[["hole"]])) {
    is_hole <- columns[["hole"]] %in% c(TRUE, 1)
  } else if (!is.null(columns[["L1"]]) && !is.null(columns[["L2"]])) {
    is_hole <- columns[["L1"]] > 1
  }
  if (length(is_hole) == count) is_hole else logical(count)
}

# A line drawn by hand may cross itself a little. Vertices that are out of order enclose an area
# that differs much from their signed one.
check_ring <- function(ring, rows) {
  refuse <- function(...) {
    abort_argument("window", "has an outline, in rows ", rows[1], " to ", max(rows), ", that ", ...)
  }
  if (any(abs(unlist(ring)) > 1e30) || length(ring$x) < 3) {
    refuse("encloses no area. Give each outline three or more vertices.")
  }
  enclosed <- sum(vapply(run_core(core_difference, list(ring), list()), ring_area, 0))
  if (enclosed == 0) {
    refuse("encloses no area. Give each outline three or more vertices.")
  }
  if (abs(ring_area(ring) / enclosed - 1) > 0.05) {
    refuse(
      "crosses itself. List the vertices in their order along it, and tell several outlines apart ",
      "by a column of names."
    )
  }
}
