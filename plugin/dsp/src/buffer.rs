//! Scratch space that every stage and channel shares, so that it stays in the first-level cache.

use std::ops::{Deref, DerefMut};

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::simd::MAX_LANES;
use crate::{Mode, range};

/// The most host frames that go through the stages at once. Twice as many are a little faster in a
/// lone instance, and much slower among many, which each find their scratch out of the cache.
pub(crate) const CHUNK: usize = 64;
/// The most periods that go through a circuit at once.
pub(crate) const MAX_PERIODS: usize = CHUNK * Mode::Ultra.ratio();
/// Room for a filter's past, in front of the block.
pub(crate) const HEAD: usize = 96;
/// Room behind the block, so that loops run on whole vectors and need no scalar tail. Every sample
/// therefore meets the same instructions wherever a block ends, and block size changes no bit.
pub(crate) const SLACK: usize = 8 * MAX_LANES;

/// A block of samples. It dereferences to the block and the slack behind it.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Buffer([f32; HEAD + MAX_PERIODS + SLACK]);

impl Default for Buffer {
    fn default() -> Self {
        Self([0.0; _])
    }
}

impl Buffer {
    /// The samples from `back` before the block onwards.
    #[inline(always)]
    pub fn reach(&self, back: usize) -> &[f32] {
        &self.0[HEAD - back..]
    }

    /// Sets the sample just before the block.
    #[inline(always)]
    pub fn set_previous(&mut self, sample: f32) {
        self.0[HEAD - 1] = sample;
    }
}

impl Deref for Buffer {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.0[HEAD..]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.0[HEAD..]
    }
}

/// The starts of the steps of `width` that cover `len` samples of a buffer. The compiler can see
/// that they stay inside it, and drops the bounds checks.
#[inline(always)]
pub(crate) fn steps(len: usize, width: usize) -> impl Iterator<Item = usize> {
    (0..len.min(MAX_PERIODS).div_ceil(width)).map(move |step| step * width)
}

/// The last `LEN` samples of a stream: all that a filter keeps between blocks.
#[derive(Clone, Copy)]
pub(crate) struct History<const LEN: usize>([f32; LEN]);

impl<const LEN: usize> Default for History<LEN> {
    fn default() -> Self {
        Self([0.0; LEN])
    }
}

impl<const LEN: usize> History<LEN> {
    pub fn samples(&self) -> &[f32; LEN] {
        &self.0
    }

    /// Rewrites the past as if `constant` had been added to it.
    pub fn shift(&mut self, constant: f32) {
        self.0 = self.0.map(|sample| sample + constant);
    }

    /// Puts the past in front of a block of `len` samples, and keeps the new past.
    #[inline(always)]
    pub fn join(&mut self, block: &mut Buffer, len: usize) {
        const { assert!(LEN <= HEAD, "a longer past needs a `DelayLine`") };
        block.0[HEAD - LEN..HEAD].copy_from_slice(&self.0);
        self.0.copy_from_slice(&block.reach(LEN)[len..][..LEN]);
    }
}

/// Anything quieter (−240 dBFS) is silence, and would lead to slow subnormal numbers.
pub(crate) const QUIETEST: f32 = 1e-12;

/// Copies samples from outside, with zero in place of any that is not audio. Returns their peak.
#[simd]
pub(crate) fn admit<S: Simd>(_: S, samples: &[f32], block: &mut [f32]) -> f32 {
    // The bits of positive floats sort like their values, and this maximum vectorises.
    let mut peak = 0;
    for (admitted, &sample) in block.iter_mut().zip(samples) {
        let is_audio = (QUIETEST..=*range::SAMPLE.end()).contains(&sample.abs());
        *admitted = if is_audio { sample } else { 0.0 };
        peak = peak.max(admitted.abs().to_bits());
    }
    f32::from_bits(peak)
}
