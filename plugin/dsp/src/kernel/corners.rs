//! Hard's shortcut: work on each clock only in the periods that meet a corner.
//!
//! A period that stays on the curve's straight part, or on one of its flat parts, is a polynomial in
//! n. Its shares in the decimator's outputs then have a closed form, whatever N is. The few other
//! periods are gathered into whole vectors and go through [`fill`].
//!
//! Each period's way depends on that period alone, so the block size still changes no bit.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fill::fill;
use super::lines::Lines;
use super::periods::{LandedFault, Periods};
use super::shaper::Shaper;
use super::sink::{Shares, Weights};
use crate::Factor;
use crate::buffer::{Buffer, MAX_PERIODS, steps};
use crate::shape::{Curve, Knee};
use crate::simd::{lanes, limit, load, splat, store};

const TAPS: usize = 4;

/// A decimator's weights summed over a period: alone, times n, and times n·(N − n).
#[derive(Default)]
pub(crate) struct Moments([[f32; 3]; TAPS]);

impl Moments {
    pub fn new(factor: Factor, weights: fn(Factor, usize) -> [f32; TAPS]) -> Self {
        let mut sums = [[0.0; 3]; TAPS];
        for clock in 0..factor.get() {
            let powers = [1, clock, clock * (factor.get() - clock)];
            for (sums, weight) in sums.iter_mut().zip(weights(factor, clock)) {
                *sums = std::array::from_fn(|k| sums[k] + f64::from(weight) * powers[k] as f64);
            }
        }
        Self(sums.map(|sums| sums.map(|sum| sum as f32)))
    }
}

/// A bit for each period of a block.
type Marks = [u64; MAX_PERIODS / 64];

/// Room for the periods that meet a corner.
#[derive(Default)]
pub(crate) struct Corners {
    periods: Periods,
    shaper: Shaper,
    /// Where each is in its block.
    places: Places,
    rows: [Buffer; TAPS],
}

struct Places([u16; MAX_PERIODS]);

