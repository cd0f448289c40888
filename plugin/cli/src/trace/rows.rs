//! Splits lines into cells, with one separator for the whole file.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter;

use anyhow::{Context, Result};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use super::cell;
use super::text::{Line, MAX_LINE_BYTES};

/// The earlier wins a tie. The first also serves for a single column.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
/// What starts a comment beside `#`: in SoX, MATLAB, Touchstone, SPICE and C.
pub const OTHER_MARKS: [&str; 5] = [";", "%", "!", "*", "//"];
/// How many lines, besides comments, decide the separator and the heading.
const SAMPLE_LINES: usize = 256;

#[derive(Clone)]
pub struct Row {
    pub line: u64,
    /// Never empty.
    pub cells: Vec<String>,
    pub is_comment: bool,
    /// The count of cells without the empty ones at the end.
    pub filled: usize,
    /// Whether the row starts with a number rather than a name.
    pub is_numbered: bool,
}

impl Row {
    fn new(line: u64, cells: Vec<String>, is_comment: bool) -> Self {
        // Worked out once, since every row is compared with the first, which may be huge.
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(1, |last| last + 1);
        Self { line, is_comment, filled, is_numbered: cell::is_number(&cells[0]), cells }
    }

    /// Whether a row has the cells of `model`, apart from empty ones at the end of either.
    pub fn fits(&self, model: &Self) -> bool {
        let cells = self.cells.len();
        cells == model.cells.len() || (self.filled..=cells).contains(&model.filled)
    }

    fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| cell::is_number(cell)).count()
    }
}

/// A file's separator, its first rows, and the rest.
pub fn split(
    mut lines: impl Iterator<Item = Result<Line>>,
) -> Result<(char, Vec<Row>, impl Iterator<Item = Result<Row>>)> {
    let (mut sample, mut counted, mut bytes) = (Vec::new(), 0, 0);
    while counted < SAMPLE_LINES
        && bytes < MAX_LINE_BYTES
        && let Some(line) = lines.next().transpose()?
    {
        counted += usize::from(!line.1.starts_with("# ") && other_remark(&line.1, ' ').is_none());
        bytes += line.1.len();
        sample.push(line);
    }
    // Excel's way to state the separator.
    let stated = sample.first().and_then(|(_, text)| text.strip_prefix("sep=")?.parse().ok());
    let stated = stated.filter(|separator| SEPARATORS.contains(separator));
    sample.drain(..usize::from(stated.is_some()));
    let (separator, width) = SEPARATORS
        .into_iter()
        .filter(|&separator| stated.is_none_or(|stated| separator == stated))
        .filter_map(|separator| Some((separator, score(separator, &sample)?)))
        .min_by_key(|&(_, (score, _))| Reverse(score))
        .map_or((SEPARATORS[0], 1), |(separator, (_, width))| (separator, width));

    let count = sample.len() + 1;
    let mut rows = rows(separator, Some(width), sample.into_iter().map(Ok).chain(lines));
    let first = rows.by_ref().take(count).collect::<Result<_>>()?;
    Ok((separator, first, rows))
}

/// How well a separator makes a table of several columns, and that table's width. Most rows of
/// numbers should be as wide as each other and as a heading, with few cells that are not numbers.
fn score(separator: char, sample: &[Line]) -> Option<(impl Ord + Copy + use<>, usize)> {
    let rows = rows(separator, None, sample.iter().cloned().map(Ok)).map_while(Result::ok);
    let (data, words): (Vec<_>, Vec<_>) = rows
        .filter(|row| !row.is_comment)
        .map(|row| (row.cells.len(), row.numbers()))
        .partition(|&(_, numbers)| numbers > 0);
    let mut rows_by_width = BTreeMap::<usize, (usize, usize)>::new();
    for (at, &(width, _)) in data.iter().enumerate() {
        let (count, last) = rows_by_width.entry(width).or_default();
        (*count, *last) = (*count + 1, at);
    }
    let (width, (count, _)) = rows_by_width.into_iter().max_by_key(|&(_, rows)| rows)?;
    let others: usize = data.iter().filter(|row| row.0 == width).map(|row| width - row.1).sum();
    let has_heading = words.iter().any(|row| row.0 == width);
    (width > 1).then_some(((count, has_heading, Reverse(others)), width))
}

