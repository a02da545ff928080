# Gives text its type. Numbers may have either decimal mark, and separated thousands.

missing_words <- c("", "NA", "N/A", "#N/A", "NAN", "NULL")

# Without the spaces or apostrophes between thousands, and with NA for the words that mean it.
number_text <- function(values) {
  text <- trimws(as_utf8(as.character(values)), whitespace = "[\\h\\v]")
  text[toupper(text) %in% missing_words] <- NA
  text <- gsub("(?<=[0-9])[\\h'\u2019](?=[0-9]{3}(?![0-9]))", "", text, perl = TRUE)
  sub("^\u2212", "-", text)
}

# NA where the text is not a number with this decimal `mark`. The other mark may separate thousands.
read_decimals <- function(text, mark) {
  separator <- setdiff(c(".", ","), mark)
  whole_part <- paste0("([0-9]*|[1-9][0-9]{0,2}([", separator, "][0-9]{3})+)")
  number <- paste0("^[+-]?", whole_part, "([", mark, "][0-9]*)?([eE][+-]?[0-9]+)?$")
  text[!grepl(number, text, perl = TRUE)] <- NA
  suppressWarnings(as.double(chartr(mark, ".", gsub(separator, "", text, fixed = TRUE))))
}

# Whether text could be a number in any convention.
looks_numeric <- function(text) {
  grepl("^[\\s\"]*[+-]?[.,]?[0-9][^A-DF-Za-df-z:/_]*$", text, perl = TRUE, useBytes = TRUE)
}

# The parser leaves the quotes of a field that follows a space.
unquoted <- function(text) {
  places <- which(startsWith(text, "\""))
  replace(text, places, sub("^\"([^\"]*)\"$", "\\1", text[places], useBytes = TRUE))
}

# Judged by the first rows. "007" is a name, and so is a whole number too long to be held.
are_plain_numbers <- function(text, mark) {
  text <- utils::head(text[!is.na(text)], 100)
  number <- paste0("^[+-]?(0|[1-9][0-9]{0,14})([", mark, "][0-9]*)?([eE][+-]?[0-9]+)?$")
  length(text) > 0 && all(grepl(number, text, perl = TRUE, useBytes = TRUE))
}

as_integers <- function(numbers) {
  integers <- suppressWarnings(as.integer(numbers))
  if (identical(as.double(integers), numbers)) integers else numbers
}

# Numbers, or TRUE and FALSE, where all of the `text` has that one reading. Names stay text if they
# would change.
typed_text <- function(text, mark, is_name) {
  if (is_name) {
    mention_code_page(text)
    mark <- "."
  }
  text <- clean_text(text)
  plain <- if (is_name) text else number_text(text)
  known <- plain[!is.na(plain)]
  if (all(known %in% c("TRUE", "FALSE"))) {
    return(as.logical(plain))
  }
  changing <- if (is_name) "^(?!-?(0|[1-9][0-9]*)([.]0|[.][0-9]*[1-9])?$)" else "^0[0-9]"
  if (any(grepl(paste0(changing, "|^[+-]?[0-9]{16,}$"), known, perl = TRUE))) {
    return(text)
  }
  numbers <- read_decimals(plain, mark)
  fits <- function(numbers) identical(is.na(numbers), is.na(plain))
  has_commas <- mark == "." & any(grepl(",", known, fixed = TRUE))
  if (!fits(numbers) || (has_commas && fits(read_decimals(plain, ",")))) {
    return(text)
  }
  if (any(grepl(mark, known, fixed = TRUE))) numbers else as_integers(numbers)
}

mention_code_page <- function(text) {
  guessed <- text[Encoding(text) != "latin1" & !validUTF8(text)]
  if (length(guessed) > 0) {
    inform(
      "encoding", "Labels that are not UTF-8 were read in the Western code page of Windows: ",
      quoted(unique(as_utf8(guessed)), 3), ". If they look wrong, save the file as UTF-8."
    )
  }
}

# The marks that some of the `fields` can only have as their decimal mark.
proven_marks <- function(fields) {
  text <- number_text(unique(fields[looks_numeric(fields)]))
  with_point <- !is.na(read_decimals(text, "."))
  with_comma <- !is.na(read_decimals(text, ","))
  c(".", ",")[c(any(with_point & !with_comma), any(with_comma & !with_point))]
}

# The coordinates tell, or else the other columns do, or else semicolons between the fields.
file_decimal_mark <- function(sample, layout, path) {
  own <- unlist(sample[layout$axes], use.names = FALSE)
  own <- own[looks_numeric(own)]
  has_marks <- any(grepl("[.,]", own, useBytes = TRUE))
  fields <- unlist(lapply(sample, utils::head, 50), use.names = FALSE)
  marks <- proven_marks(utils::head(own, 200))
  if (length(marks) == 0 && (has_marks || layout$separator != ",")) {
    marks <- proven_marks(c(own, fields))
  }
  if (length(marks) > 0) {
    return(marks[1])
  }
  if (layout$separator == ";" && any(grepl("^[-0-9]+,[0-9]+$", fields, useBytes = TRUE))) {
    return(",")
  }
  # True fractions with three decimals would seldom be whole.
  is_grouped <- grepl(".", own, fixed = TRUE, useBytes = TRUE)
  if (min(sum(is_grouped), sum(!is_grouped)) >= 5 && all(nchar(own[!is_grouped], "bytes") <= 3)) {
    abort_file(
      path,
      "has coordinates such as ",
      own[is_grouped][1],
      " among whole ones, so the point could ",
      "mark thousands. If it does, save the file without it. If not, use `as_patterns(read.csv())`."
    )
  }
  "."
}
