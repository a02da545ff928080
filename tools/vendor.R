# Trims vendored crates to what a build needs, and lists their authors and licences.
# tools/release runs it as: Rscript tools/vendor.R FOLDER USED_CRATES AUTHORS_FILE

arguments <- commandArgs(TRUE)
used <- readLines(arguments[2])

# The strings of a key in the manifest's first table.
field <- function(manifest, key) {
  pattern <- paste0("(?m)^", key, " = (\"[^\n]*\"|\\[[^]]*\\])")
  entry <- regmatches(manifest, regexpr(pattern, manifest, perl = TRUE))
  gsub("\"", "", unlist(regmatches(entry, gregexpr("\"[^\"]*\"", entry))))
}

trim <- function(folder, compiled) {
  files <- list.files(folder, recursive = TRUE, all.files = TRUE)
  notices <- grepl("licen[cs]e|copying|notice|authors", files, ignore.case = TRUE)
  needed <- if (compiled) {
    !grepl("^(tests|benches|examples|docs?|[.]github)/|[.](png|svg|jpg)$", files)
  } else {
    # Cargo reads every locked crate's manifest, even those for other platforms.
    files %in% c("Cargo.toml", ".cargo-checksum.json", "src/lib.rs", "build.rs")
  }
  unlink(file.path(folder, files[!needed & !notices]))
  checksums <- file.path(folder, ".cargo-checksum.json")
  package <- sub(".*(\"package\":\"[0-9a-f]+\").*", "\\1", readLines(checksums, warn = FALSE))
  writeLines(paste0("{\"files\":{},", package, "}"), checksums)
}

credits <- lapply(list.dirs(arguments[1], recursive = FALSE), function(folder) {
  manifest <- paste(readLines(file.path(folder, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  name <- field(manifest, "name")[1]
  crate <- paste0(name, " v", field(manifest, "version")[1])
  trim(folder, crate %in% used)
  authors <- sub(" *<.*", "", field(manifest, "authors"))
  if (length(authors) == 0) {
    authors <- paste("the authors of", name)
  }
  c(
    "", paste0(crate, " (", field(manifest, "license"), ")"),
    strwrap(toString(authors), prefix = "  ")
  )
})

header <- c(
  "palmstat is by the palmstat authors. This source package also holds the Rust crates below, in",
  "src/rust/vendor.tar.xz, each with its own licence."
)
writeLines(c(header, unlist(credits)), arguments[3], useBytes = TRUE)
