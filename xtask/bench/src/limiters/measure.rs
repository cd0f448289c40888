//! What is read off a limiter's output.

use anyhow::Result;
use ebur128::{EbuR128, Mode};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::signal::{RATE_HZ, Stereo};

pub fn peak_db(audio: &Stereo) -> f64 {
    let peak = audio.iter().flatten().fold(0.0, |peak, x| x.abs().max(peak));
    20.0 * f64::from(peak).log10()
}

/// Integrated, by ITU-R BS.1770.
pub fn loudness([left, right]: &Stereo) -> Result<f64> {
    let mut meter = EbuR128::new(2, RATE_HZ as u32, Mode::I)?;
    meter.add_frames_planar_f32(&[left, right])?;
    Ok(meter.loudness_global()?)
}

fn spectrum(samples: &[f32], len: usize) -> Result<Vec<Complex64>> {
    let mut padded: Vec<f64> = samples.iter().copied().map(f64::from).collect();
    padded.resize(len, 0.0);
    let fft = RealFftPlanner::new().plan_fft_forward(len);
    let mut bins = fft.make_output_vec();
    fft.process(&mut padded, &mut bins)?;
    Ok(bins)
}

/// By ideal interpolation, at eight points a frame.
pub fn true_peak_db(audio: &Stereo) -> Result<f64> {
    let len = audio[0].len().next_power_of_two();
    let (fft, mut peak) = (RealFftPlanner::new().plan_fft_inverse(8 * len), 0.0);
    for channel in audio {
        let (mut bins, mut points) = (spectrum(channel, len)?, fft.make_output_vec());
        bins.resize(4 * len + 1, Complex64::default());
        fft.process(&mut bins, &mut points)?;
        peak = points.iter().fold(peak, |peak, x| x.abs().max(peak));
    }
    Ok(20.0 * (peak / len as f64).log10())
}

/// What is left of the output once the input, at the gain that fits best in each 20 ms, is taken
/// away. So slow changes of gain do not count, and neither does the pumping that they make.
pub fn distortion_db(input: &Stereo, output: &Stereo, latency: usize) -> f64 {
    let window = RATE_HZ as usize / 50;
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let (mut left, mut all) = (0.0, 0.0);
    for (input, output) in input.iter().zip(output) {
        for (x, y) in input.chunks_exact(window).zip(output[latency..].chunks_exact(window)) {
            left += dot(y, y) - dot(x, y).powi(2) / dot(x, x).max(f64::MIN_POSITIVE);
            all += dot(y, y);
        }
    }
    10.0 * (left / all).log10()
}

/// In one second of a tone, the power at the stray frequencies from 20 Hz to 20 kHz against the tone's.
pub fn strays_db(second: &[f32], hz: usize, is_stray: impl Fn(usize) -> bool) -> Result<f64> {
    let bins = spectrum(second, second.len())?;
    let strays = (20..=20_000).filter(|&bin| is_stray(bin));
    let power: f64 = strays.map(|bin| bins[bin].norm_sqr()).sum();
    Ok(10.0 * (power / bins[hz].norm_sqr()).log10())
}
