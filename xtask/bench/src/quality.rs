//! What a subject does to a signal: its droop, its aliasing and its latency.

use anyhow::Result;
use realfft::RealFftPlanner;

use crate::signal::{RATE_HZ, sine};
use crate::subject::Subject;

pub const ALIAS_TONES_HZ: [usize; 3] = [1010, 4990, 10_010];

/// The gain at 20 kHz against that at 1 kHz, for a sine too quiet to clip.
pub fn droop_db(subject: &mut dyn Subject) -> Result<f64> {
    let len = RATE_HZ as usize / 10;
    let mut power = |hz: usize| -> Result<f64> {
        let mut audio = [sine(hz, 0.1, 4 * len), sine(hz, 0.1, 4 * len)];
        subject.run(&mut audio)?;
        Ok(audio[0][3 * len..].iter().map(|&x| f64::from(x).powi(2)).sum())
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
    Ok(response.max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(frame, _)| frame))
}
