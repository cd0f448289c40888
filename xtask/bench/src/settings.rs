//! What each setting, signal and block size costs, against the plain clipper.

use anyhow::Result;
use figure_four_dsp::{Circuit, Divider, Mode, Phase, Settings, Shape, Timing, WordLength};

use crate::signal::{Stereo, music, treble};
use crate::subject::{Ours, Subject, race};
use crate::workload::{FRAMES, HEADLINES, clipper, verdict};

/// Times of equal work differ by this much from run to run.
const NO_DEARER: f64 = 1.03;

pub fn with_faults(settings: Settings) -> Settings {
    Settings { error: 0.1, timing: Timing::Hz(2000.0), ..settings }
}

/// These settings, and every optional stage at work.
pub fn everything_on(settings: Settings) -> Settings {
    Settings {
        ceiling_db: Some(-20.0),
        true_peak: true,
        knee: 0.5,
        bias: 0.1,
        emphasis_db: 6.0,
        release_ms: Some(50.0),
        ..settings
    }
}

fn sixteen_bits(settings: &mut Settings) {
    settings.word_length = WordLength::new(16).unwrap_or_default();
}

/// A name, a change to the clipper, and the most that it may cost.
type Change = (&'static str, fn(&mut Settings), Option<f64>);

const CHANGES: &[Change] = &[
    ("Hard, Fig. 4", |_| {}, None),
    ("Soft", |p| p.shape = Shape::Soft, Some(2.0)),
    ("Fold", |p| p.shape = Shape::Fold, None),
    ("Fig. 2", |p| p.circuit = Circuit::Fig2, Some(1.5)),
    ("Fig. 3", |p| p.circuit = Circuit::Fig3, Some(1.5)),
    ("Fig. 5", |p| p.circuit = Circuit::Fig5, Some(1.5)),
    ("faults at 2000 Hz", |p| *p = with_faults(*p), Some(1.5)),
    ("16-bit Exact", sixteen_bits, None),
    (
        "16-bit Truncate",
        |p| {
            sixteen_bits(p);
            p.divider = Divider::Truncate;
        },
        Some(1.5),
    ),
    ("Ceiling", |p| p.ceiling_db = Some(-20.0), None),
    ("True Peak", |p| (p.ceiling_db, p.true_peak) = (Some(-20.0), true), Some(1.6)),
    ("Knee and Bias", |p| (p.knee, p.bias) = (0.5, 0.1), None),
    ("Emphasis", |p| p.emphasis_db = 6.0, None),
    ("all of those", |p| *p = everything_on(*p), Some(3.0)),
    (
        "all, on 16 bits",
        |p| {
            *p = everything_on(*p);
            sixteen_bits(p);
        },
        Some(3.0),
    ),
    ("Minimum", |p| p.phase = Phase::Minimum, None),
    ("Minimum, Mix 50 %", |p| (p.phase, p.mix) = (Phase::Minimum, 0.5), None),
];

pub fn variations() -> Result<()> {
    let (loud, silence, treble) = (music(FRAMES, |_| 1.0), music(FRAMES, |_| 0.0), treble(FRAMES));
    // The tail falls through the subnormal numbers to zero.
    let tail = music(FRAMES, |t| (-110.0 * t).exp());
    for (mode, n) in HEADLINES {
        let base = clipper(mode, n);
        let changed = |change: fn(&mut Settings)| {
            let mut settings = base;
            change(&mut settings);
            settings
        };
        let moving = |from: Settings, to: Settings| -> Result<Ours> {
            Ok(Ours { rotation: vec![from, to], ..Ours::new(from)? })
        };
        let mut cases: Vec<(&str, Ours, &Stereo, Option<f64>)> = Vec::new();
        for &(name, change, limit) in CHANGES {
            // The targets with True Peak are Clean's, where it weighs most.
            let limit = limit.filter(|_| mode == Mode::Clean || !changed(change).true_peak);
            cases.push((name, Ours::new(changed(change))?, &loud, limit));
        }
        let short_blocks = Ours { block: 32, ..Ours::new(base)? };
        cases.extend([
            ("Drive always moving", moving(base, changed(|p| p.drive_db = 18.0))?, &loud, None),
            ("Bias always moving", moving(base, changed(|p| p.bias = 0.1))?, &loud, None),
            ("blocks of 32", short_blocks, &loud, Some(1.5)),
            ("an open window", Ours { is_watched: true, ..Ours::new(base)? }, &loud, Some(1.1)),
            ("a tone at 20 kHz", Ours::new(base)?, &treble, None),
            // The fastest round is one after the tail has ended.
            ("silence", Ours::new(base)?, &silence, Some(0.1)),
            ("decaying tail", Ours::new(base)?, &tail, Some(NO_DEARER)),
        ]);
        let mut entries: Vec<_> = cases
            .iter_mut()
            .map(|(_, ours, signal, _)| (ours as &mut dyn Subject, *signal))
            .collect();
        let times = race(&mut entries, 301)?;
        println!("\n{:<22}{:>8}{:>8}", format!("{mode:?}, N = {n}"), "ns", "cost");
        for ((name, _, _, limit), ns) in cases.iter().zip(&times) {
            let cost = ns / times[0];
            let target =
                limit.map(|limit| format!("  (at most {limit}): {}", verdict(cost <= limit)));
            println!("{name:<22}{ns:>8.1}{cost:>8.2}{}", target.unwrap_or_default());
        }
    }
    Ok(())
}
