use std::f64::consts::TAU;

use fastrand::Rng;
use figure_four_dsp::*;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub const RATE: f64 = 48_000.0;
/// In linear phase, without True Peak.
pub const LATENCY_FRAMES: usize = 82;

pub fn factor(n: usize) -> Factor {
    Factor::new(n).unwrap()
}

pub fn bits(bits: u32) -> WordLength {
    WordLength::new(bits).unwrap()
}

pub fn db(gain: f64) -> f64 {
    20.0 * gain.abs().log10()
}

/// No shaper, no DC guard, and faults of +¼ on request only.
pub fn linear(circuit: Circuit, mode: Mode, n: usize) -> Settings {
    Settings {
        circuit,
        mode,
        factor: factor(n),
        shape: Shape::Off,
        dc_guard: false,
        error: 0.25,
        timing: Timing::Manual,
        pattern: Pattern::Positive,
        ..Settings::default()
    }
}

pub fn engine(settings: Settings) -> Engine {
    Engine::new(RATE, 1, settings).unwrap()
}

pub fn play(engine: &mut Engine, input: &[f32]) -> Vec<f32> {
    let mut audio = input.to_vec();
    engine.process(&mut [&mut audio]);
    audio
}

pub fn silence(engine: &mut Engine, frames: usize) -> Vec<f32> {
    play(engine, &vec![0.0; frames])
}

pub fn sine(hz: f64, level: f64, frames: usize, rate: f64) -> Vec<f32> {
    (0..frames).map(|i| (level * (TAU * hz * i as f64 / rate + 0.3).sin()) as f32).collect()
}

pub fn noise(rng: &mut Rng, level: f32, frames: usize) -> Vec<f32> {
    (0..frames).map(|_| level * (2.0 * rng.f32() - 1.0)).collect()
}

pub fn peak(samples: &[f32]) -> f64 {
    samples.iter().map(|x| f64::from(x.abs())).max_by(f64::total_cmp).unwrap()
}

pub fn distance(a: &[f32], b: &[f32]) -> f64 {
    peak(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}

pub fn spectrum(samples: &[f32]) -> Vec<Complex64> {
    let mut input: Vec<f64> = samples.iter().copied().map(f64::from).collect();
    let fft = RealFftPlanner::new().plan_fft_forward(input.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut input, &mut bins).unwrap();
    bins
}

/// The amplitudes of the lines every 10 Hz, once a sine on that grid has played for a while.
pub fn lines(settings: Settings, hz: usize, level: f64, rate: f64) -> Vec<f64> {
    let len = rate as usize / 10;
    let output =
        play(&mut Engine::new(rate, 1, settings).unwrap(), &sine(hz as f64, level, 2 * len, rate));
    spectrum(&output[len..]).iter().map(|bin| 2.0 * bin.norm() / len as f64).collect()
}

/// All that is not a harmonic of a full-scale sine, from 20 Hz to 20 kHz, against that sine.
pub fn aliasing_db(mut settings: Settings, hz: usize) -> f64 {
    // It would still be settling.
    settings.dc_guard = false;
    let lines = lines(settings, hz, 1.0, RATE);
    let strays = (2..=2000).filter(|bin| bin % (hz / 10) != 0);
    db(strays.map(|bin| lines[bin].powi(2)).sum::<f64>().sqrt() / lines[hz / 10])
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Random settings with no ceiling, knee, bias or emphasis, at the default latency.
pub fn plain_settings(rng: &mut Rng) -> Settings {
    let timings = [Timing::Manual, Timing::Hz(2000.0 * rng.f64()), Timing::Beats(1.0 / 64.0)];
    Settings {
        circuit: pick(rng, &Circuit::ALL),
        factor: factor(rng.usize(1..=64)),
        mode: pick(rng, &[Mode::Raw, Mode::Raw, Mode::Clean, Mode::Ultra]),
        clock_hz: rng.bool().then(|| 100.0 * 480f64.powf(rng.f64())),
        word_length: if rng.bool() { bits(rng.u32(8..=24)) } else { WordLength::FULL },
        error: rng.f64(),
        timing: pick(rng, &timings),
        pattern: pick(rng, &Pattern::ALL),
        shape: pick(rng, &Shape::ALL),
        drive_db: 36.0 * rng.f32(),
        auto_gain: rng.bool(),
        dc_guard: rng.bool(),
        listen: pick(rng, &Listen::ALL),
        mix: (2.0 * rng.f32()).min(1.0),
        output_db: -6.0 * rng.f32(),
        bypass: rng.u8(..8) == 0,
        ..Settings::default()
    }
}

pub fn randomise_latency(rng: &mut Rng, settings: &mut Settings) {
    settings.true_peak = rng.u8(..3) == 0;
    settings.phase = pick(rng, &[Phase::Linear, Phase::Minimum]);
}

/// Each setting that [`plain_settings`] leaves alone is at its default half of the time.
pub fn random_settings(rng: &mut Rng) -> Settings {
    let mut settings = plain_settings(rng);
    let mut sometimes = |min: f32, max: f32| rng.bool().then(|| min + (max - min) * rng.f32());
    settings.ceiling_db = sometimes(-24.0, 0.0);
    settings.knee = sometimes(0.0, 1.0).unwrap_or(0.0);
    settings.bias = sometimes(-1.0, 1.0).unwrap_or(0.0);
    settings.emphasis_db = sometimes(-12.0, 12.0).unwrap_or(0.0);
    settings.divider = pick(rng, &[Divider::Truncate, Divider::Exact]);
    randomise_latency(rng, &mut settings);
    settings.release_ms = rng.bool().then(|| 10.0 * 100f32.powf(rng.f32()));
    settings.unity_gain = rng.u8(..4) == 0;
    settings
}
