//! Raw below the host rate: the input sampled at f0, and the circuit's outputs as a staircase.
//!
//! Time is cut into cells, one for each bus sample. The staircase is integrated exactly against a
//! cubic B-spline, cell by cell, which band-limits it wherever its edges fall.

use fearless_simd::{f32x8, prelude::*};
use fearless_simd_macros::simd;

use super::CIRCUIT_FRAMES;
use super::glide::Glide;
use super::scope::Scope;
use super::stage::{Lane, Plan, Scratch};
use super::voice::subtract;
use crate::Factor;
use crate::buffer::{Buffer, CHUNK};
use crate::fault::{Cue, Event, Injector};
use crate::filter::design::BUS_RATIO;
use crate::filter::spline::quintic;
use crate::kernel::fill::fill;
use crate::kernel::sink::Samples;
use crate::simd::COUNTS;

pub(super) const SAMPLER_TAPS: usize = 6;
/// One period is carried over from the last chunk, and rounding may fit in one more.
const MAX_PERIODS: usize = CHUNK + 2;

/// The shaped outputs of a chunk's periods in time order, for the circuit and for its twin.
pub(super) struct Stairs([Vec<f32>; 2]);

impl Default for Stairs {
    fn default() -> Self {
        Self(std::array::from_fn(|_| {
            vec![0.0; (MAX_PERIODS + 1) * Factor::MAX]
        }))
    }
}

/// Where a period's input is read from the bus.
#[derive(Clone, Copy)]
struct Sample {
    cell: usize,
    weights: [f32; SAMPLER_TAPS],
}

/// The staircase within one bus sample.
#[derive(Clone, Copy)]
struct Cell {
    /// The stair in force as the cell starts, and the number of edges in it.
    stair: u16,
    edges: u16,
    /// The share of the cell left after its first edge, and the distance between edges.
    left: f32,
    spacing: f32,
}

/// The clock, and its plan for one chunk. Period 0 of a plan is the one in progress, which each
/// chunk runs again from its start, since a fault may have entered it meanwhile.
pub(super) struct LowClock {
    rate_hz: f64,
    factor: usize,
    f0_hz: f64,
    /// Glides in octaves, so that a sweep sounds even.
    octaves: Glide,
    /// Into the period in progress, from 0 to 1.
    phase: f64,
    event: Event,
    /// A cue that came too late for its period.
    waiting: Cue,
    /// One for each period after the first.
    samples: Vec<Sample>,
    cells: Vec<Cell>,
    /// Each period's gains before and after the shaper, fixed as it starts.
    gains: [Buffer; 2],
    has_gains: bool,
}

