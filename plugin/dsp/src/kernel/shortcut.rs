//! The shortcuts, which spare most periods the work on each clock.
//!
//! The decimator needs only four weighted sums over a period's shaped outputs. [`moments`] has them in
//! closed form for Hard, and [`gauss`] from a few points for a smooth curve, whatever N is. Each leaves
//! out and marks the few periods for which it does not hold. Those are gathered into whole vectors, go
//! through [`fill`], and are added afterwards.
//!
//! Each period's way depends on that period alone, and a frame's leftovers are always added in time
//! order. So the block size still changes no bit.

mod gauss;
mod moments;
#[cfg(test)]
mod tests;

use std::hint::black_box;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fill::{fill, fill_planes};
use super::inputs::{MAX_RATIO, SPAN};
use super::marks::{Marks, Places};
use super::periods::{LandedFault, Periods};
use super::shaper::Shaper;
use super::shares::Shares;
use super::sink::{Decimated, Weights};
use crate::buffer::{CHUNK, steps};
use crate::filter::design::DECIMATOR_TAPS as TAPS;
use crate::planes::Spot;
use crate::shape::{Sine, Tanh};
use crate::simd::{lanes, only};
use crate::{Factor, Shape};
use gauss::GaussRule;
use moments::Moments;

/// Below this N, a shortcut saves less than it costs.
const LEAST_N: usize = 8;

/// Curved periods, their count of frames, and the shaper's settings for those.
type Chunk<'a> = (&'a Periods, usize, &'a Shaper);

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

/// Room to gather the periods that a shortcut has left to [`fill`]. Each takes the place of a frame.
#[derive(Default)]
pub(crate) struct Leftovers {
    periods: Periods,
    shaper: Shaper,
    shares: Shares,
    places: Places,
}

/// Says what the compiler cannot know: that a place lies within a chunk.
#[inline(always)]
fn spot(place: u16) -> Spot {
    Spot { plane: usize::from(place) / CHUNK % MAX_RATIO, frame: usize::from(place) % CHUNK }
}

impl Leftovers {
    /// Does what [`fill`] does with a [`Decimated`], for curved periods at Full.
    #[simd]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        latched: &Periods,
        frames: usize,
        shaper: &Shaper,
        shortcut: &Shortcut,
        Decimated { weights, shares }: Decimated<TAPS, true>,
    ) {
        let mut marks = Marks::default();
        for fault in &latched.faults {
            marks.set(fault.at);
        }
        match shortcut {
            Shortcut::Hard(moments) => {
                moments.shares(simd, latched, frames, shaper, shares, &mut marks)
            }
            Shortcut::Soft(rule) => {
                rule.shares::<S, Tanh>(simd, latched, frames, shaper, shares, &mut marks)
            }
            Shortcut::Fold(rule) => {
                rule.shares::<S, Sine>(simd, latched, frames, shaper, shares, &mut marks)
            }
        }
        marks.truncate(frames);
        // Gathering a period takes about as long as this many of its clocks.
        let (n, gathering) = (latched.interpolator.factor.get(), 5 * lanes::<S>());
        let (count, periods) = (marks.count(), frames * latched.inputs.ratio());
        if count * (n + gathering) >= periods * n {
            return self.add_marked(simd, (latched, frames, shaper), &marks, weights, shares);
        }
        marks.list(latched.inputs.ratio(), &mut self.places);
        for first in (0..count).step_by(CHUNK) {
            let batch = first..count.min(first + CHUNK);
            self.gather(latched, shaper, batch.clone());
            let sink = Decimated::<_, true> { weights, shares: &mut self.shares };
            fill(simd, &self.periods, batch.len(), &self.shaper, sink);
            for (from, &place) in self.places.batch(batch).iter().enumerate() {
                let to = spot(place);
                for tap in 0..TAPS {
                    shares[to.plane + tap][to.frame] += self.shares[tap][from];
                }
            }
        }
    }

    /// Copies the periods at some of the places.
    #[inline(always)]
    fn gather(&mut self, latched: &Periods, shaper: &Shaper, batch: Range<usize>) {
        let (gathered, places) = (&mut self.periods, self.places.batch(batch));
        let spots = || places.iter().map(|&place| spot(place)).enumerate();
        (gathered.interpolator, gathered.is_stored) = (latched.interpolator, latched.is_stored);
        gathered.inputs.start::<1>(true);
        (self.shaper.shape, self.shaper.is_bent) = (shaper.shape, shaper.is_bent);
        for (to, from) in spots() {
            for row in 0..SPAN {
                gathered.inputs.rows[row][to] = latched.inputs.rows[from.plane + row][from.frame];
            }
            self.shaper.drive[to] = shaper.drive[from.frame];
            // This keeps the compiler from using gather instructions, which are slow on many processors.
            black_box(());
        }
        if latched.is_stored {
            for (to, from) in spots() {
                (gathered.start[0][to], gathered.step[0][to]) =
                    (latched.start.get(from), latched.step.get(from));
            }
        }
        if shaper.is_bent {
            for (to, from) in spots() {
                (self.shaper.bias[to], self.shaper.knee[to]) =
                    (shaper.bias[from.frame], shaper.knee[from.frame]);
            }
        }
        gathered.faults.clear();
        for fault in &latched.faults {
            if let Some((frame, _)) = spots().find(|&(_, from)| from == fault.at) {
                gathered.faults.push(LandedFault { at: Spot { plane: 0, frame }, ..*fault });
            }
        }
    }

    /// Fills every period, and adds the marked ones. Where they are many, that beats gathering them.
    #[inline(always)]
    fn add_marked<S: Simd>(
        &mut self,
        simd: S,
        (latched, frames, shaper): Chunk,
        marks: &Marks,
        weights: &Weights<TAPS>,
        shares: &mut Shares,
    ) {
        for plane in 0..latched.inputs.ratio() {
            let sink = Decimated::<_, true> { weights, shares: &mut self.shares };
            fill_planes(simd, latched, (plane..plane + 1, frames), shaper, sink);
            for frame in steps(frames.min(CHUNK), lanes::<S>()) {
                let marked = marks.vector(simd, Spot { plane, frame });
                for plane in plane..plane + TAPS {
                    let at = Spot { plane, frame };
                    let share = only(marked, self.shares.load(simd, at));
                    shares.store::<S>(shares.load(simd, at) + share, at);
                }
            }
        }
    }
}
