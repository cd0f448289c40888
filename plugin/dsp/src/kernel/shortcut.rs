//! The shortcuts, which spare most periods the work on each clock.
//!
//! The decimator needs only four weighted sums over a period's shaped outputs. [`moments`] has them in
//! closed form for Hard, and [`gauss`] from a few points for a smooth curve, whatever N is. Each marks
//! the few periods for which it does not hold. Those are gathered into whole vectors and go through
//! [`fill`].
//!
//! Each period's way depends on that period alone, so the block size still changes no bit.

mod gauss;
mod moments;
#[cfg(test)]
mod tests;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fill::fill;
use super::lines::Lines;
use super::marks::Marks;
use super::periods::{LandedFault, Periods};
use super::shaper::Shaper;
use super::sink::{Shares, Weights};
use crate::buffer::{Buffer, MAX_PERIODS, steps};
use crate::filter::design::DECIMATOR_TAPS as TAPS;
use crate::shape::{Sine, Tanh};
use crate::simd::{lanes, load, store};
use crate::{Factor, Shape};
use gauss::GaussRule;
use moments::Moments;

/// Below this N, a shortcut saves less than it costs.
const LEAST_N: usize = 8;

/// A shortcut, set up for one N.
pub(crate) enum Shortcut {
    Hard(Moments),
    Soft(GaussRule),
    Fold(GaussRule),
}

impl Shortcut {
    /// The shortcut for curved periods, if there is one.
    pub fn new(shape: Shape, factor: Factor) -> Option<Self> {
        match shape {
            _ if factor.get() < LEAST_N => None,
            Shape::Hard => Some(Self::Hard(Moments::new(factor))),
            Shape::Soft => Some(Self::Soft(GaussRule::new(factor))),
            Shape::Fold => Some(Self::Fold(GaussRule::new(factor))),
            Shape::Off => None,
        }
    }
}

/// The periods that a shortcut has left to [`fill`], and room to gather them.
#[derive(Default)]
pub(crate) struct Leftovers {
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

impl Leftovers {
    /// Does what [`fill`] does with a [`Shares`], for curved periods at Full.
    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        latched: Lines,
        len: usize,
        shaper: &Shaper,
        shortcut: &Shortcut,
        Shares { weights, rows }: Shares<TAPS, true>,
    ) {
        let mut marks = match shortcut {
            Shortcut::Hard(moments) => moments.shares(simd, latched, len, shaper, rows),
            Shortcut::Soft(rule) => rule.shares::<S, Tanh>(simd, latched, len, shaper, rows),
            Shortcut::Fold(rule) => rule.shares::<S, Sine>(simd, latched, len, shaper, rows),
        };
        marks.truncate(len);
        for fault in &latched.faults {
            marks.set(fault.period);
        }
        // Gathering a period takes about as long as this many of its clocks.
        let (n, gathering) = (latched.interpolator.factor.get(), 5 * lanes::<S>());
        match marks.count() {
            0 => {}
            count if count * (n + gathering) < len * n => {
                self.gather(latched, shaper, &marks);
                self.fill_gathered(simd, count, weights, rows);
            }
            _ => {
                let sink = Shares::<_, true> { weights, rows: &mut self.rows };
                fill(simd, latched, len, shaper, sink);
                self.keep_marked(simd, &marks, len, rows);
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, latched: Lines, shaper: &Shaper, marks: &Marks) {
        let (gathered, mut count) = (&mut self.periods, 0);
        gathered.interpolator = latched.interpolator;
        (gathered.is_curved, self.shaper.shape) = (true, shaper.shape);
        marks.for_each(
            #[inline(always)]
            |from| {
                let to = count % MAX_PERIODS;
                (gathered.start[to], gathered.step[to]) = latched.one(from);
                (gathered.bend[to], self.places.0[to]) = (latched.bend[from], from as u16);
                self.shaper.set_period(to, shaper.period(from));
                count += 1;
            },
        );
        let places = &self.places.0[..count];
        gathered.faults.clear();
        gathered.faults.extend(latched.faults.iter().map(|&fault| LandedFault {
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
        let sink = Shares::<_, true> { weights, rows: &mut self.rows };
        fill(simd, Lines::stored(&self.periods), count, &self.shaper, sink);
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
            let marked = marks.vector(simd, at);
            for (row, filled) in rows.iter_mut().zip(&self.rows) {
                let share = marked.select(load(simd, filled, at), load(simd, row, at));
                // Without the zero this would become a masked store, which is very slow on AMD.
                store::<S>(share + 0.0, row, at);
            }
        }
    }
}
