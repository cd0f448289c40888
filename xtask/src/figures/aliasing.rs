//! Aliasing against CPU time, from the benchmark's last results.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use figure_four_bundler::workspace_root;

use crate::plot::{self, Area, Axis, BLUE, GREEN, GREY, INK, ORANGE, PURPLE, Panel, RED, Side};

const HEADER: &str = "family,name,ns_per_frame,alias_1010_db,alias_4990_db,alias_10010_db";
const TONES_HZ: [u32; 3] = [1010, 4990, 10_010];

struct Row<'a> {
    family: &'a str,
    name: &'a str,
    ns: f64,
    alias_db: [f64; 3],
}

fn row(line: &str) -> Result<Row<'_>> {
    let [family, name, ns, low, middle, high] = line.split(',').collect::<Vec<_>>()[..] else {
        bail!("expected six fields");
    };
    Ok(Row {
        family,
        name,
        ns: ns.parse()?,
        alias_db: [low.parse()?, middle.parse()?, high.parse()?],
    })
}

pub fn draw(path: &Path) -> Result<()> {
    let source = workspace_root().join("assets").join("bench.csv");
    let text = std::fs::read_to_string(&source).with_context(|| {
        format!("cannot read {}; `cargo xtask bench --record` writes it", source.display())
    })?;
    ensure!(
        text.lines().next() == Some(HEADER),
        "{} does not start with {HEADER}",
        source.display()
    );
    let rows = text
        .lines()
        .skip(1)
        .map(|line| row(line).with_context(|| format!("{}: {line}", source.display())));
    let mut rows = rows.collect::<Result<Vec<_>>>()?;
    // They lie almost on Linear's points, and would only hide them.
    rows.retain(|row| !row.family.ends_with("Minimum"));
    ensure!(!rows.is_empty(), "{} has no results", source.display());

    let titles = [
        "Aliasing against CPU time: lower left is better",
        "Aliases in dB against a full-scale sine, hard-clipped at 48 kHz. Dots: Figure Four, N = 1, 2, 4 … 64. Rings: peers, from 2×.",
    ];
    plot::save(path, 1080, titles, |area| {
        let (large, small) = area.split_vertically(area.dim_in_pixel().1 * 3 / 5);
        let small = small.split_evenly((1, 2));
        draw_tone(&large, &rows, 1, true)?;
        draw_tone(&small[0], &rows, 0, false)?;
        draw_tone(&small[1], &rows, 2, false)
    })
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(min, max), value| (min.min(value), max.max(value)))
}

fn draw_tone(area: &Area, rows: &[Row], tone: usize, labelled: bool) -> Result<()> {
    let (fastest, slowest) = extent(rows.iter().map(|row| row.ns));
    let (best, worst) = extent(rows.iter().map(|row| row.alias_db[tone]));
    let (x, y) =
        (Axis::log(fastest / 1.4..slowest * 1.5), Axis::linear(best - 8.0..worst + 6.0, 20.0));
    let panel =
        Panel::new(area, &format!("A sine at {} Hz", TONES_HZ[tone]), "ns per stereo frame", x, y)?;
    let point = |row: &Row| (row.ns, row.alias_db[tone]);
    // The peers come last in the file, and go underneath.
    for family in rows.chunk_by(|a, b| a.family == b.family).rev() {
        let (colour, is_ours) = match family[0].family {
            "Raw" => (RED, true),
            "Clean" => (GREEN, true),
            "Ultra" => (BLUE, true),
            "Plain IIR" => (INK, false),
            "ADAA2" => (ORANGE, false),
            "JUCE IIR" => (PURPLE, false),
            _ => (GREY, false),
        };
        panel.line(family.iter().map(point), colour, if is_ours { 2 } else { 1 })?;
        for (index, row) in family.iter().enumerate() {
            match is_ours {
                true => panel.dot(point(row), colour, 5)?,
                false => panel.ring(point(row), colour)?,
            }
            let side = match (row.family, row.name) {
                ("Clean", "N = 4" | "N = 64") => Side::Left,
                ("Raw", "N = 1") | ("Ultra", "N = 32") => Side::Right,
                ("Raw", _) => continue,
                ("ADAA2", "2×" | "4×") => Side::Left,
                ("ADAA2", _) => Side::Right,
                _ if index + 1 < family.len() => continue,
                _ if is_ours => Side::Right,
                _ => Side::Below,
            };
            if labelled {
                panel.label(&format!("{}, {}", row.family, row.name), point(row), side, colour)?;
            }
        }
    }
    Ok(())
}
