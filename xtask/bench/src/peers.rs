//! Time and error, ours beside the peers', for a hard clip and for tanh.

use std::path::Path;

use anyhow::Result;
use figure_four_dsp::{InstructionSet, Mode, Phase, Shape};

use crate::subject::{Ours, Peer};
use crate::table::{Entry, Row, Table};
use crate::whole_error::IdealClipper;
use crate::workload::{clipper, verdict};

const MINIMUM: &str = " Minimum";

/// A mode and N, the rival whose error it comes nearest to, and the least speed that it should have
/// against that rival. ADAA2 counts with ideal equalisers here, which its time leaves out.
const DUELS: [(Mode, usize, &str, Option<f64>); 3] = [
    (Mode::Clean, 4, "Plain IIR, 16×", None),
    (Mode::Clean, 4, "ADAA2, 4×", Some(0.95)),
    (Mode::Ultra, 32, "ADAA2, 8×", Some(1.2)),
];

/// Our modes in one phase and on one instruction set, with `suffix` on each one's name.
fn ours(shape: Shape, phase: Phase, set: InstructionSet, suffix: &str) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    // Raw is no rival to any peer, so once is enough.
    for mode in Mode::ALL.into_iter().filter(|&mode| mode != Mode::Raw || suffix.is_empty()) {
        for n in [1, 2, 4, 8, 16, 32, 64] {
            let mut settings = clipper(mode, n);
            (settings.shape, settings.phase) = (shape, phase);
            entries.push(Entry {
                family: format!("{mode:?}{suffix}"),
                name: format!("N = {n}"),
                subject: Box::new(Ours::on(set, 1, settings)?),
                droop_ahead: Some(0.5),
            });
        }
    }
    Ok(entries)
}

fn peer(family: &str, program: &Path, args: &[&str], most_stages: usize) -> Result<Vec<Entry>> {
    let entry = |stages: usize| {
        Ok(Entry {
            family: family.to_owned(),
            name: format!("{}×", 1 << stages),
            subject: Box::new(Peer::start(program, &[args, &[&stages.to_string()]].concat())?),
            droop_ahead: match args {
                // ADAA2 lowers a small signal by ω²/3. Only ω²/12 of that, the droop of its
                // triangular kernel, comes after the curve.
                ["adaa2"] => Some(0.75),
                ["iir" | "fir"] => None,
                _ => Some(0.5),
            },
        })
    };
    (1..=most_stages).map(entry).collect()
}

pub fn hard_clip(halfband: &Path, juce: Option<&Path>, csv: &Path) -> Result<()> {
    let (sets, best) = (InstructionSet::available(), InstructionSet::best());
    let mut entries = ours(Shape::Hard, Phase::Linear, best, "")?;
    entries.extend(ours(Shape::Hard, Phase::Minimum, best, MINIMUM)?);
    let narrower: Vec<String> = sets[1..].iter().map(|set| format!(" on {set}")).collect();
    for (&set, suffix) in sets[1..].iter().zip(&narrower) {
        entries.extend(ours(Shape::Hard, Phase::Linear, set, suffix)?);
    }
    entries.extend(peer("Plain IIR", halfband, &[], 4)?);
    entries.extend(peer("ADAA2", halfband, &["adaa2"], 3)?);
    if let Some(juce) = juce {
        entries.extend(peer("JUCE IIR", juce, &["iir"], 4)?);
        entries.extend(peer("JUCE FIR", juce, &["fir"], 4)?);
    }
    let table = Table::measure(entries, Some(&IdealClipper::new()?))?;
    table.print("Hard clip");
    table.save(csv, |row| !narrower.iter().any(|suffix| row.family.ends_with(suffix)))?;

    for rival in table.0.iter().filter(|row| ["Plain IIR", "ADAA2"].contains(&&*row.family)) {
        let ways = ["as it is", "with ideal equalisers"].iter().zip(rival.errors.iter().flatten());
        for (how, error) in ways.take(1 + usize::from(rival.family == "ADAA2")) {
            print!("{} {how} errs by {:.1} dB: ", rival.title(), error.mean_db);
            // Ours gets no equalisers.
            pair(&table, rival, error.mean_db, |row| row.errors.map(|[ours, _]| ours.mean_db));
        }
    }
    println!();
    for (mode, n, rival, least) in DUELS {
        let rival = table.find(rival)?;
        for suffix in ["", MINIMUM].into_iter().chain(narrower.iter().map(String::as_str)) {
            let ours = table.find(&format!("{mode:?}{suffix}, N = {n}"))?;
            let target = least.filter(|_| suffix.is_empty()).map(|least| {
                format!(" (at least {least}): {}", verdict(rival.ns / ours.ns >= least))
            });
            let (title, speeds) = (ours.title(), speeds(ours, rival));
            println!("Against {}, {title} {speeds}{}", rival.title(), target.unwrap_or_default());
        }
    }
    Ok(())
}

pub fn tanh(halfband: &Path) -> Result<()> {
    let mut entries = ours(Shape::Soft, Phase::Linear, InstructionSet::best(), "")?;
    entries.extend(peer("ADAA1", halfband, &["adaa1"], 4)?);
    let table = Table::measure(entries, None)?;
    table.print("tanh");
    for rival in table.0.iter().filter(|row| row.family == "ADAA1") {
        print!("{} aliases at a mean of {:.1} dB: ", rival.title(), rival.mean_aliasing_db());
        pair(&table, rival, rival.mean_aliasing_db(), |row| Some(row.mean_aliasing_db()));
    }
    let cost = table.find("Ultra, N = 64")?.ns / table.find("Ultra, N = 8")?.ns;
    println!(
        "Ultra, N = 64: {cost:.2} times the time of N = 8 (at most 1.5): {}",
        verdict(cost <= 1.5)
    );
    Ok(())
}

/// Prints our fastest setting whose `figure` is within 1 dB of the rival's or better.
fn pair(table: &Table, rival: &Row, rival_db: f64, figure: impl Fn(&Row) -> Option<f64>) {
    let families = Mode::ALL.map(|mode| format!("{mode:?}"));
    let ours = table.0.iter().filter(|row| families.contains(&row.family));
    let as_clean =
        ours.filter_map(|row| Some((row, figure(row).filter(|&db| db <= rival_db + 1.0)?)));
    match as_clean.min_by(|a, b| a.0.ns.total_cmp(&b.0.ns)) {
        Some((ours, db)) => {
            println!("{} has {db:.1} dB, and {}", ours.title(), speeds(ours, rival))
        }
        None => println!("no setting is as clean"),
    }
}

fn speeds(ours: &Row, rival: &Row) -> String {
    let (on_treble, on_music) = (rival.worst_ns / ours.worst_ns, rival.ns / ours.ns);
    format!("is {on_treble:.2} times as fast on 20 kHz and {on_music:.2} on music")
}
