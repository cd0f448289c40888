//! All by which a subject differs from an ideal hard clipper on drum loops: aliasing, droop, ripple
//! and wrong harmonics alike. Only delay and all-pass phase are forgiven.
//!
//! Every signal here repeats, so that its spectrum describes it exactly.

use std::f64::consts::TAU;
use std::sync::Arc;

use anyhow::Result;
use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::loops;
use crate::signal::RATE_HZ;
use crate::subject::Subject;
use crate::workload::DRIVE_DB;

/// The frames after which a signal repeats: 1.4 s.
const PERIOD: usize = 1 << 16;
/// The frames in which a subject settles, ahead of the period that counts.
const LEAD: usize = 4096;
/// The ideal clipper runs at this multiple of the rate.
const OVERSAMPLING: usize = 256;
/// The bins from 20 Hz and up to 20 kHz.
const LOWEST: usize = (20.0 * PERIOD as f64 / RATE_HZ) as usize + 1;
const BINS: usize = (20_000.0 * PERIOD as f64 / RATE_HZ) as usize + 1;

/// The bins from DC to 20 kHz.
type Spectrum = Vec<Complex64>;

/// The error's power against the ideal output's, over the loops.
#[derive(Clone, Copy)]
pub struct WholeError {
    pub mean_db: f64,
    pub worst_db: f64,
}

pub struct IdealClipper {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    /// Each loop's left channel with a peak at full scale, and the same loop ideally clipped.
    loops: Vec<[Spectrum; 2]>,
}

fn drive() -> f64 {
    10f64.powf(f64::from(DRIVE_DB) / 20.0)
}

fn product(a: &[Complex64], b: &[Complex64]) -> Spectrum {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

impl IdealClipper {
    pub fn new() -> Result<Self> {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(PERIOD), planner.plan_fft_inverse(PERIOD));
        let mut ideal = Self { forward, inverse, loops: Vec::new() };
        for name in loops::NAMES {
            let [left, _] = loops::read(name, "anull")?;
            let input = ideal.spectrum(left.iter().cycle().map(|&x| f64::from(x)))?;
            let peak = ideal.samples(&input)?.iter().fold(0.0, |peak, x| x.abs().max(peak));
            let input: Spectrum = input.iter().map(|bin| bin / peak).collect();
            let output = ideal.clip(&input)?;
            ideal.loops.push([input, output]);
        }
        Ok(ideal)
    }

    /// Clips each phase of the high rate on its own, which spares one huge transform.
    fn clip(&self, input: &[Complex64]) -> Result<Spectrum> {
        let turn = |bin: usize| Complex64::cis(TAU * bin as f64 / (PERIOD * OVERSAMPLING) as f64);
        let step: Spectrum = (0..BINS).map(turn).collect();
        let (mut advance, drive) = (vec![Complex64::ONE; BINS], drive());
        let mut output = vec![Complex64::ZERO; BINS];
        for _ in 0..OVERSAMPLING {
            let samples = self.samples(&product(input, &advance))?;
            let clipped = self.spectrum(samples.iter().map(|x| (x * drive).clamp(-1.0, 1.0)))?;
            for ((sum, bin), advance) in output.iter_mut().zip(clipped).zip(&advance) {
                *sum += bin * advance.conj() / OVERSAMPLING as f64;
            }
            advance = product(&advance, &step);
        }
        Ok(output)
    }

    /// The subject's error as it is, and between two ideal equalisers. Those undo so large a share of
    /// its droop, in decibels, ahead of it, and the rest behind it.
    pub fn errors(&self, subject: &mut dyn Subject, share_ahead: f64) -> Result<[WholeError; 2]> {
        subject.clip_only();
        let half = self.half_response(subject)?;
        let undo = |share: f64| -> Spectrum {
            half.iter().map(|gain| gain.conj() / gain.norm().powf(1.0 + 2.0 * share)).collect()
        };
        let as_it_is = self.error(subject, [undo(0.0), undo(0.0)])?;
        Ok([as_it_is, self.error(subject, [undo(share_ahead), undo(1.0 - share_ahead)])?])
    }

    /// The error with one filter ahead of the subject and one behind it.
    fn error(
        &self,
        subject: &mut dyn Subject,
        [ahead, behind]: [Spectrum; 2],
    ) -> Result<WholeError> {
        let (mut sum_db, mut worst_db) = (0.0, f64::MIN);
        for [input, ideal] in &self.loops {
            let output = product(&self.play(subject, &product(input, &ahead))?, &behind);
            let wrong: f64 = (LOWEST..BINS).map(|bin| (output[bin] - ideal[bin]).norm_sqr()).sum();
            let all: f64 = ideal[LOWEST..].iter().map(Complex64::norm_sqr).sum();
            let db = 10.0 * (wrong / all).log10();
            (sum_db, worst_db) = (sum_db + db, worst_db.max(db));
        }
        Ok(WholeError { mean_db: sum_db / self.loops.len() as f64, worst_db })
    }

    /// The square root of the response to noise that is too quiet to clip. A subject has the same
    /// filters on both sides of its curve, so this has the phase of either side, but for a delay.
    fn half_response(&self, subject: &mut dyn Subject) -> Result<Spectrum> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut noise: Spectrum =
            (0..BINS).map(|_| Complex64::from_polar(1e-4, TAU * random.f64())).collect();
        noise[0] = noise[0].norm().into();
        let mut last = Complex64::ONE;
        let root = |(output, input): (Complex64, Complex64)| {
            // Of the two roots, the one nearer to the last bin's keeps the phase continuous.
            let root = (output / input / drive()).sqrt();
            last = if (root * last.conj()).re < 0.0 { -root } else { root };
            last
        };
        Ok(self.play(subject, &noise)?.into_iter().zip(noise).map(root).collect())
    }

    fn play(&self, subject: &mut dyn Subject, input: &[Complex64]) -> Result<Spectrum> {
        let samples = self.samples(input)?;
        let channel: Vec<f32> =
            samples[PERIOD - LEAD..].iter().chain(&samples).map(|&x| x as f32).collect();
        let mut audio = [channel.clone(), channel];
        subject.run(&mut audio)?;
        self.spectrum(audio[0][LEAD..].iter().map(|&x| f64::from(x)))
    }

    fn spectrum(&self, samples: impl Iterator<Item = f64>) -> Result<Spectrum> {
        let mut samples: Vec<f64> = samples.take(PERIOD).map(|x| x / PERIOD as f64).collect();
        let mut bins = self.forward.make_output_vec();
        self.forward.process(&mut samples, &mut bins)?;
        bins.truncate(BINS);
        Ok(bins)
    }

    fn samples(&self, spectrum: &[Complex64]) -> Result<Vec<f64>> {
        let (mut bins, mut samples) =
            (self.inverse.make_input_vec(), self.inverse.make_output_vec());
        bins[..BINS].copy_from_slice(spectrum);
        self.inverse.process(&mut bins, &mut samples)?;
        Ok(samples)
    }
}
