//! The choice of vector instructions, and loads and stores at the chosen width.

use std::fmt;

use fearless_simd::{Level, prelude::*};

/// A set of vector instructions that this processor can run.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    pub(crate) level: Level,
    name: &'static str,
}

impl InstructionSet {
    /// Every set that this processor can run, the widest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            (best.as_avx512().map(Level::Avx512), "AVX-512"),
            (best.as_avx2().map(Level::Avx2), "AVX2"),
            (best.as_sse4_2().map(Level::Sse4_2), "SSE4.2"),
            (best.as_sse2().map(Level::Sse2), "SSE2"),
            (best.is_fallback().then_some(best), "scalar"),
        ];
        #[cfg(target_arch = "aarch64")]
        let levels = [(Some(best), "NEON")];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        let levels = [(Some(best), "portable")];

        let named =
            |(level, name): (Option<Level>, &'static str)| Some(Self { level: level?, name });
        levels.into_iter().filter_map(named).collect()
    }

    /// The widest set, which engines and kernels use unless told otherwise.
    pub fn best() -> Self {
        Self::available()[0]
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// The lanes in the widest vector of any instruction set.
pub(crate) const MAX_LANES: usize = 16;

#[inline(always)]
pub(crate) fn lanes<S: Simd>() -> usize {
    S::f32s::LEN
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> S::f32s {
    S::f32s::splat(simd, value)
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> S::f32s {
    S::f32s::from_slice(simd, &samples[at..][..lanes::<S>()])
}

#[inline(always)]
pub(crate) fn store<S: Simd>(vector: S::f32s, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..][..lanes::<S>()]);
}

/// Unlike the library's `clamp`, this has no assertion to trip on the stale lanes past a block.
#[inline(always)]
pub(crate) fn limit<S: Simd>(x: S::f32s, bound: S::f32s) -> S::f32s {
    x.min(bound).max(-bound)
}

/// The lanes that are set in the mask, and zero in the others. A `select` takes an instruction more,
/// except with AVX-512's mask registers.
#[inline(always)]
pub(crate) fn only<S: Simd, V: SimdBase<S>>(mask: V::Mask, x: V) -> V
where
    <V::Mask as SimdMask<S>>::Ints: Bytes<Bytes = V::Bytes>,
{
    if lanes::<S>() == MAX_LANES {
        return mask.select(x, V::splat(x.token(), Default::default()));
    }
    (mask.to_vector() & x.bitcast::<<V::Mask as SimdMask<S>>::Ints>()).bitcast()
}

/// 0, 1, 2 and so on. Loading a count is cheaper than converting one.
pub(crate) const COUNTS: [f32; 64] = {
    let mut counts = [0.0; 64];
    let mut n = 0;
    while n < counts.len() {
        counts[n] = n as f32;
        n += 1;
    }
    counts
};
