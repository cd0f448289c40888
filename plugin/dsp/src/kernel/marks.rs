//! A bit for each period of a chunk.

use fearless_simd::prelude::*;

use super::inputs::MAX_RATIO;
use crate::buffer::CHUNK;
use crate::planes::Spot;

/// A word for each plane, with a bit for each frame.
#[derive(Default)]
pub(super) struct Marks([u64; MAX_RATIO]);
const _: () = assert!(CHUNK == u64::BITS as usize);

impl Marks {
    #[inline(always)]
    pub fn set(&mut self, at: Spot) {
        self.0[at.plane] |= 1 << at.frame;
    }

    /// Marks the lanes of a vector for which a shortcut does not hold, and returns those that are
    /// still unmarked. Only faults have been marked before, if the chunk `has_faults`.
    #[inline(always)]
    pub fn unless<S: Simd>(
        &mut self,
        simd: S,
        at: Spot,
        holds: S::mask32s,
        has_faults: bool,
    ) -> S::mask32s {
        self.0[at.plane] |= (!holds).to_bitmask() << at.frame;
        if has_faults { !self.vector(simd, at) } else { holds }
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, at: Spot) -> S::mask32s {
        S::mask32s::from_bitmask(simd, self.0[at.plane] >> at.frame)
    }

    /// Clears those of a last vector that ran past the chunk's `frames`.
    #[inline(always)]
    pub fn truncate(&mut self, frames: usize) {
        if frames < CHUNK {
            self.0.iter_mut().for_each(|word| *word &= (1 << frames) - 1);
        }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Visits the marked periods, plane by plane.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Spot)) {
        for (plane, mut marks) in self.0.into_iter().enumerate() {
            while marks != 0 {
                visit(Spot { plane, frame: marks.trailing_zeros() as usize });
                marks &= marks - 1;
            }
        }
    }
}
