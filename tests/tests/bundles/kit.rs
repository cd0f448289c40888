//! Instances, signals and measures that the tests share.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Instance, Persona, Plugin, Setup, bundle};

/// In linear phase, without True Peak.
pub const LATENCY_FRAMES: usize = 82;
pub const RATE: usize = 48_000;
pub const MONO: Setup = Setup { rate_hz: RATE as f64, max_block: 512, channels: 1 };
pub const MODES: [&str; 3] = ["Raw", "Clean", "Ultra"];
/// Every way in which the circuit gets its input.
pub const FRONT_ENDS: [&str; 4] =
    ["Mode = Raw", "Mode = Clean", "Mode = Ultra", "Mode = Raw, Clock = 7001"];

/// Nothing but the circuit and the filters.
pub const LINEAR: &str = "Shape = Off, DC Guard = Off";
/// Every stage has a past.
pub const BUSY: &str = "Circuit = 2, N = 3, Error = 10, Error Rate = 300, Drive = 12, Mix = 70";
/// On silence, each fault is one spike for [`fault_frames`].
pub const SPIKES: &str = "Circuit = 3, N = 1, Error = 100, Error Rate = Manual, Error Pattern = Positive, Shape = Off, DC Guard = Off";

/// Each format with each case.
pub fn in_both_formats<T: Clone>(
    cases: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (Format, T)> {
    cases.into_iter().flat_map(|case| Format::ALL.map(|format| (format, case.clone())))
}

/// A mono instance at 48 kHz, with settings such as `Circuit = 2, Error = 25`.
pub fn open(format: Format, settings: &str) -> Plugin {
    open_with(format, MONO, settings)
}

pub fn open_with(format: Format, setup: Setup, settings: &str) -> Plugin {
    let mut plugin = Plugin::open(bundle().unwrap().path(format), setup).unwrap();
    set(&mut plugin, settings);
    plugin
}

/// Like [`open`], in one host whatever the environment names.
pub fn open_as(persona: Persona, format: Format, settings: &str) -> Plugin {
    let instance = Instance::load_as(bundle().unwrap().path(format), persona).unwrap();
    let mut plugin = instance.activate(MONO).unwrap();
    set(&mut plugin, settings);
    plugin
}

pub fn state(format: Format, settings: &str) -> Vec<u8> {
    let mut instance = open_as(Persona::Plain, format, settings).instance;
    instance.save_state().unwrap()
}

pub fn set(plugin: &mut Plugin, settings: &str) {
    for (control, text) in parse(settings) {
        plugin.set(control, text).unwrap();
    }
}

/// Settings as automation at one frame.
pub fn at(frame: usize, settings: &str) -> Vec<Event> {
    parse(settings).map(|(control, text)| Event::set(frame, control, text).unwrap()).collect()
}

fn parse(settings: &str) -> impl Iterator<Item = (Control, &str)> {
    settings.split(',').filter(|setting| !setting.trim().is_empty()).map(|setting| {
        let (name, text) = setting.split_once('=').expect(setting);
        (Control::named(name).expect(name), text.trim())
    })
}

pub fn play(plugin: &mut Plugin, input: &[f32]) -> Vec<f32> {
    automate(plugin, input, &[])
}

pub fn automate(plugin: &mut Plugin, input: &[f32], events: &[Event]) -> Vec<f32> {
    let mut channels = [input.to_vec()];
    plugin.audio.process(&mut channels, events).unwrap();
    let [output] = channels;
    output
}

/// Random automation of these controls, with `gaps` frames between changes.
pub fn storm(
    seed: u64,
    controls: &[Control],
    gaps: std::ops::Range<usize>,
    frames: usize,
) -> Vec<Event> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut events, mut frame) = (Vec::new(), random.usize(gaps.clone()));
    while frame < frames {
        let (control, position) = (controls[random.usize(..controls.len())], random.f32());
        // Between two steps, a position means one thing in CLAP and another in VST3.
        let on_a_step = |steps: usize| (position * steps as f32).round() / steps as f32;
        let position = control.scale().steps().map_or(position, on_a_step);
        events.push(Event::moved(frame, control, position));
        frame += random.usize(gaps.clone());
    }
    events
}

