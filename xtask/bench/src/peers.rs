//! Time and aliasing, ours beside the peers'.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::{InstructionSet, Mode, Patch, Phase};

use crate::quality::{ALIAS_TONES_HZ, aliasing_db, droop_db, latency_frames};
use crate::signal::{music, treble};
use crate::subject::{Ours, Peer, Subject, race};
use crate::workload::{FRAMES, clipper, verdict};

struct Entry {
    family: String,
    name: String,
    is_ours: bool,
    subject: Box<dyn Subject>,
}

struct Row {
    entry: Entry,
    ns: f64,
    /// The time on [`treble`].
    worst_ns: f64,
    aliasing_db: [f64; 3],
    droop_db: f64,
    latency: usize,
}

impl Row {
    fn mean_aliasing_db(&self) -> f64 {
        self.aliasing_db.iter().sum::<f64>() / 3.0
    }

    fn title(&self) -> String {
        format!("{}, {}", self.entry.family, self.entry.name)
    }
}

fn entries(halfband: &Path, juce: Option<&Path>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let linear = Mode::ALL.map(|mode| (mode, Phase::Linear, ""));
    let minimum = [Mode::Clean, Mode::Ultra].map(|mode| (mode, Phase::Minimum, " Minimum"));
    for (mode, phase, suffix) in linear.into_iter().chain(minimum) {
        for n in [1, 2, 4, 8, 16, 32, 64] {
            let mut patch = Patch::from(clipper(mode, n));
            patch.phase = phase;
            entries.push(Entry {
                family: format!("{mode:?}{suffix}"),
                name: format!("N = {n}"),
                is_ours: true,
                subject: Box::new(Ours::new(patch)?),
            });
        }
    }
    let peers = [
        ("halfband", Some(halfband), &[][..], 4),
        ("ADAA2", Some(halfband), &["adaa"], 3),
        ("JUCE IIR", juce, &["iir"], 4),
        ("JUCE FIR", juce, &["fir"], 4),
    ];
    for (family, program, args, most_stages) in peers {
        let Some(program) = program else { continue };
        for stages in 1..=most_stages {
            entries.push(Entry {
                family: family.to_owned(),
                name: format!("{}×", 1 << stages),
                is_ours: false,
                subject: Box::new(Peer::start(
                    program,
                    &[args, &[&stages.to_string()]].concat(),
                )?),
            });
        }
    }
    Ok(entries)
}

pub fn compare(halfband: &Path, juce: Option<&Path>, csv: &Path) -> Result<()> {
    let (mut entries, sets) = (entries(halfband, juce)?, InstructionSet::available());
    let on_set = |&set: &InstructionSet| Ours::on(set, 1, clipper(Mode::Clean, 4));
    let mut by_set = sets.iter().map(on_set).collect::<Result<Vec<_>>>()?;

    let mut times = Vec::new();
    for (signal, rounds) in [(music(FRAMES, |_| 1.0), 201), (treble(FRAMES), 101)] {
        let subjects = entries
            .iter_mut()
            .map(|entry| entry.subject.as_mut() as &mut dyn Subject);
        let subjects = subjects.chain(by_set.iter_mut().map(|ours| ours as &mut dyn Subject));
        times.push(race(
            &mut subjects
                .map(|subject| (subject, &signal))
                .collect::<Vec<_>>(),
            rounds,
        )?);
    }
    let mut rows = Vec::new();
    for (index, mut entry) in entries.into_iter().enumerate() {
        let subject = entry.subject.as_mut();
        let [low, middle, high] = ALIAS_TONES_HZ.map(|hz| aliasing_db(subject, hz));
        rows.push(Row {
            ns: times[0][index],
            worst_ns: times[1][index],
            aliasing_db: [low?, middle?, high?],
            droop_db: droop_db(subject)?,
            latency: latency_frames(subject)?,
            entry,
        });
    }
    print(&rows, csv)?;

    let reference = find(&rows, "halfband, 16×")?;
    println!();
    for (set, ns) in sets.iter().zip(&times[0][rows.len()..]) {
        println!(
            "Clean, N = 4 on {set}: {:.2} times as fast as halfband at 16×",
            reference.ns / ns
        );
    }
    judge(&rows, reference)
}

fn find<'a>(rows: &'a [Row], title: &str) -> Result<&'a Row> {
    rows.iter()
        .find(|row| row.title() == title)
        .with_context(|| format!("no row for {title}"))
}

fn print(rows: &[Row], csv: &Path) -> Result<()> {
    let mut table =
        String::from("family,name,ns_per_frame,alias_1010_db,alias_4990_db,alias_10010_db\n");
    println!(
        "\n{:<24}{:>8}{:>14}{:>34}{:>18}{:>10}",
        "", "ns", "on 20 kHz", "aliasing at 1, 5, 10 kHz in dB", "dB at 20 kHz", "latency"
    );
    for row in rows {
        let (ns, [low, middle, high]) = (row.ns, row.aliasing_db);
        println!(
            "{:<24}{ns:>8.1}{:>14.1}{low:>20.0}{middle:>7.0}{high:>7.0}{:>18.2}{:>10}",
            row.title(),
            row.worst_ns,
            row.droop_db,
            row.latency
        );
        let Entry { family, name, .. } = &row.entry;
        writeln!(
            table,
            "{family},{name},{ns:.1},{low:.1},{middle:.1},{high:.1}"
        )?;
    }
    std::fs::write(csv, table).with_context(|| format!("cannot write {}", csv.display()))
}

/// Holds the results to the project's targets.
fn judge(rows: &[Row], reference: &Row) -> Result<()> {
    let (clean, ultra) = (find(rows, "Clean, N = 4")?, find(rows, "Ultra, N = 16")?);
    let (clean_speed, ultra_speed) = (reference.ns / clean.ns, reference.ns / ultra.ns);
    let gains = reference
        .aliasing_db
        .iter()
        .zip(ultra.aliasing_db)
        .map(|(theirs, ours)| theirs - ours);
    let gain_db = gains.fold(f64::INFINITY, f64::min);
    println!(
        "Clean, N = 4: {clean_speed:.2} times as fast as halfband at 16× (at least 3): {}",
        verdict(clean_speed >= 3.0)
    );
    println!(
        "Ultra, N = 16: {ultra_speed:.2} times as fast (at least 1.25), {gain_db:.0} dB less aliasing (at least 12): {}",
        verdict(ultra_speed >= 1.25 && gain_db >= 12.0)
    );
    for (title, must_match) in [
        ("ADAA2, 2×", false),
        ("ADAA2, 4×", true),
        ("ADAA2, 8×", true),
    ] {
        let rival = find(rows, title)?;
        for is_minimum in [false, true] {
            let as_clean = rows.iter().filter(|row| {
                row.entry.is_ours
                    && row.entry.family.ends_with("Minimum") == is_minimum
                    && row.mean_aliasing_db() <= rival.mean_aliasing_db() + 1.0
            });
            let Some(ours) = as_clean.min_by(|a, b| a.ns.total_cmp(&b.ns)) else {
                println!("{title}: no setting is as clean: {}", verdict(false));
                continue;
            };
            let speed = rival.ns / ours.ns;
            let target = must_match.then(|| format!(" (at least 1): {}", verdict(speed >= 1.0)));
            println!(
                "{title} at a mean of {:.1} dB: {} has {:.1} dB, is {:.2} times as fast on 20 kHz and {speed:.2} on music{}",
                rival.mean_aliasing_db(),
                ours.title(),
                ours.mean_aliasing_db(),
                rival.worst_ns / ours.worst_ns,
                target.unwrap_or_default()
            );
        }
    }
    Ok(())
}
