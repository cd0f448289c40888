//! Errors and warnings: one line each, on standard error.

use std::fmt::Display;
use std::io::Write;

pub fn error(message: impl Display) {
    line("error", message);
}

pub fn warning(message: impl Display) {
    line("warning", message);
}

/// The parser's message and its tips, without the usage text that follows them.
pub fn usage_error(usage: &clap::Error) {
    let text = usage.to_string();
    let paragraphs: Vec<_> = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more information"))
        .map(|text| {
            let lines = text.lines().map(str::trim);
            lines
                .filter(|line| !line.starts_with("tip: to pass"))
                .collect::<Vec<_>>()
                .join(" ")
        })
        .filter(|text| !text.is_empty())
        .collect();
    error(paragraphs.join("; "));
}

fn line(level: &str, message: impl Display) {
    let mut line = format!("{level}: ");
    // File names can hold line breaks and terminal escapes.
    for character in message.to_string().chars() {
        match character.is_control() {
            true => line.extend(character.escape_default()),
            false => line.push(character),
        }
    }
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{line}");
}
