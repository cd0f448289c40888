//! Aliasing against CPU time, from the benchmark's last results.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use figure_four_tests::workspace_root;

use crate::plot::{self, Axis, BLUE, GREEN, GREY, INK, PURPLE, Panel, RED, Side};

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
        format!(
            "cannot read {}; `cargo xtask bench` writes it",
            source.display()
        )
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
    let rows = rows.collect::<Result<Vec<_>>>()?;
    ensure!(!rows.is_empty(), "{} has no results", source.display());

    let titles = [
        "Aliasing against CPU time: lower left is better",
        "Aliases in dB against a full-scale sine at 48 kHz, hard-clipped with 12 dB of drive. Dots: Figure Four. Rings: peers.",
    ];
    let extent = |values: Vec<f64>| {
        values.iter().fold((f64::MAX, f64::MIN), |(min, max), &v| {
            (min.min(v), max.max(v))
        })
    };
    let (fastest, slowest) = extent(rows.iter().map(|row| row.ns).collect());
    plot::save(path, 1200, titles, |area| {
        for (tone, area) in area.split_evenly((3, 1)).iter().enumerate() {
            let (best, worst) = extent(rows.iter().map(|row| row.alias_db[tone]).collect());
            let (x, y) = (
                Axis::log(fastest / 1.6..slowest * 1.8),
                Axis::linear(best - 10.0..worst + 10.0, 20.0),
            );
            let panel = Panel::new(
                area,
                &format!("{} Hz", TONES_HZ[tone]),
                "ns per stereo frame",
                x,
                y,
            )?;
            let mut peer_colours = [INK, PURPLE, GREY].into_iter().cycle();
            for family in rows.chunk_by(|a, b| a.family == b.family) {
                let ours = [("Raw", RED), ("Clean", GREEN), ("Ultra", BLUE)]
                    .into_iter()
                    .find(|(name, _)| *name == family[0].family);
                let colour = ours
                    .map(|(_, colour)| colour)
                    .or_else(|| peer_colours.next())
                    .unwrap_or(INK);
                let point = |row: &Row| (row.ns, row.alias_db[tone]);
                panel.line(family.iter().map(point), colour, 1)?;
                for row in family {
                    match ours {
                        Some(_) => panel.dot(point(row), colour, 5)?,
                        None => panel.ring(point(row), colour)?,
                    }
                    panel.label(row.name, point(row), Side::Above, colour)?;
                }
            }
        }
        Ok(())
    })
}
