//! Where the shaped high-rate samples go.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::shares::{Shares, Window};
use crate::Factor;
use crate::planes::{Row, Spot};
use crate::shape::Curve;
use crate::simd::{load, splat};

/// Receives the clocks of a vector of periods.
pub(crate) trait Clocks<S: Simd> {
    /// What it keeps in registers meanwhile.
    type Sums;

    /// Takes clock 0.
    fn open(&mut self, simd: S, at: Spot, samples: S::f32s) -> Self::Sums;
    /// Takes clocks n and N − n.
    fn put_pair(&mut self, sums: &mut Self::Sums, early: Clock<S>, late: Clock<S>);
    /// Takes clock N/2.
    fn put_middle(&mut self, sums: &mut Self::Sums, middle: Clock<S>);
}

/// A clock's number, and its outputs.
pub(crate) type Clock<S> = (usize, <S as Simd>::f32s);

/// Receives the periods of a vector of frames, one plane after the other.
pub(crate) trait Sink<S: Simd>: Clocks<S> {
    /// What it keeps in registers from one plane to the next.
    type Carry;
    /// Whether a frame may have several periods, and they may be curved, as in Clean and Ultra.
    const IS_OVERSAMPLED: bool;

    fn start(&self, simd: S) -> Self::Carry;
    /// Takes what the clocks of the period `at` a spot have come to.
    fn close(&mut self, carry: &mut Self::Carry, sums: Self::Sums, at: Spot);
    /// `next` is in the plane after the last.
    fn finish(&mut self, carry: Self::Carry, next: Spot);
}

/// Keeps one vector's clocks for a second pass.
impl<S: Simd, const N: usize> Clocks<S> for [S::f32s; N] {
    type Sums = ();

    #[inline(always)]
    fn open(&mut self, _: S, _: Spot, samples: S::f32s) {
        self[0] = samples;
    }

    #[inline(always)]
    fn put_pair(&mut self, _: &mut (), early: Clock<S>, late: Clock<S>) {
        (self[early.0], self[late.0]) = (early.1, late.1);
    }

    #[inline(always)]
    fn put_middle(&mut self, _: &mut (), (clock, samples): Clock<S>) {
        self[clock] = samples;
    }
}

/// A curve as it is set for a vector of frames.
pub(super) struct SetCurve<S: Simd, C> {
    pub simd: S,
    pub knee: S::f32s,
    /// What is taken off every result.
    pub rest: S::f32s,
    pub curve: PhantomData<C>,
}

impl<S: Simd, C: Curve> SetCurve<S, C> {
    #[inline(always)]
    pub fn shape(&self, samples: S::f32s) -> S::f32s {
        let shaped = C::apply(self.simd, samples, self.knee);
        if C::BENDS { shaped - self.rest } else { shaped }
    }
}

/// Applies a curve on the way to a sink.
pub(super) struct Shaped<'a, S: Simd, C, K> {
    pub curve: &'a SetCurve<S, C>,
    pub sink: &'a mut K,
}

impl<S: Simd, C: Curve, K: Clocks<S>> Clocks<S> for Shaped<'_, S, C, K> {
    type Sums = K::Sums;

    #[inline(always)]
    fn open(&mut self, simd: S, at: Spot, samples: S::f32s) -> K::Sums {
        self.sink.open(simd, at, self.curve.shape(samples))
    }

    #[inline(always)]
    fn put_pair(&mut self, sums: &mut K::Sums, early: Clock<S>, late: Clock<S>) {
        let (early, late) =
            ((early.0, self.curve.shape(early.1)), (late.0, self.curve.shape(late.1)));
        self.sink.put_pair(sums, early, late);
    }

    #[inline(always)]
    fn put_middle(&mut self, sums: &mut K::Sums, (clock, samples): Clock<S>) {
        self.sink.put_middle(sums, (clock, self.curve.shape(samples)));
    }
}

/// Writes every sample in time order, times its period's gain. A frame has one period.
pub(crate) struct Samples<'a> {
    pub outputs: &'a mut [f32],
    pub factor: usize,
    pub gains: &'a Row,
}

