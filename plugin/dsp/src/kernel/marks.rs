//! A bit for each period of a block.

use fearless_simd::prelude::*;

use crate::buffer::MAX_PERIODS;

#[derive(Default)]
pub(super) struct Marks([u64; MAX_PERIODS / 64]);

impl Marks {
    #[inline(always)]
    pub fn set(&mut self, period: usize) {
        self.0[period / 64] |= 1 << (period % 64);
    }

    #[inline(always)]
    pub fn set_vector<S: Simd>(&mut self, at: usize, marked: S::mask32s) {
        self.0[at / 64] |= marked.to_bitmask() << (at % 64);
    }

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, at: usize) -> S::mask32s {
        S::mask32s::from_bitmask(simd, self.0[at / 64] >> (at % 64))
    }

    /// Clears those of a last vector that ran past the block's `len` periods.
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        if let Some(last) = self.0.get_mut(len / 64) {
            *last &= (1 << (len % 64)) - 1;
        }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Visits the marked periods in order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (word, mut marks) in self.0.into_iter().enumerate() {
            while marks != 0 {
                visit(64 * word + marks.trailing_zeros() as usize);
                marks &= marks - 1;
            }
        }
    }
}
