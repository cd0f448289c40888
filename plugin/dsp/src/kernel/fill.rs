//! The part of a circuit that runs at N·f0, fused with the shaper.
//!
//! Lanes hold frames, not clocks. Every N therefore fills whole vectors, and the high-rate signal
//! goes from ramp to shaper to sink a vector at a time. Clocks n and N − n run together:
//! they hide each other's latency, and a symmetric filter needs half the multiplications for them.

use std::hint::black_box;
use std::marker::PhantomData;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::inputs::MAX_RATIO;
use super::periods::{LandedFault, Periods};
use super::ramp::{CurvedRamp, FloatRamp, Input, Ramp, WordRamp};
use super::shaper::Shaper;
use super::sink::{Clocks, SetCurve, Shaped, Sink};
use crate::buffer::steps;
use crate::filter::design::BUS_RATIO;
use crate::planes::Spot;
use crate::shape::{Curve, Knee, Line, Sine, Tanh};
use crate::simd::{COUNTS, MAX_LANES, lanes, limit, load, only, splat};
use crate::{Circuit, Factor, Shape, WordLength};

/// Sends the outputs of so many `frames` through the shaper into `sink`.
#[inline(always)]
pub(crate) fn fill<S: Simd, K: Sink<S>>(
    simd: S,
    latched: &Periods,
    frames: usize,
    shaper: &Shaper,
    sink: K,
) {
    fill_planes(simd, latched, (0..latched.inputs.ratio(), frames), shaper, sink);
}

/// [`fill`] for only some of each frame's periods.
#[inline(always)]
pub(super) fn fill_planes<S: Simd, K: Sink<S>>(
    simd: S,
    latched: &Periods,
    part: (Range<usize>, usize),
    shaper: &Shaper,
    sink: K,
) {
    macro_rules! with_curve {
        ($run:ident, $ramp:ty) => {
            match shaper.shape {
                Shape::Hard if shaper.is_bent => {
                    $run::<S, $ramp, Knee, K>(simd, latched, part, shaper, sink)
                }
                Shape::Off | Shape::Hard => {
                    $run::<S, $ramp, Line, K>(simd, latched, part, shaper, sink)
                }
                Shape::Soft => $run::<S, $ramp, Tanh, K>(simd, latched, part, shaper, sink),
                Shape::Fold => $run::<S, $ramp, Sine, K>(simd, latched, part, shaper, sink),
            }
        };
    }
    if K::IS_OVERSAMPLED && latched.inputs.is_curved {
        if shaper.shape == Shape::Soft && is_usual(latched) {
            return run_usual::<S, CurvedRamp<S>, Tanh, K>(simd, latched, part, shaper, sink);
        }
        return with_curve!(run, CurvedRamp<S>);
    }
    match latched.interpolator.word {
        WordLength::FULL if K::IS_OVERSAMPLED && is_usual(latched) => {
            with_curve!(run_usual, FloatRamp<S>)
        }
        WordLength::FULL => with_curve!(run, FloatRamp<S>),
        _ if latched.has_remainder() => with_curve!(run, WordRamp<S, true>),
        _ => with_curve!(run, WordRamp<S, false>),
    }
}

#[simd]
fn run<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>>(
    simd: S,
    latched: &Periods,
    (planes, frames): (Range<usize>, usize),
    shaper: &Shaper,
    mut sink: K,
) {
    let n = latched.interpolator.factor.get().min(Factor::MAX);
    let planes = if K::IS_OVERSAMPLED { planes.start..planes.end.min(MAX_RATIO) } else { 0..1 };
    let mut waiting = [splat(simd, 0.0); Factor::MAX];
    for frame in steps(frames, lanes::<S>()) {
        let (input, curve) = settings::<S, C>(simd, shaper, frame);
        let mut carry = sink.start(simd);
        for plane in planes.clone() {
            let at = Spot { plane, frame };
            let ramp = R::load(simd, latched, at, &input);
            // Two copies of the loop, so that the usual one has no trace of faults.
            macro_rules! send_to {
                ($sink:expr) => {
                    match FaultLanes::find(simd, latched, at) {
                        Some(faults) => {
                            clocks::<S, R, C, _>(simd, ramp, Some(&faults), at, n, $sink)
                        }
                        None => clocks::<S, R, C, _>(simd, ramp, None, at, n, $sink),
                    }
                };
            }
            let shaped = &mut Shaped { curve: &curve, sink: &mut sink };
            let sums = if C::IS_LONG || (C::BENDS && R::IS_LONG) {
                // Two short chains keep the processor's scheduler fed, where one long one clogs it.
                send_to!(&mut waiting);
                replay(simd, &waiting[..n], at, shaped)
            } else {
                send_to!(shaped)
            };
            sink.close(&mut carry, sums, at);
        }
        sink.finish(carry, Spot { plane: planes.end, frame });
    }
}

