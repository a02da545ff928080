//! Lays out the R files named as arguments, or with `--check` lists those that need it.
//!
//! The layout is that of the arity formatter, with one change. The pieces of a message and the
//! elements of a vector read best as running text, so they fill their lines.

use std::error::Error;
use std::fs;
use std::process::ExitCode;

use arity_formatter::{FormatStyle, format_with_style};

/// The same as lintr's, in `.lintr`.
const WIDTH: usize = 100;

const FILLED_CALLS: [&str; 12] = [
    "abort",
    "abort_argument",
    "blaming",
    "c",
    "cat",
    "fail",
    "inform",
    "paste",
    "paste0",
    "refusal",
    "refuse",
    "warn",
];

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (flags, paths): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|argument| argument == "--check");
    let style = FormatStyle { line_width: WIDTH, roxygen: false, ..FormatStyle::default() };
    let mut outcome = ExitCode::SUCCESS;
    for path in paths {
        let source = fs::read_to_string(&path)?;
        let formatted =
            format_with_style(&source, style).map_err(|error| format!("{path}: {error}"))?;
        let formatted = filled(&formatted);
        if formatted == source {
            continue;
        }
        if flags.is_empty() {
            fs::write(&path, formatted)?;
        } else {
            eprintln!("{path} needs `tools/format`.");
            outcome = ExitCode::FAILURE;
        }
    }
    Ok(outcome)
}

/// Joins the arguments of the [`FILLED_CALLS`] that the formatter gave a line each.
fn filled(source: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in source.lines() {
        let joins = follows_argument(&lines, line) && is_plain_argument(line);
        match lines.last_mut() {
            Some(last) if joins && last.len() + 1 + line.trim().len() <= WIDTH => {
                last.push(' ');
                last.push_str(line.trim());
            }
            _ => lines.push(line.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}

/// Whether the last of `before` holds arguments of a filled call, to which `line` belongs too.
fn follows_argument(before: &[String], line: &str) -> bool {
    let Some(last) = before.last() else { return false };
    if indent(last) != indent(line) || !last.ends_with(',') || !is_plain_argument(last) {
        return false;
    }
    // A line of the message ends a line of the code.
    if last.ends_with("\\n\",") {
        return false;
    }
    let opening = before.iter().rfind(|earlier| indent(earlier) < indent(line));
    let Some(call) = opening.and_then(|opening| opening.strip_suffix('(')) else { return false };
    let name = call.rsplit([' ', '(']).next().unwrap_or_default();
    FILLED_CALLS.contains(&name)
}

/// An argument without a name that starts and ends on this line.
fn is_plain_argument(line: &str) -> bool {
    let text = line.trim();
    let is_named = text.split_once(" = ").is_some_and(|(start, _)| {
        !start.contains('(') && start.matches('"').count() % 2 == 0 && !start.contains(", ")
    });
    let runs_on = text.ends_with(['(', '{', '[', '+', '|', '&', '%', '*', '/', '-']);
    !is_named && !runs_on && !text.starts_with([')', '}', ']', '#'])
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
