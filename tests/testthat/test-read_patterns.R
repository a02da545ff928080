quietly <- function(...) suppressMessages(read_patterns(...))

scratch_path <- function(name, env) {
  path <- file.path(withr::local_tempdir(.local_envir = env), name)
  dir.create(dirname(path), showWarnings = FALSE)
  path
}

text_file <- function(lines, name = "cells.csv", end = "\n", env = parent.frame()) {
  path <- scratch_path(name, env)
  writeBin(charToRaw(paste0(paste(lines, collapse = "\n"), end)), path)
  path
}

contents <- function(patterns) {
  lapply(patterns, function(X) list(as.data.frame(X), attr(X, "covariates")$dose))
}

one_of <- function(...) list(...)[[sample.int(...length(), 1)]]

random_table <- function() {
  count <- one_of(6, 40, 3000)
  image <- sample(rep_len(1:2, count))
  labels <- c("T", "F", "CD8+ T", "Tum\u00f6r", "a, b; c", "5\" core", "#1", "x|y", "1.10")
  table <- data.frame(
    `Centroid X px` = round(runif(count, -50, 3000), 2),
    `Centroid Y px` = round(runif(count, 0, 3000), one_of(0, 1, 4)),
    Class = sample(sample(labels, 3), count, replace = TRUE),
    Image = one_of(c("007", "07"), c("slide 1", "b\u00e9"), c("2", "10"))[image],
    dose = c(0.25, 1.5)[image],
    marker = runif(count),
    check.names = FALSE
  )
  table[sample(ncol(table))]
}

# The table's lines, in a random one of the ways that programs and people write them.
random_lines <- function(table) {
  separator <- one_of(",", ";", "\t", "|", " ")
  has_comma <- runif(1) < 0.4
  thousands <- one_of("", "", "\u00a0", if (has_comma) "." else ",")
  quotes_all <- runif(1) < 0.3
  as_fields <- function(values) {
    if (is.numeric(values)) {
      values <- formatC(
        values,
        4,
        format = "f",
        big.mark = thousands,
        decimal.mark = if (has_comma) "," else "."
      )
    }
    needs_quotes <- quotes_all | grepl(separator, values, fixed = TRUE) | grepl("\"", values)
    ifelse(needs_quotes, paste0("\"", gsub("\"", "\"\"", values), "\""), values)
  }
  joined <- function(fields) paste(fields, collapse = separator)
  rows <- paste0(
    do.call(paste, c(lapply(table, as_fields), sep = separator)), one_of("", "", separator)
  )
  blank <- one_of("", "  ", strrep(separator, 5), "# a note")
  c(
    one_of(NULL, NULL, paste0("sep=", separator), c("Cells, of 2 slides", ""), "# version 1.5"),
    paste0(joined(as_fields(names(table))), one_of("", "", separator)),
    one_of(NULL, NULL, joined(rep("px", ncol(table)))),
    append(rows, one_of(NULL, NULL, blank), sample(length(rows), 1)), one_of(NULL, blank)
  )
}

