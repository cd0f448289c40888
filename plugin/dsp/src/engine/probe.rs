//! What the engine measures for a display. It changes no sample.

use std::mem;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::scope::Scope;
use crate::WordLength;
use crate::buffer::{largest, steps};
use crate::kernel::{Periods, Shaper};
use crate::planes::Spot;
use crate::simd::{COUNTS, MAX_LANES, lanes, limit, load, only, splat, store};

/// The extremes of a stretch of audio, over all channels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    /// The largest input of the curve, with offset, bias and drive, as each period started. Hard's
    /// corner is at one.
    pub shaper_peak: f32,
    /// The ceiling's lowest gain, which is one while it is idle.
    pub ceiling_gain: f32,
}

/// The levels of silence.
impl Default for Levels {
    fn default() -> Self {
        Self { shaper_peak: 0.0, ceiling_gain: 1.0 }
    }
}

pub(super) struct Probe {
    pub scope: Scope,
    pub ceiling_gain: f32,
    /// The shaper's peak in each lane. They are compared only when the levels are taken.
    peaks: [f32; MAX_LANES],
}

impl Default for Probe {
    fn default() -> Self {
        Self { scope: Scope::default(), ceiling_gain: 1.0, peaks: [0.0; _] }
    }
}

impl Probe {
    pub fn take_levels(&mut self) -> Levels {
        Levels {
            shaper_peak: largest(&mem::take(&mut self.peaks)),
            ceiling_gain: mem::replace(&mut self.ceiling_gain, 1.0),
        }
    }

    /// Looks at so many frames of one channel's circuit, which runs at `f0_hz`.
    #[simd]
    pub fn look<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        (latched, frames): (&Periods, usize),
        shaper: &Shaper,
        f0_hz: f64,
    ) {
        let ratio = latched.inputs.ratio();
        if channel == 0 {
            self.scope.record(latched, frames * ratio, f0_hz);
        }
        let clip = match latched.interpolator.word {
            WordLength::FULL => splat(simd, f32::INFINITY),
            _ => splat(simd, 1.0),
        };
        let mut peak = load(simd, &self.peaks, 0);
        for frame in steps(frames, lanes::<S>()) {
            let mut extremes = [latched.line(simd, Spot { plane: 0, frame }).0; 2];
            for plane in 1..ratio {
                let (start, _) = latched.line(simd, Spot { plane, frame });
                extremes = [extremes[0].min(start), extremes[1].max(start)];
            }
            let ((bias, _), drive) = (shaper.bend(simd, frame), load(simd, &shaper.drive, frame));
            let (least, most) = (limit::<S>(extremes[0], clip), limit::<S>(extremes[1], clip));
            let driven = (most + bias).max(-(least + bias)) * drive;
            let is_inside = load(simd, &COUNTS, 0).simd_lt((frames - frame) as f32);
            peak = peak.max(only(is_inside, driven));
        }
        store::<S>(peak, &mut self.peaks, 0);
    }
}
