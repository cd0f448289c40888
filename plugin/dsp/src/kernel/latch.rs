//! The part of a circuit that runs at f0.
//!
//! Between faults each circuit has a closed form with no feedback, which runs on vectors. Those
//! forms are here, each named for its figure and equation. [`recursion`] takes over at a fault.

mod recursion;

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::inputs::{Inputs, MAX_RATIO};
use super::periods::Periods;
use crate::buffer::{MAX_FRAMES, steps};
use crate::fault::PlannedFault;
use crate::planes::Spot;
use crate::simd::{lanes, splat};
use crate::{Circuit, Divider, Interpolator, WordLength};

/// Full scale in an `i32` whose own overflow is the accumulator's wrap at ±2.
pub(super) const FULL_SCALE: f32 = (1 << 30) as f32;

/// A circuit between two periods.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Latch {
    pub interpolator: Interpolator,
    /// The accumulator minus the last input. Keeping the difference, not the accumulator, is what
    /// stops Fig. 2 from gathering rounding at Full.
    offset: f64,
    /// The part of `offset` that came in the last period, which feedback has yet to see.
    unseen: f64,
}

impl Latch {
    pub fn new(interpolator: Interpolator, offset: f64) -> Self {
        let Interpolator { circuit, word, .. } = interpolator;
        let offset = match (circuit, word) {
            (Circuit::Fig3, _) => 0.0,
            (_, WordLength::FULL) => offset.clamp(-1.0, 1.0),
            _ => word.wrap(word.round(offset)),
        };
        Self { interpolator, offset, unseen: 0.0 }
    }

    /// The error that the circuit has had its chance to remove, and has not.
    pub fn offset(&self) -> f64 {
        match self.interpolator.circuit.has_feedback() {
            true => self.interpolator.word.wrap(self.offset - self.unseen),
            false => self.offset,
        }
    }

