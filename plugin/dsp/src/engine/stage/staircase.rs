//! Band-limits a staircase, wherever its edges fall.
//!
//! Time is cut into cells, one for each bus sample. The staircase is integrated exactly against a
//! cubic B-spline, cell by cell.

use fearless_simd::{f32x8, prelude::*};

use crate::buffer::{CHUNK, steps};
use crate::filter::design::BUS_RATIO;
use crate::kernel::shares::{Shares, Window};
use crate::planes::{Bus, Spot};
use crate::simd::{COUNTS, lanes, only};

/// The staircase within one bus sample.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// The stair in force as the cell starts, and the number of edges in it.
    pub stair: u16,
    pub edges: u16,
    /// The share of the cell left after its first edge, and the distance between edges.
    pub left: f32,
    pub spacing: f32,
}

/// Writes each frame's shares in the bus samples around it. `moments` is scratch.
#[inline(always)]
pub(super) fn integrate<S: Simd>(
    simd: S,
    cells: &[Cell],
    stairs: &[f32],
    moments: &mut [Bus; 4],
    shares: &mut Shares,
) {
    for (index, cell) in cells.iter().take(BUS_RATIO * CHUNK).enumerate() {
        let at = Spot { plane: index % BUS_RATIO, frame: index / BUS_RATIO };
        for (bus, moment) in moments.iter_mut().zip(cell.moments(simd, stairs)) {
            bus.set(at, moment);
        }
    }
    for frame in steps(cells.len() / BUS_RATIO, lanes::<S>()) {
        let mut window = Window::<S, 4>::new(simd);
        for plane in 0..BUS_RATIO {
            // The cubic's four pieces, integrated, in powers of the time left in the cell.
            let at = Spot { plane, frame };
            let (m0, m1) =
                (moments[0].load(simd, at) * (1.0 / 6.0), moments[1].load(simd, at) * 0.25);
            let (m2, m3) =
                (moments[2].load(simd, at) * (1.0 / 6.0), moments[3].load(simd, at) * (1.0 / 24.0));
            let cell =
                [m3, m0 + m1 + m2 - m3 * 3.0, m0 * 4.0 - m2 * 2.0 + m3 * 3.0, m0 - m1 + m2 - m3];
            window.add(cell, shares, at);
        }
        window.finish(shares, Spot { plane: BUS_RATIO, frame });
    }
}

impl Cell {
    /// The staircase's means over the cell, weighted by the time left to the powers 0 to 3.
    /// An edge of height h with v left after it adds h·v^(p+1) to mean p.
    #[inline(always)]
    fn moments<S: Simd>(&self, simd: S, stairs: &[f32]) -> [f32; 4] {
        let (stairs, edges) = (&stairs[usize::from(self.stair)..], usize::from(self.edges));
        let mut moments = [stairs[0]; 4];
        if edges <= 3 {
            for edge in 0..edges {
                let left = self.left - COUNTS[edge] * self.spacing;
                let mut term = stairs[edge + 1] - stairs[edge];
                for moment in &mut moments {
                    term *= left;
                    *moment += term;
                }
            }
            return moments;
        }

        let zero = f32x8::splat(simd, 0.0);
        let mut sums = [zero; 4];
        for edge in (0..edges).step_by(8) {
            let (counts, stairs) =
                (f32x8::from_slice(simd, &COUNTS[edge..][..8]), &stairs[edge..][..9]);
            let left = counts.mul_add(-self.spacing, self.left);
            let height =
                f32x8::from_slice(simd, &stairs[1..]) - f32x8::from_slice(simd, &stairs[..8]);
            let mut term = only(counts.simd_lt(f32::from(self.edges)), height);
            for sum in &mut sums {
                term *= left;
                *sum += term;
            }
        }
        for (moment, sum) in moments.iter_mut().zip(sums) {
            *moment += sum.reduce_sum();
        }
        moments
    }
}