impl Default for Places {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Corners {
    /// Does what [`fill`] does with a [`Shares`], for a hard clip of curved periods at Full.
    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        latched: Lines,
        len: usize,
        shaper: &Shaper,
        moments: &Moments,
        Shares { weights, rows }: Shares<TAPS>,
    ) {
        let mut marks = closed_form(simd, latched, len, shaper, moments, rows);
        for fault in &latched.faults {
            marks[fault.period / 64] |= 1 << (fault.period % 64);
        }
        match marks
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum::<usize>()
        {
            0 => {}
            // Beyond this share, gathering costs more than it saves.
            count if count < len / 5 => {
                self.gather(latched, shaper, &marks);
                self.fill_gathered(simd, count, weights, rows);
            }
            _ => {
                let sink = Shares {
                    weights,
                    rows: &mut self.rows,
                };
                fill(simd, latched, len, shaper, sink);
                self.keep_marked(simd, &marks, len, rows);
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, latched: Lines, shaper: &Shaper, marks: &Marks) {
        let (gathered, mut count) = (&mut self.periods, 0);
        (gathered.circuit, gathered.factor) = (latched.circuit, latched.factor);
        (gathered.is_curved, self.shaper.shape) = (true, shaper.shape);
        for (word, &marks) in marks.iter().enumerate() {
            let mut marks = marks;
            while marks != 0 {
                let (from, to) = (
                    64 * word + marks.trailing_zeros() as usize,
                    count % MAX_PERIODS,
                );
                (gathered.start[to], gathered.step[to]) = latched.one(from);
                (gathered.bend[to], self.places.0[to]) = (latched.bend[from], from as u16);
                self.shaper.set_period(to, shaper.period(from));
                (marks, count) = (marks & (marks - 1), count + 1);
            }
        }
        let places = &self.places.0[..count];
        gathered.faults.clear();
        gathered
            .faults
            .extend(latched.faults.iter().map(|&fault| LandedFault {
                period: places.partition_point(|&place| usize::from(place) < fault.period),
                ..fault
            }));
    }

    #[inline(always)]
    fn fill_gathered<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        weights: &Weights<TAPS>,
        rows: &mut [Buffer; TAPS],
    ) {
        let sink = Shares {
            weights,
            rows: &mut self.rows,
        };
        fill(
            simd,
            Lines::stored(&self.periods),
            count,
            &self.shaper,
            sink,
        );
        for (from, &place) in self.places.0[..count].iter().enumerate() {
            for (row, gathered) in rows.iter_mut().zip(&self.rows) {
                row[usize::from(place) % MAX_PERIODS] = gathered[from];
            }
        }
    }

    /// Copies the marked periods out of rows that hold the whole block.
    #[inline(always)]
    fn keep_marked<S: Simd>(&self, simd: S, marks: &Marks, len: usize, rows: &mut [Buffer; TAPS]) {
        for at in steps(len, lanes::<S>()) {
            let marked = S::mask32s::from_bitmask(simd, marks[at / 64] >> (at % 64));
            for (row, filled) in rows.iter_mut().zip(&self.rows) {
                store::<S>(
                    marked.select(load(simd, filled, at), load(simd, row, at)),
                    row,
                    at,
                );
            }
        }
    }
}

/// Writes every period's shares as if it met no corner, and marks those that may meet one.
#[inline(always)]
fn closed_form<S: Simd>(
    simd: S,
    latched: Lines,
    len: usize,
    shaper: &Shaper,
    &Moments(moments): &Moments,
    rows: &mut [Buffer; TAPS],
) -> Marks {
    let (half, mut marks) = (latched.factor.get() as f32 / 2.0, Marks::default());
    let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
    for at in steps(len, lanes::<S>()) {
        let (drive, (bias, knee)) = (load(simd, &shaper.drive, at), shaper.bend(simd, at));
        let [start, step, bend] = latched.curve(simd, at);
        let (start, step, bend) = ((start + bias) * drive, step * drive, bend * drive);

        // All of the period's outputs lie within `reach` of the middle of its straight line.
        let middle = step.mul_add(half, start).abs();
        let reach = bend.abs().mul_add(half * half, step.abs() * half);
        let is_straight = (middle + reach).simd_le(one - knee);
        let is_flat = (middle - reach).simd_ge(one + knee);
        marks[at / 64] |= (!(is_straight | is_flat)).to_bitmask() << (at % 64);

        let mut level = limit::<S>(start, one + knee);
        if shaper.is_bent {
            let rest = Knee::apply(simd, limit::<S>(bias * drive, one + knee), knee);
            level = Knee::apply(simd, level, knee) - rest;
        }
        let (step, bend) = (
            is_straight.select(step, zero),
            is_straight.select(bend, zero),
        );
        for (row, [of_level, of_step, of_bend]) in rows.iter_mut().zip(moments) {
            store::<S>(
                level.mul_add(of_level, step.mul_add(of_step, bend * of_bend)),
                row,
                at,
            );
        }
    }
    // The last vector may run past the block.
    if let Some(last) = marks.get_mut(len / 64) {
        *last &= (1 << (len % 64)) - 1;
    }
    marks
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use fearless_simd::dispatch;

    use super::*;
    use crate::filter::design::decimator_weights;
    use crate::{Circuit, InstructionSet, Shape};

    #[test]
    fn the_shortcut_gives_what_working_on_every_clock_gives() {
        let rng = &mut Rng::with_seed(1);
        let mut corners = Corners::default();
        for case in 0..2000 {
            let (factor, len) = (Factor::new(rng.usize(2..=64)).unwrap(), rng.usize(1..=512));
            let (n, speed) = (factor.get() as f32, [0.01, 0.1, 2.0][case % 3]);
            let mut latched = Periods {
                circuit: rng.choice(Circuit::ALL).unwrap(),
                factor,
                is_curved: true,
                ..Periods::default()
            };
            let mut shaper = Shaper {
                shape: Shape::Hard,
                ..Shaper::default()
            };
            let (bias, knee) = (
                rng.f32() * f32::from(rng.bool()),
                rng.f32().powi(3) * f32::from(rng.bool()),
            );
            for period in 0..len {
                let [start, step, bend, amount] = [0; 4].map(|_| 2.0 * rng.f32() - 1.0);
                (latched.start[period], latched.step[period]) = (start, speed * step / n);
                latched.bend[period] = speed * bend / (n * n);
                shaper.set_period(period, [1.0 + 2.0 * rng.f32(), 1.0, bias, knee]);
                let clock = rng.usize(..factor.get());
                latched
                    .faults
                    .extend((rng.u8(..50) == 0).then_some(LandedFault {
                        period,
                        clock,
                        amount,
                    }));
            }
            let (mut weights, moments) =
                (Weights::default(), Moments::new(factor, decimator_weights));
            weights.set(factor, decimator_weights);

            let [mut short, mut long]: [[Buffer; TAPS]; 2] = Default::default();
            let set = rng.choice(InstructionSet::available()).unwrap();
            dispatch!(set.level, simd => {
                let weights = &weights;
                corners.fill(simd, Lines::stored(&latched), len, &shaper, &moments, Shares { weights, rows: &mut short });
                fill(simd, Lines::stored(&latched), len, &shaper, Shares { weights, rows: &mut long });
            });
            for (short, long) in short.iter().zip(&long) {
                let close = |period: usize| (short[period] - long[period]).abs() < 2e-6;
                assert!((0..len).all(close), "{set}, case {case}");
            }
        }
    }
}
