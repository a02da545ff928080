# Turns a file into plain text with single bytes for ASCII, whatever it was packed or encoded in.

# Files are copied this many bytes at a time.
bytes_per_chunk <- 2^24

starts_with_bytes <- function(bytes, ...) {
  magic <- as.raw(c(...))
  length(bytes) >= length(magic) && all(bytes[seq_along(magic)] == magic)
}

bytes_at <- function(path, offset, count) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, max(offset, 0))
  readBin(connection, "raw", count)
}

without_byte_order_mark <- function(bytes) {
  if (starts_with_bytes(bytes, 0xef, 0xbb, 0xbf)) bytes[-(1:3)] else bytes
}

scratch_file <- function(scratch) {
  dir.create(scratch, showWarnings = FALSE)
  tempfile("table", scratch)
}

# The path of the text: `path` itself, or a copy in the folder `scratch`.
plain_text_file <- function(path, scratch) {
  plain <- unpacked(path, scratch)
  start <- bytes_at(plain, 0, 4096)
  if (length(start) == 0) {
    abort_file(path, "is empty. Export it again.")
  }
  encoding <- wide_encoding(start)
  if (!is.null(encoding)) {
    plain <- from_utf16(plain, encoding, path, scratch_file(scratch))
    start <- bytes_at(plain, 0, 4096)
  }
  # Text has no control characters but tabs, line ends and the like.
  if (any(start == 0) || mean(start < 9 | (start > 13 & start < 27)) > 0.01) {
    abort_file(path, "is not text, but a binary file. Export the cells as a table, such as CSV.")
  }
  plain
}

# The bytes that each kind of packed file starts with.
packings <- list(
  gzip = c(0x1f, 0x8b),
  bzip2 = c(0x42, 0x5a, 0x68),
  xz = c(0xfd, 0x37, 0x7a, 0x58, 0x5a),
  zip = c(0x50, 0x4b, 0x03, 0x04)
)

packing <- function(path) {
  start <- bytes_at(path, 0, 5)
  Find(function(name) starts_with_bytes(start, packings[[name]]), names(packings), nomatch = "none")
}

unpacked <- function(path, scratch) {
  kind <- packing(path)
  if (kind == "none") {
    return(path)
  }
  source <- if (kind == "zip") unz(path, only_member(path), "rb") else gzfile(path, "rb")
  plain <- scratch_file(scratch)
  is_copied <- tryCatch(
    copy_chunks(source, plain),
    warning = function(warning) FALSE,
    error = function(error) FALSE
  )
  has_end <- switch(kind, gzip = has_gzip_end(path, plain), bzip2 = has_bzip2_end(path), TRUE)
  if (!is_copied || !has_end) {
    abort_cut_short(path)
  }
  plain
}

abort_cut_short <- function(path) abort_file(path, "is cut short or damaged. Copy it again.")

# `convert` gives the bytes to write for a chunk, and may read on from the `source`.
copy_chunks <- function(source, path, convert = identity) {
  on.exit(close(source))
  target <- file(path, "wb")
  on.exit(close(target), add = TRUE)
  repeat {
    bytes <- readBin(source, "raw", bytes_per_chunk)
    if (length(bytes) == 0) {
      return(TRUE)
    }
    writeBin(convert(bytes), target)
  }
}

# R reads a gzip file that stops early without complaint. A whole one ends in the size of its last
# member modulo 2^32, and one of several members is taken as whole if its text ends a line.
has_gzip_end <- function(path, plain) {
  stated <- sum(as.integer(bytes_at(path, file.size(path) - 4, 4)) * 256^(0:3))
  size <- file.size(plain)
  stated == size %% 2^32 || (stated < size && ends_a_line(plain))
}

# The same holds for bzip2, which ends in these 48 bits, a checksum of 32, and at most 7 more.
has_bzip2_end <- function(path) {
  bits <- function(bytes) paste(rev(as.integer(rawToBits(rev(bytes)))), collapse = "")
  mark <- bits(as.raw(c(0x17, 0x72, 0x45, 0x38, 0x50, 0x90)))
  grepl(mark, bits(bytes_at(path, file.size(path) - 11, 11)), fixed = TRUE)
}

ends_a_line <- function(path) any(bytes_at(path, file.size(path) - 1, 1) %in% as.raw(c(10, 13)))

zip_members <- function(path) {
  members <- tryCatch(utils::unzip(path, list = TRUE)$Name, error = function(error) NULL)
  if (is.null(members)) {
    abort_cut_short(path)
  }
  grep("/$|^__MACOSX/", members, value = TRUE, invert = TRUE, useBytes = TRUE)
}

only_member <- function(path) {
  members <- zip_members(path)
  if (length(members) != 1) {
    abort_file(path, "is an archive of ", counted(length(members), "file"), ". Unpack it first.")
  }
  members
}

# NULL unless the text is UTF-16. Without a byte-order mark, every other byte of a table is 0.
wide_encoding <- function(bytes) {
  zeros <- rowMeans(matrix(bytes[seq_len(length(bytes) %/% 2 * 2)] == 0, 2))
  if (starts_with_bytes(bytes, 0xff, 0xfe) || isTRUE(zeros[1] < 0.1 && zeros[2] > 0.7)) {
    "UTF-16LE"
  } else if (starts_with_bytes(bytes, 0xfe, 0xff) || isTRUE(zeros[1] > 0.7 && zeros[2] < 0.1)) {
    "UTF-16BE"
  }
}

from_utf16 <- function(wide, encoding, path, plain) {
  source <- file(wide, "rb", raw = TRUE)
  convert <- function(bytes) {
    # A chunk must not end between the two halves of a surrogate pair.
    high <- bytes[length(bytes) - (encoding == "UTF-16BE")]
    if (length(high) == 1 && high >= 0xd8 && high <= 0xdb) {
      bytes <- c(bytes, readBin(source, "raw", 2))
    }
    if (length(bytes) %% 2 == 1) {
      abort_cut_short(path)
    }
    iconv(list(bytes), encoding, "UTF-8", sub = "?", toRaw = TRUE)[[1]]
  }
  copy_chunks(source, plain, convert)
  plain
}
