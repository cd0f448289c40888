//! Where the shaped high-rate samples go.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use crate::Factor;
use crate::buffer::Buffer;
use crate::shape::Curve;
use crate::simd::{load, splat, store};

/// The most slower samples that one period has a share in.
pub(crate) const MAX_TAPS: usize = 9;

/// Receives the clocks of the vector of periods that starts at `at`.
pub(crate) trait Sink<S: Simd> {
    /// What it keeps in registers over one vector's clocks.
    type Sums;
    /// Whether its periods may be curved. Only Clean's and Ultra's are.
    const TAKES_CURVES: bool = false;

    /// Takes clock 0.
    fn open(&mut self, simd: S, at: usize, samples: S::f32s) -> Self::Sums;
    fn put(&mut self, sums: &mut Self::Sums, at: usize, clock: usize, samples: S::f32s);
    /// Takes clocks n and N − n.
    #[inline(always)]
    fn put_pair(
        &mut self,
        sums: &mut Self::Sums,
        at: usize,
        early: (usize, S::f32s),
        late: (usize, S::f32s),
    ) {
        self.put(sums, at, early.0, early.1);
        self.put(sums, at, late.0, late.1);
    }
    fn close(&mut self, sums: Self::Sums, at: usize);
}

/// Keeps one vector's clocks for a second pass.
impl<S: Simd> Sink<S> for [S::f32s; Factor::MAX] {
    type Sums = ();

    #[inline(always)]
    fn open(&mut self, _: S, _: usize, samples: S::f32s) {
        self[0] = samples;
    }

    #[inline(always)]
    fn put(&mut self, _: &mut (), _: usize, clock: usize, samples: S::f32s) {
        self[clock] = samples;
    }

    #[inline(always)]
    fn close(&mut self, _: (), _: usize) {}
}

/// Applies a curve on the way to another sink.
pub(super) struct Shaped<'a, S: Simd, C, K> {
    pub simd: S,
    pub sink: &'a mut K,
    pub knee: S::f32s,
    /// What is taken off every result.
    pub rest: Option<S::f32s>,
    pub curve: PhantomData<C>,
}

impl<S: Simd, C: Curve, K> Shaped<'_, S, C, K> {
    #[inline(always)]
    fn shape(&self, samples: S::f32s) -> S::f32s {
        let shaped = C::apply(self.simd, samples, self.knee);
        match self.rest {
            Some(rest) => shaped - rest,
            None => shaped,
        }
    }
}

impl<S: Simd, C: Curve, K: Sink<S>> Sink<S> for Shaped<'_, S, C, K> {
    type Sums = K::Sums;

    #[inline(always)]
    fn open(&mut self, simd: S, at: usize, samples: S::f32s) -> K::Sums {
        self.sink.open(simd, at, self.shape(samples))
    }

    #[inline(always)]
    fn put(&mut self, sums: &mut K::Sums, at: usize, clock: usize, samples: S::f32s) {
        self.sink.put(sums, at, clock, self.shape(samples));
    }

    #[inline(always)]
    fn put_pair(
        &mut self,
        sums: &mut K::Sums,
        at: usize,
        early: (usize, S::f32s),
        late: (usize, S::f32s),
    ) {
        let (early, late) = ((early.0, self.shape(early.1)), (late.0, self.shape(late.1)));
        self.sink.put_pair(sums, at, early, late);
    }

    #[inline(always)]
    fn close(&mut self, sums: K::Sums, at: usize) {
        self.sink.close(sums, at);
    }
}

/// Writes every sample in time order, times its period's gain.
pub(crate) struct Samples<'a> {
    pub outputs: &'a mut [f32],
    pub factor: usize,
    pub gains: &'a Buffer,
}

