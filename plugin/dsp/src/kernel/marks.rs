//! A bit for each period of a chunk.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::inputs::MAX_RATIO;
use crate::buffer::CHUNK;
use crate::planes::Spot;

/// A word for each plane, with a bit for each frame. It is cleared as one vector, which must not
/// straddle cache lines.
#[derive(Default)]
#[repr(align(64))]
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

    /// Lists the marked periods, plane by plane. What follows them in the list is junk.
    #[inline(always)]
    pub fn list(&self, ratio: usize, Places(places): &mut Places) {
        let mut next = 0;
        for (plane, mut marks) in self.0.into_iter().enumerate().take(ratio) {
            let end = next + marks.count_ones() as usize;
            // Whole batches spare the processor a wrong guess at where each plane's marks end.
            loop {
                for place in &mut places[next..][..BATCH] {
                    *place = (plane * CHUNK) as u16 + marks.trailing_zeros() as u16;
                    marks &= marks.wrapping_sub(1);
                }
                next += BATCH;
                if marks == 0 {
                    break;
                }
            }
            next = end;
        }
    }
}

const BATCH: usize = 8;

/// A list of periods, each as its plane times [`CHUNK`] plus its frame.
pub(super) struct Places([u16; MAX_RATIO * CHUNK + BATCH]);

impl Default for Places {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Places {
    /// Some of them, of which the compiler can see that they are no more than a chunk.
    #[inline(always)]
    pub fn batch(&self, range: Range<usize>) -> &[u16] {
        &self.0[range.start..][..range.len().min(CHUNK)]
    }
}
