//! True Peak: the audio waits, so that the gain can fall smoothly ahead of each peak.
//!
//! The needed gain is held for a window, and then averaged over a slightly shorter triangle. Every
//! term of the average on a peak's frame has that peak in its window, so the average is low enough.

use fearless_simd::Simd;

use super::detector::Detector;
use super::hold::Hold;
use crate::buffer::{Buffer, CHUNK};
use crate::delay::DelayLine;
use crate::filter::design::TAPS_DETECTOR;
use crate::latency::{PLATEAU_FRAMES, attack_frames, look_ahead_frames};

/// One minus a gain is a whole number of these, so running sums of it are exact and cannot drift.
const STEP: f32 = f32::EPSILON / 2.0;

/// The peaks of a steady tone differ a little as the samples slip along it. So a gain that is within
/// this much of the lowest of the last so many seconds stays at that lowest.
const RIPPLE: f32 = 0.003;
const RIPPLE_SECONDS: f64 = 0.01;

pub(super) struct LookAhead {
    rate_hz: f64,
    delay: usize,
    channels: Vec<(DelayLine, Detector)>,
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
        let (delay, attack) = (look_ahead_frames(rate_hz), attack_frames(rate_hz));
        let (line, side) = (
            DelayLine::new(delay.max(TAPS_DETECTOR), CHUNK),
            attack / 2 + 1,
        );
        Self {
            rate_hz,
            delay,
            channels: vec![(line, Detector::default()); channels],
            hold: Hold::new(attack + 1 + 2 * PLATEAU_FRAMES),
            ripple_hold: Hold::new((RIPPLE_SECONDS * rate_hz) as usize),
            side,
            reductions: DelayLine::new(2 * side, CHUNK),
            sums: [0.0; 2],
        }
    }

    pub fn reset(&mut self) {
        for (line, detector) in &mut self.channels {
            line.reset(self.delay.max(TAPS_DETECTOR), 0.0);
            *detector = Detector::default();
        }
        self.hold.reset();
        self.ripple_hold.reset();
        self.reductions.reset(2 * self.side, 0.0);
        self.sums = [0.0; 2];
    }

    /// Raises `peaks` to one channel's, and replaces its samples by the delayed ones.
    #[inline(always)]
    pub fn detect_and_delay<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        samples: &mut [f32],
        peaks: &mut [f32],
        spare: &mut [Buffer; 2],
    ) {
        let (line, detector) = &mut self.channels[channel];
        line.push(samples);
        detector.process(
            simd,
            self.rate_hz,
            line.delayed(TAPS_DETECTOR - 1),
            peaks,
            spare,
        );
        samples.copy_from_slice(&line.delayed(self.delay)[..samples.len()]);
    }

    /// Replaces the needed gains by those for the delayed samples.
    #[inline(always)]
    pub fn smooth(&mut self, gains: &mut [f32]) {
        self.hold.process(gains);
        let lowest = &mut [0.0; CHUNK][..gains.len()];
        lowest.copy_from_slice(gains);
        self.ripple_hold.process(lowest);
        for (gain, &lowest) in gains.iter_mut().zip(&*lowest) {
            let lowered = *gain * (1.0 - RIPPLE);
            *gain = if lowered > lowest { lowered } else { lowest };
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
