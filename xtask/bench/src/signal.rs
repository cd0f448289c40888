//! Test signals, and the measure of aliasing.

use std::f64::consts::TAU;

use anyhow::Result;
use realfft::RealFftPlanner;

use crate::subject::Subject;

pub const RATE_HZ: f64 = 48_000.0;
pub const ALIAS_TONES_HZ: [usize; 3] = [1010, 4990, 10_010];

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

fn sine(hz: usize, level: f64, frames: usize) -> Vec<f32> {
    let sample = |frame: usize| level * (TAU * (hz * frame) as f64 / RATE_HZ + 0.3).sin();
    (0..frames).map(|frame| sample(frame) as f32).collect()
}

/// The gain at 20 kHz against that at 1 kHz, for a sine too quiet to clip.
pub fn droop_db(subject: &mut dyn Subject) -> Result<f64> {
    let len = RATE_HZ as usize / 10;
    let mut power = |hz: usize| -> Result<f64> {
        let mut audio = [sine(hz, 0.1, 4 * len), sine(hz, 0.1, 4 * len)];
        subject.run(&mut audio)?;
        Ok(audio[0][3 * len..]
            .iter()
            .map(|&x| f64::from(x).powi(2))
            .sum())
    };
    Ok(10.0 * (power(20_000)? / power(1000)?).log10())
}

/// All that is not a harmonic of a full-scale sine, from 20 Hz to 20 kHz, in dB below it.
pub fn aliasing_db(subject: &mut dyn Subject, hz: usize) -> Result<f64> {
    const BIN_HZ: usize = 10;
    let len = RATE_HZ as usize / BIN_HZ;
    let mut audio = [sine(hz, 1.0, 10 * len), sine(hz, 1.0, 10 * len)];
    subject.run(&mut audio)?;

    let mut settled: Vec<f64> = audio[0][9 * len..].iter().copied().map(f64::from).collect();
    let fft = RealFftPlanner::new().plan_fft_forward(len);
    let mut spectrum = fft.make_output_vec();
    fft.process(&mut settled, &mut spectrum)?;
    let strays = (20 / BIN_HZ..=20_000 / BIN_HZ).filter(|bin| bin % (hz / BIN_HZ) != 0);
    let power: f64 = strays.map(|bin| spectrum[bin].norm_sqr()).sum();
    Ok(10.0 * (power / spectrum[hz / BIN_HZ].norm_sqr()).log10())
}

/// How many frames after a quiet impulse the output peaks.
pub fn latency_frames(subject: &mut dyn Subject) -> Result<usize> {
    // The second before it lets earlier audio die away.
    let at = RATE_HZ as usize;
    let mut impulse = vec![0.0; at + 1024];
    impulse[at] = 0.1;
    let mut audio = [impulse.clone(), impulse];
    subject.run(&mut audio)?;
    let response = audio[0][at..].iter().enumerate();
    Ok(response
        .max_by(|a, b| a.1.total_cmp(b.1))
        .map_or(0, |(frame, _)| frame))
}
