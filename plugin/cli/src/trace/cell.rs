//! What a typed number or a table's cell says.

use anyhow::{Context, Result, ensure};

/// Far past any signal, and far from where sums overflow.
const MAX_MAGNITUDE: f64 = 1e12;

pub const SIGNS: [char; 3] = ['+', '-', '−'];

/// Takes the typographic minus too, and Fortran's exponent, as in `0.5D+00`.
fn parse(text: &str) -> Option<f64> {
    let text = text.replace('−', "-").replace("D+", "E+").replace("D-", "E-");
    text.parse().ok()
}

pub fn number(text: &str) -> Result<f64> {
    let text = text.trim();
    let shown: String = text.chars().take(40).collect();
    let parsed = parse(text);
    let number = parsed.filter(|number| number.is_finite());
    let number = number.with_context(|| format!("\"{shown}\" is not a number"))?;
    ensure!(number.abs() <= MAX_MAGNITUDE, "{shown} is too large: full scale is 1");
    Ok(number)
}

/// A number in units of full scale, given that it counts `lsb`s, if any.
pub fn scale(number: f64, lsb: Option<f64>) -> Result<f64> {
    ensure!(
        lsb.is_none() || number.fract() == 0.0,
        "{number} is not a whole number, which --integers asks for"
    );
    Ok(number * lsb.unwrap_or(1.0))
}

/// Whether a cell is a number, with either decimal mark.
pub fn is_number(cell: &str) -> bool {
    parse(&cell.trim().replace(',', ".")).is_some_and(f64::is_finite)
}

/// Whether `mark` could stand between a cell's thousands and its units, as in `12.500`.
pub fn may_be_thousands(cell: &str, mark: char) -> bool {
    let is_group = |group: &str| group.len() == 3 && group.chars().all(|c| c.is_ascii_digit());
    cell.trim_start_matches(SIGNS).split_once(mark).is_some_and(|(first, rest)| {
        matches!(first.parse(), Ok(1..=999)) && rest.split(mark).all(is_group)
    })
}

/// Whether a cell is a spreadsheet's error, in any language: `#N/A`, `#DIV/0!`, `#WERT!`.
pub fn is_error(cell: &str) -> bool {
    let has_other = cell.contains(|c: char| c.is_lowercase() || c.is_whitespace());
    cell.starts_with('#') && cell.contains(char::is_uppercase) && !has_other
}

/// Whether a cell stands for a number, even a mistyped or missing one, and so is not a heading.
pub fn is_value(cell: &str) -> bool {
    let missing = ["n/a", "na", "none", "null", "nan", "inf", "infinity"];
    cell.starts_with(|c: char| c.is_numeric() || "+-−.".contains(c))
        || missing.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        || is_error(cell)
}
