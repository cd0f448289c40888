//! Time and aliasing, ours beside the peers', for a hard clip and for tanh.

use std::path::Path;

use anyhow::Result;
use figure_four_dsp::{InstructionSet, Mode, Phase, Shape};

use crate::subject::{Ours, Peer};
use crate::table::{Entry, Row, Table};
use crate::workload::{clipper, verdict};

const MINIMUM: &str = " Minimum";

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
    entries.extend(peer("halfband", halfband, &[], 4)?);
    entries.extend(peer("ADAA2", halfband, &["adaa2"], 3)?);
    if let Some(juce) = juce {
        entries.extend(peer("JUCE IIR", juce, &["iir"], 4)?);
        entries.extend(peer("JUCE FIR", juce, &["fir"], 4)?);
    }
    let table = Table::measure(entries)?;
    table.print("Hard clip");
    table.save(csv, |row| !narrower.iter().any(|suffix| row.family.ends_with(suffix)))?;

    against_halfband(&table)?;
    for (title, least) in [("ADAA2, 2×", None), ("ADAA2, 4×", Some(1.0)), ("ADAA2, 8×", Some(1.0))]
    {
        let rival = table.find(title)?;
        for suffix in ["", MINIMUM] {
            at_equal_aliasing(&table, rival, suffix, least);
        }
        for suffix in &narrower {
            at_equal_aliasing(&table, rival, suffix, None);
        }
    }
    Ok(())
}

pub fn tanh(halfband: &Path) -> Result<()> {
    let mut entries = ours(Shape::Soft, Phase::Linear, InstructionSet::best(), "")?;
    entries.extend(peer("ADAA1", halfband, &["adaa1"], 4)?);
    let table = Table::measure(entries)?;
    table.print("tanh");
    for rival in table.0.iter().filter(|row| row.family == "ADAA1") {
        at_equal_aliasing(&table, rival, "", None);
    }
    let cost = table.find("Ultra, N = 64")?.ns / table.find("Ultra, N = 8")?.ns;
    println!(
        "Ultra, N = 64: {cost:.2} times the time of N = 8 (at most 1.5): {}",
        verdict(cost <= 1.5)
    );
    Ok(())
}

fn against_halfband(table: &Table) -> Result<()> {
    let reference = table.find("halfband, 16×")?;
    let (clean, ultra) = (table.find("Clean, N = 4")?, table.find("Ultra, N = 16")?);
    let (clean_speed, ultra_speed) = (reference.ns / clean.ns, reference.ns / ultra.ns);
    let gains =
        reference.aliasing_db.iter().zip(ultra.aliasing_db).map(|(theirs, ours)| theirs - ours);
    let gain_db = gains.fold(f64::INFINITY, f64::min);
    println!(
        "Clean, N = 4: {clean_speed:.2} times as fast as halfband at 16× (at least 3): {}",
        verdict(clean_speed >= 3.0)
    );
    println!(
        "Ultra, N = 16: {ultra_speed:.2} times as fast (at least 1.25), {gain_db:.0} dB less aliasing (at least 12): {}",
        verdict(ultra_speed >= 1.25 && gain_db >= 12.0)
    );
    Ok(())
}

/// Prints the speed of our fastest setting whose mean aliasing is within 1 dB of a rival's or
/// better, among the families with this suffix.
fn at_equal_aliasing(table: &Table, rival: &Row, suffix: &str, least: Option<f64>) {
    let families = Mode::ALL.map(|mode| format!("{mode:?}{suffix}"));
    let as_clean = table.0.iter().filter(|row| {
        families.contains(&row.family) && row.mean_aliasing_db() <= rival.mean_aliasing_db() + 1.0
    });
    print!("{} at a mean of {:.1} dB: ", rival.title(), rival.mean_aliasing_db());
    let Some(ours) = as_clean.min_by(|a, b| a.ns.total_cmp(&b.ns)) else {
        return println!(
            "no setting{suffix} is as clean{}",
            least.map(|_| format!(": {}", verdict(false))).unwrap_or_default()
        );
    };
    let speed = rival.ns / ours.ns;
    let target = least.map(|least| format!(" (at least {least}): {}", verdict(speed >= least)));
    println!(
        "{} has {:.1} dB, is {:.2} times as fast on 20 kHz and {speed:.2} on music{}",
        ours.title(),
        ours.mean_aliasing_db(),
        rival.worst_ns / ours.worst_ns,
        target.unwrap_or_default()
    );
}
