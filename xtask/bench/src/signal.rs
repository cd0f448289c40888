//! Test signals.

use std::f64::consts::TAU;

pub const RATE_HZ: f64 = 48_000.0;

pub type Stereo = [Vec<f32>; 2];

/// A chord with some noise, loud enough to clip, under `envelope` of the share played.
pub fn music(frames: usize, envelope: impl Fn(f64) -> f64) -> Stereo {
    let mut random = fastrand::Rng::with_seed(1);
    [0.0, 1.0].map(|phase: f64| {
        let sample = |frame: usize| {
            let tone = |hz: f64| (TAU * hz * frame as f64 / RATE_HZ + phase).sin();
            let chord: f64 = [110.0, 277.2, 659.3, 1760.0].map(tone).iter().sum();
            ((0.2 * chord + 0.2 * (random.f64() - 0.5)) * envelope(frame as f64 / frames as f64))
                as f32
        };
        (0..frames).map(sample).collect()
    })
}

/// The worst case for Hard's shortcut: a full-scale tone that passes both corners every other frame.
pub fn treble(frames: usize) -> Stereo {
    let tone = sine(20_000, 1.0, frames);
    [tone.clone(), tone]
}

pub fn sine(hz: usize, level: f64, frames: usize) -> Vec<f32> {
    let sample = |frame: usize| level * (TAU * (hz * frame) as f64 / RATE_HZ + 0.3).sin();
    (0..frames).map(|frame| sample(frame) as f32).collect()
}
