//! The saturator's curves: exact definitions, and the vector forms that run at the high rate.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use crate::simd::splat;

/// The saturator's curve. All have a slope of one at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A straight line.
    Off,
    /// tanh, within 1e-4.
    #[default]
    Soft,
    /// A clamp to ±1.
    Hard,
    /// A sine, which folds back beyond ±π/2.
    Fold,
}

impl Shape {
    /// Every shape.
    pub const ALL: [Self; 4] = [Self::Off, Self::Soft, Self::Hard, Self::Fold];
    pub(crate) const MAX_DRIVE_DB: f32 = 36.0;

    /// The exact curve.
    pub fn apply(self, x: f32) -> f32 {
        match self {
            Self::Off => x,
            Self::Soft => x.tanh(),
            Self::Hard => x.clamp(-1.0, 1.0),
            Self::Fold => x.sin(),
        }
    }

    /// Auto Gain: the gain after the curve that gives a sine at −12 dBFS its RMS back.
    pub fn makeup(self, drive_db: f32) -> f32 {
        const POINTS: usize = 64;
        if self == Self::Off {
            return 1.0;
        }
        let (level, drive) = (gain(-12.0), gain(drive_db));
        let quarter_cycle =
            (0..POINTS).map(|i| ((i as f32 + 0.5) / POINTS as f32 * PI / 2.0).sin());
        let power: f32 = quarter_cycle
            .map(|x| self.apply(drive * level * x).powi(2))
            .sum();
        level / (2.0 * power / POINTS as f32).sqrt()
    }

    /// The input beyond which the curve is flat. The kernel clamps to it before the [`Curve`], in
    /// one step with the clipping of a finite word.
    pub(crate) fn knee(self) -> f32 {
        match self {
            Self::Soft => 4.97, // where `Tanh` reaches 1
            Self::Hard => 1.0,
            Self::Off | Self::Fold => f32::INFINITY,
        }
    }
}

/// Decibels as a factor.
pub(crate) fn gain(db: f32) -> f32 {
    (db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// A shape's vector form, between its knees.
pub(crate) trait Curve {
    fn apply<S: Simd>(simd: S, x: S::f32s) -> S::f32s;
}

/// Off and Hard.
pub(crate) struct Line;

impl Curve for Line {
    #[inline(always)]
    fn apply<S: Simd>(_: S, x: S::f32s) -> S::f32s {
        x
    }
}

/// Lambert's continued fraction for tanh, cut after seven terms.
pub(crate) struct Tanh;

impl Curve for Tanh {
    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
        let square = x * x;
        let numerator = (square + 378.0)
            .mul_add(square, 17_325.0)
            .mul_add(square, 135_135.0);
        x * numerator / polynomial(simd, square, [28.0, 3150.0, 62_370.0, 135_135.0])
    }
}

/// The sine's Taylor series to x¹¹, after folding into a quarter turn.
pub(crate) struct Sine;

impl Curve for Sine {
    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
        const SERIES: [f32; 6] = [
            -1.0 / 39_916_800.0,
            1.0 / 362_880.0,
            -1.0 / 5040.0,
            1.0 / 120.0,
            -1.0 / 6.0,
            1.0,
        ];
        let x = (x * TAU.recip()).round_ties_even().mul_add(-TAU, x);
        let x = x.min(splat(simd, PI) - x).max(splat(simd, -PI) - x);
        x * polynomial(simd, x * x, SERIES)
    }
}

/// Horner's rule, highest power first.
#[inline(always)]
pub(crate) fn polynomial<S: Simd, const TERMS: usize>(
    simd: S,
    x: S::f32s,
    terms: [f32; TERMS],
) -> S::f32s {
    let mut sum = splat(simd, terms[0]);
    for &term in &terms[1..] {
        sum = sum.mul_add(x, term);
    }
    sum
}
