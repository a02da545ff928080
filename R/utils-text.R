# Text from users, and words for printed results.

pattern_name <- function(expression) {
  if (is.language(expression)) strtrim(deparse1(expression), 60) else "X"
}

# A curve's name as text, with any subscript in brackets: `K(r) [on, off]`.
summary_name <- function(f) {
  label <- attr(f, "ylab")
  if (!is.call(label) || !is.call(label[[1]]) || !identical(label[[1]][[1]], quote(`[`))) {
    return(deparse1(label))
  }
  subscript <- label[[1]][[3]]
  parts <- if (is.call(subscript)) as.list(subscript)[-1] else list(subscript)
  words <- vapply(parts, function(part) if (is.character(part)) part else deparse1(part), "")
  label[[1]] <- label[[1]][[2]]
  paste0(deparse1(label), " [", toString(words), "]")
}

interval_text <- function(ends) paste0("[", signif(ends[1], 4), ", ", signif(ends[2], 4), "]")

# The stretches of `r` where `chosen` holds.
runs_text <- function(r, chosen, most = 8) {
  changes <- diff(c(FALSE, chosen %in% TRUE, FALSE))
  runs <- Map(c, r[which(changes == 1)], r[which(changes == -1) - 1])
  if (length(runs) == 0) {
    return("none")
  }
  shown <- toString(vapply(utils::head(runs, most), interval_text, ""))
  if (length(runs) > most) paste(shown, "and", length(runs) - most, "more") else shown
}

# The names of a list, with numbers for those missing.
filled_names <- function(x, prefix = "") {
  names <- argument_names(x)
  make.unique(ifelse(is.na(names) | !nzchar(names), paste0(prefix, seq_along(x)), names))
}

percent_text <- function(share) {
  paste0(ifelse(share < 0.01, signif(100 * share, 1), round(100 * share)), "%")
}

# Text that is not valid UTF-8 comes from a Windows export. R takes "latin1" as that code page.
as_utf8 <- function(text) {
  if (length(text) > 0) {
    Encoding(text) <- ifelse(validUTF8(text) & Encoding(text) != "latin1", "UTF-8", "latin1")
  }
  enc2utf8(text)
}

# With plain spaces but none at its ends, and with each accented letter in its one composed form.
clean_text <- function(text) {
  text <- gsub("[\u00a0\u202f]|\r?\n", " ", utf8::utf8_normalize(as_utf8(text)))
  trimws(text, whitespace = "[\\h\\v\u200b\ufeff]")
}

p_text <- function(p_values) format(signif(p_values, 2), scientific = FALSE, drop0trailing = TRUE)

images_text <- function(names) paste0(counted(length(names), "image"), " (", quoted(names, 3), ")")