/// The default N, for which the loops are unrolled.
const USUAL_N: usize = 4;

#[inline(always)]
fn is_usual(latched: &Periods) -> bool {
    latched.interpolator.factor.get() == USUAL_N
}

/// [`run`] for all planes at the default N. With so few clocks, a period is one long
/// chain of steps that wait for each other. So four periods go through each step together.
#[simd]
fn run_usual<S: Simd, R: Ramp<S>, C: Curve, K: Sink<S>>(
    simd: S,
    latched: &Periods,
    (planes, frames): (Range<usize>, usize),
    shaper: &Shaper,
    mut sink: K,
) {
    // The caller has checked this. Here it lets the compiler make constants of N and its inverse.
    if !is_usual(latched) {
        return;
    }
    let groups = planes.end.min(MAX_RATIO) / BUS_RATIO;
    let mut waiting = [[splat(simd, 0.0); USUAL_N]; BUS_RATIO];
    for frame in steps(frames, lanes::<S>()) {
        let (input, curve) = settings::<S, C>(simd, shaper, frame);
        let mut carry = sink.start(simd);
        for group in 0..groups {
            let spot = |k: usize| Spot { plane: BUS_RATIO * group + k, frame };
            for (k, waiting) in waiting.iter_mut().enumerate() {
                let ramp = R::load(simd, latched, spot(k), &input);
                clocks::<S, R, C, _>(simd, ramp, None, spot(k), USUAL_N, waiting);
            }
            for fault in &latched.faults {
                // The few vectors that hold a fault are made again.
                let at = Spot { plane: fault.at.plane % MAX_RATIO, frame };
                if fault.at.frame.wrapping_sub(frame) < lanes::<S>()
                    && at.plane / BUS_RATIO == group
                {
                    let (ramp, faults) =
                        (R::load(simd, latched, at, &input), FaultLanes::find(simd, latched, at));
                    clocks::<S, R, C, _>(
                        simd,
                        ramp,
                        faults.as_ref(),
                        at,
                        USUAL_N,
                        &mut waiting[at.plane % BUS_RATIO],
                    );
                }
            }
            // Without these barriers the compiler would join the steps again.
            if C::IS_LONG {
                for samples in black_box(&mut waiting).as_flattened_mut() {
                    *samples = curve.shape(*samples);
                }
            }
            // AVX-512 has the registers to hold a short curve's clocks, and needs no barrier there.
            let is_held = !C::IS_LONG && lanes::<S>() == MAX_LANES;
            let waiting = if is_held { &waiting } else { black_box(&waiting) };
            for (k, waiting) in waiting.iter().enumerate() {
                let sums = match C::IS_LONG {
                    true => replay(simd, waiting, spot(k), &mut sink),
                    false => replay(
                        simd,
                        waiting,
                        spot(k),
                        &mut Shaped { curve: &curve, sink: &mut sink },
                    ),
                };
                sink.close(&mut carry, sums, spot(k));
            }
        }
        sink.finish(carry, Spot { plane: BUS_RATIO * groups, frame });
    }
}

