//! The part of a circuit that runs at f0.
//!
//! Between faults each circuit has a closed form with no feedback, which runs on vectors. Those
//! forms are here, each named for its figure and equation. [`recursion`] takes over at a fault.

mod recursion;

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::periods::Periods;
use crate::buffer::{Buffer, MAX_PERIODS};
use crate::fault::PlannedFault;
use crate::simd::{lanes, load, splat, store};
use crate::{Circuit, Divider, Interpolator, WordLength};

/// Full scale in an `i32` whose own overflow is the accumulator's wrap at ±2.
pub(super) const FULL_SCALE: f32 = (1 << 30) as f32;

/// A circuit between two periods.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Latch {
    pub interpolator: Interpolator,
    /// `X[i]`, before its conversion to the word.
    last_input: f32,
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
        Self { interpolator, last_input: 0.0, offset, unseen: 0.0 }
    }

    /// The error that the circuit has had its chance to remove, and has not.
    pub fn offset(&self) -> f64 {
        match self.interpolator.circuit.has_feedback() {
            true => self.interpolator.word.wrap(self.offset - self.unseen),
            false => self.offset,
        }
    }

    /// Turns `len` inputs into lines. `planned` is in order, one to a period, and may run past them.
    #[simd]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        inputs: &mut Buffer,
        len: usize,
        planned: &[PlannedFault],
        latched: &mut Periods,
    ) {
        self.start_block(inputs, latched);
        self.resume(simd, inputs, 0..len, planned, latched);
    }

    /// Whether a block with no faults is eq. 1 and nothing else: no rounding, offset or lead.
    pub fn is_ideal(&self) -> bool {
        self.interpolator.word == WordLength::FULL
            && self.offset == 0.0
            && self.interpolator.circuit != Circuit::Fig5
    }

    /// [`Self::run`] for such a block. It stores no lines, since they are quicker to read from the
    /// inputs.
    #[inline(always)]
    pub fn skip(&mut self, inputs: &mut Buffer, len: usize, latched: &mut Periods) {
        self.start_block(inputs, latched);
        (self.last_input, self.unseen) = (inputs.reach(1)[len], 0.0);
    }

    #[inline(always)]
    fn start_block(&self, inputs: &mut Buffer, latched: &mut Periods) {
        inputs.set_previous(self.last_input);
        latched.interpolator = self.interpolator;
        latched.faults.clear();
    }

    /// Adds more periods to those of the last [`Self::run`].
    #[inline(always)]
    pub fn resume<S: Simd>(
        &mut self,
        simd: S,
        inputs: &Buffer,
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
                self.period(inputs[at], planned[0], latched);
                planned = &planned[1..];
                at += 1;
            } else if self.is_settled() {
                self.closed_form(simd, inputs, at..next_fault, latched);
                at = next_fault;
            } else {
                self.period(
                    inputs[at],
                    PlannedFault { period: at, ..PlannedFault::default() },
                    latched,
                );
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
    fn closed_form<S: Simd>(
        &mut self,
        simd: S,
        inputs: &Buffer,
        periods: Range<usize>,
        latched: &mut Periods,
    ) {
        let last = periods.end - 1;
        if let Some(lsb) = self.interpolator.word.lsb() {
            let codes = Codes { simd, inputs, periods, lsb: lsb as f32 };
            match self.interpolator.circuit {
                _ if self.interpolator.divider == Divider::Exact => {
                    self.exact_equation_1(&codes, latched)
                }
                Circuit::Fig2 => self.fig2_equation_3(&codes, latched),
                Circuit::Fig3 => self.fig3_equation_2(&codes, latched),
                Circuit::Fig4 | Circuit::Fig5 => self.fig4_equation_4(&codes, latched),
            }
            if !self.interpolator.keeps_remainder() {
                let clocks = self.interpolator.factor.get() as f64 - f64::from(self.lead());
                let end = f64::from(latched.start[last]) + clocks * f64::from(latched.step[last]);
                let input = self.interpolator.word.convert(f64::from(inputs[last]));
                self.offset = self.interpolator.word.wrap(end - input);
            }
        } else {
            self.equation_1(simd, inputs, periods, latched);
        }
        (self.last_input, self.unseen) = (inputs[last], 0.0);
    }

    /// Eq. 1, `Y[Ni+n] = X[i] + n/N·(X[i+1] − X[i])`. At Full every circuit comes to this, Fig. 2
    /// with its offset on top.
    #[inline(always)]
    fn equation_1<S: Simd>(
        &self,
        simd: S,
        inputs: &Buffer,
        periods: Range<usize>,
        latched: &mut Periods,
    ) {
        let (offset, nth) = (self.offset as f32, 1.0 / self.interpolator.factor.get() as f32);
        let lead = self.lead();
        for at in vectors::<S>(&periods) {
            let last = load(simd, inputs.reach(1), at);
            let step = (load(simd, inputs, at) - last) * nth;
            store::<S>(step.mul_add(lead, last + offset), &mut latched.start, at);
            store::<S>(step, &mut latched.step, at);
        }
    }

    /// Fig. 2, eq. 3: `Y[Ni+n] = Y[Ni] + n/N·(X[i+1] − X[i])`. Nothing corrects `Y[Ni]`, so it is
    /// the running sum of all that divider 204 has put out.
    #[inline(always)]
    fn fig2_equation_3<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb) = (self.interpolator.factor.get(), codes.lsb);
        let mut accumulator = S::i32s::splat(codes.simd, (self.accumulator() * FULL_SCALE) as i32);
        let rise_per_step = (n as i32).wrapping_mul((lsb * FULL_SCALE) as i32);
        for at in codes.vectors() {
            let (last, next) = codes.last_and_next(at);
            let step = ((next - last) / n as f32).floor(); // subtractor 202, divider 204
            let rise = step.to_int::<S::i32s>() * rise_per_step;
            let sums = running_sum::<S>(rise); // adder 205
            let start = (accumulator + sums - rise).to_float::<S::f32s>(); // register 206
            accumulator += sums[lanes::<S>() - 1];
            store::<S>(start * FULL_SCALE.recip(), &mut latched.start, at);
            store::<S>(step * lsb, &mut latched.step, at);
        }
    }

    /// Fig. 3, eq. 2: `Y[Ni+n] = (N − n)/N·X[i] + n/N·X[i+1]`, rounded down once. That is `X[i]`,
    /// plus n whole steps, plus n/N of what the steps leave over.
    #[inline(always)]
    fn fig3_equation_2<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb) = (self.interpolator.factor.get(), codes.lsb);
        for at in codes.vectors() {
            let (last, next) = codes.last_and_next(at); // register 302, and the input line
            let step = ((next - last) / n as f32).floor();
            let remainder = (next - last).to_int::<S::i32s>() - step.to_int::<S::i32s>() * n as i32;
            store::<S>(last * lsb, &mut latched.start, at);
            store::<S>(step * lsb, &mut latched.step, at);
            store::<S>(remainder.to_float(), &mut latched.remainder, at);
        }
    }

    /// Figs. 4 and 5, eq. 4: `Y[Ni+n] = Y[Ni] + n/N·(X[i+1] − Y[Ni])`. A period moves register 405
    /// by a multiple of N, so it keeps its residue modulo N. Feedback then takes it to the last code
    /// with that residue which is not above the input, wherever it was before.
    #[inline(always)]
    fn fig4_equation_4<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        let (n, lsb, lead) = (self.interpolator.factor.get() as f32, codes.lsb, self.lead());
        let residue = ((self.accumulator() / lsb) as i32).rem_euclid(n as i32) as f32;
        for at in codes.vectors() {
            let (last, next) = codes.last_and_next(at);
            let from = ((last - residue) / n).floor();
            let to = ((next - residue) / n).floor();
            let step = to - from; // subtractor 401, divider 403
            let start = step.mul_add(lead, from.mul_add(n, residue)); // register 405, or adder 504
            store::<S>(start * lsb, &mut latched.start, at);
            store::<S>(step * lsb, &mut latched.step, at);
        }
    }

    /// With an exact divider every circuit is eq. 1 again, rounded down once as in Fig. 3. Fig. 2 has
    /// its offset on top, and the sum wraps as its accumulator does.
    #[inline(always)]
    fn exact_equation_1<S: Simd>(&self, codes: &Codes<S>, latched: &mut Periods) {
        self.fig3_equation_2(codes, latched);
        let offset = (self.offset as f32 * FULL_SCALE) as i32;
        for at in codes.vectors() {
            let start = load(codes.simd, &latched.step, at) * self.lead()
                + load(codes.simd, &latched.start, at);
            let start = ((start * FULL_SCALE).to_int::<S::i32s>() + offset).to_float::<S::f32s>();
            store::<S>(start * FULL_SCALE.recip(), &mut latched.start, at);
        }
    }

    /// The clocks by which the output is ahead of the accumulator: one in Fig. 5.
    fn lead(&self) -> f32 {
        f32::from(self.interpolator.circuit == Circuit::Fig5)
    }

    fn accumulator(&self) -> f32 {
        let last_input = self.interpolator.word.convert(f64::from(self.last_input));
        self.interpolator.word.wrap(last_input + self.offset) as f32
    }
}

