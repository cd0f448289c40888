//! The part of a circuit that runs at N·f0, fused with the shaper.
//!
//! Lanes hold periods, not clocks. Every N therefore fills whole vectors, and the high-rate signal
//! goes from ramp to shaper to sink a vector at a time. Clocks n and N − n run together:
//! they hide each other's latency, and a symmetric filter needs half the multiplications for them.

use std::marker::PhantomData;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::lines::Lines;
use super::periods::LandedFault;
use super::ramp::{CurvedRamp, FloatRamp, Input, Ramp, WordRamp};
use super::shaper::Shaper;
use super::sink::{Shaped, Sink};
use crate::buffer::steps;
use crate::shape::{Curve, Knee, Line, Sine, Tanh};
use crate::simd::{COUNTS, lanes, limit, load, splat};
use crate::{Circuit, Factor, Shape, WordLength};

/// Sends the outputs of `len` periods through the shaper into `sink`.
#[inline(always)]
pub(crate) fn fill<S: Simd, K: Sink<S>>(
    simd: S,
    latched: Lines,
    len: usize,
    shaper: &Shaper,
    sink: K,
) {
    macro_rules! with_ramp {
        ($ramp:ty) => {
            match shaper.shape {
                Shape::Hard if shaper.is_bent => {
                    run::<S, $ramp, Knee, K>(simd, latched, len, shaper, sink)
                }
                Shape::Off | Shape::Hard => {
                    run::<S, $ramp, Line, K>(simd, latched, len, shaper, sink)
                }
                Shape::Soft => run::<S, $ramp, Tanh, K>(simd, latched, len, shaper, sink),
                Shape::Fold => run::<S, $ramp, Sine, K>(simd, latched, len, shaper, sink),
            }
        };
    }
    if K::TAKES_CURVES && latched.is_curved {
        return with_ramp!(CurvedRamp<S>);
    }
    match latched.interpolator.word {
        WordLength::FULL => with_ramp!(FloatRamp<S>),
        _ if latched.has_remainder() => with_ramp!(WordRamp<S, true>),
        _ => with_ramp!(WordRamp<S, false>),
    }
}

#[simd]
fn run<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>>(
    simd: S,
    latched: Lines,
    len: usize,
    shaper: &Shaper,
    mut sink: K,
) {
    let n = latched.interpolator.factor.get().min(Factor::MAX);
    let mut faults = &latched.faults[..];
    let mut waiting = [splat(simd, 0.0); Factor::MAX];
    for at in steps(len, lanes::<S>()) {
        let (bias, knee) = match C::BENDS {
            true => shaper.bend(simd, at),
            false => (splat(simd, 0.0), splat(simd, 0.0)),
        };
        let input = Input {
            drive: load(simd, &shaper.drive, at) * C::SCALE,
            bias: C::BENDS.then_some(bias),
            bound: knee + shaper.shape.flat_from() * C::SCALE,
        };
        let ramp = R::load(simd, latched, at, &input);
        // Two copies of the loop, so that the usual one has no trace of faults.
        macro_rules! send_to {
            ($sink:expr) => {
                if faults.first().is_some_and(|fault| fault.period < at + lanes::<S>()) {
                    let spoilers =
                        FaultLanes::take(simd, &mut faults, at, latched.interpolator.circuit);
                    clocks::<S, R, C, _>(simd, ramp, Some(&spoilers), at, n, $sink);
                } else {
                    clocks::<S, R, C, _>(simd, ramp, None, at, n, $sink);
                }
            };
        }
        // With a bias, the curve's value there is taken off. It comes from the same arithmetic as
        // for a silent input, so that silence cancels exactly.
        macro_rules! shaped {
            ($is_biased:expr) => {
                &mut Shaped::<S, C, K> {
                    simd,
                    sink: &mut sink,
                    knee,
                    rest: match $is_biased {
                        true => {
                            let resting = limit::<S>(bias * input.drive, input.bound);
                            Some(C::apply(simd, C::prepare(simd, resting), knee))
                        }
                        false => None,
                    },
                    curve: PhantomData,
                }
            };
        }
        if C::IS_LONG {
            // Two short chains keep the processor's scheduler fed, where one long one clogs it.
            send_to!(&mut waiting);
            match shaper.is_bent {
                true => replay(simd, &waiting[..n], at, shaped!(true)),
                false => replay(simd, &waiting[..n], at, shaped!(false)),
            }
        } else {
            send_to!(shaped!(C::BENDS));
        }
    }
}

/// The `n` clocks of a vector of periods, prepared for the curve.
#[inline(always)]
fn clocks<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>>(
    simd: S,
    mut ramp: R,
    faults: Option<&FaultLanes<S>>,
    at: usize,
    n: usize,
    sink: &mut K,
) {
    macro_rules! prepared {
        ($output:expr, $clock:expr) => {{
            let output = match faults {
                Some(faults) => ramp.spoil($output, faults.on(simd, COUNTS[$clock])),
                None => $output,
            };
            C::prepare(simd, ramp.driven::<C>(output))
        }};
    }
    let mut sums = sink.open(simd, at, prepared!(ramp.first(), 0));
    for (clock, &count) in COUNTS[..n.div_ceil(2)].iter().enumerate().skip(1) {
        let (early, late) = ramp.next_pair(splat(simd, count));
        sink.put_pair(
            &mut sums,
            at,
            (clock, prepared!(early, clock)),
            (n - clock, prepared!(late, n - clock)),
        );
    }
    if n.is_multiple_of(2) {
        let (middle, _) = ramp.next_pair(splat(simd, COUNTS[n / 2]));
        sink.put(&mut sums, at, n / 2, prepared!(middle, n / 2));
    }
    sink.close(sums, at);
}

/// The second pass of a long curve.
#[inline(always)]
fn replay<S: Simd, K: Sink<S>>(simd: S, prepared: &[S::f32s], at: usize, sink: &mut K) {
    let n = prepared.len();
    let mut sums = sink.open(simd, at, prepared[0]);
    for early in 1..n.div_ceil(2) {
        let late = n - early;
        sink.put_pair(&mut sums, at, (early, prepared[early]), (late, prepared[late]));
    }
    if n.is_multiple_of(2) {
        sink.put(&mut sums, at, n / 2, prepared[n / 2]);
    }
    sink.close(sums, at);
}

/// The faults of a vector of periods: an amount, and the first and last clock that it spoils.
struct FaultLanes<S: Simd> {
    amount: S::f32s,
    first: S::f32s,
    last: S::f32s,
}

impl<S: Simd> FaultLanes<S> {
    /// Takes the faults in the vector at `at` off the front of `faults`.
    #[inline(always)]
    fn take(simd: S, faults: &mut &[LandedFault], at: usize, circuit: Circuit) -> Self {
        let (mut amount, mut first) = (splat(simd, 0.0), splat(simd, 0.0));
        while let [fault, rest @ ..] = *faults
            && fault.period < at + lanes::<S>()
        {
            let lane = load(simd, &COUNTS, 0).simd_eq(COUNTS[fault.period - at]);
            amount = lane.select(splat(simd, fault.amount), amount);
            first = lane.select(splat(simd, COUNTS[fault.clock]), first);
            *faults = rest;
        }
        let last = if circuit == Circuit::Fig3 { first } else { splat(simd, f32::INFINITY) };
        Self { amount, first, last }
    }

    #[inline(always)]
    fn on(&self, simd: S, clock: f32) -> S::f32s {
        let spoiled = self.first.simd_le(clock) & self.last.simd_ge(clock);
        spoiled.select(self.amount, splat(simd, 0.0))
    }
}
