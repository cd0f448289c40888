//! No factory preset clips, jumps in level or bursts when it is chosen.

#[path = "support/recordings.rs"]
mod recordings;

use std::f32::consts::TAU;

use figure_four_dsp::Engine;
use figure_four_params::preset::{Preset, factory};

const MAX_GAIN_DB: f32 = 6.0;
/// How far a change may peak above the loudest of the input and its two presets.
const MAX_BURST_DB: f32 = 3.0;

/// Channels share only the ceiling, which can only lower them, so each is a signal of its own.
struct Signal {
    name: String,
    samples: Vec<f32>,
}

/// Its peak and its energy, in dB. A plain loop, since tests are not optimised and this one sees
/// thousands of millions of samples.
fn levels_db(mut samples: &[f32]) -> (f32, f32) {
    let (mut peak_power, mut energy) = (0.0, 0.0);
    while let [sample, rest @ ..] = samples {
        let power = (*sample * *sample) as f64;
        if power > peak_power {
            peak_power = power;
        }
        (energy, samples) = (energy + power, rest);
    }
    assert!(energy.is_finite());
    (10.0 * peak_power.log10() as f32, 10.0 * energy.log10() as f32)
}

fn peak_db(samples: &[f32]) -> f32 {
    levels_db(samples).0
}

fn engine(preset: &Preset, rate: u32) -> Engine {
    Engine::new(f64::from(rate), 1, preset.sound.settings()).unwrap()
}

fn play(engine: &mut Engine, input: &[f32]) -> Vec<f32> {
    let mut output = input.to_vec();
    engine.process(&mut [&mut output]);
    output
}

/// The greatest of some readings, and where it was taken.
struct Worst(f32, String);

impl Worst {
    fn new() -> Self {
        Self(f32::NEG_INFINITY, String::new())
    }

    fn note(&mut self, db: f32, place: impl Fn() -> String) {
        if db > self.0 {
            *self = Self(db, place());
        }
    }
}

/// Plays each signal from a reset, then all in a row while Inject is pressed, so that offsets and
/// drift build up as they do in a song.
fn check_levels(signals: &[Signal], rate: u32) {
    let inputs_db: Vec<f32> = signals.iter().map(|signal| levels_db(&signal.samples).1).collect();
    let mut failures = Vec::new();
    for preset in factory() {
        let (mut peak, mut gain) = (Worst::new(), Worst::new());
        let (mut fresh, mut running) = (engine(preset, rate), engine(preset, rate));
        for (Signal { name, samples }, input_db) in signals.iter().zip(&inputs_db) {
            fresh.reset();
            let silence = vec![0.0; fresh.latency_frames()];
            let output = play(&mut fresh, &[&samples[..], &silence].concat());
            let (output_peak_db, output_db) = levels_db(&output);
            peak.note(output_peak_db, || name.clone());
            gain.note(output_db - input_db, || name.clone());
            running.inject(1.0);
            peak.note(peak_db(&play(&mut running, samples)), || format!("{name} in a row"));
        }
        println!(
            "{rate} Hz  {:20} peak {:+6.2} dBFS ({}), gain {:+5.2} dB ({})",
            preset.name, peak.0, peak.1, gain.0, gain.1
        );
        if !(peak.0 <= 0.0 && gain.0 <= MAX_GAIN_DB) {
            failures.push(&preset.name);
        }
    }
    assert!(failures.is_empty(), "too loud at {rate} Hz: {failures:?}");
}

/// The highest peak that a preset gives `after` with no change of preset.
///
/// Faults fall elsewhere after a change, so the loudest one is taken to meet the signal's peak.
fn own_peak_db(preset: &Preset, rate: u32, [before, after]: [&[f32]; 2]) -> f32 {
    let signal_db =
        peak_db(&play(&mut engine(preset, rate), &[before, after].concat())[before.len()..]);
    let faults_db = peak_db(&play(&mut engine(preset, rate), &vec![0.0; 2 * rate as usize]));
    let amplitude = |db: f32| 10f32.powf(db / 20.0);
    20.0 * (amplitude(signal_db) + amplitude(faults_db)).log10()
}

/// Changes from every preset to every other in mid-signal, and watches the next quarter second.
fn check_changes(signals: &[Signal], rate: u32) {
    let (mut peak, mut burst) = (Worst::new(), Worst::new());
    for Signal { name, samples } in signals {
        let (before, after) = samples[..rate as usize * 3 / 4].split_at(rate as usize / 2);
        let input_db = peak_db(after);
        let own = |preset| (preset, own_peak_db(preset, rate, [before, after]));
        let presets: Vec<_> = factory().iter().map(own).collect();
        for &(from, from_db) in &presets {
            for &(to, to_db) in &presets {
                let mut engine = engine(from, rate);
                play(&mut engine, before);
                engine.fade_out_offset();
                engine.set(to.sound.settings());
                let db = peak_db(&play(&mut engine, after));
                let place = || format!("{} to {} on {name}", from.name, to.name);
                peak.note(db, place);
                burst.note(db - from_db.max(to_db).max(input_db), place);
            }
        }
    }
    println!(
        "{rate} Hz  changes peak at {:+.2} dBFS ({}), burst by {:+.2} dB ({})",
        peak.0, peak.1, burst.0, burst.1
    );
    assert!(peak.0 <= 0.0 && burst.0 <= MAX_BURST_DB);
}

/// A second each: loud, quiet, low, bright and percussive.
fn synthetic(rate: u32) -> Vec<Signal> {
    let mut random = fastrand::Rng::with_seed(3);
    let signal = |name: &str, wave: &mut dyn FnMut(f32) -> f32| Signal {
        name: name.to_owned(),
        samples: (0..rate).map(|frame| wave(frame as f32 / rate as f32)).collect(),
    };
    let sine = |hz: f32, t: f32| (TAU * hz * t).sin();
    vec![
        signal("bass", &mut |t| sine(55.0, t)),
        signal("quiet chord", &mut |t| 0.02 * (sine(220.0, t) + sine(277.0, t) + sine(330.0, t))),
        signal("sweep", &mut |t| sine(8000.0 * t, t)),
        signal("drums", &mut |t| {
            (-30.0 * (t % 0.19)).exp() * (0.6 * sine(90.0, t) + 0.8 * (random.f32() - 0.5))
        }),
    ]
}

/// Each distinct channel of the recordings whose names start with `prefix`.
fn recorded(prefix: &str, rate: u32) -> Vec<Signal> {
    let mut signals = Vec::new();
    for name in recordings::names(prefix) {
        let mut channels = Vec::from(recordings::stereo(&name, rate));
        channels.dedup();
        signals.extend(channels.into_iter().map(|samples| Signal { name: name.clone(), samples }));
    }
    signals
}

#[test]
fn no_preset_clips_or_gains_6_db_on_synthetic_signals() {
    for rate in [44_100, 48_000, 96_000] {
        check_levels(&synthetic(rate), rate);
    }
}

#[test]
fn no_change_of_preset_bursts_on_synthetic_signals() {
    check_changes(&synthetic(48_000), 48_000);
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn no_preset_clips_or_gains_6_db_on_recordings() {
    let check = |rate| check_levels(&recorded("", rate), rate);
    // This is the longest test of all, so two threads take equal shares of the samples.
    std::thread::scope(|scope| {
        scope.spawn(|| check(96_000));
        check(44_100);
        check(48_000);
    });
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn no_change_of_preset_bursts_on_recordings() {
    check_changes(&recorded("loop_", 44_100), 44_100);
}
