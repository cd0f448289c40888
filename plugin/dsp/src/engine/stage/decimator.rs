//! The first filter after the shaper, which takes its N outputs a period back towards the bus.

use fearless_simd::Simd;

use super::structure::Structure;
use super::voice::{LatchedVoice, Render};
use crate::filter::design::{BUS_RATIO, decimator_weights, resampler_weights};
use crate::kernel::fill::fill;
use crate::kernel::shortcut::Shortcut;
use crate::kernel::sink::{MAX_TAPS, Shares, Weights};

/// Raw: a quintic B-spline that takes the outputs straight to the bus.
#[derive(Default)]
pub(super) struct Resampler(Weights<MAX_TAPS>);

impl Resampler {
    pub fn reset(&mut self, structure: Structure) {
        self.0.set(structure.interpolator.factor, resampler_weights);
    }
}

impl Render for Resampler {
    #[inline(always)]
    fn render<S: Simd>(
        &self,
        simd: S,
        voice: LatchedVoice,
        periods: usize,
        output: &mut [f32],
    ) -> usize {
        let sink = Shares::<_, false> { weights: &self.0, rows: voice.rows };
        fill(simd, voice.latched, periods, voice.shaper, sink);
        let makeup = Some(&voice.shaper.makeup);
        voice.overlap.process::<S, MAX_TAPS, BUS_RATIO>(simd, voice.rows, makeup, output, periods);
        BUS_RATIO * periods
    }
}

/// Clean and Ultra: a cubic B-spline that takes the outputs back to f0.
#[derive(Default)]
pub(super) struct Decimator {
    weights: Weights<4>,
    shortcut: Option<Shortcut>,
}

impl Decimator {
    pub fn reset(&mut self, structure: Structure) {
        self.weights.set(structure.interpolator.factor, decimator_weights);
        self.shortcut = Shortcut::new(structure.shape, structure.interpolator.factor)
            .filter(|_| structure.is_curved());
    }
}

impl Render for Decimator {
    #[inline(always)]
    fn render<S: Simd>(
        &self,
        simd: S,
        voice: LatchedVoice,
        periods: usize,
        output: &mut [f32],
    ) -> usize {
        let [rows @ .., _, _, _, _, _] = voice.rows;
        let sink = Shares::<_, true> { weights: &self.weights, rows };
        match &self.shortcut {
            Some(shortcut) => {
                voice.leftovers.fill(simd, voice.latched, periods, voice.shaper, shortcut, sink)
            }
            None => fill(simd, voice.latched, periods, voice.shaper, sink),
        }
        let makeup = Some(&voice.shaper.makeup);
        voice.overlap.process::<S, 4, 1>(simd, voice.rows, makeup, output, periods);
        periods
    }
}