/// The rows that hold anything. One that starts with `#` is a comment, unless it has no space after
/// that and passes for a row of a table this wide.
fn rows(
    separator: char,
    width: Option<usize>,
    mut lines: impl Iterator<Item = Result<Line>>,
) -> impl Iterator<Item = Result<Row>> {
    let mut reader = ReaderBuilder::new().delimiter(separator as u8).build();
    let mut next = move || -> Result<Option<Row>> {
        while let Some((line, text)) = lines.next().transpose()? {
            let remark = text.trim_start().strip_prefix("# ");
            let remark = remark.or_else(|| other_remark(&text, separator));
            let tidy = tidy(&remark.map_or(text.clone(), |text| text.replace('"', "")), separator);
            let cells = cells(&mut reader, tidy, &mut lines);
            let cells =
                cells.with_context(|| format!("line {line} opens a quote that never closes"))?;
            let is_marked = text.trim_start().starts_with('#') && !cell::is_error(&cells[0]);
            let fits = width.is_none_or(|width| width == cells.len());
            let is_row = fits && cells.iter().any(|cell| cell::is_value(cell));
            let is_comment = remark.is_some() || (is_marked && !is_row);
            // Two quotes alone are a missing sample, unlike a row of bare separators.
            if text.trim() == "\"\"" || cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(Row::new(line, cells, is_comment)));
            }
        }
        Ok(None)
    };
    iter::from_fn(move || next().transpose())
}

/// The words of a comment with one of the other marks. Such a mark could also be a row's first cell,
/// or start it, so a line is a comment only if no cell after its words is a number.
fn other_remark(text: &str, separator: char) -> Option<&str> {
    let text = text.trim_start();
    let mark = OTHER_MARKS.iter().find(|mark| text.starts_with(**mark))?;
    // Between spaces the mark would count as a cell, and shift a heading off its columns.
    let words = if separator == ' ' { &text[mark.len()..] } else { text };
    let mut cells = text.split(separator).skip(1).filter(|cell| !cell.trim().is_empty());
    let is_row = match separator {
        ' ' => cells.clone().next().is_some() && cells.all(cell::is_number),
        _ if mark.starts_with(separator) => true,
        _ => cells.any(cell::is_number),
    };
    (!is_row).then_some(words)
}

/// Takes out what `csv_core` would misread: a comment after a number, and spaces that line up
/// columns or stand before a quote.
fn tidy(text: &str, separator: char) -> String {
    // Only the text since the last `#` is looked at, so that many of them cost no more than one.
    let (mut start, mut quotes) = (0, 0);
    let comment = text.match_indices(" #").map(|(at, _)| at).find(|&at| {
        let (before, after) = (text[start..at].trim_end(), &text[at + 1..]);
        (start, quotes) = (at, quotes + before.matches('"').count());
        quotes % 2 == 0
            && before.rsplit(separator).next().is_some_and(cell::is_number)
            && !after.split(' ').next().is_some_and(cell::is_error)
    });
    let pieces = text[..comment.unwrap_or(text.len())].split(separator);
    let pieces = pieces.filter(|piece| separator != ' ' || !piece.is_empty());
    let pieces = pieces.map(|piece| match piece.trim_start() {
        quoted if quoted.starts_with('"') => quoted,
        _ => piece,
    });
    pieces.collect::<Vec<_>>().join(&separator.to_string())
}

/// The cells of a line, and of more lines while a quote is open.
fn cells(
    reader: &mut Reader,
    mut text: String,
    lines: &mut impl Iterator<Item = Result<Line>>,
) -> Option<Vec<String>> {
    let (mut cells, mut cell) = (Vec::new(), Vec::new());
    while cell.len() <= MAX_LINE_BYTES && cells.len() <= MAX_LINE_BYTES {
        // The reader would pass over an empty line.
        text.push_str(if text.is_empty() { "\"\"\n" } else { "\n" });
        let (mut input, mut output) = (text.as_bytes(), vec![0; text.len()]);
        while !input.is_empty() {
            let (result, read, written) = reader.read_field(input, &mut output);
            input = &input[read..];
            cell.extend(&output[..written]);
            if let ReadFieldResult::Field { record_end } = result {
                cells.push(String::from_utf8_lossy(&cell).trim().to_owned());
                cell.clear();
                if record_end {
                    return Some(cells);
                }
            }
        }
        text = lines.next()?.ok()?.1;
    }
    None
}
