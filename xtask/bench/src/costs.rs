//! What the engine costs in memory, by N, and at its worst.

use std::time::Instant;

use anyhow::{Context, Result};
use figure_four_dsp::{
    Circuit, Engine, Factor, InstructionSet, Listen, Mode, Settings, Shape, WordLength,
};

use crate::settings::{everything_on, with_faults};
use crate::signal::{RATE_HZ, music};
use crate::subject::{BLOCK, Ours, percentile, race_ours};
use crate::workload::{FRAMES, HEADLINES, clipper, verdict};

fn percent_of_a_core(ns_per_frame: f64) -> f64 {
    ns_per_frame * RATE_HZ / 1e7
}

pub fn footprint() -> Result<()> {
    let start = Instant::now();
    let mut engine = None;
    let memory =
        allocation_counter::measure(|| engine = Some(Engine::new(RATE_HZ, 2, Settings::default())));
    let ms = start.elapsed().as_secs_f64() * 1e3;
    let kb = (memory.bytes_max as usize + size_of::<Engine>()) as f64 / 1e3;
    engine.context("no engine")??;
    println!("\nFirst activation: {ms:.2} ms (at most 20): {}", verdict(ms <= 20.0));
    println!("Memory of a stereo instance: {kb:.0} kB (at most 1000): {}", verdict(kb <= 1000.0));
    Ok(())
}

pub fn factors() -> Result<()> {
    println!();
    for mode in Mode::ALL {
        let mut subjects =
            Factor::all().map(|n| Ours::new(clipper(mode, n.get()))).collect::<Result<Vec<_>>>()?;
        let times = race_ours(&mut subjects, &music(FRAMES, |_| 1.0), 101)?;
        let costs = (1..=Factor::MAX)
            .filter(|n| !n.is_power_of_two())
            .map(|n| (times[n - 1] / times[n.next_power_of_two() - 1], n));
        let (cost, n) = costs.max_by(|a, b| a.0.total_cmp(&b.0)).context("no factors")?;
        println!(
            "{mode:?}: the dearest N for its next power of two is {n}, at {cost:.2} (at most 1.25): {}",
            verdict(cost <= 1.25)
        );
    }
    Ok(())
}

/// Searches every front end, circuit, word and shape at N = 64, with faults at 2000 Hz, Listen on
/// Error, which runs two circuits, and every further stage on.
pub fn worst_setting() -> Result<Settings> {
    let fronts = [
        (Mode::Raw, Some(RATE_HZ - 1.0)),
        (Mode::Raw, None),
        (Mode::Clean, None),
        (Mode::Ultra, None),
    ];
    let mut worst = (0.0, Settings::default());
    println!();
    for (mode, clock_hz) in fronts {
        let base =
            Settings { clock_hz, listen: Listen::Error, ..with_faults(clipper(mode, Factor::MAX)) };
        let mut subjects = Vec::new();
        for circuit in Circuit::ALL {
            for word_length in [WordLength::FULL, WordLength::new(24).context("no such word")?] {
                for shape in Shape::ALL {
                    subjects.push(Ours::new(everything_on(Settings {
                        circuit,
                        word_length,
                        shape,
                        ..base
                    }))?);
                }
            }
        }
        let times = race_ours(&mut subjects, &music(FRAMES / 2, |_| 1.0), 31)?;
        let (&ns, ours) =
            times.iter().zip(&subjects).max_by(|a, b| a.0.total_cmp(b.0)).context("no settings")?;
        let (settings, percent) = (ours.rotation[0], percent_of_a_core(ns));
        println!(
            "Worst in {mode:?}{}: Fig. {}, {}, {:?}: {ns:.0} ns, {percent:.2} % of a core (under 5): {}",
            clock_hz.map(|hz| format!(" at {hz} Hz")).unwrap_or_default(),
            settings.circuit.figure(),
            settings.word_length.bits().map_or("Full".to_owned(), |bits| format!("{bits} bits")),
            settings.shape,
            verdict(percent < 5.0)
        );
        if ns > worst.0 {
            worst = (ns, ours.rotation[0]);
        }
    }
    Ok(worst.1)
}

pub fn block_times(worst: Settings) -> Result<()> {
    const BLOCKS: usize = 16_384;
    let [clean, ultra] = HEADLINES.map(|(mode, n)| clipper(mode, n));
    let every_n_and_mode =
        (0..Factor::MAX * 3).map(|k| clipper(Mode::ALL[k % 3], 1 + k * 37 % Factor::MAX));
    let near_worst = (0..5).map(|k| {
        let mut settings = worst;
        settings.factor = Factor::new(Factor::MAX - k).unwrap_or_default();
        settings
    });
    let cases = [
        ("Clean, N = 4", vec![clean]),
        ("Ultra, N = 16", vec![ultra]),
        ("N and Mode change in every block", every_n_and_mode.collect()),
        ("the worst setting", vec![worst]),
        ("the worst, N changes in every block", near_worst.collect()),
    ];
    let deadline_us = BLOCK as f64 / RATE_HZ * 1e6;
    let signal = music(FRAMES, |_| 1.0);
    println!(
        "\n{:<38}{:>8}{:>10}{:>26}",
        "Block time in µs",
        "median",
        "99.9 %",
        format!("of the {deadline_us:.0} µs deadline")
    );
    for (name, rotation) in cases {
        let first = Ours::new(rotation[0])?;
        let mut ours =
            [Ours { rotation, block_seconds: Some(Vec::with_capacity(BLOCKS)), ..first }];
        race_ours(&mut ours, &signal, BLOCKS * BLOCK / FRAMES)?;
        let mut seconds = ours[0].block_seconds.take().unwrap_or_default();
        let [median, rare] = [50.0, 99.9].map(|percent| percentile(&mut seconds, percent) * 1e6);
        println!("{name:<38}{median:>8.1}{rare:>10.1}{:>24.1} %", 100.0 * rare / deadline_us);
    }
    Ok(())
}

pub fn instances() -> Result<()> {
    let counts = [1, 10, 100];
    let (mode, n) = HEADLINES[0];
    let ours = |&count: &usize| Ours::on(InstructionSet::best(), count, clipper(mode, n));
    let times = race_ours(
        &mut counts.iter().map(ours).collect::<Result<Vec<_>>>()?,
        &music(200 * BLOCK, |_| 1.0),
        101,
    )?;
    let figures: Vec<String> =
        counts.iter().zip(&times).map(|(count, ns)| format!("{ns:.1} ns among {count}")).collect();
    println!("\nOne {mode:?} instance: {}", figures.join(", "));
    Ok(())
}