/// Automation of everything, with notes.
pub fn performance(seed: u64, frames: usize) -> Vec<Event> {
    let mut events = storm(seed, Control::ALL, 1..600, frames);
    events.retain(|event| {
        !matches!(event.action, figure_four_tests::Action::Move(Control::Bypass, _))
    });
    events.extend((500..frames).step_by(1777).map(|frame| Event::note(frame, 0.75)));
    events.sort_by_key(|event| event.frame);
    events
}

pub fn silence(frames: usize) -> Vec<f32> {
    vec![0.0; frames]
}

/// `cycles` is the frequency over the sample rate.
pub fn sine(cycles: f64, level: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| (level * (TAU * cycles * frame as f64).sin()) as f32).collect()
}

/// A sine at 48 kHz.
pub fn tone(hz: f64, level: f64, frames: usize) -> Vec<f32> {
    sine(hz / RATE as f64, level, frames)
}

pub fn noise(seed: u64, level: f32, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| level * (2.0 * random.f32() - 1.0)).collect()
}

pub fn delayed(signal: &[f32], frames: usize) -> Vec<f32> {
    [&silence(frames), &signal[..signal.len() - frames]].concat()
}

pub fn minus(signal: &[f32], other: &[f32]) -> Vec<f32> {
    assert_eq!(signal.len(), other.len());
    signal.iter().zip(other).map(|(a, b)| a - b).collect()
}

pub fn db(level: f64) -> f64 {
    20.0 * level.log10()
}

/// In dBFS. A NaN counts as infinitely loud.
pub fn peak_db(signal: &[f32]) -> f64 {
    let bits = signal.iter().map(|sample| sample.abs().to_bits()).max().unwrap();
    db(f32::from_bits(bits.min(f32::INFINITY.to_bits())).into())
}

/// The peak of the second difference, which is small in a low tone and large in a click.
pub fn roughness_db(signal: &[f32]) -> f64 {
    peak_db(&signal.windows(3).map(|x| x[0] - 2.0 * x[1] + x[2]).collect::<Vec<_>>())
}

/// The amplitude of each whole hertz in a signal of exactly one second.
pub fn spectrum(second: &[f32]) -> Vec<f64> {
    let mut samples: Vec<f64> = second.iter().map(|&sample| sample.into()).collect();
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(second.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples, &mut bins).unwrap();
    bins.iter().map(|bin| 2.0 * bin.norm() / second.len() as f64).collect()
}

/// The input frames of the faults in the output of [`SPIKES`], where each peaks at about 0.25.
pub fn fault_frames(output: &[f32]) -> Vec<usize> {
    (0..output.len())
        .filter(|&frame| output[frame] > 0.15)
        .map(|frame| frame - LATENCY_FRAMES)
        .collect()
}

#[track_caller]
pub fn assert_same(actual: &[f32], expected: &[f32], case: impl std::fmt::Debug) {
    assert_eq!(actual.len(), expected.len(), "{case:?}");
    if let Some(frame) = (0..actual.len()).find(|&frame| actual[frame] != expected[frame]) {
        let apart = peak_db(&minus(actual, expected));
        panic!("{case:?}: differs from frame {frame} on, by up to {apart:.1} dBFS");
    }
}

#[track_caller]
pub fn assert_silent(output: &[f32], case: impl std::fmt::Debug) {
    assert_same(output, &silence(output.len()), case);
}

#[track_caller]
pub fn assert_below(level_db: f64, limit_db: f64, case: impl std::fmt::Debug) {
    assert!(level_db <= limit_db, "{case:?}: {level_db:.2} dB is above {limit_db:.2} dB");
}

/// Copies a bundle, which is a file or a folder.
pub fn copy_bundle(from: &Path, into: &Path) -> std::path::PathBuf {
    let to = into.join(from.file_name().unwrap());
    fs::create_dir_all(into).unwrap();
    match fs::read_dir(from) {
        Ok(entries) => entries.for_each(|entry| drop(copy_bundle(&entry.unwrap().path(), &to))),
        Err(_) => drop(fs::copy(from, &to).unwrap()),
    }
    to
}
