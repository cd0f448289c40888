//! The saturator's curves: exact definitions, and the vector forms that run at the high rate.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use crate::simd::{limit, splat};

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

    /// The exact curve.
    pub fn apply(self, x: f32) -> f32 {
        match self {
            Self::Off => x,
            Self::Soft => x.tanh(),
            Self::Hard => x.clamp(-1.0, 1.0),
            Self::Fold => x.sin(),
        }
    }

    /// The input beyond which the curve is flat. The kernel clamps to it before the [`Curve`], in
    /// one step with the clipping of a finite word.
    pub(crate) fn flat_from(self) -> f32 {
        match self {
            Self::Soft => 5.1, // where the fit in `Tanh` ends
            Self::Hard => 1.0,
            Self::Off | Self::Fold => f32::INFINITY,
        }
    }
}

/// Decibels as a factor.
pub(crate) fn gain(db: f32) -> f32 {
    (db * (std::f32::consts::LOG2_10 / 20.0)).exp2()
}

/// A shape's vector form, up to where it turns flat.
pub(crate) trait Curve {
    /// The unit in which it takes its input. The kernel folds this into the drive.
    const SCALE: f32 = 1.0;
    const LEVELS_OFF: bool = true;
    /// Whether [`Self::apply`] needs a pass of its own.
    const IS_LONG: bool = true;
    /// Whether it may be given a bias or a knee.
    const BENDS: bool = true;

    /// A first part of the work, done in the pass before [`Self::apply`].
    #[inline(always)]
    fn prepare<S: Simd>(_: S, x: S::f32s) -> S::f32s {
        x
    }

    /// `knee` matters only to [`Knee`].
    fn apply<S: Simd>(_: S, x: S::f32s, knee: S::f32s) -> S::f32s;
}

/// Off, and Hard with no knee and no bias.
pub(crate) struct Line;

impl Curve for Line {
    const IS_LONG: bool = false;
    const BENDS: bool = false;

    #[inline(always)]
    fn apply<S: Simd>(_: S, x: S::f32s, _: S::f32s) -> S::f32s {
        x
    }
}

/// Hard with a knee: the line, less a parabola in how far the input is past 1 − k.
pub(crate) struct Knee;

impl Knee {
    /// With no knee nothing is past it, and any finite factor will do.
    #[inline(always)]
    fn factor<S: Simd>(simd: S, knee: S::f32s) -> S::f32s {
        splat(simd, -0.25) / knee.max(1e-9)
    }

    /// The slope and half the second derivative, for an `x` on the parabola.
    #[inline(always)]
    pub fn derivatives<S: Simd>(simd: S, x: S::f32s, knee: S::f32s) -> (S::f32s, S::f32s) {
        let (past, factor) = (x.abs() - (splat(simd, 1.0) - knee), Self::factor(simd, knee));
        ((past + past).mul_add(factor, 1.0), -factor.copysign(x))
    }
}

impl Curve for Knee {
    const IS_LONG: bool = false;

    #[inline(always)]
    fn apply<S: Simd>(simd: S, x: S::f32s, knee: S::f32s) -> S::f32s {
        let past = x - limit::<S>(x, splat(simd, 1.0) - knee);
        (past * past.abs()).mul_add(Self::factor(simd, knee), x)
    }
}

/// The minimax fit to tanh on 0 to 5.1 by x·P(x²)/Q(x²), with quadratics P and Q and a slope of one
/// at zero (Lawson's iteration): within 6e-5. The scale makes both leading terms one. `recipes.rs`
/// derives the numbers.
pub(crate) struct Tanh;

impl Tanh {
    /// The terms of P and Q in x² and x⁰, for the scaled input.
    pub const NUMERATOR: [f32; 2] = [0.416_850_56, 0.011_022_428];
    pub const DENOMINATOR: [f32; 2] = [0.092_288_04, 0.000_572_966_6];
}

impl Curve for Tanh {
    const SCALE: f32 = 0.051_981_88;

    #[inline(always)]
    fn apply<S: Simd>(_: S, x: S::f32s, _: S::f32s) -> S::f32s {
        let ([p1, p0], [q1, q0], square) = (Self::NUMERATOR, Self::DENOMINATOR, x * x);
        x * (square + p1).mul_add(square, p0) / (square + q1).mul_add(square, q0)
    }
}

/// The sine in half turns: a polynomial on the nearest half turn, whose sign alternates.
pub(crate) struct Sine;

impl Sine {
    /// The Chebyshev series of sin(πx) on ±½, cut after x⁷ and written in falling powers: within
    /// 1e-6. `recipes.rs` derives the numbers.
    pub const SERIES: [f32; 4] = [-0.554_608_9, 2.541_887, -5.167_141, 3.141_582];
}

impl Curve for Sine {
    const SCALE: f32 = 1.0 / PI;
    const LEVELS_OFF: bool = false;

    #[inline(always)]
    fn prepare<S: Simd>(_: S, x: S::f32s) -> S::f32s {
        /// Adding this rounds to a whole number, and leaves its parity in the last bit.
        const ROUNDER: f32 = (3 << 22) as f32;
        let rounded = x + ROUNDER;
        let rest = x - (rounded - ROUNDER);
        S::f32s::from_bits(rest.to_bits() ^ (rounded.to_bits() << 31))
    }

    #[inline(always)]
    fn apply<S: Simd>(_: S, x: S::f32s, _: S::f32s) -> S::f32s {
        let ([c7, c5, c3, c1], square) = (Self::SERIES, x * x);
        x * square.mul_add(c7, c5).mul_add(square, c3).mul_add(square, c1)
    }
}