/// The inputs of some periods, converted to a finite word and counted in its LSBs.
///
/// Codes stay within 2²⁴, where a rounded `f32` quotient cannot reach the next whole number. The
/// floor of such a quotient is therefore exactly what the divider puts out.
struct Codes<'a, S> {
    simd: S,
    inputs: &'a Buffer,
    periods: Range<usize>,
    lsb: f32,
}

impl<S: Simd> Codes<'_, S> {
    #[inline(always)]
    fn vectors(&self) -> impl Iterator<Item = usize> {
        vectors::<S>(&self.periods)
    }

    /// `X[i]` and `X[i+1]` for the vector of periods that starts at `at`.
    #[inline(always)]
    fn last_and_next(&self, at: usize) -> (S::f32s, S::f32s) {
        let [bottom, top] = [splat(self.simd, -1.0), splat(self.simd, 1.0 - self.lsb)];
        let last = load(self.simd, self.inputs.reach(1), at).min(top).max(bottom);
        let next = load(self.simd, self.inputs, at).min(top).max(bottom);
        let per_lsb = self.lsb.recip();
        ((last * per_lsb).round_ties_even(), (next * per_lsb).round_ties_even())
    }
}

/// The starts of the vectors that cover `periods`, in a form that needs no bounds checks.
#[inline(always)]
fn vectors<S: Simd>(periods: &Range<usize>) -> impl Iterator<Item = usize> {
    let (start, end) = (periods.start, periods.end.min(MAX_PERIODS));
    std::iter::successors(Some(start), |at| Some(at + lanes::<S>())).take_while(move |&at| at < end)
}

/// Each lane plus all lanes before it.
#[inline(always)]
fn running_sum<S: Simd>(mut x: S::i32s) -> S::i32s {
    x += x.shift_elements_right::<1>(0);
    x += x.shift_elements_right::<2>(0);
    x += x.shift_elements_right::<4>(0);
    x + x.shift_elements_right::<8>(0)
}
