//! The part of a circuit that runs at N·f0, fused with the shaper.
//!
//! Lanes hold periods, not clocks. Every N therefore fills whole vectors, and the high-rate signal
//! goes from ramp to shaper to sink without leaving the registers.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::latch::FULL_SCALE;
use super::ramps::{Ramps, Strike};
use super::sink::Sink;
use crate::shape::{Curve, Line, Sine, Tanh};
use crate::simd::{lanes, limit, load, splat};
use crate::{Circuit, Factor, Shape, WordLength};

/// Sends the outputs of `len` periods, times each period's `drive`, through `shape` into `sink`.
/// `GROUP` vectors run side by side to hide latency.
#[inline(always)]
pub(crate) fn fill<S: Simd, K: Sink<S>, const GROUP: usize>(
    simd: S,
    ramps: &Ramps,
    len: usize,
    shape: Shape,
    drive: &[f32],
    sink: K,
) {
    macro_rules! with_ramp {
        ($ramp:ty) => {
            match shape {
                Shape::Off | Shape::Hard => {
                    run::<S, $ramp, Line, K, GROUP>(simd, ramps, len, shape.knee(), drive, sink)
                }
                Shape::Soft => {
                    run::<S, $ramp, Tanh, K, GROUP>(simd, ramps, len, shape.knee(), drive, sink)
                }
                Shape::Fold => {
                    run::<S, $ramp, Sine, K, GROUP>(simd, ramps, len, shape.knee(), drive, sink)
                }
            }
        };
    }
    match ramps.word {
        WordLength::FULL => with_ramp!(FloatRamp<S>),
        _ if ramps.has_remainder() => with_ramp!(WordRamp<S, true>),
        _ => with_ramp!(WordRamp<S, false>),
    }
}

#[simd]
fn run<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>, const GROUP: usize>(
    simd: S,
    ramps: &Ramps,
    len: usize,
    knee: f32,
    drive: &[f32],
    mut sink: K,
) {
    let mut strikes = &ramps.strikes[..];
    for at in (0..len).step_by(GROUP * lanes::<S>()) {
        let mut group = [R::load(simd, ramps, at, drive, knee); GROUP];
        for (vector, ramp) in group.iter_mut().enumerate().skip(1) {
            *ramp = R::load(simd, ramps, at + vector * lanes::<S>(), drive, knee);
        }
        if strikes
            .first()
            .is_some_and(|strike| strike.period < at + GROUP * lanes::<S>())
        {
            let mut faults = [Faults::none(simd); GROUP];
            for (vector, faults) in faults.iter_mut().enumerate() {
                faults.gather(
                    simd,
                    &mut strikes,
                    at + vector * lanes::<S>(),
                    ramps.circuit,
                );
            }
            clocks::<S, R, C, K, GROUP>(simd, group, Some(&faults), at, ramps.factor, &mut sink);
        } else {
            clocks::<S, R, C, K, GROUP>(simd, group, None, at, ramps.factor, &mut sink);
        }
    }
}

/// The N clocks of a group of periods.
#[inline(always)]
fn clocks<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>, const GROUP: usize>(
    simd: S,
    mut group: [R; GROUP],
    faults: Option<&[Faults<S>; GROUP]>,
    at: usize,
    factor: Factor,
    sink: &mut K,
) {
    let mut sums = [K::open(simd); GROUP];
    for (n, &count) in COUNTS[..factor.get()].iter().enumerate() {
        let count = splat(simd, count);
        for vector in 0..GROUP {
            let output = match faults {
                Some(faults) => group[vector].next(count, Some(faults[vector].at(simd, count))),
                None => group[vector].next(count, None),
            };
            sink.put(
                &mut sums[vector],
                at + vector * lanes::<S>(),
                n,
                C::apply(simd, output),
            );
        }
    }
    for (vector, sums) in sums.into_iter().enumerate() {
        sink.close(sums, at + vector * lanes::<S>());
    }
}

/// 0, 1, 2 and so on. Loading a count is cheaper than converting one.
pub(crate) static COUNTS: [f32; Factor::MAX] = {
    let mut counts = [0.0; Factor::MAX];
    let mut n = 0;
    while n < Factor::MAX {
        counts[n] = n as f32;
        n += 1;
    }
    counts
};

/// The strikes of a vector of periods.
#[derive(Clone, Copy)]
struct Faults<S: Simd> {
    amount: S::f32s,
    first: S::f32s,
    last: S::f32s,
}

