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

warn_passed_over <- function(name, reason) {
  warn("unused", "`", name, "` is not used, since ", reason, ". Leave it out.")
}

`%||%` <- function(x, default) if (is.null(x)) default else x