/// How a vector of frames meets the curve, and the curve itself.
#[inline(always)]
fn settings<S: Simd, C: Curve>(
    simd: S,
    shaper: &Shaper,
    frame: usize,
) -> (Input<S>, SetCurve<S, C>) {
    let zero = splat(simd, 0.0);
    let (bias, knee) = if C::BENDS { shaper.bend(simd, frame) } else { (zero, zero) };
    let input = Input {
        drive: load(simd, &shaper.drive, frame) * C::SCALE,
        bias: C::BENDS.then_some(bias),
        bound: knee + shaper.shape.flat_from() * C::SCALE,
    };
    // With a bias, the curve's value there is taken off. It comes from the same arithmetic as for a
    // silent input, so that silence cancels exactly.
    let mut rest = zero;
    if C::BENDS && shaper.is_bent {
        let resting = limit::<S>(bias * input.drive, input.bound);
        rest = C::apply(simd, C::prepare(simd, resting), knee);
    }
    (input, SetCurve { simd, knee, rest, curve: PhantomData })
}

/// The `n` clocks of a vector of periods, prepared for the curve.
#[inline(always)]
fn clocks<S: Simd, R: Ramp<S>, C: Curve, K: Clocks<S>>(
    simd: S,
    mut ramp: R,
    faults: Option<&FaultLanes<S>>,
    at: Spot,
    n: usize,
    sink: &mut K,
) -> K::Sums {
    macro_rules! prepared {
        ($output:expr, $clock:expr) => {{
            let output = match faults {
                Some(faults) => ramp.spoil($output, faults.on(COUNTS[$clock])),
                None => $output,
            };
            ($clock, C::prepare(simd, ramp.driven::<C>(output)))
        }};
    }
    let mut sums = sink.open(simd, at, prepared!(ramp.first(), 0).1);
    for (clock, &count) in (1..).zip(&COUNTS[1..n.div_ceil(2).max(1)]) {
        let (early, late) = ramp.next_pair(splat(simd, count));
        sink.put_pair(&mut sums, prepared!(early, clock), prepared!(late, n - clock));
    }
    if n.is_multiple_of(2) {
        let (middle, _) = ramp.next_pair(splat(simd, COUNTS[n / 2]));
        sink.put_middle(&mut sums, prepared!(middle, n / 2));
    }
    sums
}

/// The second pass of a long curve.
#[inline(always)]
fn replay<S: Simd, K: Clocks<S>>(simd: S, prepared: &[S::f32s], at: Spot, sink: &mut K) -> K::Sums {
    let n = prepared.len();
    let mut sums = sink.open(simd, at, prepared[0]);
    for early in 1..n.div_ceil(2) {
        let late = n - early;
        sink.put_pair(&mut sums, (early, prepared[early]), (late, prepared[late]));
    }
    if n.is_multiple_of(2) {
        sink.put_middle(&mut sums, (n / 2, prepared[n / 2]));
    }
    sums
}

/// The faults of a vector of periods: an amount, and the first and last clock that it spoils.
struct FaultLanes<S: Simd> {
    amount: S::f32s,
    first: S::f32s,
    last: S::f32s,
}

impl<S: Simd> FaultLanes<S> {
    /// The faults in the vector `at` a spot, if it has any.
    #[inline(always)]
    fn find(simd: S, latched: &Periods, at: Spot) -> Option<Self> {
        let is_inside = |fault: &&LandedFault| {
            fault.at.plane == at.plane && fault.at.frame.wrapping_sub(at.frame) < lanes::<S>()
        };
        latched.faults.iter().find(is_inside)?;
        let (mut amount, mut first) = (splat(simd, 0.0), splat(simd, 0.0));
        for fault in latched.faults.iter().filter(is_inside) {
            let lane = load(simd, &COUNTS, 0).simd_eq(COUNTS[fault.at.frame - at.frame]);
            amount = lane.select(splat(simd, fault.amount), amount);
            first = lane.select(splat(simd, COUNTS[fault.clock]), first);
        }
        let is_brief = latched.interpolator.circuit == Circuit::Fig3;
        Some(Self {
            amount,
            first,
            last: if is_brief { first } else { splat(simd, f32::INFINITY) },
        })
    }

    #[inline(always)]
    fn on(&self, clock: f32) -> S::f32s {
        let spoiled = self.first.simd_le(clock) & self.last.simd_ge(clock);
        only(spoiled, self.amount)
    }
}
