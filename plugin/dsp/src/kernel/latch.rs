//! The part of a circuit that runs at f0.
//!
//! [`Latch::period`] is the recursion itself. It is only needed at a fault and just after one:
//! between faults each circuit has a closed form with no feedback, which runs on vectors.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::periods::{Periods, Strike};
use crate::buffer::{Buffer, MAX_PERIODS};
use crate::fault::Event;
use crate::simd::{lanes, limit, load, splat, store};
use crate::{Circuit, Factor, WordLength};

/// Full scale in an `i32` whose own overflow is the accumulator's wrap at ±2.
pub(super) const FULL_SCALE: f32 = (1 << 30) as f32;

/// A circuit between two periods.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Latch {
    pub circuit: Circuit,
    pub factor: Factor,
    pub word: WordLength,
    /// Before conversion to the word.
    last_input: f32,
    /// The accumulator minus the last input. Keeping the difference, not the accumulator, is what
    /// stops Fig. 2 from gathering rounding at Full.
    offset: f64,
    /// The part of `offset` that came in the last period, which feedback has yet to see.
    unseen: f64,
}

impl Latch {
    pub fn new(circuit: Circuit, factor: Factor, word: WordLength, offset: f64) -> Self {
        let offset = match (circuit, word) {
            (Circuit::Fig3, _) => 0.0,
            (_, WordLength::FULL) => offset.clamp(-1.0, 1.0),
            _ => word.wrap(word.round(offset)),
        };
        Self {
            circuit,
            factor,
            word,
            last_input: 0.0,
            offset,
            unseen: 0.0,
        }
    }

    /// The error that the circuit has had its chance to remove, and has not.
    pub fn offset(&self) -> f64 {
        match self.circuit.has_feedback() {
            true => self.word.wrap(self.offset - self.unseen),
            false => self.offset,
        }
    }

