//! The front and back ends of Minimum phase: half-bands made of two chains of all-pass sections.
//!
//! A recursion cannot be spread over time, so the four lanes of a vector hold the two chains of two
//! channels instead. No lane reads another channel's, so each channel sounds as it would alone.
//!
//! In single precision their rounding would be louder than the aliasing at a high N, and a standing
//! offset would never come to rest.

use fearless_simd::{f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::elliptic::{SECTIONS_2X, SECTIONS_4X};

/// A constant that keeps decaying states off the slow subnormal numbers. It never comes out.
const FLOOR: f64 = 1e-16;

/// A hair more than the quarter that the two halvings call for. A steady output that lay just between
/// two `f32`s would otherwise flicker from one to the other for ever.
const QUARTER: f64 = 0.25 + 1e-11;

/// Two channels' half-band. Each section is y[n] = c·(x[n] − y[n−1]) + x[n−1].
#[derive(Clone, Copy)]
struct Halfband<V, const SECTIONS: usize> {
    coefficients: [V; SECTIONS],
    last_input: V,
    last_outputs: [V; SECTIONS],
}

impl<const SECTIONS: usize> Halfband<[f64; 4], SECTIONS> {
    fn new(chains: [[f64; 2]; SECTIONS]) -> Self {
        Self {
            coefficients: chains.map(|[even, odd]| [even, odd, even, odd]),
            last_input: [0.0; 4],
            last_outputs: [[0.0; 4]; SECTIONS],
        }
    }
}

impl<V: Copy, const SECTIONS: usize> Halfband<V, SECTIONS> {
    /// Moves it into vector registers, or back.
    #[inline(always)]
    fn map<W>(self, convert: impl Fn(V) -> W) -> Halfband<W, SECTIONS> {
        Halfband {
            coefficients: self.coefficients.map(&convert),
            last_input: convert(self.last_input),
            last_outputs: self.last_outputs.map(&convert),
        }
    }
}

impl<S: Simd, const SECTIONS: usize> Halfband<f64x4<S>, SECTIONS> {
    #[inline(always)]
    fn tick(&mut self, mut x: f64x4<S>) -> f64x4<S> {
        let mut last_x = std::mem::replace(&mut self.last_input, x);
        for (&c, last_y) in self.coefficients.iter().zip(&mut self.last_outputs) {
            // In this order only one multiply-add waits for the section's last output.
            x = last_y.mul_add(-c, x.mul_add(c, last_x));
            last_x = std::mem::replace(last_y, x);
        }
        x
    }
}

/// Both half-bands between the host rate and the bus, for two channels and one direction.
#[derive(Clone, Copy)]
pub(crate) struct Cascade {
    outer: Halfband<[f64; 4], SECTIONS_2X>,
    inner: Halfband<[f64; 4], SECTIONS_4X>,
}

impl Cascade {
    pub fn new(outer: [[f64; 2]; SECTIONS_2X], inner: [[f64; 2]; SECTIONS_4X]) -> Self {
        Self { outer: Halfband::new(outer), inner: Halfband::new(inner) }
    }

    /// Makes four samples out of each input.
    #[simd]
    pub fn quadruple<S: Simd>(&mut self, simd: S, inputs: [&[f32]; 2], outputs: [&mut [f32]; 2]) {
        let vector = |lanes: [f64; 4]| f64x4::simd_from(simd, lanes);
        let (mut outer, mut inner) = (self.outer.map(vector), self.inner.map(vector));
        let [left_out, right_out] = outputs.map(|output| output.as_chunks_mut::<4>().0);
        let inputs = inputs[0].iter().zip(inputs[1]);
        for ((&left, &right), (left_out, right_out)) in
            inputs.zip(left_out.iter_mut().zip(right_out))
        {
            let doubled = outer.tick(vector([left, left, right, right].map(f64::from)) + FLOOR);
            let early = inner.tick(vector([doubled[0], doubled[0], doubled[2], doubled[2]]));
            let late = inner.tick(vector([doubled[1], doubled[1], doubled[3], doubled[3]]));
            *left_out = [early[0], early[1], late[0], late[1]].map(|x| x as f32);
            *right_out = [early[2], early[3], late[2], late[3]].map(|x| x as f32);
        }
        (self.outer, self.inner) = (outer.map(Into::into), inner.map(Into::into));
    }

    /// Replaces the first `4·len` samples of each channel by `len`.
    #[simd]
    pub fn quarter<S: Simd>(&mut self, simd: S, [left, right]: [&mut [f32]; 2], len: usize) {
        let vector = |lanes: [f64; 4]| f64x4::simd_from(simd, lanes);
        let (mut outer, mut inner) = (self.outer.map(vector), self.inner.map(vector));
        for frame in 0..len {
            let (l, r) = (&left[4 * frame..][..4], &right[4 * frame..][..4]);
            // The first chain takes the later sample of each two.
            let early = inner.tick(vector([l[1], l[0], r[1], r[0]].map(f64::from)) + FLOOR);
            let late = inner.tick(vector([l[3], l[2], r[3], r[2]].map(f64::from)) + FLOOR);
            let halved = vector([late[0], early[0], late[2], early[2]])
                + vector([late[1], early[1], late[3], early[3]]);
            let chains = outer.tick(halved) * QUARTER;
            (left[frame], right[frame]) =
                ((chains[0] + chains[1]) as f32, (chains[2] + chains[3]) as f32);
        }
        (self.outer, self.inner) = (outer.map(Into::into), inner.map(Into::into));
    }
}
