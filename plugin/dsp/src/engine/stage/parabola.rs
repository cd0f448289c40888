//! The curvature that a straight line misses, for Clean and Ultra. It is no part of the patent.
//!
//! What the line misses has images around f0. The shaper mixes those down into the audio band, which
//! no N can lower. So a parabola is added to the circuit's outputs on their way to the shaper:
//!
//! ```text
//! −n·(N − n)/(4·N²) · (X[i−1] − X[i] − X[i+1] + X[i+2])
//! ```
//!
//! It is made of the inputs alone and the circuit never sees it, so faults meet the same fate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::context::CircuitScratch;
use super::structure::Structure;
use crate::buffer::{Buffer, History, steps};
use crate::simd::{lanes, load, store};

pub(super) struct Parabola {
    /// −1/(4·N²).
    scale: f32,
    pasts: Vec<History<4>>,
}

impl Parabola {
    pub fn new(channels: usize) -> Self {
        Self { scale: 0.0, pasts: vec![History::default(); channels] }
    }

    pub fn reset(&mut self, structure: Structure) {
        self.scale = -0.25 / structure.interpolator.factor.get().pow(2) as f32;
        self.pasts.fill(History::default());
    }

    /// Takes `len` samples that are one period early. Leaves the circuit's inputs, which are those
    /// samples a period later, and each period's bend.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        early: &mut Buffer,
        circuit: &mut CircuitScratch,
        len: usize,
    ) {
        self.pasts[channel].join(early, len);
        let scale = self.scale;
        for at in steps(len, lanes::<S>()) {
            let (before, last) = (load(simd, early.reach(3), at), load(simd, early.reach(2), at));
            let (next, after) = (load(simd, early.reach(1), at), load(simd, early, at));
            store::<S>(next, &mut circuit.inputs, at);
            store::<S>(((before - last) + (after - next)) * scale, &mut circuit.latched.bend, at);
        }
    }
}