impl<S: Simd> Sink<S> for Samples<'_> {
    type Sums = S::f32s;

    #[inline(always)]
    fn open(&mut self, simd: S, at: usize, samples: S::f32s) -> S::f32s {
        let mut gains = load(simd, self.gains, at);
        Sink::<S>::put(self, &mut gains, at, 0, samples);
        gains
    }

    #[inline(always)]
    fn put(&mut self, gains: &mut S::f32s, at: usize, clock: usize, samples: S::f32s) {
        // Lanes past the block's last period have no place.
        let mut index = at * self.factor + clock;
        for &sample in (samples * *gains).as_slice() {
            let Some(output) = self.outputs.get_mut(index) else {
                break;
            };
            *output = sample;
            index += self.factor;
        }
    }

    #[inline(always)]
    fn close(&mut self, _: S::f32s, _: usize) {}
}

/// A symmetric filter's weights for each clock up to N/2, folded: the first half of a row weighs
/// the sum of two mirrored clocks, and the second half their difference.
pub(crate) struct Weights<const TAPS: usize>([[f32; TAPS]; Factor::MAX / 2 + 1]);

impl<const TAPS: usize> Default for Weights<TAPS> {
    fn default() -> Self {
        Self([[0.0; TAPS]; _])
    }
}

impl<const TAPS: usize> Weights<TAPS> {
    /// `weights` of clock N − n must be those of clock n reversed.
    pub fn set(&mut self, factor: Factor, weights: fn(Factor, usize) -> [f32; TAPS]) {
        for (clock, row) in self.0[..=factor.get() / 2].iter_mut().enumerate() {
            *row = weights(factor, clock);
            for tap in 0..TAPS / 2 {
                let (near, far) = (row[tap], row[TAPS - 1 - tap]);
                (row[tap], row[TAPS - 1 - tap]) = ((near + far) / 2.0, (near - far) / 2.0);
            }
        }
    }
}

/// Decimates on the fly: keeps only each period's share in the `TAPS` slower samples around it.
/// `CURVES` says whether the periods may have a parabola on top.
pub(crate) struct Shares<'a, const TAPS: usize, const CURVES: bool> {
    pub weights: &'a Weights<TAPS>,
    /// One row for each tap, one column for each period.
    pub rows: &'a mut [Buffer; TAPS],
}

impl<const TAPS: usize, const CURVES: bool> Shares<'_, TAPS, CURVES> {
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        sums: &mut [S::f32s; TAPS],
        clock: usize,
        sum: S::f32s,
        difference: S::f32s,
    ) {
        for (tap, &weight) in self.weights.0[clock].iter().enumerate() {
            sums[tap] =
                if tap < TAPS.div_ceil(2) { sum } else { difference }.mul_add(weight, sums[tap]);
        }
    }
}

impl<S: Simd, const TAPS: usize, const CURVES: bool> Sink<S> for Shares<'_, TAPS, CURVES> {
    type Sums = [S::f32s; TAPS];
    const TAKES_CURVES: bool = CURVES;

    #[inline(always)]
    fn open(&mut self, simd: S, _: usize, samples: S::f32s) -> Self::Sums {
        let mut sums = [splat(simd, 0.0); TAPS];
        for (sum, &weight) in sums.iter_mut().zip(&self.weights.0[0]) {
            *sum = samples * weight;
        }
        sums
    }

    #[inline(always)]
    fn put(&mut self, sums: &mut Self::Sums, _: usize, clock: usize, samples: S::f32s) {
        self.add::<S>(sums, clock, samples, samples);
    }

    #[inline(always)]
    fn put_pair(
        &mut self,
        sums: &mut Self::Sums,
        _: usize,
        (clock, early): (usize, S::f32s),
        (_, late): (usize, S::f32s),
    ) {
        self.add::<S>(sums, clock, early + late, early - late);
    }

    #[inline(always)]
    fn close(&mut self, mut sums: Self::Sums, at: usize) {
        for tap in 0..TAPS / 2 {
            let (even, odd) = (sums[tap], sums[TAPS - 1 - tap]);
            (sums[tap], sums[TAPS - 1 - tap]) = (even + odd, even - odd);
        }
        for (row, &sum) in self.rows.iter_mut().zip(&sums) {
            store::<S>(sum, row, at);
        }
    }
}
