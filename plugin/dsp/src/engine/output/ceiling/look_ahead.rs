//! True Peak: the audio waits, so that the gain can fall smoothly ahead of each peak.
//!
//! The needed gain is held for a window, and then averaged over a slightly shorter triangle. Every
//! term of the average on a peak's frame has that peak in its window, so the average is low enough.

use fearless_simd::Simd;

use super::detector::{self, Detector};
use super::hold::Hold;
use super::low_pass::LowPass;
use crate::buffer::{Buffer, CHUNK};
use crate::delay::DelayLine;
use crate::latency::{DETECTOR_FRAMES, PLATEAU_FRAMES, attack_frames};

/// One minus a gain is a whole number of these, so running sums of it are exact and cannot drift.
const STEP: f32 = f32::EPSILON / 2.0;

/// The peaks of a steady tone differ a little as the samples slip along it, above all by a meter's
/// reading. So a gain that is within this share of the lowest of the last so many seconds stays at
/// that lowest. From three times as far it is left alone.
const RIPPLE: f32 = 0.02;
const RIPPLE_SECONDS: f64 = 0.05;

pub(super) struct LookAhead {
    /// How long the audio waits after the low-pass.
    delay: usize,
    channels: Vec<(LowPass, DelayLine, Detector)>,
    hold: Hold,
    ripple_hold: Hold,
    /// The triangle is two running means of this length, one after the other.
    side: usize,
    /// The held reductions, which are one minus the gains, and the two running sums of them.
    reductions: DelayLine,
    sums: [f64; 2],
}

impl LookAhead {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        let attack = attack_frames(rate_hz);
        let (delay, side) = (DETECTOR_FRAMES + PLATEAU_FRAMES + attack, attack / 2 + 1);
        let channel = (
            LowPass::new(),
            DelayLine::new(delay, CHUNK),
            Detector::default(),
        );
        Self {
            delay,
            channels: vec![channel; channels],
            hold: Hold::new(attack + 1 + 2 * PLATEAU_FRAMES),
            ripple_hold: Hold::new((RIPPLE_SECONDS * rate_hz) as usize),
            side,
            reductions: DelayLine::new(2 * side, CHUNK),
            sums: [0.0; 2],
        }
    }

    pub fn reset(&mut self) {
        for (low_pass, line, detector) in &mut self.channels {
            low_pass.reset();
            line.reset(self.delay, 0.0);
            *detector = Detector::default();
        }
        self.hold.reset();
        self.ripple_hold.reset();
        self.reductions.reset(2 * self.side, 0.0);
        self.sums = [0.0; 2];
    }

    /// Raises `peaks` to one channel's, and replaces its samples by the delayed ones. `unfiltered`
    /// is as for [`LowPass::process`].
    #[inline(always)]
    pub fn detect_and_delay<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        samples: &mut [f32],
        unfiltered: Option<&[f32]>,
        peaks: &mut [f32],
        spare: &mut [Buffer; 2],
    ) {
        let ((low_pass, line, detector), between) =
            (&mut self.channels[channel], &mut [0.0; CHUNK]);
        low_pass.process(simd, samples, between, unfiltered);
        line.push(samples);
        detector.process(simd, line.delayed(detector::PAST), between, peaks, spare);
        samples.copy_from_slice(&line.delayed(self.delay)[..samples.len()]);
    }

    /// Replaces the needed gains by those for the delayed samples. They follow `limits` where those
    /// are lower.
    #[inline(always)]
    pub fn smooth(&mut self, gains: &mut [f32], limits: &[f32]) {
        self.hold.process(gains);
        let lowest = &mut [0.0; CHUNK][..gains.len()];
        lowest.copy_from_slice(gains);
        self.ripple_hold.process(lowest);
        for ((gain, &lowest), &limit) in gains.iter_mut().zip(&*lowest).zip(limits) {
            let beyond = (*gain - lowest * (1.0 + RIPPLE)).max(0.0);
            *gain = gain.min(lowest + 1.5 * beyond).min(limit);
            let reduction = 1.0 - *gain;
            let rounded_down = 1.0 - reduction > *gain;
            *gain = reduction + if rounded_down { STEP } else { 0.0 };
        }
        self.reductions.push(gains);
        let [new, middle, old] = [0, 1, 2].map(|sides| self.reductions.delayed(sides * self.side));
        let len = gains.len().min(CHUNK);
        let (new, middle, old, mut terms) =
            (&new[..len], &middle[..len], &old[..len], [0.0; CHUNK]);
        for i in 0..len {
            terms[i] = f64::from(new[i] - middle[i]) - f64::from(middle[i] - old[i]);
        }
        let [mut slope, mut sum] = self.sums;
        for term in &mut terms[..len] {
            slope += *term;
            sum += slope;
            *term = sum;
        }
        self.sums = [slope, sum];
        let per_area = ((self.side * self.side) as f64).recip();
        for (gain, sum) in gains.iter_mut().zip(&terms) {
            *gain = (1.0 - sum * per_area) as f32;
        }
    }
}
