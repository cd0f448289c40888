//! Scratch space that every stage and channel shares, so that it stays in the first-level cache.

use std::ops::{Deref, DerefMut};

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::filter::design::BUS_RATIO;
use crate::range;
use crate::simd::MAX_LANES;

/// The most host frames that go through the stages at once. Twice as many are a little faster in a
/// lone instance, and much slower among many, which each find their scratch out of the cache.
pub(crate) const CHUNK: usize = 64;
/// The most periods that a low clock has in a chunk: one a frame, one carried over from the last
/// chunk, and one that rounding may fit in. Each takes the place of a frame.
pub(crate) const MAX_FRAMES: usize = CHUNK + 2;
/// Room behind the block, so that loops run on whole vectors and need no scalar tail. Every sample
/// therefore meets the same instructions wherever a block ends, and block size changes no bit.
pub(crate) const SLACK: usize = 8 * MAX_LANES;

/// A block of samples in time order, at the host's rate or on the bus.
pub(crate) type Buffer = Samples<96, { 96 + BUS_RATIO * CHUNK + SLACK }>;

/// Room for `LEN` samples. The first `HEAD` are for a filter's past, and it dereferences to the rest.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Samples<const HEAD: usize, const LEN: usize>([f32; LEN]);

impl<const HEAD: usize, const LEN: usize> Default for Samples<HEAD, LEN> {
    fn default() -> Self {
        Self([0.0; _])
    }
}

impl<const HEAD: usize, const LEN: usize> Samples<HEAD, LEN> {
    /// The samples from `back` before the block onwards.
    #[inline(always)]
    pub fn reach(&self, back: usize) -> &[f32] {
        &self.0[HEAD - back..]
    }
}

impl<const HEAD: usize, const LEN: usize> Deref for Samples<HEAD, LEN> {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.0[HEAD..]
    }
}

impl<const HEAD: usize, const LEN: usize> DerefMut for Samples<HEAD, LEN> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.0[HEAD..]
    }
}

/// The starts of the steps of `width` that cover so many frames of a chunk. The compiler can see
/// that they stay inside it, and drops the bounds checks.
#[inline(always)]
pub(crate) fn steps(frames: usize, width: usize) -> impl Iterator<Item = usize> {
    (0..frames.min(MAX_FRAMES).div_ceil(width)).map(move |step| step * width)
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

    /// Puts the past in front of a block. That is best done before the block is written: a filter's
    /// first loads straddle both, and have to wait until those stores have reached the cache.
    #[inline(always)]
    pub fn restore<const HEAD: usize, const ROOM: usize>(&self, block: &mut Samples<HEAD, ROOM>) {
        const { assert!(LEN <= HEAD, "a longer past needs a `DelayLine`") };
        copy::<LEN>(&self.0, &mut block.0[HEAD - LEN..]);
    }

    /// Keeps the new past, from a block of so many frames that has the old one in front.
    #[inline(always)]
    pub fn save<const HEAD: usize, const ROOM: usize>(
        &mut self,
        block: &Samples<HEAD, ROOM>,
        frames: usize,
    ) {
        copy::<LEN>(&block.reach(LEN)[frames.min(MAX_FRAMES)..], &mut self.0);
    }

    /// Both of those, for a block that is written already.
    #[inline(always)]
    pub fn join(&mut self, block: &mut Buffer, frames: usize) {
        self.restore(block);
        self.save(block, frames);
    }
}

/// Copies in pieces that are short enough to need no call.
#[inline(always)]
fn copy<const LEN: usize>(from: &[f32], to: &mut [f32]) {
    for (from, to) in from[..LEN].chunks(2 * MAX_LANES).zip(to[..LEN].chunks_mut(2 * MAX_LANES)) {
        to.copy_from_slice(from);
    }
}

/// Anything quieter (−240 dBFS) is silence, and would lead to slow subnormal numbers.
pub(crate) const QUIETEST: f32 = 1e-12;

/// The peak of some samples. The bits of positive floats sort like their values, and this maximum
/// vectorises.
#[inline(always)]
pub(crate) fn largest(samples: &[f32]) -> f32 {
    f32::from_bits(samples.iter().fold(0, |largest, x| x.abs().to_bits().max(largest)))
}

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