impl LowClock {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            factor: 1,
            f0_hz: rate_hz,
            octaves: Glide::default(),
            phase: 0.0,
            event: Event::default(),
            waiting: Cue::default(),
            samples: Vec::with_capacity(MAX_PERIODS),
            cells: Vec::with_capacity(CHUNK * BUS_RATIO),
            gains: Default::default(),
            has_gains: false,
        }
    }

    pub fn reset(&mut self, f0_hz: f64, factor: Factor) {
        self.factor = factor.get();
        self.aim(f0_hz, 0);
        // A period starts on the very first input, so every host rate samples the same instants.
        self.phase = (1.0 - (CIRCUIT_FRAMES as f64 * f0_hz / self.rate_hz).fract()).fract();
        (self.event, self.waiting, self.has_gains) = (Event::default(), Cue::default(), false);
    }

    pub fn inherit(&mut self, from: &Self) {
        (self.phase, self.waiting) = (from.phase, from.waiting);
    }

    pub fn aim(&mut self, f0_hz: f64, frames: usize) {
        self.f0_hz = f0_hz;
        self.octaves.aim(f0_hz.log2() as f32, frames);
    }

    /// The clock of the period in progress.
    #[inline(always)]
    fn clock(&self) -> u16 {
        ((self.phase * self.factor as f64) as u16).min(self.factor as u16 - 1)
    }

    #[inline(always)]
    pub fn plan(
        &mut self,
        plan: &mut Plan,
        injector: &mut Injector,
        mut cues: &[(usize, Cue)],
        frames: usize,
    ) {
        let drive = [&plan.drive.before, &plan.drive.after];
        for (gains, drive) in self.gains.iter_mut().zip(drive) {
            gains[0] = if self.has_gains {
                gains[self.samples.len()]
            } else {
                drive[0]
            };
        }
        self.has_gains = true;
        self.event.period = 0;
        self.samples.clear();
        self.cells.clear();

        let n = self.factor as f64;
        let speed = |f0_hz: f64| {
            let periods_per_cell = f0_hz.min(self.rate_hz) / (self.rate_hz * BUS_RATIO as f64);
            (periods_per_cell, (periods_per_cell * n).recip())
        };
        let at_rest = speed(self.f0_hz);
        let mut speeds = [at_rest; CHUNK];
        for moving in &mut speeds[..frames.min(self.octaves.frames_left)] {
            *moving = speed(f64::from(self.octaves.next().exp2()));
        }

        for (frame, &(advance, spacing)) in speeds[..frames].iter().enumerate() {
            if let [(due, cue), rest @ ..] = cues
                && *due == frame
            {
                self.take(*cue, injector);
                cues = rest;
            }
            for _ in 0..BUS_RATIO {
                let (clock, first_stair) =
                    (self.clock(), (self.samples.len() * self.factor) as u16);
                let left = 1.0 - (f64::from(clock + 1) - self.phase * n) * spacing;
                let to_period_end = (1.0 - self.phase) * spacing * n;
                self.phase += advance;
                let mut end = 0;
                if self.phase >= 1.0 {
                    self.phase -= 1.0;
                    end = self.factor as u16;
                    self.start_period(&mut plan.events, injector, to_period_end);
                    for (gains, drive) in self.gains.iter_mut().zip(drive) {
                        gains[self.samples.len()] = drive[frame];
                    }
                }
                let edges = end + self.clock() - clock;
                self.cells.push(Cell {
                    stair: first_stair + clock,
                    edges,
                    left: left as f32,
                    spacing: spacing as f32,
                });
            }
        }
        self.keep_event(&mut plan.events);
    }

    /// A fault enters on the next clock edge inside a period, which takes one. The largest other waits
    /// for the next period, and so does Clear.
    fn take(&mut self, cue: Cue, injector: &mut Injector) {
        let clock = usize::from(self.clock()) + 1;
        let clear = self.waiting.clear || cue.clear;
        if cue.clear {
            self.waiting.size = 0.0;
        }
        if clock < self.factor && self.event.fault.is_none() && !clear {
            self.event.fault = injector.draw(cue).map(|damage| (clock, damage));
        } else if cue.size >= self.waiting.size {
            self.waiting = Cue { clear, ..cue };
        }
    }

    /// Starts a period `at` that share of the way through the next cell.
    #[inline(always)]
    fn start_period(&mut self, events: &mut Vec<Event>, injector: &mut Injector, at: f64) {
        self.keep_event(events);
        self.samples.push(Sample {
            cell: self.cells.len(),
            weights: quintic(at).map(|weight| weight as f32),
        });
        let cue = std::mem::take(&mut self.waiting);
        self.event = Event {
            period: self.samples.len(),
            clear: cue.clear,
            fault: injector.draw(cue).map(|damage| (1 % self.factor, damage)),
        };
    }

    #[inline(always)]
    fn keep_event(&self, events: &mut Vec<Event>) {
        if self.event.clear || self.event.fault.is_some() {
            events.push(self.event);
        }
    }

    /// Replaces the equalised bus in `scratch.shaped` by the shaped staircase.
    #[simd]
    pub fn process<S: Simd>(
        &self,
        simd: S,
        plan: &Plan,
        lane: &mut Lane,
        scratch: &mut Scratch,
        mut scope: Option<&mut Scope>,
    ) {
        let Scratch {
            inputs,
            latched,
            rows,
            shaped,
            stairs: Stairs([stairs, twin_stairs]),
            ..
        } = scratch;
        let done = self.samples.len();
        inputs[0] = lane.held;
        for (input, sample) in inputs[1..].iter_mut().zip(&self.samples) {
            let window = &shaped[sample.cell..][..SAMPLER_TAPS];
            // Relative to one sample, so that a constant comes through exactly.
            *input = window[2]
                + (0..SAMPLER_TAPS)
                    .map(|k| (window[k] - window[2]) * sample.weights[k])
                    .sum::<f32>();
        }
        lane.held = inputs[done];

        let len = (done + 1) * self.factor;
        let voices = [
            (&mut lane.voice, &plan.events[..], &mut *stairs),
            (&mut lane.twin, &[], &mut *twin_stairs),
        ];
        for (index, (voice, events, stairs)) in voices
            .into_iter()
            .take(1 + usize::from(plan.twin))
            .enumerate()
        {
            voice.latch.run(simd, inputs, done, events, latched);
            if let Some(scope) = scope.take() {
                scope.record(latched, inputs, done, plan.f0_hz);
            }
            let mut in_progress = voice.latch;
            in_progress.resume(simd, inputs, done..done + 1, events, latched);
            if index == 0 {
                lane.offset = in_progress.offset();
            }
            let sink = Samples {
                outputs: &mut stairs[..len],
                factor: self.factor,
                gains: &self.gains[1],
            };
            fill(simd, latched, done + 1, plan.shape, &self.gains[0], sink);
        }
        if plan.twin {
            subtract(&mut stairs[..len], twin_stairs);
        }

        let [row0, row1, row2, row3, ..] = rows;
        for (index, cell) in self.cells.iter().enumerate() {
            [row0[index], row1[index], row2[index], row3[index]] = cell.moments(simd, stairs);
        }
        let cells = self.cells.len();
        let (row0, row1, row2, row3) = (
            &mut row0[..cells],
            &mut row1[..cells],
            &mut row2[..cells],
            &mut row3[..cells],
        );
        for i in 0..cells {
            // The cubic's four pieces, integrated, in powers of the time left in the cell.
            let (m0, m1, m2, m3) = (
                row0[i] * (1.0 / 6.0),
                row1[i] * 0.25,
                row2[i] * (1.0 / 6.0),
                row3[i] * (1.0 / 24.0),
            );
            row0[i] = m3;
            row1[i] = m0 + m1 + m2 - 3.0 * m3;
            row2[i] = 4.0 * m0 - 2.0 * m2 + 3.0 * m3;
            row3[i] = m0 - m1 + m2 - m3;
        }
        lane.voice
            .overlap
            .process::<S, 4, 1>(simd, rows, None, shaped, cells);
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
            let (counts, stairs) = (
                f32x8::from_slice(simd, &COUNTS[edge..][..8]),
                &stairs[edge..][..9],
            );
            let left = counts.mul_add(-self.spacing, self.left);
            let height =
                f32x8::from_slice(simd, &stairs[1..]) - f32x8::from_slice(simd, &stairs[..8]);
            let mut term = counts.simd_lt(f32::from(self.edges)).select(height, zero);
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
