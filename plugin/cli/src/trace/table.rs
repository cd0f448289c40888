//! Input samples from text: a single row of numbers, or one column of a table.

use anyhow::{Context, Result, ensure};

use super::heading::Top;
use super::rows::{self, Row};
use super::text::Line;
use super::{Samples, cell};

const USE_POINTS: &str = "write decimals with a point";

/// The samples, and any warning about them. `column` is a heading or a number from 1.
pub fn samples(
    lines: impl Iterator<Item = Result<Line>> + 'static,
    column: Option<&str>,
    lsb: Option<f64>,
) -> Result<(Samples, Option<String>)> {
    let (separator, rows, rest) = rows::split(lines)?;
    let Top { heading, index, doubtful, data } = Top::new(rows, column)?;
    let first = &data[0];
    let are_rest_numbered = data.len() > 1 && data[1..].iter().all(Row::is_numbered);
    if heading.is_none() && column.is_some() {
        ensure!(
            separator != ',' || lsb.is_some() || !data.iter().all(may_be_one_number),
            "its commas may part columns or mark decimals; add a heading, or {USE_POINTS}"
        );
        ensure!(
            !are_rest_numbered || cell::is_value(&first.cells[0]),
            "line {} may be a heading or a row; give --column a name, or start the line with \"# \"",
            first.line
        );
    }
    let is_one_row = heading.is_none() && column.is_none() && data.len() == 1;
    // Instruments name columns at the end that they never fill. Between spaces, a heading of two
    // words would look the same.
    let is_even = data.len() > 1 && data.iter().all(|row| row.is_numbered() && row.fits(first));
    let has_spare =
        |heading: &Row| is_even && separator != ' ' && heading.filled() > first.filled();
    let heading = heading.filter(|heading| !has_spare(heading));
    let table = Table {
        model: heading.unwrap_or_else(|| first.clone()),
        index: column.map(|_| index),
        is_numbered: are_rest_numbered || first.is_numbered(),
        separator,
        lsb,
    };
    // With nothing in the chosen column, a doubtful row is more likely a missing sample.
    if let Some(row) = doubtful.as_ref().filter(|row| row.filled() <= index) {
        table.read(row)?;
    }
    let warning =
        doubtful.map(|row| format!("line {} was taken for part of the heading", row.line));
    if is_one_row {
        let samples = (0..first.filled()).map(move |index| table.sample(&table.model, index));
        return Ok((Box::new(samples), warning));
    }
    let rest = rest.filter(|row| !row.as_ref().is_ok_and(|row| row.is_comment));
    let rows = data.into_iter().map(Ok).chain(rest);
    Ok((Box::new(rows.map(move |row| table.read(&row?))), warning))
}

/// Whether a row could be a sample that was split at its decimal comma.
fn may_be_one_number(row: &Row) -> bool {
    matches!(&row.cells[..], [whole, part] if matches!(whole.trim_start_matches('-'), "0" | "1")
        && part.starts_with(char::is_numeric)
        && !part.contains('.'))
}

struct Table {
    /// The heading, or else the first row.
    model: Row,
    /// The column, if one was chosen.
    index: Option<usize>,
    /// Whether the first column holds numbers rather than names.
    is_numbered: bool,
    separator: char,
    lsb: Option<f64>,
}

impl Table {
    fn read(&self, row: &Row) -> Result<f64> {
        let (line, cells, width) = (row.line, row.filled(), self.model.filled());
        let or_points = match self.separator {
            ',' => format!(", or {USE_POINTS}"),
            _ => String::new(),
        };
        ensure!(
            row.fits(&self.model),
            "line {line} has {cells} cell{}, but line {} has {width}; give every column a \
             heading and every row all its cells{or_points}",
            if cells == 1 { "" } else { "s" },
            self.model.line
        );
        ensure!(
            self.index.is_some() || cells == 1,
            "line {line} has {cells} columns; choose one with --column{or_points}"
        );
        let first = &row.cells[0];
        ensure!(
            !self.is_numbered || !first.starts_with('#') || cell::is_error(first),
            "line {line} may be a comment or a row; put a space after its #, or remove the #"
        );
        self.sample(row, self.index.unwrap_or(0))
    }

    fn sample(&self, row: &Row, index: usize) -> Result<f64> {
        let text = row.cells.get(index).map_or("", String::as_str);
        ensure!(!text.is_empty(), "line {}: column {} is empty", row.line, index + 1);
        // Among integers a comma marks thousands, as it can where it also parts the cells.
        let may_be_thousands = self.separator == ','
            && text.split_once(',').is_some_and(|(whole, part)| {
                whole.trim_start_matches('-') != "0" && part.len() == 3
            });
        let number = match cell::is_number(text) && self.lsb.is_none() && !may_be_thousands {
            true => cell::number(&text.replace(',', ".")),
            false => cell::number(text),
        };
        let sample = number.and_then(|number| cell::scale(number, self.lsb));
        sample.with_context(|| format!("line {}", row.line))
    }
}