test_that("random tables in random dialects are read back", {
  skip_if_not(l10n_info()$`UTF-8`)
  path <- withr::local_tempfile()
  for (seed in 1:120) {
    set.seed(seed)
    table <- random_table()
    end <- one_of("\n", "\r\n", "\r")
    text <- paste0(paste(random_lines(table), collapse = end), one_of(end, ""))
    encoding <- one_of("UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "CP1252")
    mark <- switch(encoding, CP1252 = "", `UTF-8` = one_of("", "\ufeff"), "\ufeff")
    connection <- one_of(file, file, gzfile, bzfile, xzfile)(path, "wb")
    writeBin(iconv(paste0(mark, text), "UTF-8", encoding, toRaw = TRUE)[[1]], connection)
    close(connection)
    patterns <- suppressWarnings(quietly(path), classes = "palmstat_warning_truncated")
    expected <- contents(suppressMessages(as_patterns(table)))
    expect_true(
      isTRUE(all.equal(contents(patterns), expected, tolerance = 1e-14)),
      label = paste("seed", seed)
    )
    expect_identical(unitname(patterns[[1]])$singular, "pixel")
  }
})

test_that("odd headers and rows are understood", {
  points <- function(...) unlist(coords(quietly(text_file(c(...)))[[1]]), use.names = FALSE)
  both <- c(1.5, 3, 2, 5)
  expect_identical(points('"id,""x [nm]"",""y [nm]"""', "1,1.5,2", "2,3,5"), both)
  expect_identical(points('"x","y"', '"1",1.5,2', '"2",3,5'), both)
  expect_identical(points("# x y", " 1.5   2", "3 5"), both)
  expect_identical(points("1.5,2", "3,5"), both)
  expect_identical(points("x,y,note", '1.5,2,"two', 'lines"', "3,5,"), both)
  expect_identical(points("name,x,y", "a,1.5,2", "b,3,5", "Total,4.5,7"), both)
  expect_identical(points("x;y", "1,500;2,000", "3,000;5,000"), both)
  expect_identical(points("x\ty\tarea", "1,500\t2,000\t0,5", "3,000\t5,000\t1"), both)
  expect_identical(points("x;y;area", "1.500;2;0,5", "3;5;1"), c(1500, 3, 2, 5))
  expect_argument_error(points("x\ty", "1,500\t2", "3,000\t5"), "x", "thousands")
  expect_argument_error(points("x;y", paste0(101:105, ";1.", 201:205)), "files", "thousands")
  expect_warning(
    points("x,y,type", "1.5,2", "3,5,T"),
    "line 2",
    class = "palmstat_warning_short_rows"
  )
  expect_argument_error(
    points("x,y", "1,5,2,5", "3,5,5,5"),
    "files",
    "more fields than its header in line 2"
  )
  expect_argument_error(points("x,y,type", '1,2,"T', "3,5,B"), "files", "quote in line 2")
  path <- text_file(c("A title", "a;b;c", "-;mm;mm", "T;1,5;2", "B;3;5"))
  X <- quietly(path, 2, 3, 1)[[1]]
  expect_identical(
    list(X$x, levels(marks(X)), unitname(X)$singular),
    list(c(1.5, 3), c("B", "T"), "mm")
  )
  expect_argument_error(quietly(path), "x", '"a", "b", "c"')
})

test_that("a fault deep in a long file is found, and no row is lost", {
  set.seed(1)
  rows <- paste(round(runif(60000, 0, 999), 2), round(runif(60000, 0, 999), 2), "T", sep = ",")
  count <- function(rows) npoints(quietly(text_file(c("x,y,type", rows)))[[1]])
  for (place in c(120, 9001, 31234)) {
    expect_identical(count(append(rows, "# a note", place)), 60000L)
    expect_argument_error(count(replace(rows, place, "1,2,T,cell")), "files", whole(place + 1))
    expect_argument_error(count(replace(rows, place, "1,two,T")), "y", paste("row", whole(place)))
  }
})

test_that("only the columns that are needed are read", {
  set.seed(1)
  table <- data.frame(
    x = runif(4000),
    y = runif(4000),
    image = gl(4, 1000),
    matrix(runif(8e4), 4000)
  )
  table[c("patient", "event")] <- list(c("a", "b"), as.integer(table$image == 4))
  table$patient <- sort(table$patient)
  table$x[9] <- NA
  path <- withr::local_tempfile()
  write.csv(table, path)
  expect_warning(patterns <- quietly(path), "no coordinates: 1")
  expect_named(attr(patterns, "dropped"), c("row", "reason", "x", "y", "image", "patient", "event"))
  expect_identical(attr(patterns[[4]], "covariates"), list(patient = "b", event = 1L))
})

test_that("each file without an image column is an image, and those with one cannot stack unseen", {
  set.seed(1)
  rows <- function(...) paste(runif(30), runif(30), ..., sep = ",")
  paths <- c(
    text_file(c("x,y,type", rows("T")), "b.tif.csv"),
    text_file(c("type;Y;X", chartr(",", ";", paste0("B,", rows()))), "a.txt")
  )
  expect_message(patterns <- read_patterns(paths), "each file") |>
    suppressMessages()
  expect_identical(
    lapply(patterns, function(X) unique(marks(X))),
    list(b.tif = factor("T", c("B", "T")), a = factor("B", c("B", "T")))
  )
  expect_named(quietly(setNames(paths, c("p", "q"))), c("p", "q"))
  pooled <- suppressWarnings(quietly(paths, type = "file", image = FALSE))
  expect_identical(c(table(marks(pooled[[1]]))), c(a = 30L, b.tif = 30L))

  lines <- c("x,y,image", rows(1))
  twins <- c(text_file(lines, "one/cells.csv"), text_file(c(lines[1], rows(1)), "two/cells.csv"))
  expect_named(quietly(twins), c("1 one/cells", "1 two/cells"))
  expect_named(quietly(twins, image = c("file", "image")), c("one/cells 1", "two/cells 1"))
  in_units <- c(
    text_file(c("x_nm,y_nm", rows()), "c.csv"), text_file(c("x_px,y_px", rows()), "d.csv")
  )
  expect_argument_error(quietly(in_units), "files", "differ in unit")
  expect_argument_error(quietly(c(paths, twins), type = "type"), "type", "one/cells")
})

test_that("files that are empty, truncated, binary or absent get a clear error", {
  set.seed(1)
  refused <- function(path, words) expect_argument_error(quietly(path), "files", words)
  lines <- c("x,y,type", paste(runif(3000), runif(3000), "Tumor", sep = ","))
  refused(text_file(character(), end = ""), "no rows")
  refused(text_file(c("x,y,type", "", ",,")), "no rows")
  refused(text_file(c("x,y", "mm,mm")), "no rows")
  refused(text_file(c(lines, "0.5,0.2"), end = ""), "middle of a row")
  expect_warning(
    quietly(text_file(c(lines, "0.5,0.2,Tu"), end = "")),
    class = "palmstat_warning_truncated"
  )
  path <- withr::local_tempfile()
  for (packer in list(gzfile, bzfile, xzfile)) {
    connection <- packer(path, "wb")
    writeLines(lines, connection)
    close(connection)
    bytes <- readBin(path, "raw", 1e6)
    writeBin(head(bytes, length(bytes) / 2), path)
    refused(path, "cut short")
  }
  writeBin(c(charToRaw(paste(lines, collapse = "\n")), raw(4096)), path)
  refused(path, "zero byte in line 3,001")
  writeBin(as.raw(sample(0:255, 1e5, replace = TRUE)), path)
  refused(path, "binary")
  saveRDS(cells, path)
  refused(path, "binary")
  refused("absent.csv", "does not exist")
  refused(tempdir(), "folder")
  refused(c(path, path), "twice")
  refused(data.frame(x = 1), "as_patterns")
  expect_argument_error(read_patterns(path, sep = ";"), "sep")
  expect_argument_error(as_patterns(path), "data", "read_patterns")
})

test_that("each sheet of a workbook that has coordinates is read", {
  skip_if_not_installed("readxl")
  skip_if_not_installed("openxlsx")
  set.seed(1)
  table <- random_table()
  path <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::write.xlsx(list(notes = data.frame(by = "scanner"), cells = table), path, startRow = 3)
  expect_equal(contents(quietly(path)), contents(suppressMessages(as_patterns(table))))
  flat <- table[names(table) != "Image"]
  openxlsx::write.xlsx(
    list(means = flat[1:2, grep("Centroid", names(flat))], a = flat, b = flat),
    path
  )
  expect_named(quietly(c(book = path)), c("book a", "book b"))
  writeBin(head(readBin(path, "raw", 1e7), 2000), path)
  expect_argument_error(quietly(path), "files", "cut short")
})

test_that("covariates and a column called file are read for what they are", {
  lines <- c(
    "Image,Object type,x,y,patient,arm,months", "a,Annotation,5,5,,,",
    paste0(
      c("a", "a", "b", "b"), ",Cell,", 1:4, ",", 4:1,
      c(",1.1,t,2.50", ",1.10,c,#N/A")[c(1, 1, 2, 2)]
    )
  )
  covariates <- lapply(quietly(text_file(lines)), attr, "covariates")
  expect_identical(
    covariates$a[c("patient", "arm", "months")],
    list(patient = "1.1", arm = "t", months = 2.5)
  )
  expect_identical(covariates$b[c("patient", "months")], list(patient = "1.10", months = NA_real_))
  set.seed(1)
  own <- function() c("x,y,image,file", paste(runif(30), runif(30), 1, "cells", sep = ","))
  twins <- c(text_file(own(), "a.csv"), text_file(own(), "b.csv"))
  expect_identical(attr(quietly(twins)[[2]], "covariates"), list(file = "cells", source_file = "b"))
})

test_that("a stray quote costs no row in silence, in any column and at any depth", {
  set.seed(1)
  places <- paste(sample(1e5, 4e4, TRUE), sample(1e5, 4e4, TRUE), sep = ",")
  for (form in c("%s,T,@", "@,%s,T", "%s,@,T")) {
    count <- function(notes) {
      rows <- sprintf(sub("@", "%2$s", sub("%s", "%1$s", form)), places, notes)
      npoints(quietly(text_file(c(sprintf(sub("@", "note", form), "x,y"), rows)))[[1]])
    }
    for (place in c(7, 21122)) {
      line <- paste("quote in line", whole(place + 1))
      with_notes <- function(offsets, notes) replace(rep("ok", 4e4), place + offsets, notes)
      expect_argument_error(count(with_notes(0, '"dim')), "files", line)
      expect_argument_error(count(with_notes(0:1, '"')), "files", line)
      expect_argument_error(count(with_notes(c(0, 3), c('"dim', 'faint"'))), "files", line)
      expect_argument_error(count(with_notes(c(0, 900), c('"dim', 'faint"'))), "files", line)
    }
    expect_identical(count(with_notes(0:1, c('"dim,\n\n3 or 4"', '5" wide'))), 40000L)
  }
})

test_that("rows with line breaks are read and fetched across the blocks of a long file", {
  set.seed(2)
  count <- 1e5
  notes <- paste0(
    '"', strrep("a", sample(0:20, count, TRUE)), sample(c("", "\n", "\r\n,\n"), count, TRUE), 'b"'
  )
  notes[9] <- strrep("x", 12e5)
  ends <- sample(c("\n", "\r\n", "\r", "\n\n# note\n"), count, TRUE)
  path <- text_file(paste0(
    "x,note,y\n",
    paste0(1:count, ",", notes, ",", count:1, ends, collapse = "")
  ))
  store <- open_files(path, function(headers) which(headers %in% c("x", "y")), tempfile())[[1]]
  expect_identical(store$read(c(1, 3))$columns, list(as.double(1:count), as.double(count:1)))
  wanted <- c(1:20, sort(sample(21:(count - 1), 9000)), count)
  expect_identical(store$read(1, wanted)$columns[[1]], as.double(wanted))
})

test_that("packed files that were joined lose no row", {
  path <- withr::local_tempfile()
  for (packer in list(gzfile, bzfile, xzfile)) {
    unlink(path)
    for (lines in list(c("x,y", "1,2", "3,5"), "4,1")) {
      connection <- packer(path, "ab")
      writeLines(lines, connection)
      close(connection)
    }
    expect_identical(quietly(path)[[1]]$x, c(1, 3, 4))
  }
})

test_that("files that share a header are read as they are one by one", {
  set.seed(3)
  here <- environment()
  rows <- function(mark) {
    chartr(
      ".",
      mark,
      paste(
        round(runif(40), 2), round(runif(40), 2), sample(c("T", "B"), 40, TRUE), 1:40,
        sep = "\t"
      )
    )
  }
  for (marks in list(c(".", ".", "."), c(".", ",", "."))) {
    paths <- vapply(
      marks,
      function(mark) text_file(c("x\ty\ttype\tcell_id", rows(mark)), env = here),
      ""
    )
    names(paths) <- c("a", "b", "c")
    alone <- lapply(paths, function(path) as.data.frame(quietly(path)[[1]]))
    expect_identical(lapply(quietly(paths), as.data.frame), alone)
  }
})

test_that("ImageJ's results and Visium's spots without a header are known", {
  labels <- paste0(rep(c("a.tif", "b.tif"), each = 3), ":000", 1:6, "-0017")
  results <- c(" ,Label,Area,X,Y,XM,YM", paste(1:6, labels, 9, 1:6, c(2, 5, 3), 0, 0, sep = ","))
  expect_identical(
    lapply(quietly(text_file(results)), `[[`, "x"),
    list(a.tif = c(1, 2, 3), b.tif = c(4, 5, 6))
  )
  spots <- paste0("AAACGT-1,", c(1, 0, 1, 1), ",0,0,", c(7, 8, 9, 5), ",", 1:4)
  expect_identical(
    coords(quietly(text_file(spots))[[1]]),
    data.frame(x = c(1, 3, 4), y = c(7, 9, 5))
  )
})

test_that("a block of zeros, or the length of a full sheet, tells of lost rows", {
  rows <- c("x,y", paste(1:65535 %% 256, 1:65535 %/% 256, sep = ","))
  expect_warning(quietly(text_file(rows)), "spreadsheet", class = "palmstat_warning_truncated")
  path <- text_file(rows[-2])
  expect_no_warning(quietly(path))
  writeBin(replace(readBin(path, "raw", 1e7), 30000 + 0:99, as.raw(0)), path)
  expect_argument_error(quietly(path), "files", "damaged")
})

test_that("NA is a name in quotes and missing without, in regular and irregular files", {
  for (comment in list(NULL, "# a note")) {
    rows <- c('1,2,"NA",NA', '3,5,"DA",NA', "4,1,NA,NA", "NA,NA,NA,NA")
    expect_warning(X <- quietly(text_file(c("x,y,type,arm", comment, rows)))[[1]], "coordinates: 1")
    expect_identical(as.character(marks(X)), c("NA", "DA", "(none)"))
  }
})

test_that("a note of several lines is no row, even if it holds numbers", {
  table <- data.frame(x = 1:30, y = 30:1 %% 7, note = replace(rep("ok", 30), 9, "again, 3\n12,14"))
  path <- withr::local_tempfile()
  write.csv(table, path, row.names = FALSE)
  expect_identical(quietly(path)[[1]]$x, as.double(1:30))
})
