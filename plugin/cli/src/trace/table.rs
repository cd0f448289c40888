//! Input samples from text: a single row of numbers, or one column of a table.

use anyhow::{Context, Result, ensure};

use super::heading::Top;
use super::rows::{self, Row};
use super::text::Line;
use super::{Samples, cell};

const DECIMAL_COMMAS: &str = "if commas mark decimals, write points instead";
const LONE_DECIMAL_COMMAS: &str = "if they mark decimals, add \"sep=;\" as the file's first line";
const WITHOUT_THOUSANDS: &str = "write whole numbers without a mark for thousands or decimals";

/// The samples, and any warning about them. `column` is a heading or a number from 1.
pub fn samples(
    lines: impl Iterator<Item = Result<Line>> + 'static,
    column: Option<&str>,
    lsb: Option<f64>,
) -> Result<(Samples, Option<String>)> {
    let (separator, rows, rest) = rows::split(lines)?;
    let Top { heading, index, doubtful, data } = Top::new(rows, column)?;
    let first = &data[0];
    let are_rest_numbered = data.len() > 1 && data[1..].iter().all(|row| row.is_numbered);
    let is_one_row = heading.is_none() && column.is_none() && data.len() == 1;
    if separator == ',' && !is_one_row && heading.as_ref().is_none_or(|row| row.cells.len() == 1) {
        refuse_split_numbers(&data, lsb.is_some())?;
    }
    if heading.is_none() && column.is_some() {
        ensure!(
            !are_rest_numbered || cell::is_value(&first.cells[0]),
            "line {} may be a heading or a row; give --column a name, or start the line with \"# \"",
            first.line
        );
    }
    // Instruments name columns at the end that they never fill. Between spaces, a heading of two
    // words would look the same.
    let is_even = data.len() > 1 && data.iter().all(|row| row.is_numbered && row.fits(first));
    let has_spare = |heading: &Row| is_even && separator != ' ' && heading.filled > first.filled;
    let heading = heading.filter(|heading| !has_spare(heading));
    let table = Table {
        model: heading.unwrap_or_else(|| first.clone()),
        index: column.map(|_| index),
        is_numbered: are_rest_numbered || first.is_numbered,
        separator,
        lsb,
    };
    // With nothing in the chosen column, a doubtful row is more likely a missing sample.
    if let Some(row) = doubtful.as_ref().filter(|row| row.filled <= index) {
        table.read(row)?;
    }
    let warning =
        doubtful.map(|row| format!("line {} was taken for part of the heading", row.line));
    if is_one_row {
        let samples = (0..first.filled).map(move |index| table.sample(&table.model, index));
        return Ok((Box::new(samples), warning));
    }
    let rest = rest.filter(|row| !row.as_ref().is_ok_and(|row| row.is_comment));
    let rows = data.into_iter().map(Ok).chain(rest);
    Ok((Box::new(rows.map(move |row| table.read(&row?))), warning))
}

/// Refuses a table that could as well be a lone column of numbers with commas in them.
fn refuse_split_numbers(data: &[Row], are_integers: bool) -> Result<()> {
    let may_be_split = |row: &Row| match &row.cells[..] {
        cells if are_integers => cell::may_be_thousands(&cells.join(","), ','),
        [whole, part] => {
            matches!(whole.trim_start_matches(cell::SIGNS), "0" | "1")
                && part.starts_with(char::is_numeric)
                && !part.contains('.')
        }
        _ => false,
    };
    let mut wide = data.iter().filter(|row| row.cells.len() > 1).peekable();
    let Some(line) = wide.peek().map(|row| row.line) else { return Ok(()) };
    let one_column = if are_integers { WITHOUT_THOUSANDS } else { LONE_DECIMAL_COMMAS };
    ensure!(
        !wide.all(may_be_split),
        "the comma on line {line} is ambiguous; if commas part columns, give each column a heading \
         and choose one with --column; {one_column}"
    );
    Ok(())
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
        let (line, cells, width) = (row.line, row.filled, self.model.filled);
        let or_points = match (self.separator, self.lsb) {
            (',', None) => format!("; {DECIMAL_COMMAS}"),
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
        // A comma that parts the cells suggests decimal points, and so commas for thousands.
        // Otherwise only whole numbers are large enough to have thousands.
        let may_be_thousands = match (self.separator, self.lsb) {
            (',', _) => cell::may_be_thousands(text, ','),
            (_, Some(_)) => cell::may_be_thousands(text, ',') || cell::may_be_thousands(text, '.'),
            (_, None) => false,
        };
        ensure!(
            !may_be_thousands,
            "line {}: \"{text}\" is ambiguous, since its mark may stand for thousands or for \
             decimals; {}",
            row.line,
            if self.lsb.is_some() { WITHOUT_THOUSANDS } else { DECIMAL_COMMAS }
        );
        let number = match cell::is_number(text) {
            true => cell::number(&text.replace(',', ".")),
            false => cell::number(text),
        };
        let sample = number.and_then(|number| cell::scale(number, self.lsb));
        sample.with_context(|| format!("line {}", row.line))
    }
}
