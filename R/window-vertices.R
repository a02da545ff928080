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
    is_json <- grepl("json([.][a-z0-9]+)?$", window, ignore.case = TRUE) ||
      (file_kind(window) == "text" && grepl("^\\s*[[{]", file_text(window), useBytes = TRUE))
    if (is_json) {
      return(window)
    }
    store <- open_files(window, function(headers) coordinate_places(headers, list()), scratch)[[1]]
    list2DF(stats::setNames(store$read(seq_along(store$sample))$columns, names(store$sample)))
  }
  refuse <- function(error) {
    fault <- sub("^.*?\", which ", "", conditionMessage(error), perl = TRUE)
    abort_window("is the file ", quoted(window), ", which ", fault, " It ")
  }
  tryCatch(suppressMessages(read()), palmstat_error_argument = refuse)
}

# The coordinates are recognised as those of cells are. Two columns alone are the coordinates.
vertex_cells <- function(vertices) {
  table <- as_table(if (is_vertex_list(vertices)) list2DF(vertices[c("x", "y")]) else vertices)
  given <- list(x = NULL, y = NULL, z = FALSE, type = FALSE, image = FALSE)
  if (length(coordinate_places(names(table), given)) < 2) {
    if (ncol(table) != 2) {
      abort_window("is a table without columns of numbers called x and y. It ")
    }
    given[c("x", "y")] <- as.list(match(in_axis_order(names(table)), names(table)))
  }
  blaming(suppressMessages(table_cells(table, given)), "window", "has vertices whose ")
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

# The keys of columns that name outlines.
outline_pattern <- paste0(
  "^(outline|poly(gon)?|ring|shape|selection|annotation|roi|region|part|piece|(sub)?group|object|",
  "feature|class(ification)?|(is)?hole|sign|l[123]|tissue|image|sample|core|plot|slide|section|",
  "patient|contour|boundary|cell)?(", id_words, ")?$"
)

# The rows of each outline. One ends at a row without coordinates, where it is back at its first
# vertex, or where its name changes.
ring_rows <- function(cells) {
  is_vertex <- has_place(cells)
  for (row in utils::head(which(is.na(cells$x) != is.na(cells$y)), 1)) {
    abort_argument("window", "has only one coordinate in row ", row, ". Correct or remove it.")
  }
  is_start <- c(TRUE, !utils::head(is_vertex, -1))[is_vertex]
  rows <- which(is_vertex)
  naming <- cells$others[grep(outline_pattern, header_keys(names(cells$others)))]
  for (column in Filter(is.atomic, naming)) {
    runs <- rle(match(column[rows], column))$lengths
    # A column that numbers the vertices changes more often.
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

# Holes as people, spatstat, ggplot2 and sf mark them.
hole_rows <- function(columns, count) {
  names(columns) <- sub("^ishole$", "hole", header_keys(names(columns)))
  is_hole <- columns[["sign"]] %in% -1
  if (!is.null(columns[["hole"]])) {
    is_hole <- tolower(clean_text(as.character(columns[["hole"]]))) %in% c(true_words, "hole", "x")
  } else if (!is.null(columns[["l1"]]) && !is.null(columns[["l2"]])) {
    is_hole <- columns[["l1"]] > 1
  }
  if (length(is_hole) == count) is_hole else logical(count)
}

# A line drawn by hand may cross itself a little. Vertices that are out of order enclose an area
# that differs much from their signed one.
check_ring <- function(ring, rows) {
  refuse <- function(...) {
    abort_argument("window", "has an outline, in rows ", rows[1], " to ", max(rows), ", that ", ...)
  }
  is_ring <- all(abs(unlist(ring)) <= 1e30) && length(ring$x) >= 3
  enclosed <- sum(vapply(if (is_ring) run_core(core_difference, list(ring), list()), ring_area, 0))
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
