//! Tells a table's heading from its titles, its units and its first samples.

use anyhow::{Context, Result, bail, ensure};

use super::cell;
use super::rows::{OTHER_MARKS, Row};

const NO_NUMBERS: &str = "it holds no numbers, or none near its start";

/// A table's first rows, sorted out.
pub struct Top {
    pub heading: Option<Row>,
    /// The chosen column, or else the first.
    pub index: usize,
    /// A row that was taken for part of the heading, but could be a bad sample.
    pub doubtful: Option<Row>,
    /// The rows of samples, of which there is at least one.
    pub data: Vec<Row>,
}

impl Top {
    /// `column` is a heading or a number from 1.
    pub fn new(mut rows: Vec<Row>, column: Option<&str>) -> Result<Self> {
        let mut cells = rows.iter().flat_map(|row| &row.cells);
        ensure!(cells.any(|cell| cell::is_value(cell)), NO_NUMBERS);
        let number = column.and_then(|column| column.parse::<usize>().ok()?.checked_sub(1));
        let (named, index) = match column.filter(|_| number.is_none()) {
            Some(name) => {
                let (at, index) = find(name, &rows)?;
                (rows.drain(..=at).next_back(), index)
            }
            None => (None, number.unwrap_or(0)),
        };
        rows.retain(|row| !row.is_comment);
        let settings = take_settings(&mut rows, index);
        let is_above = |at: usize| {
            is_words(&rows[at]) || ((named.is_some() || at > 0) && has_dashes(&rows[at]))
        };
        let start = (0..rows.len()).find(|&at| !is_above(at));
        let data = rows.split_off(start.context(NO_NUMBERS)?);

        // Of the rows of words, the first that fits is the heading. Those before it are titles.
        let fitting = rows.iter().position(|row| data[0].fits(row));
        let at = fitting.or(rows.len().checked_sub(1)).filter(|_| named.is_none());
        let guessed = at.and_then(|at| rows.drain(..=at).next_back());
        // A word above a number in another column shows a row of units.
        let is_units = |row: &Row| index > 0 && data[0].is_numbered && !row.cells[0].is_empty();
        let is_decimal = |word: &str| word.contains('.') && cell::is_number(word);
        let has_decimal = |row: &Row| index == 0 && row.cells[0].split(' ').any(is_decimal);
        let doubtful = rows.into_iter().find(|row| !is_units(row));
        Ok(Self {
            doubtful: doubtful.or(guessed.clone().filter(has_decimal)).or(settings),
            heading: named.or(guessed),
            index,
            data,
        })
    }
}

/// Takes out the settings that instruments write above a table of numbered rows, such as
/// `Record Length,1000`. They end where a row has a word in the chosen column. Returns the first
/// that could have been a sample.
fn take_settings(rows: &mut Vec<Row>, index: usize) -> Option<Row> {
    let start = rows.iter().position(|row| row.is_numbered)?;
    let has_word = |row: &Row| {
        let cell = row.cells.get(index).map_or("", String::as_str);
        cell.contains(char::is_alphabetic) && !cell::is_value(cell)
    };
    let is_table = rows.len() > start + 1 && rows[start..].iter().all(|row| row.is_numbered);
    let end = rows[..start].iter().rposition(has_word).filter(|_| is_table)?;
    let is_setting = |row: &mut Row| !is_words(row) && !has_dashes(row);
    let first = rows[start].clone();
    let settings: Vec<Row> = rows.extract_if(..=end, is_setting).collect();
    settings.into_iter().find(|row| !has_word(row) && row.fits(&first))
}

/// The place of the row that has this heading, and the heading's place in it.
fn find(name: &str, rows: &[Row]) -> Result<(usize, usize)> {
    let is_above = |row: &&Row| row.is_comment || !row.is_numbered;
    let above = || rows.iter().take_while(is_above).enumerate();
    let wanted = name.trim().to_lowercase();
    let matches = |cell: &String| {
        let unmarked = OTHER_MARKS.iter().filter_map(|mark| cell.strip_prefix(mark));
        unmarked.chain([&cell[..]]).any(|cell| spells(&cell.trim().to_lowercase(), &wanted))
    };
    let found = above().filter(|(_, row)| row.cells.iter().any(matches));
    let Some((at, row)) = found.min_by_key(|(_, row)| (row.is_comment, !is_words(row))) else {
        let words = above().filter(|(_, row)| is_words(row));
        let (_, row) = words
            .min_by_key(|(_, row)| (row.is_comment, usize::MAX - row.filled))
            .context("it has no headings, so --column must be a number from 1")?;
        bail!("it has no column \"{name}\"; its headings are {}", row.cells.join(", "));
    };
    let has_exact = row.cells.iter().any(|cell| cell == name);
    let is_it = |&index: &usize| {
        if has_exact { row.cells[index] == name } else { matches(&row.cells[index]) }
    };
    match (0..row.cells.len()).filter(is_it).collect::<Vec<_>>()[..] {
        [index] => Ok((at, index)),
        _ => bail!("line {} has several columns \"{name}\"; give --column a number", row.line),
    }
}

/// Whether a heading is this name. A letter that was not UTF-8 stands for any letter outside ASCII.
fn spells(heading: &str, name: &str) -> bool {
    let mut letters = name.chars();
    let is_next = |found: char| {
        let is_lost = found == char::REPLACEMENT_CHARACTER;
        letters.next().is_some_and(|letter| letter == found || (is_lost && !letter.is_ascii()))
    };
    heading.chars().all(is_next) && letters.next().is_none()
}

/// Whether a row can be a heading. A mistyped or missing number cannot: it must be reported.
fn is_words(row: &Row) -> bool {
    let mut cells = row.cells.iter();
    cells.clone().any(|cell| cell.contains(char::is_alphabetic))
        && !cells.any(|cell| cell::is_value(cell))
}

/// Whether a row is one of units in which a dash stands for none, or is a rule of dashes.
fn has_dashes(row: &Row) -> bool {
    let is_dash = |cell: &&String| cell.starts_with('-') && cell.trim_matches('-').is_empty();
    let (dashes, others): (Vec<_>, Vec<_>) = row.cells.iter().partition(is_dash);
    !dashes.is_empty() && !others.iter().any(|cell| cell::is_value(cell))
}
