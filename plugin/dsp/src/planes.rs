//! Signals above the host's rate, with one row for each of a frame's samples.
//!
//! A vector so holds the same sample of successive frames. Changing the rate then needs no shuffles,
//! a filter's outputs share their loads, and what is set for each frame serves all its samples.

use std::ops::{Deref, DerefMut, SubAssign};

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{CHUNK, History, Samples, steps};
use crate::filter::design::BUS_RATIO;
use crate::simd::{MAX_LANES, lanes, load, store};

/// One value for each frame of a chunk, with room for a short past and for the last vector's excess.
pub(crate) type Row = Samples<MAX_LANES, { CHUNK + 3 * MAX_LANES }>;

/// The signal at four times the host's rate.
pub(crate) type Bus = Planes<BUS_RATIO>;

/// A place in [`Planes`]: which of a frame's samples, and which frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spot {
    pub plane: usize,
    pub frame: usize,
}

/// A chunk at `RATIO` times the host's rate. Sample `RATIO·frame + plane` is `self[plane][frame]`.
#[derive(Clone)]
pub(crate) struct Planes<const RATIO: usize>([Row; RATIO]);

impl<const RATIO: usize> Default for Planes<RATIO> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Row::default()))
    }
}

impl<const RATIO: usize> Deref for Planes<RATIO> {
    type Target = [Row; RATIO];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const RATIO: usize> DerefMut for Planes<RATIO> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<const RATIO: usize> Planes<RATIO> {
    /// For each frame, the sample that lies `back` samples before the one in `plane`. Either number
    /// may reach beyond the frame, as long as the sample does not lie after it.
    #[inline(always)]
    pub fn before(&self, plane: usize, back: usize) -> &[f32] {
        let frames = (back + RATIO - 1 - plane) / RATIO;
        self.0[(plane + RATIO * frames - back) % RATIO].reach(frames)
    }

    /// The vector of frames that starts at a spot.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, at: Spot) -> S::f32s {
        load(simd, &self.0[at.plane], at.frame)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: S::f32s, at: Spot) {
        store::<S>(vector, &mut self.0[at.plane], at.frame);
    }

    #[inline(always)]
    pub fn get(&self, at: Spot) -> f32 {
        self.0[at.plane][at.frame]
    }

    #[inline(always)]
    pub fn set(&mut self, at: Spot, sample: f32) {
        self.0[at.plane][at.frame] = sample;
    }
}

impl<const RATIO: usize> SubAssign<&Self> for Planes<RATIO> {
    #[inline(always)]
    fn sub_assign(&mut self, other: &Self) {
        for (row, other) in self.iter_mut().zip(other.iter()) {
            row[..CHUNK].iter_mut().zip(other.iter()).for_each(|(sample, other)| *sample -= other);
        }
    }
}

impl Bus {
    /// Writes so many frames in time order, in whole vectors.
    #[simd]
    pub fn interleave<S: Simd>(&self, simd: S, samples: &mut [f32], frames: usize) {
        for at in steps(frames, lanes::<S>()) {
            let even = load(simd, &self[0], at).interleave(load(simd, &self[2], at));
            let odd = load(simd, &self[1], at).interleave(load(simd, &self[3], at));
            let ((a, b), (c, d)) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
            let samples = &mut samples[BUS_RATIO * at..][..BUS_RATIO * lanes::<S>()];
            for (index, vector) in [a, b, c, d].into_iter().enumerate() {
                store::<S>(vector, samples, index * lanes::<S>());
            }
        }
    }

    /// The way back from [`Self::interleave`].
    #[simd]
    pub fn deinterleave<S: Simd>(&mut self, simd: S, samples: &[f32], frames: usize) {
        let width = lanes::<S>();
        for at in steps(frames, width) {
            let samples = &samples[BUS_RATIO * at..][..BUS_RATIO * width];
            let early = load(simd, samples, 0).deinterleave(load(simd, samples, width));
            let late = load(simd, samples, 2 * width).deinterleave(load(simd, samples, 3 * width));
            let ((a, c), (b, d)) = (early.0.deinterleave(late.0), early.1.deinterleave(late.1));
            for (row, vector) in self.iter_mut().zip([a, b, c, d]) {
                store::<S>(vector, row, at);
            }
        }
    }
}

/// The last `FRAMES` of so many `ROWS`: all that a filter keeps between chunks.
#[derive(Clone, Copy)]
pub(crate) struct Past<const ROWS: usize, const FRAMES: usize>([History<FRAMES>; ROWS]);

impl<const ROWS: usize, const FRAMES: usize> Default for Past<ROWS, FRAMES> {
    fn default() -> Self {
        Self([History::default(); ROWS])
    }
}

impl<const ROWS: usize, const FRAMES: usize> Past<ROWS, FRAMES> {
    /// [`History::restore`] for each row.
    #[inline(always)]
    pub fn restore(&self, rows: &mut [Row]) {
        self.0.iter().zip(rows).for_each(|(history, row)| history.restore(row));
    }

    /// [`History::save`] for each row.
    #[inline(always)]
    pub fn save(&mut self, rows: &[Row], frames: usize) {
        self.0.iter_mut().zip(rows).for_each(|(history, row)| history.save(row, frames));
    }
}