    /// Turns the inputs of so many frames into lines. `planned` is in order, one to a period, and may
    /// run past them.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        frames: usize,
        planned: &[PlannedFault],
        latched: &mut Periods,
    ) {
        latched.interpolator = self.interpolator;
        latched.faults.clear();
        latched.is_stored = !(self.is_ideal() && planned.is_empty());
        self.resume(simd, 0..frames * latched.inputs.ratio(), planned, latched);
    }

    /// Whether a chunk with no faults is eq. 1 and nothing else: no rounding, offset or lead.
    fn is_ideal(&self) -> bool {
        let Interpolator { circuit, word, .. } = self.interpolator;
        word == WordLength::FULL && self.offset == 0.0 && circuit != Circuit::Fig5
    }

    /// Adds more periods to those of the last [`Self::run`].
    #[inline(always)]
    pub fn resume<S: Simd>(
        &mut self,
        simd: S,
        periods: Range<usize>,
        planned: &[PlannedFault],
        latched: &mut Periods,
    ) {
        match latched.is_stored {
            true => self.store(simd, periods, planned, latched),
            false => self.unseen = 0.0,
        }
    }

    #[simd]
    fn store<S: Simd>(
        &mut self,
        simd: S,
        periods: Range<usize>,
        planned: &[PlannedFault],
        latched: &mut Periods,
    ) {
        let mut at = periods.start;
        let mut planned = &planned[planned.partition_point(|plan| plan.period < at)..];
        while at < periods.end {
            let next_fault =
                planned.first().map_or(periods.end, |plan| plan.period.min(periods.end));
            if next_fault == at {
                self.period(planned[0], latched);
                planned = &planned[1..];
                at += 1;
            } else if self.is_settled() {
                self.closed_form(simd, at..next_fault, latched);
                at = next_fault;
            } else {
                self.period(PlannedFault { period: at, ..PlannedFault::default() }, latched);
                at += 1;
            }
        }
    }

    /// Whether the closed forms hold: feedback has left nothing but the divider's shortfall.
    fn is_settled(&self) -> bool {
        let shortfall = match self.interpolator.word.lsb() {
            Some(lsb) if !self.interpolator.keeps_remainder() => {
                lsb * (self.interpolator.factor.get() - 1) as f64
            }
            _ => 0.0,
        };
        !self.interpolator.circuit.has_feedback() || (-shortfall..=0.0).contains(&self.offset)
    }

    /// Latches periods in which nothing happens to a settled circuit.
    #[inline(always)]
    fn closed_form<S: Simd>(&mut self, simd: S, periods: Range<usize>, latched: &mut Periods) {
        let Interpolator { circuit, factor, word, divider } = self.interpolator;
        let vectors = Vectors::of(&latched.inputs, &periods);
        self.unseen = 0.0;
        let Some(lsb) = word.lsb() else {
            return self.equation_1(simd, vectors, latched);
        };
        let (first, last) = (vectors.first, latched.inputs.spot(periods.end - 1));
        let first_input = word.convert(f64::from(latched.inputs.ends(first).0));
        let accumulator = word.wrap(first_input + self.offset) as f32;
        let codes = Codes { simd, vectors, lsb: lsb as f32, accumulator };
        match circuit {
            _ if divider == Divider::Exact => self.exact_equation_1(&codes, latched),
            Circuit::Fig2 => self.fig2_equation_3(&codes, latched),
            Circuit::Fig3 => self.fig3_equation_2(&codes, latched),
            Circuit::Fig4 | Circuit::Fig5 => self.fig4_equation_4(&codes, latched),
        }
        if !self.interpolator.keeps_remainder() {
            let clocks = factor.get() as f64 - f64::from(self.lead());
            let end =
                f64::from(latched.start.get(last)) + clocks * f64::from(latched.step.get(last));
            self.offset = word.wrap(end - word.convert(f64::from(latched.inputs.ends(last).1)));
        }
    }

    /// Eq. 1, `Y[Ni+n] = X[i] + n/N·(X[i+1] − X[i])`. At Full every circuit comes to this, Fig. 2
    /// with its offset on top.
    #[inline(always)]
    fn equation_1<S: Simd>(&self, simd: S, vectors: Vectors, latched: &mut Periods) {
        let (offset, nth) = (self.offset as f32, 1.0 / self.interpolator.factor.get() as f32);
        let lead = self.lead();
        for at in vectors.all::<S>() {
            let (last, next) = latched.inputs.load_ends(simd, at);
            let step = (next - last) * nth;
            latched.start.store::<S>(step.mul_add(lead, last + offset), at);
            latched.step.store::<S>(step, at);
        }
    }

    /// Fig. 2, eq. 3: `Y[Ni+n] = Y[Ni] + n/N·(X[i+1] − X[i])`. Nothing corrects `Y[Ni]`, so it is
    /// the running sum of all that divider 204 has put out.
    #[inline(always)]
    fn fig2_equation_3<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb) = (self.interpolator.factor.get(), codes.lsb);
        let mut accumulator = S::i32s::splat(codes.simd, (codes.accumulator * FULL_SCALE) as i32);
        let rise_per_step = (n as i32).wrapping_mul((lsb * FULL_SCALE) as i32);
        let zero = S::i32s::splat(codes.simd, 0);
        for frames in steps(codes.vectors.frames, lanes::<S>()) {
            // How far the accumulator has risen within each lane's frame, before each of its periods.
            let (mut risen, mut rise) = ([zero; MAX_RATIO], zero);
            for (risen, at) in risen.iter_mut().zip(codes.vectors.frame(frames)) {
                let (last, next) = codes.last_and_next(latched, at);
                let step = ((next - last) / n as f32).floor(); // subtractor 202, divider 204
                latched.step.store::<S>(step * lsb, at);
                *risen = rise;
                rise += step.to_int::<S::i32s>() * rise_per_step; // adder 205
            }
            let sums = running_sum::<S>(rise);
            for (&risen, at) in risen.iter().zip(codes.vectors.frame(frames)) {
                let start = accumulator + sums - rise + risen; // register 206
                latched.start.store::<S>(start.to_float::<S::f32s>() * FULL_SCALE.recip(), at);
            }
            accumulator += sums[lanes::<S>() - 1];
        }
    }

    /// Fig. 3, eq. 2: `Y[Ni+n] = (N − n)/N·X[i] + n/N·X[i+1]`, rounded down once. That is `X[i]`,
    /// plus n whole steps, plus n/N of what the steps leave over.
    #[inline(always)]
    fn fig3_equation_2<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb) = (self.interpolator.factor.get(), codes.lsb);
        for at in codes.vectors.all::<S>() {
            let (last, next) = codes.last_and_next(latched, at); // register 302, and the input line
            let step = ((next - last) / n as f32).floor();
            let remainder = (next - last).to_int::<S::i32s>() - step.to_int::<S::i32s>() * n as i32;
            latched.start.store::<S>(last * lsb, at);
            latched.step.store::<S>(step * lsb, at);
            latched.remainder.store::<S>(remainder.to_float(), at);
        }
    }

    /// Figs. 4 and 5, eq. 4: `Y[Ni+n] = Y[Ni] + n/N·(X[i+1] − Y[Ni])`. A period moves register 405
    /// by a multiple of N, so it keeps its residue modulo N. Feedback then takes it to the last code
    /// with that residue which is not above the input, wherever it was before.
    #[inline(always)]
    fn fig4_equation_4<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb, lead) = (self.interpolator.factor.get() as f32, codes.lsb, self.lead());
        let residue = ((codes.accumulator / lsb) as i32).rem_euclid(n as i32) as f32;
        for at in codes.vectors.all::<S>() {
            let (last, next) = codes.last_and_next(latched, at);
            let from = ((last - residue) / n).floor();
            let to = ((next - residue) / n).floor();
            let step = to - from; // subtractor 401, divider 403
            let start = step.mul_add(lead, from.mul_add(n, residue)); // register 405, or adder 504
            latched.start.store::<S>(start * lsb, at);
            latched.step.store::<S>(step * lsb, at);
        }
    }

    /// With an exact divider every circuit is eq. 1 again, rounded down once as in Fig. 3. Fig. 2 has
    /// its offset on top, and the sum wraps as its accumulator does.
    #[inline(always)]
    fn exact_equation_1<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        self.fig3_equation_2(codes, latched);
        let offset = (self.offset as f32 * FULL_SCALE) as i32;
        for at in codes.vectors.all::<S>() {
            let start = latched.step.load(codes.simd, at) * self.lead()
                + latched.start.load(codes.simd, at);
            let start = ((start * FULL_SCALE).to_int::<S::i32s>() + offset).to_float::<S::f32s>();
            latched.start.store::<S>(start * FULL_SCALE.recip(), at);
        }
    }

    /// The clocks by which the output is ahead of the accumulator: one in Fig. 5.
    fn lead(&self) -> f32 {
        f32::from(self.interpolator.circuit == Circuit::Fig5)
    }
}

