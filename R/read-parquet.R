# Opens a Parquet file as a store, or a folder whose files are the parts of one table.

parquet_store <- function(path, name) {
  paths <- if (dir.exists(path)) parquet_parts(path) else path
  read_one <- function(path, choice) read_with(core_parquet, path, choice)
  about <- read_parts(paths, read_one, integer(), logical(), NULL)
  names <- unique(lapply(about$answered, `[[`, "names"))
  # A column that is empty in one part is stored there as whole numbers, which any kind can hold.
  kinds <- lapply(seq_along(names[[1]]), function(k) {
    own <- unique(vapply(about$answered, function(part) part$kinds[k], ""))
    if (length(own) > 1) setdiff(own, "integer") else own
  })
  if (length(names) > 1 || any(lengths(kinds) > 1)) {
    abort_file(path, "has parts with different columns. Save them with the same.")
  }
  if (sum(about$counts) == 0) {
    abort_no_rows(path)
  }
  kinds <- unlist(kinds)
  plain <- which(!is.na(kinds))
  keys <- if (dir.exists(path)) folder_keys(substring(paths, nchar(path) + 1))
  typed <- function(values, place) {
    switch(
      if (is.character(values)) "text" else kinds[place],
      text = as_utf8(values),
      logical = as.logical(values),
      integer = as_integers(values),
      date = .Date(values),
      time = .POSIXct(values, "UTC"),
      double = values
    )
  }
  read <- function(places, rows = NULL, names = NULL) {
    is_stored <- places <= length(plain)
    stored <- plain[places[is_stored]]
    columns <- vector("list", length(places))
    is_numeric <- kinds[stored] != "text"
    columns[is_stored] <- read_columns(paths, read_one, stored, is_numeric, rows, typed)$columns
    if (!all(is_stored)) {
      part <- findInterval(rows %||% seq_len(sum(about$counts)), c(0, cumsum(about$counts)) + 1)
      columns[!is_stored] <- lapply(keys[places[!is_stored] - length(plain)], `[`, part)
    }
    list(columns = columns, counts = sum(about$counts))
  }
  headers <- c(names[[1]][plain], names(keys))
  sample <- read(seq_along(headers), utils::head(sample_rows, sum(about$counts)))$columns
  list(parts = name, sample = stats::setNames(sample, headers), read = read)
}

# In the order of their numbers. Names that start with a dot or an underscore are not data.
parquet_parts <- function(folder) {
  names <- list.files(folder, "^[^_].*[.](parquet|parq|pq)$", recursive = TRUE)
  if (length(names) == 0) {
    abort_file(folder, "is a folder. Give its files, with `list.files(full.names = TRUE)`.")
  }
  file.path(folder, names[order(dirname(names), nchar(names), names)])
}

# A table that was partitioned by a column has that column only in its folders' names, as in
# "image=a". This gives each such column's value for each part.
folder_keys <- function(paths) {
  pairs <- regmatches(paths, gregexpr("[^/=]+=[^/]*(?=/)", paths, perl = TRUE))
  key_values <- function(key) {
    values <- vapply(pairs, function(own) sub("[^=]*=", "", own[startsWith(own, key)][1]), "")
    values <- replace(values, values %in% "__HIVE_DEFAULT_PARTITION__", NA)
    typed_text(replace(values, !is.na(values), utils::URLdecode(values[!is.na(values)])), ".", TRUE)
  }
  keys <- unique(sub("=.*", "=", unlist(pairs)))
  stats::setNames(lapply(keys, key_values), sub("=", "", keys))
}