impl<S: Simd> Clocks<S> for Samples<'_> {
    /// Where the vector's samples start, and its gains.
    type Sums = (usize, S::f32s);

    #[inline(always)]
    fn open(&mut self, simd: S, at: Spot, samples: S::f32s) -> Self::Sums {
        let mut sums = (at.frame * self.factor, load(simd, self.gains, at.frame));
        Clocks::<S>::put_middle(self, &mut sums, (0, samples));
        sums
    }

    #[inline(always)]
    fn put_pair(&mut self, sums: &mut Self::Sums, early: Clock<S>, late: Clock<S>) {
        Clocks::<S>::put_middle(self, sums, early);
        Clocks::<S>::put_middle(self, sums, late);
    }

    #[inline(always)]
    fn put_middle(&mut self, &mut (first, gains): &mut Self::Sums, (clock, samples): Clock<S>) {
        // Lanes past the block's last period have no place.
        let mut index = first + clock;
        for &sample in (samples * gains).as_slice() {
            let Some(output) = self.outputs.get_mut(index) else {
                break;
            };
            *output = sample;
            index += self.factor;
        }
    }
}

impl<S: Simd> Sink<S> for Samples<'_> {
    type Carry = ();
    const IS_OVERSAMPLED: bool = false;

    fn start(&self, _: S) {}
    fn close(&mut self, _: &mut (), _: Self::Sums, _: Spot) {}
    fn finish(&mut self, _: (), _: Spot) {}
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
pub(crate) struct Decimated<'a, const TAPS: usize, const IS_OVERSAMPLED: bool> {
    pub weights: &'a Weights<TAPS>,
    pub shares: &'a mut Shares,
}

impl<S: Simd, const TAPS: usize, const IS_OVERSAMPLED: bool> Clocks<S>
    for Decimated<'_, TAPS, IS_OVERSAMPLED>
{
    type Sums = [S::f32s; TAPS];

    #[inline(always)]
    fn open(&mut self, simd: S, _: Spot, samples: S::f32s) -> Self::Sums {
        let mut sums = [splat(simd, 0.0); TAPS];
        for (sum, &weight) in sums.iter_mut().zip(&self.weights.0[0]) {
            *sum = samples * weight;
        }
        sums
    }

    #[inline(always)]
    fn put_pair(&mut self, sums: &mut Self::Sums, (clock, early): Clock<S>, (_, late): Clock<S>) {
        let (sum, difference) = (early + late, early - late);
        for (tap, &weight) in self.weights.0[clock].iter().enumerate() {
            sums[tap] =
                if tap < TAPS.div_ceil(2) { sum } else { difference }.mul_add(weight, sums[tap]);
        }
    }

    #[inline(always)]
    fn put_middle(&mut self, sums: &mut Self::Sums, (clock, samples): Clock<S>) {
        for (sum, &weight) in sums.iter_mut().zip(&self.weights.0[clock][..TAPS.div_ceil(2)]) {
            *sum = samples.mul_add(weight, *sum);
        }
    }
}

impl<S: Simd, const TAPS: usize, const IS_OVERSAMPLED: bool> Sink<S>
    for Decimated<'_, TAPS, IS_OVERSAMPLED>
{
    type Carry = Window<S, TAPS>;
    const IS_OVERSAMPLED: bool = IS_OVERSAMPLED;

    #[inline(always)]
    fn start(&self, simd: S) -> Self::Carry {
        Window::new(simd)
    }

    #[inline(always)]
    fn close(&mut self, window: &mut Self::Carry, mut sums: Self::Sums, at: Spot) {
        for tap in 0..TAPS / 2 {
            let (even, odd) = (sums[tap], sums[TAPS - 1 - tap]);
            (sums[tap], sums[TAPS - 1 - tap]) = (even + odd, even - odd);
        }
        window.add(sums, self.shares, at);
    }

    #[inline(always)]
    fn finish(&mut self, window: Self::Carry, next: Spot) {
        window.finish(self.shares, next);
    }
}
