use anyhow::ensure;
use fastrand::Rng;

use super::{check, fuzz, mutate, pick, source};
use crate::trace::{table, text};

const NOTES: [&str; 9] = ["a", "C#4", "b; c", "d, e", "f\tg", "5\" cone", "two\nlines", "NaN", "é"];
const WORDS: [&[u8]; 12] =
    [b"\"", b",", b";", b"\t", b" ", b"\n", b"\r", b"#", b"# ", b"sep=;\n", b"v", b"\xFF\xFE"];

fn read(file: &[u8], column: Option<&str>) -> anyhow::Result<Vec<f64>> {
    let mut source = source(file, true);
    ensure!(text::is_text(&mut source)?, "not text");
    table::samples(text::lines(source), column, None)?.0.collect()
}

/// A table in one of the ways that programs save them, with the samples in its column `v`.
fn saved(random: &mut Rng, samples: &[f64]) -> Vec<u8> {
    let separator = pick(random, &[",", ";", "\t", " "]);
    let (mark, quotes_all) = (pick(random, &[".", ","]), random.u8(..4) == 0);
    let (turn, has_units) = (random.usize(..3), random.bool());
    let row = |mut cells: [String; 3]| {
        cells.rotate_left(turn);
        let quote = |cell: String| match quotes_all
            || cell.contains(separator)
            || cell.contains(['"', '\n'])
        {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        };
        cells.map(quote).join(separator)
    };
    let mut lines = vec![pick(random, &["", "A title", "# made by a script"]).to_owned()];
    lines.push(row(["Sample #", "v", "note"].map(String::from)));
    if has_units && turn == 0 {
        lines.push(row(["s", "V", "text"].map(String::from)));
    }
    for (index, sample) in samples.iter().enumerate() {
        let cell = sample.to_string().replace('.', mark);
        lines.push(row([index.to_string(), cell, pick(random, &NOTES).to_owned()]));
        if random.u8(..8) == 0 {
            lines.push(pick(random, &["", "  ", "# a \"remark, 1"]).to_owned());
        }
    }
    let text = lines.join(pick(random, &["\n", "\r\n", "\r"]));
    let marked = format!("\u{FEFF}{text}");
    match random.u8(..5) {
        0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => marked.into_bytes(),
        3 => text.chars().map(|character| character as u8).collect(),
        _ => text.into_bytes(),
    }
}

fn tables(random: &mut Rng) {
    let count = random.usize(2..9);
    let samples: Vec<_> = (0..count).map(|_| f64::from(random.i8(..)) / 128.0).collect();
    let mut file = saved(random, &samples);
    let read_back = read(&file, Some("v")).map_err(|error| format!("{error:#}"));
    assert_eq!(read_back, Ok(samples), "{}", file.escape_ascii());
    mutate(random, &mut file, &WORDS);
    if let Ok(samples) = read(&file, pick(random, &[None, Some("v"), Some("1"), Some("2")])) {
        assert!(!samples.is_empty() && samples.iter().all(|sample| sample.is_finite()));
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved_and_survives_damage() {
    check(0..300, tables);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_tables_survive_fuzzing() {
    fuzz(tables);
}