    /// Turns `len` inputs into lines. `events` are in order, one to a period; later ones are left.
    #[simd]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        inputs: &mut Buffer,
        len: usize,
        events: &[Event],
        latched: &mut Periods,
    ) {
        inputs.set_previous(self.last_input);
        (latched.circuit, latched.factor, latched.word) = (self.circuit, self.factor, self.word);
        latched.strikes.clear();
        self.resume(simd, inputs, 0..len, events, latched);
    }

    /// Adds more periods to those of the last [`Self::run`].
    #[inline(always)]
    pub fn resume<S: Simd>(
        &mut self,
        simd: S,
        inputs: &Buffer,
        periods: Range<usize>,
        events: &[Event],
        latched: &mut Periods,
    ) {
        let mut at = periods.start;
        let mut events = &events[events.partition_point(|event| event.period < at)..];
        while at < periods.end {
            let next_event = events
                .first()
                .map_or(periods.end, |event| event.period.min(periods.end));
            if next_event == at {
                self.period(inputs[at], events[0], latched);
                events = &events[1..];
                at += 1;
            } else if self.is_settled() {
                match self.word.lsb() {
                    None => self.shortcut_full(simd, inputs, at..next_event, latched),
                    Some(lsb) => {
                        self.shortcut_finite(simd, inputs, at..next_event, lsb as f32, latched)
                    }
                }
                (self.last_input, self.unseen) = (inputs[next_event - 1], 0.0);
                at = next_event;
            } else {
                self.period(
                    inputs[at],
                    Event {
                        period: at,
                        ..Event::default()
                    },
                    latched,
                );
                at += 1;
            }
        }
    }

    /// Whether the shortcuts hold: feedback has left nothing but the divider's shortfall.
    fn is_settled(&self) -> bool {
        let shortfall = self.word.lsb().unwrap_or(0.0) * (self.factor.get() - 1) as f64;
        !self.circuit.has_feedback() || (-shortfall..=0.0).contains(&self.offset)
    }

    /// One period of equation 2, 3 or 4.
    #[inline(always)]
    fn period(&mut self, input: f32, event: Event, latched: &mut Periods) {
        let Self {
            circuit,
            factor,
            word,
            ..
        } = *self;
        let n = factor.get() as f64;
        let [last, next] = [
            word.convert(f64::from(self.last_input)),
            word.convert(f64::from(input)),
        ];
        let offset = if event.clear { 0.0 } else { self.offset };
        let accumulator = word.wrap(last + offset);
        let mut step = word.divide(
            next - if circuit.has_feedback() {
                accumulator
            } else {
                last
            },
            factor,
        );

        let (mut fault, mut unseen) = (0.0, 0.0);
        if let Some((clock, damage)) = event.fault {
            let (value, offset) = match circuit {
                Circuit::Fig2 => (accumulator + clock as f64 * step, offset),
                Circuit::Fig3 => (
                    last + word.divide(clock as f64 * (next - last), factor),
                    0.0,
                ),
                _ => (
                    accumulator + clock as f64 * step,
                    offset * (1.0 - clock as f64 / n),
                ),
            };
            fault = damage.amount(value, offset, word);
            latched.strikes.push(Strike {
                period: event.period,
                clock,
                amount: fault as f32,
            });
            if circuit == Circuit::Fig4 && clock == 0 {
                // Register 402 latches after register 405, so it sees this fault at once.
                step = word.divide(next - word.wrap(accumulator + fault), factor);
            } else {
                unseen = fault;
            }
        }

        let lead = f32::from(circuit == Circuit::Fig5);
        (latched.start[event.period], latched.step[event.period]) = if word == WordLength::FULL {
            // Rounded as in the shortcut, so that a fault changes no bit before its own clock.
            let fed_back = if circuit.has_feedback() {
                offset + (fault - unseen)
            } else {
                0.0
            };
            let step = (input - self.last_input - fed_back as f32) * (n as f32).recip();
            (self.last_input + offset as f32 + lead * step, step)
        } else {
            (
                word.wrap(accumulator + f64::from(lead) * step) as f32,
                step as f32,
            )
        };
        if let (Circuit::Fig3, Some(lsb)) = (circuit, word.lsb()) {
            latched.remainder[event.period] = ((next - last - n * step) / lsb) as f32;
        }

        self.offset = match (circuit, word) {
            (Circuit::Fig3, _) => 0.0,
            (Circuit::Fig2, WordLength::FULL) => offset + fault,
            (_, WordLength::FULL) => unseen,
            _ => word.wrap(accumulator + n * step + fault - next),
        };
        (self.last_input, self.unseen) = (input, unseen);
    }

    /// At Full every settled circuit is equation 1 plus a constant offset.
    #[inline(always)]
    fn shortcut_full<S: Simd>(
        &mut self,
        simd: S,
        inputs: &Buffer,
        periods: Range<usize>,
        latched: &mut Periods,
    ) {
        let (offset, nth) = (self.offset as f32, 1.0 / self.factor.get() as f32);
        let lead = f32::from(self.circuit == Circuit::Fig5);
        for at in vectors::<S>(&periods) {
            let last = load(simd, inputs.reach(1), at);
            let step = (load(simd, inputs, at) - last) * nth;
            store::<S>(step.mul_add(lead, last + offset), &mut latched.start, at);
            store::<S>(step, &mut latched.step, at);
        }
    }

    /// On finite words, in whole LSBs.
    #[inline(always)]
    fn shortcut_finite<S: Simd>(
        &mut self,
        simd: S,
        inputs: &Buffer,
        periods: Range<usize>,
        lsb: f32,
        latched: &mut Periods,
    ) {
        let n = self.factor.get() as f32;
        let accumulator = self
            .word
            .wrap(self.word.convert(f64::from(self.last_input)) + self.offset)
            as f32;
        let (one, per_lsb) = (splat(simd, 1.0), lsb.recip());
        let vectors = vectors::<S>(&periods);
        // Codes stay within 2²⁴, where a rounded `f32` quotient cannot reach the next whole number:
        // its floor is the exact divider.
        macro_rules! codes {
            ($at:expr) => {
                (
                    (limit::<S>(load(simd, inputs.reach(1), $at), one) * per_lsb).round_ties_even(),
                    (limit::<S>(load(simd, inputs, $at), one) * per_lsb).round_ties_even(),
                )
            };
        }

        match self.circuit {
            // The accumulator is a running sum of the steps.
            Circuit::Fig2 => {
                let mut carry = S::i32s::splat(simd, (accumulator * FULL_SCALE) as i32);
                let weight = (self.factor.get() as i32).wrapping_mul((lsb * FULL_SCALE) as i32);
                for at in vectors {
                    let (last, next) = codes!(at);
                    let step = ((next - last) / n).floor();
                    let rise = step.to_int::<S::i32s>() * weight;
                    let sums = running_sum::<S>(rise);
                    let start = (carry + sums - rise).to_float::<S::f32s>();
                    carry += sums[lanes::<S>() - 1];
                    store::<S>(start * FULL_SCALE.recip(), &mut latched.start, at);
                    store::<S>(step * lsb, &mut latched.step, at);
                }
            }
            Circuit::Fig3 => {
                for at in vectors {
                    let (last, next) = codes!(at);
                    let step = ((next - last) / n).floor();
                    let remainder =
                        (next - last).to_int::<S::i32s>() - step.to_int::<S::i32s>() * n as i32;
                    store::<S>(last * lsb, &mut latched.start, at);
                    store::<S>(step * lsb, &mut latched.step, at);
                    store::<S>(remainder.to_float(), &mut latched.remainder, at);
                }
                return;
            }
            // The accumulator moves by multiples of N, so it keeps its residue modulo N, and ends
            // each period on the last such code that is not above the input.
            Circuit::Fig4 | Circuit::Fig5 => {
                let residue = ((accumulator * per_lsb) as i32).rem_euclid(n as i32) as f32;
                let lead = f32::from(self.circuit == Circuit::Fig5);
                for at in vectors {
                    let (last, next) = codes!(at);
                    let (from, to) = (
                        ((last - residue) / n).floor(),
                        ((next - residue) / n).floor(),
                    );
                    let start = (to - from).mul_add(lead, from.mul_add(n, residue));
                    store::<S>(start * lsb, &mut latched.start, at);
                    store::<S>((to - from) * lsb, &mut latched.step, at);
                }
            }
        }

        let last = periods.end - 1;
        let clocks = f64::from(n) - f64::from(self.circuit == Circuit::Fig5);
        let end = f64::from(latched.start[last]) + clocks * f64::from(latched.step[last]);
        self.offset = self
            .word
            .wrap(end - self.word.convert(f64::from(inputs[last])));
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