/// The vectors that cover a run of periods, which may start anywhere in a frame. The last ones reach
/// past the run, into periods that are latched later.
#[derive(Clone, Copy)]
struct Vectors {
    first: Spot,
    ratio: usize,
    /// The length of the run, rounded up.
    frames: usize,
}

impl Vectors {
    #[inline(always)]
    fn of(inputs: &Inputs, periods: &Range<usize>) -> Self {
        let frames = inputs.spot(periods.len() + inputs.ratio() - 1).frame;
        Self { first: inputs.spot(periods.start), ratio: inputs.ratio(), frames }
    }

    /// A frame's worth of periods in time order, from so many `frames` into the run.
    #[inline(always)]
    fn frame(self, frames: usize) -> impl Iterator<Item = Spot> {
        let Self { first, ratio, .. } = self;
        (first.plane..first.plane + ratio).map(move |plane| Spot {
            plane: plane & (ratio - 1) & (MAX_RATIO - 1),
            frame: MAX_FRAMES.min(first.frame + frames + usize::from(plane >= ratio)),
        })
    }

    #[inline(always)]
    fn all<S: Simd>(self) -> impl Iterator<Item = Spot> {
        steps(self.frames, lanes::<S>()).flat_map(move |frames| self.frame(frames))
    }
}

/// The inputs of some periods, converted to a finite word and counted in its LSBs.
///
/// Codes stay within 2²⁴, where a rounded `f32` quotient cannot reach the next whole number. The
/// floor of such a quotient is therefore exactly what the divider puts out.
struct Codes<S> {
    simd: S,
    vectors: Vectors,
    lsb: f32,
    /// The accumulator as the first period starts, in full scales.
    accumulator: f32,
}

impl<S: Simd> Codes<S> {
    /// `X[i]` and `X[i+1]` for a vector of periods.
    #[inline(always)]
    fn last_and_next(&self, latched: &Periods, at: Spot) -> (S::f32s, S::f32s) {
        let [bottom, top] = [splat(self.simd, -1.0), splat(self.simd, 1.0 - self.lsb)];
        let (last, next) = latched.inputs.load_ends(self.simd, at);
        let (last, next) = (last.min(top).max(bottom), next.min(top).max(bottom));
        let per_lsb = self.lsb.recip();
        ((last * per_lsb).round_ties_even(), (next * per_lsb).round_ties_even())
    }
}

/// Each lane plus all lanes before it.
#[inline(always)]
fn running_sum<S: Simd>(mut x: S::i32s) -> S::i32s {
    x += x.shift_elements_right::<1>(0);
    x += x.shift_elements_right::<2>(0);
    x += x.shift_elements_right::<4>(0);
    x + x.shift_elements_right::<8>(0)
}