impl<S: Simd> Faults<S> {
    #[inline(always)]
    fn none(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            amount: zero,
            first: zero,
            last: splat(simd, Factor::MAX as f32),
        }
    }

    /// Takes the strikes in the vector at `at` off the front of `strikes`.
    #[inline(always)]
    fn gather(&mut self, simd: S, strikes: &mut &[Strike], at: usize, circuit: Circuit) {
        while let [strike, rest @ ..] = *strikes
            && strike.period < at + lanes::<S>()
        {
            let lane = load(simd, &COUNTS, 0).simd_eq((strike.period - at) as f32);
            self.amount = lane.select(splat(simd, strike.amount), self.amount);
            self.first = lane.select(splat(simd, strike.clock as f32), self.first);
            *strikes = rest;
        }
        if circuit == Circuit::Fig3 {
            self.last = self.first;
        }
    }

    #[inline(always)]
    fn at(&self, simd: S, count: S::f32s) -> S::f32s {
        let spoiled = count.simd_ge(self.first) & count.simd_le(self.last);
        spoiled.select(self.amount, splat(simd, 0.0))
    }
}

/// A vector of periods that yields its outputs clock by clock, driven and clamped to the knee.
trait Ramp<S: Simd>: Copy {
    fn load(simd: S, ramps: &Ramps, at: usize, drive: &[f32], knee: f32) -> Self;
    fn next(&mut self, count: S::f32s, fault: Option<S::f32s>) -> S::f32s;
}

#[derive(Clone, Copy)]
struct FloatRamp<S: Simd> {
    start: S::f32s,
    step: S::f32s,
    drive: S::f32s,
    knee: S::f32s,
}

impl<S: Simd> Ramp<S> for FloatRamp<S> {
    #[inline(always)]
    fn load(simd: S, ramps: &Ramps, at: usize, drive: &[f32], knee: f32) -> Self {
        let drive = load(simd, drive, at);
        Self {
            start: load(simd, &ramps.start, at) * drive,
            step: load(simd, &ramps.step, at) * drive,
            drive,
            knee: splat(simd, knee),
        }
    }

    #[inline(always)]
    fn next(&mut self, count: S::f32s, fault: Option<S::f32s>) -> S::f32s {
        let mut output = self.step.mul_add(count, self.start);
        if let Some(fault) = fault {
            output = fault.mul_add(self.drive, output);
        }
        limit::<S>(output, self.knee)
    }
}

/// A real two's complement accumulator. `SPREAD` adds Fig. 3's remainder.
#[derive(Clone, Copy)]
struct WordRamp<S: Simd, const SPREAD: bool> {
    accumulator: S::i32s,
    step: S::i32s,
    /// The remainder over N.
    spread: S::f32s,
    lsb_shift: u32,
    drive: S::f32s,
    knee: S::f32s,
}

impl<S: Simd, const SPREAD: bool> Ramp<S> for WordRamp<S, SPREAD> {
    #[inline(always)]
    fn load(simd: S, ramps: &Ramps, at: usize, drive: &[f32], knee: f32) -> Self {
        let drive = load(simd, drive, at);
        Self {
            accumulator: (load(simd, &ramps.start, at) * FULL_SCALE).to_int(),
            step: (load(simd, &ramps.step, at) * FULL_SCALE).to_int(),
            spread: load(simd, &ramps.remainder, at) * (ramps.factor.get() as f32).recip(),
            lsb_shift: 31 - ramps.word.bits().unwrap_or(WordLength::MAX_BITS),
            drive: drive * FULL_SCALE.recip(),
            // The word's own clip at ±1 lies at ±drive here.
            knee: drive.min(knee),
        }
    }

    #[inline(always)]
    fn next(&mut self, count: S::f32s, fault: Option<S::f32s>) -> S::f32s {
        let mut output = self.accumulator;
        self.accumulator += self.step;
        if SPREAD {
            // The nudge is more than the product's rounding and less than 1/N.
            output += self.spread.mul_add(count, 1.0 / 256.0).to_int::<S::i32s>() << self.lsb_shift;
        }
        if let Some(fault) = fault {
            output += (fault * FULL_SCALE).to_int::<S::i32s>();
        }
        limit::<S>(output.to_float::<S::f32s>() * self.drive, self.knee)
    }
}
