//! The first filter after the shaper, which takes its N outputs a period back towards the bus.

use fearless_simd::Simd;

use super::context::CircuitScratch;
use super::structure::Structure;
use super::voice::{LatchedVoice, Render};
use crate::filter::design::{
    BUS_RATIO, DECIMATOR_TAPS, RESAMPLER_TAPS, decimator_weights, resampler_weights,
};
use crate::kernel::fill::fill;
use crate::kernel::shortcut::Shortcut;
use crate::kernel::sink::{Decimated, Weights};
use crate::planes::{Bus, Planes};

/// Raw: a quintic B-spline that takes the outputs straight to the bus.
#[derive(Default)]
pub(super) struct Resampler(Weights<RESAMPLER_TAPS>);

impl Resampler {
    pub fn reset(&mut self, structure: Structure) {
        self.0.set(structure.interpolator.factor, resampler_weights);
    }
}

impl Render for Resampler {
    type Output = Bus;

    #[inline(always)]
    fn render<S: Simd>(&self, simd: S, voice: LatchedVoice, output: &mut Bus) {
        let LatchedVoice { scratch, frames, shaper, overlap } = voice;
        overlap.process::<S, BUS_RATIO, RESAMPLER_TAPS>(
            simd,
            (&mut scratch.shares, frames),
            Some(&shaper.makeup),
            output,
            #[inline(always)]
            |shares| {
                let sink = Decimated::<_, false> { weights: &self.0, shares };
                fill(simd, &scratch.latched, frames, shaper, sink);
            },
        );
    }

    #[inline(always)]
    fn subtract(&self, output: &mut Bus, twin: &Bus, _: usize) {
        *output -= twin;
    }
}

/// Clean and Ultra: a cubic B-spline that takes the outputs back to f0, which is `RATIO` times the
/// host's rate. A frame has shares in so many `ROWS`.
#[derive(Default)]
pub(super) struct Decimator<const RATIO: usize, const ROWS: usize> {
    weights: Weights<DECIMATOR_TAPS>,
    shortcut: Option<Shortcut>,
}

impl<const RATIO: usize, const ROWS: usize> Decimator<RATIO, ROWS> {
    pub fn reset(&mut self, structure: Structure) {
        const { assert!(ROWS == RATIO + DECIMATOR_TAPS - 1) };
        self.weights.set(structure.interpolator.factor, decimator_weights);
        self.shortcut = Shortcut::new(structure.shape, structure.interpolator.factor)
            .filter(|_| structure.is_curved());
    }
}

impl<const RATIO: usize, const ROWS: usize> Render for Decimator<RATIO, ROWS> {
    type Output = Planes<RATIO>;

    #[inline(always)]
    fn render<S: Simd>(&self, simd: S, voice: LatchedVoice, output: &mut Planes<RATIO>) {
        let LatchedVoice { scratch, frames, shaper, overlap } = voice;
        let CircuitScratch { latched, shares, leftovers } = scratch;
        overlap.process::<S, RATIO, ROWS>(
            simd,
            (shares, frames),
            Some(&shaper.makeup),
            output,
            #[inline(always)]
            |shares| {
                let sink = Decimated::<_, true> { weights: &self.weights, shares };
                match &self.shortcut {
                    Some(shortcut) => leftovers.fill(simd, latched, frames, shaper, shortcut, sink),
                    None => fill(simd, latched, frames, shaper, sink),
                }
            },
        );
    }

    #[inline(always)]
    fn subtract(&self, output: &mut Planes<RATIO>, twin: &Planes<RATIO>, _: usize) {
        *output -= twin;
    }
}
