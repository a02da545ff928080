# Checks the Rust toolchain and writes src/Makevars. `configure` runs it.

fail <- function(...) {
  message("\npalmstat cannot be built: ", ..., "\n")
  quit(status = 1)
}

requirements <- read.dcf("DESCRIPTION", "SystemRequirements")
minimum <- sub(".*rustc \\(>= ([0-9.]+)\\).*", "\\1", requirements)
windows <- .Platform$OS.type == "windows"

# rustup's folder is often missing from the PATH that a graphical R session has.
home <- Sys.getenv(if (windows) "USERPROFILE" else "HOME")
Sys.setenv(PATH = paste0(Sys.getenv("PATH"), .Platform$path.sep, file.path(home, ".cargo", "bin")))

for (tool in c("cargo", "rustc")) {
  report <- tryCatch(
    suppressWarnings(system2(tool, "--version", stdout = TRUE, stderr = FALSE))[1],
    error = function(error) NA_character_
  )
  version <- regmatches(report, regexpr("[0-9]+\\.[0-9]+\\.[0-9]+", report))
  if (length(version) == 0) {
    fail(
      "`", tool, "` was not found. Install Rust ", minimum,
      " or later with rustup (https://rustup.rs), and try again."
    )
  }
  if (numeric_version(version) < minimum) {
    fail(
      "`", tool, "` is version ", version, ", but ", minimum,
      " or later is needed. Run `rustup update`, and try again."
    )
  }
  message("Using ", report)
}

# A release tarball carries its crates, and builds offline on two cores.
vendored <- file.exists("src/rust/vendor.tar.xz")
# Naming a target folder keeps the compiled crates from one build to the next.
kept <- Sys.getenv("CARGO_TARGET_DIR")
settings <- c(
  "@CARGO_FLAGS@" = if (vendored) "--offline -j 2" else "",
  "@TARGET_DIR@" = if (nzchar(kept)) kept else "rust/target",
  "@CLEAN_TARGET@" = if (nzchar(kept)) "" else "rust/target",
  "@WINDOWS_TARGET@" = if (R.version$arch == "aarch64") {
    "aarch64-pc-windows-gnullvm"
  } else {
    "x86_64-pc-windows-gnu"
  }
)

makevars <- if (windows) "src/Makevars.win" else "src/Makevars"
lines <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  lines <- gsub(name, settings[[name]], lines, fixed = TRUE)
}
output <- file(makevars, "wb")
writeLines(lines, output)
close(output)
