//! Errors and warnings: one line each, on standard error.

use std::fmt::Display;
use std::io::Write;

pub fn error(message: impl Display) {
    line("error", message);
}

pub fn warning(message: impl Display) {
    line("warning", message);
}

pub fn warnings_about(name: &str, warnings: impl IntoIterator<Item: Display>) {
    for message in warnings {
        warning(format!("{name}: {message}"));
    }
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
            lines.filter(|line| !line.starts_with("tip: to pass")).collect::<Vec<_>>().join(" ")
        })
        .filter(|text| !text.is_empty())
        .collect();
    error(paragraphs.join("; "));
}

/// Names and presets can hold line breaks and terminal escapes.
pub fn printable(text: impl Display) -> String {
    let mut printable = String::new();
    for character in text.to_string().chars() {
        match character.is_control() {
            true => printable.extend(character.escape_default()),
            false => printable.push(character),
        }
    }
    printable
}

fn line(level: &str, message: impl Display) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{level}: {}", printable(message));
}
