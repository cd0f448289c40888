//! The second half of a decimator.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, History, MAX_PERIODS, steps};
use crate::kernel::sink::MAX_TAPS;
use crate::simd::{lanes, load, splat, store};

/// Adds up the shares that neighbouring periods have in each output sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Overlap([History<4>; MAX_TAPS]);

impl Overlap {
    /// Makes `RATIO` (1 or 4) samples for each of `len` periods, times the period's gain.
    #[simd]
    pub fn process<S: Simd, const TAPS: usize, const RATIO: usize>(
        &mut self,
        simd: S,
        rows: &mut [Buffer; MAX_TAPS],
        gains: Option<&Buffer>,
        output: &mut [f32],
        len: usize,
    ) {
        for (past, row) in self.0[RATIO..TAPS].iter_mut().zip(&mut rows[RATIO..TAPS]) {
            past.join(row, len);
        }
        let width = lanes::<S>();
        for at in steps(len.min(MAX_PERIODS / RATIO), width) {
            let mut phases = [splat(simd, 0.0); 4];
            for (tap, row) in rows[..TAPS].iter().enumerate() {
                let share = load(simd, row.reach(tap / RATIO), at);
                phases[tap % RATIO] = if tap < RATIO { share } else { phases[tap % RATIO] + share };
            }
            if let Some(gains) = gains {
                for phase in &mut phases[..RATIO] {
                    *phase *= load(simd, gains, at);
                }
            }
            if RATIO == 4 {
                let (even, odd) =
                    (phases[0].interleave(phases[2]), phases[1].interleave(phases[3]));
                (phases[0], phases[1]) = even.0.interleave(odd.0);
                (phases[2], phases[3]) = even.1.interleave(odd.1);
            }
            for (index, &vector) in phases[..RATIO].iter().enumerate() {
                store::<S>(vector, output, RATIO * at + index * width);
            }
        }
    }
}
