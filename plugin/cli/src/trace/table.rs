//! Input samples from text: a single row of numbers, or one column of a table.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};

use super::lines::Lines;

/// Far past any signal, and far from where sums overflow.
const MAX_MAGNITUDE: f64 = 1e12;

/// What spreadsheets and data tools write for a missing number. None is a heading or a comment.
const MISSING: [&str; 10] = [
    "n/a", "na", "none", "null", "#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?",
];

pub fn number(text: &str) -> Result<f64> {
    let text = text.trim();
    let shown: String = text.chars().take(40).collect();
    let parsed = text
        .replace('−', "-")
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite());
    let number = parsed.with_context(|| format!("\"{shown}\" is not a number"))?;
    ensure!(
        number.abs() <= MAX_MAGNITUDE,
        "{shown} is too large: full scale is 1"
    );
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

struct Row {
    line: u64,
    cells: Vec<String>,
    /// Whether semicolons or tabs part the cells, which frees the comma to be a decimal mark.
    has_free_comma: bool,
}

impl Row {
    fn split(line: u64, text: &str) -> Self {
        let text = text.trim_matches(' ');
        // Each separator counts only outside quotes.
        let outside: String = text.split('"').step_by(2).collect();
        let separator = [';', '\t', ',']
            .into_iter()
            .find(|&separator| outside.contains(separator));
        let mut is_quoted = false;
        let cells = text.split(|character: char| {
            is_quoted ^= character == '"';
            !is_quoted
                && separator.map_or(character.is_whitespace(), |separator| {
                    character == separator
                })
        });
        let cells = cells.filter(|cell| separator.is_some() || !cell.is_empty());
        let mut cells: Vec<_> = cells
            .map(|cell| cell.trim().trim_matches('"').trim().to_owned())
            .collect();
        // Two quotes alone are a missing sample, unlike a blank line.
        while text != "\"\"" && cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        Self {
            line,
            cells,
            has_free_comma: separator != Some(','),
        }
    }

    /// A mistyped number is not a heading: it must be reported.
    fn is_heading(&self) -> bool {
        let is_word = |cell: &String| {
            cell.starts_with(char::is_alphabetic)
                && cell.parse::<f64>().is_err()
                && !MISSING.contains(&cell.to_lowercase().as_str())
        };
        let starts_as_number =
            |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c));
        self.cells.iter().any(is_word) && !self.cells.iter().any(starts_as_number)
    }

    fn sample(&self, index: usize, lsb: Option<f64>) -> Result<f64> {
        let cell = self.cells.get(index).map_or("", String::as_str);
        let sample = match cell {
            "" => Err(anyhow::anyhow!("column {} is empty", index + 1)),
            // Among integers a comma would be a thousands mark.
            _ if self.has_free_comma && lsb.is_none() => number(&cell.replacen(',', ".", 1)),
            _ => number(cell),
        };
        sample
            .and_then(|number| scale(number, lsb))
            .with_context(|| format!("line {}", self.line))
    }
}

pub struct Table<R> {
    lines: Lines<R>,
    lsb: Option<f64>,
    /// The row that the next sample comes from, then the one after it.
    rows: [Option<Row>; 2],
    index: usize,
    layout: Layout,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    OneRow,
    OneColumn,
    ChosenColumn,
}

impl<R: Read> Table<R> {
    /// Reads up to the first sample. `column` is a heading or a number from 1.
    pub fn new(bytes: R, column: Option<&str>, lsb: Option<f64>) -> Result<Self> {
        let mut lines = Lines::new(bytes)?;
        let mut headings = None;
        let first = loop {
            match next_row(&mut lines)?.context("it holds no numbers")? {
                row if row.is_heading() => headings = Some(row.cells),
                row => break row,
            }
        };
        let second = next_row(&mut lines)?;
        let (layout, index) = match column {
            Some(column) => (Layout::ChosenColumn, find(column, headings.as_deref())?),
            None if second.is_none() && headings.is_none() => (Layout::OneRow, 0),
            None => (Layout::OneColumn, 0),
        };
        Ok(Self {
            lines,
            lsb,
            rows: [Some(first), second],
            index,
            layout,
        })
    }

    pub fn next(&mut self) -> Result<Option<f64>> {
        let Some(row) = &self.rows[0] else {
            return Ok(None);
        };
        let cells = row.cells.len();
        if self.layout == Layout::OneRow {
            self.index += 1;
            return (self.index <= cells)
                .then(|| row.sample(self.index - 1, self.lsb))
                .transpose();
        }
        if self.layout == Layout::OneColumn && cells > 1 {
            let or_point = if row.has_free_comma {
                ""
            } else {
                ", or write decimals with a point"
            };
            bail!(
                "line {} has {cells} columns; choose one with --column{or_point}",
                row.line
            );
        }
        let sample = row.sample(self.index, self.lsb)?;
        self.rows = [self.rows[1].take(), next_row(&mut self.lines)?];
        Ok(Some(sample))
    }
}

/// The next line that holds anything but a comment.
fn next_row(lines: &mut Lines<impl Read>) -> Result<Option<Row>> {
    while let Some(line) = lines.next()? {
        let is_missing = |rest: &str| {
            MISSING
                .iter()
                .any(|mark| rest.to_lowercase().starts_with(mark))
        };
        let comment = line.find('#').filter(|&start| !is_missing(&line[start..]));
        let text = &line[..comment.unwrap_or(line.len())];
        let row = Row::split(lines.number, text);
        if !row.cells.is_empty() {
            return Ok(Some(row));
        }
    }
    Ok(None)
}

fn find(column: &str, headings: Option<&[String]>) -> Result<usize> {
    let named = headings.and_then(|all| {
        all.iter()
            .position(|heading| heading.eq_ignore_ascii_case(column))
    });
    let numbered = || column.parse::<usize>().ok()?.checked_sub(1);
    named.or_else(numbered).with_context(|| match headings {
        Some(headings) => format!(
            "it has no column \"{column}\"; its headings are {}",
            headings.join(", ")
        ),
        None => "it has no headings, so --column must be a number from 1".to_owned(),
    })
}
