//! Measurements that share no code with the editor's, and signals to measure.

use std::f64::consts::{PI, TAU};
use std::process::Command;

use super::rig::RATE_HZ;

pub fn db(gain: f32) -> f32 {
    20.0 * gain.log10()
}

pub fn peak(channels: &[Vec<f32>]) -> f32 {
    let samples = channels.iter().flatten();
    samples.fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn last(samples: &[f32], seconds: f64) -> &[f32] {
    &samples[samples.len() - (seconds * RATE_HZ) as usize..]
}

pub fn sine(hz: f64, level: f32, phase: f64) -> Vec<f32> {
    let sample = |frame| level * (TAU * hz * f64::from(frame) / RATE_HZ + phase).sin() as f32;
    (0..RATE_HZ as u32).map(sample).collect()
}

/// The amplitude of one frequency in the last tenth of a second, which must hold whole cycles of it.
pub fn amplitude(samples: &[f32], hz: f64) -> f32 {
    let samples = last(samples, 0.1);
    let part = |phase| {
        let products = samples.iter().zip(sine(hz, 1.0, phase)).map(|(a, b)| a * b);
        products.sum::<f32>() * 2.0 / samples.len() as f32
    };
    part(0.0).hypot(part(PI / 2.0))
}

/// The loudness of the last three seconds, with the 48 kHz coefficients printed in ITU-R BS.1770.
pub fn short_term_lufs(channels: &[Vec<f32>], weights: &[f64]) -> f32 {
    const STAGES: [[f64; 5]; 2] = [
        [
            1.53512485958697,
            -2.69169618940638,
            1.19839281085285,
            -1.69065929318241,
            0.73248077421585,
        ],
        [1.0, -2.0, 1.0, -1.99004745483398, 0.99007225036621],
    ];
    let power = |(channel, weight): (&Vec<f32>, &f64)| {
        let mut samples = last(channel, 3.1).to_vec();
        for [b0, b1, b2, a1, a2] in STAGES {
            let (mut w1, mut w2) = (0.0, 0.0);
            for sample in &mut samples {
                let w = f64::from(*sample) - a1 * w1 - a2 * w2;
                *sample = (b0 * w + b1 * w1 + b2 * w2) as f32;
                (w1, w2) = (w, w1);
            }
        }
        let squares = last(&samples, 3.0).iter().map(|&x| f64::from(x * x));
        weight * squares.sum::<f64>() / (3.0 * RATE_HZ)
    };
    (-0.691 + 10.0 * channels.iter().zip(weights).map(power).sum::<f64>().log10()) as f32
}

/// The largest value between samples, by a Hann-windowed sinc of 64 taps at 16 points a sample.
pub fn true_peak(samples: &[f32]) -> f32 {
    let mut peak = 0.0;
    for point in 0..16 {
        let tap = |index: u8| {
            let t = f64::from(index) - 31.0 - (f64::from(point) + 0.5) / 16.0;
            ((PI * t).sin() / (PI * t) * (0.5 + 0.5 * (PI * t / 32.0).cos())) as f32
        };
        let taps: Vec<_> = (0..64).map(tap).collect();
        for window in samples.windows(64) {
            let value: f32 = window.iter().zip(&taps).map(|(a, b)| a * b).sum();
            peak = value.abs().max(peak);
        }
    }
    peak
}

/// Half a second of a decaying bass note and a burst of noise, with this peak.
pub fn drums(level: f32) -> Vec<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sample = |frame: u32| {
        let time = f64::from(frame) / RATE_HZ;
        let kick = (TAU * 60.0 * time).sin() * (-12.0 * time).exp();
        let snare = (random.f64() - 0.5) * (-30.0 * (time - 0.25).rem_euclid(0.5)).exp();
        (kick + 0.6 * snare) as f32
    };
    let channels = [(); 2].map(|()| (0..24_000).map(&mut sample).collect());
    scaled(&channels, level / peak(&channels))
}

pub fn scaled(channels: &[Vec<f32>], gain: f32) -> Vec<Vec<f32>> {
    let scale = |channel: &Vec<f32>| channel.iter().map(|sample| gain * sample).collect();
    channels.iter().map(scale).collect()
}

/// One of Debian's `sonic-pi-samples`, in stereo at the rig's rate and with this peak.
pub fn recording(name: &str, level: f32) -> Vec<Vec<f32>> {
    let decoded = Command::new("sox")
        .arg(format!("/usr/share/sonic-pi/samples/{name}.flac"))
        .args(["-t", "f32", "-c", "2", "-r", "48000", "-", "gain", "-6"])
        .output()
        .expect("sox is installed");
    assert!(decoded.status.success(), "sox cannot read {name}");
    let samples = decoded.stdout.as_chunks().0.iter().copied().map(f32::from_ne_bytes);
    let channels = [0, 1].map(|side| samples.clone().skip(side).step_by(2).collect());
    scaled(&channels, level / peak(&channels))
}
