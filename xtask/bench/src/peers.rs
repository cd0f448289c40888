//! Time and aliasing, ours beside the peers'.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_dsp::Mode;

use crate::signal::{ALIAS_TONES_HZ, aliasing_db, latency_frames, music};
use crate::subject::{Ours, Peer, Subject, race};
use crate::{FRAMES, clipper, verdict};

struct Row {
    family: String,
    name: String,
    ns: f64,
    aliasing_db: [f64; 3],
    latency: usize,
}

pub fn compare(halfband: &Path, juce: Option<&Path>, csv: &Path) -> Result<()> {
    let mut subjects: Vec<(String, String, Box<dyn Subject>)> = Vec::new();
    for mode in Mode::ALL {
        for n in [1, 2, 4, 8, 16, 32, 64] {
            subjects.push((
                format!("{mode:?}"),
                format!("N = {n}"),
                Box::new(Ours::new(clipper(mode, n))?),
            ));
        }
    }
    let peers = [
        ("halfband", Some(halfband), &[][..]),
        ("JUCE IIR", juce, &["iir"]),
        ("JUCE FIR", juce, &["fir"]),
    ];
    for (family, program, args) in peers {
        let Some(program) = program else { continue };
        for stages in 1..=4 {
            let peer = Peer::start(program, &[args, &[&stages.to_string()]].concat())?;
            subjects.push((
                family.to_owned(),
                format!("{}×", 1 << stages),
                Box::new(peer),
            ));
        }
    }

    let signal = music(FRAMES, |_| 1.0);
    let mut entries: Vec<_> = subjects
        .iter_mut()
        .map(|(_, _, subject)| (subject.as_mut() as &mut dyn Subject, &signal))
        .collect();
    let times = race(&mut entries, 201)?;
    let mut rows = Vec::new();
    for ((family, name, mut subject), ns) in subjects.into_iter().zip(times) {
        let [low, middle, high] = ALIAS_TONES_HZ.map(|hz| aliasing_db(subject.as_mut(), hz));
        rows.push(Row {
            family,
            name,
            ns,
            aliasing_db: [low?, middle?, high?],
            latency: latency_frames(subject.as_mut())?,
        });
    }

    let find = |family: &str, name: &str| {
        rows.iter()
            .find(|row| row.family == family && row.name == name)
            .context("no such row")
    };
    let reference = find("halfband", "16×")?;
    let mut table =
        String::from("family,name,ns_per_frame,alias_1010_db,alias_4990_db,alias_10010_db\n");
    println!(
        "\n{:<18}{:>8}{:>22}{:>34}{:>10}",
        "", "ns", "speed / halfband 16×", "aliasing at 1, 5, 10 kHz in dB", "latency"
    );
    for Row {
        family,
        name,
        ns,
        aliasing_db: [low, middle, high],
        latency,
    } in &rows
    {
        println!(
            "{family:<10}{name:<8}{ns:>8.1}{:>22.2}{low:>20.0}{middle:>7.0}{high:>7.0}{latency:>10}",
            reference.ns / ns
        );
        writeln!(
            table,
            "{family},{name},{ns:.1},{low:.1},{middle:.1},{high:.1}"
        )?;
    }
    std::fs::write(csv, table).with_context(|| format!("cannot write {}", csv.display()))?;

    let (clean, ultra) = (find("Clean", "N = 4")?, find("Ultra", "N = 16")?);
    let (clean_speed, ultra_speed) = (reference.ns / clean.ns, reference.ns / ultra.ns);
    let gains = reference
        .aliasing_db
        .iter()
        .zip(ultra.aliasing_db)
        .map(|(theirs, ours)| theirs - ours);
    let gain_db = gains.fold(f64::INFINITY, f64::min);
    println!(
        "\nClean, N = 4: {clean_speed:.2} times as fast as halfband at 16× (at least 3): {}",
        verdict(clean_speed >= 3.0)
    );
    println!(
        "Ultra, N = 16: {ultra_speed:.2} times as fast (at least 1.25), {gain_db:.0} dB less aliasing (at least 12): {}",
        verdict(ultra_speed >= 1.25 && gain_db >= 12.0)
    );
    Ok(())
}
