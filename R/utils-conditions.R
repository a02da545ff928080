# Classed conditions. Messages are pasted, never used as formats, so users' text stays text.

new_condition <- function(type, kind, message, ...) {
  structure(
    list(message = message, call = NULL, ...),
    class = c(
      paste("palmstat", type, kind, sep = "_"), paste0("palmstat_", type), type, "condition"
    )
  )
}

abort <- function(kind, ...) stop(new_condition("error", kind, paste0(...)))

# The message starts with the argument's name, and should end with the cure.
abort_argument <- function(name, ...) {
  stop(new_condition("error", "argument", paste0("`", name, "` ", ...), argument = name))
}

warn <- function(kind, ...) warning(new_condition("warning", kind, paste0(...)))

inform <- function(kind, ...) message(new_condition("message", kind, paste0(..., "\n")))

quoted <- function(values, most = 20) {
  shown <- paste0("\"", utils::head(values, most), "\"", collapse = ", ")
  if (length(values) > most) paste0(shown, " and ", length(values) - most, " more") else shown
}

whole <- function(count) {
  format(count, big.mark = ",", scientific = count >= 1e9, digits = 2, trim = TRUE)
}

counted <- function(count, noun) paste0(whole(count), " ", noun, if (count != 1) "s")

class_of <- function(x) paste("an object of class", quoted(class(x)[1]))

# The value of `code`, whose messages and warnings are given only the first time.
each_said_once <- function(code) {
  said <- character()
  muffling <- function(restart) {
    function(condition) {
      if (conditionMessage(condition) %in% said) {
        invokeRestart(restart)
      }
      said <<- c(said, conditionMessage(condition))
    }
  }
  withCallingHandlers(
    code,
    palmstat_message = muffling("muffleMessage"),
    palmstat_warning = muffling("muffleWarning")
  )
}

# Whether a warning of this `kind` is still to be given in the user's call. One call of spatstat's
# `envelope()` evaluates a summary a hundred times. So the outermost call of spatstat or of this
# package is marked, and the mark goes when that call ends.
is_first_in_call <- function(kind) {
  is_of_package <- function(depth) {
    home <- environment(sys.function(depth)) %||% emptyenv()
    identical(home, environment(is_first_in_call)) || startsWith(environmentName(home), "spatstat")
  }
  outermost <- sys.frame(Find(is_of_package, seq_len(sys.nframe())))
  given <- attr(outermost, "palmstat_warnings")
  attr(outermost, "palmstat_warnings") <- union(given, kind)
  !kind %in% given
}
