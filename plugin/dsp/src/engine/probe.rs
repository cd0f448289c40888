//! What the engine measures for a display. It changes no sample.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::scope::Scope;
use crate::WordLength;
use crate::buffer::steps;
use crate::kernel::{Periods, Shaper};
use crate::planes::Spot;
use crate::simd::{COUNTS, lanes, limit, load, only, splat};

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

#[derive(Default)]
pub(super) struct Probe {
    pub scope: Scope,
    pub levels: Levels,
}

impl Probe {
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
        let mut peak = splat(simd, self.levels.shaper_peak);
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
        self.levels.shaper_peak = peak.reduce_max();
    }
}
