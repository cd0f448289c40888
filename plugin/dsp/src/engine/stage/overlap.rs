//! The second half of a decimator.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::steps;
use crate::filter::design::{BUS_RATIO, RESAMPLER_TAPS};
use crate::kernel::shares::Shares;
use crate::planes::{Past, Planes, Row};
use crate::simd::{lanes, load, splat, store};

/// The most frames that have a share in one output sample.
const MOST_FRAMES: usize = RESAMPLER_TAPS.div_ceil(BUS_RATIO);

/// Adds up the shares that neighbouring frames have in each output sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Overlap(Past<{ RESAMPLER_TAPS - BUS_RATIO }, 4>);

impl Overlap {
    /// Makes `RATIO` samples for each frame out of so many `ROWS` of the shares that `write` leaves.
    /// Each share gets the gain of the frame that made it, so that a gain can undo a moving Drive.
    #[inline(always)]
    pub fn process<S: Simd, const RATIO: usize, const ROWS: usize>(
        &mut self,
        simd: S,
        (shares, frames): (&mut Shares, usize),
        gains: Option<&Row>,
        output: &mut Planes<RATIO>,
        write: impl FnOnce(&mut Shares),
    ) {
        self.0.restore(&mut shares[RATIO..ROWS]);
        write(shares);
        add::<S, RATIO, ROWS>(simd, shares, gains, output, frames);
        self.0.save(&shares[RATIO..ROWS], frames);
    }
}

#[simd]
fn add<S: Simd, const RATIO: usize, const ROWS: usize>(
    simd: S,
    shares: &Shares,
    gains: Option<&Row>,
    output: &mut Planes<RATIO>,
    frames: usize,
) {
    for at in steps(frames, lanes::<S>()) {
        let mut frame_gains = [splat(simd, 1.0); MOST_FRAMES];
        if let Some(gains) = gains {
            for (back, gain) in frame_gains[..ROWS.div_ceil(RATIO)].iter_mut().enumerate() {
                *gain = load(simd, gains.reach(back), at);
            }
        }
        for plane in 0..RATIO {
            let mut sum = load(simd, &shares[plane], at) * frame_gains[0];
            for back in 1..(ROWS - plane).div_ceil(RATIO) {
                let share = load(simd, shares[plane + back * RATIO].reach(back), at);
                sum = share.mul_add(frame_gains[back], sum);
            }
            store::<S>(sum, &mut output[plane], at);
        }
    }
}
