//! True Peak: the audio waits, so that the gain can fall smoothly ahead of each peak.
//!
//! The needed gain is held for a window, and then averaged over a slightly shorter triangle. Every
//! term of the average on a peak's frame has that peak in its window, so the average is low enough.

use fearless_simd::prelude::*;

use super::detector::{self, Detector};
use super::hold::Hold;
use super::low_pass::LowPass;
use crate::buffer::{Buffer, CHUNK, steps};
use crate::delay::DelayLine;
use crate::latency::{DETECTOR_FRAMES, PLATEAU_FRAMES, attack_frames};
use crate::simd::{lanes, load, store};

/// One minus a gain is a whole number of these, so running sums of it are exact and cannot drift.
const STEP: f32 = f32::EPSILON / 2.0;
/// The binary places of the factor that turns such a sum into a mean.
const PLACES: u32 = 38;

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
    /// One over the triangle's area, rounded up.
    per_area: i64,
    /// The held reductions, which are one minus the gains in steps, and the two running sums of them.
    reductions: DelayLine,
    sums: [i64; 2],
}

impl LookAhead {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        let attack = attack_frames(rate_hz);
        let (delay, side) = (DETECTOR_FRAMES + PLATEAU_FRAMES + attack, attack / 2 + 1);
        let channel = (LowPass::new(), DelayLine::new(delay, CHUNK), Detector::default());
        Self {
            delay,
            channels: vec![channel; channels],
            hold: Hold::new(attack + 1 + 2 * PLATEAU_FRAMES),
            ripple_hold: Hold::new((RIPPLE_SECONDS * rate_hz) as usize),
            side,
            per_area: (1_u64 << PLACES).div_ceil((side * side) as u64) as i64,
            reductions: DelayLine::new(2 * side, CHUNK),
            sums: [0; 2],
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
        self.sums = [0; 2];
    }

    /// Takes one channel's samples, and raises `peaks` to theirs. `unfiltered` is as for
    /// [`LowPass::process`].
    #[inline(always)]
    pub fn detect<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        samples: &[f32],
        unfiltered: Option<&[f32]>,
        peaks: &mut [f32; CHUNK],
        between: &mut Buffer,
    ) {
        let (low_pass, line, detector) = &mut self.channels[channel];
        low_pass.process(simd, samples, [line.next_block(samples.len()), between], unfiltered);
        detector.process(simd, line.delayed(detector::PAST), between, peaks, samples.len());
    }

    /// The samples that the gains are for.
    #[inline(always)]
    pub fn delayed(&self, channel: usize) -> &[f32] {
        self.channels[channel].1.delayed(self.delay)
    }

    /// Replaces `len` needed gains by those for the delayed samples. They follow `limits` where those
    /// are lower.
    #[inline(always)]
    pub fn smooth<S: Simd>(
        &mut self,
        simd: S,
        gains: &mut [f32; CHUNK],
        limits: &[f32; CHUNK],
        len: usize,
    ) {
        let (len, width) = (len.min(CHUNK), lanes::<S>());
        self.hold.process(simd, &mut gains[..len]);
        let mut lowest = *gains;
        self.ripple_hold.process(simd, &mut lowest[..len]);
        let reductions = &mut self.reductions.next_block(len)[..CHUNK];
        for at in steps(len, width) {
            let (gain, lowest) = (load(simd, gains, at), load(simd, &lowest, at));
            let beyond = (gain - lowest * (1.0 + RIPPLE)).max(0.0);
            let gain = gain.min(lowest + beyond * 1.5).min(load(simd, limits, at));
            let steps = (gain * STEP.recip()).to_int::<S::i32s>().to_float::<S::f32s>();
            store::<S>(-steps + STEP.recip(), reductions, at);
        }

        let delayed = |sides: usize| &self.reductions.delayed(sides * self.side)[..CHUNK];
        let (new, middle, old, mut terms) = (delayed(0), delayed(1), delayed(2), [0; CHUNK]);
        for at in steps(len, width) {
            let middle = load(simd, middle, at);
            let rise = (load(simd, new, at) - middle).to_int::<S::i32s>();
            let fall = (middle - load(simd, old, at)).to_int::<S::i32s>();
            (rise - fall).store_slice(&mut terms[at..][..width]);
        }
        let [mut slope, mut sum] = self.sums;
        for term in &mut terms[..len] {
            slope += i64::from(*term);
            sum += slope;
            *term = ((sum * self.per_area) >> PLACES) as i32;
        }
        self.sums = [slope, sum];
        for (gain, &mean) in gains.iter_mut().zip(&terms) {
            *gain = 1.0 - mean as f32 * STEP;
        }
    }
}
