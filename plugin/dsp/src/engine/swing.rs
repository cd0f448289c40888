//! Estimates what a DC guard holds back, so that a new chain can start without a thump.

use std::f32::consts::PI;

use crate::shape::gain;
use crate::transfer::Transfer;
use crate::{Listen, Settings};

const POINTS: usize = 16;

/// What the wet path makes of a slow sine around an offset.
#[derive(Clone, Copy)]
pub(super) struct Swing {
    dc: f32,
    /// How far the wave strays from its DC.
    reach: f32,
}

impl Swing {
    /// `is_straight` puts a straight line in the curve's place.
    pub fn of(settings: &Settings, offset: f64, peak: f32, is_straight: bool) -> Self {
        let transfer = Transfer::of(settings);
        let (makeup, tilt) = (transfer.makeup(), gain(settings.emphasis_db / 2.0));
        let curve = |input: f32| match is_straight {
            true => input * gain(transfer.drive_db),
            false => transfer.apply(input),
        };
        let wave: [f32; POINTS] = std::array::from_fn(|point| {
            let dry = peak * ((point as f32 + 0.5) / POINTS as f32 * PI).cos();
            let input = settings.word_length.clip(f64::from(dry / tilt) + offset) as f32;
            let wet = curve(input) * makeup * tilt;
            match settings.listen {
                Listen::Output => wet,
                Listen::Error => wet - curve(dry / tilt) * makeup * tilt,
                Listen::Delta => wet - dry,
            }
        });
        let dc = wave.iter().sum::<f32>() / POINTS as f32;
        Self { dc, reach: wave.iter().fold(0.0, |reach, y| (y - dc).abs().max(reach)) }
    }

    /// What this path's guard would hold back, given what another path's does on the same input.
    ///
    /// What the estimate leaves over is mostly bass, which scales with the wave. It is never scaled
    /// up, nor allowed to be more than this path could make, so a wrong estimate cannot be loud.
    pub fn dc_after(self, old: Self, held_back: f32) -> f32 {
        let scale = if self.reach < old.reach { self.reach / old.reach } else { 1.0 };
        let most = self.dc.abs() + self.reach;
        (self.dc + (held_back - old.dc) * scale).clamp(-most, most)
    }
}
