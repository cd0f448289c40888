//! A clock below the host rate: where its periods, edges and faults fall in a chunk.

use super::staircase::Cell;
use super::structure::Structure;
use super::voice::Voices;
use crate::Circuit;
use crate::buffer::{CHUNK, MAX_FRAMES};
use crate::engine::glide::Glide;
use crate::fault::{Injector, PlannedFault, RequestedFault};
use crate::filter::design::BUS_RATIO;
use crate::filter::spline::quintic;
use crate::kernel::Shaper;

pub(super) const SAMPLER_TAPS: usize = 6;

/// Where a period's input is read from the bus.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub cell: usize,
    pub weights: [f32; SAMPLER_TAPS],
}

/// The clock, and its plan for one chunk. Period 0 of a plan is the one that was in progress.
pub(super) struct Clock {
    rate_hz: f64,
    pub factor: usize,
    f0_hz: f64,
    /// f0 glides in octaves, so that a sweep sounds even.
    octaves: Glide,
    /// How far the period in progress has come, from 0 to 1.
    phase: f64,
    /// What happens in that period.
    current: PlannedFault,
    /// A fault that came too late for its period.
    waiting: RequestedFault,
    /// One for each period after the first.
    pub samples: Vec<Sample>,
    pub cells: Vec<Cell>,
    /// Each period keeps the shaper's settings of the frame on which it starts.
    pub shaper: Shaper,
    has_run: bool,
    /// The circuit's delay in periods: one, plus half a clock for the hold, less Fig. 5's lead.
    lag_periods: f64,
    /// The circuit's delay in bus samples, as the chunk starts and as each of its frames ends.
    pub lags: [f32; CHUNK + 1],
}

impl Clock {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            factor: 1,
            f0_hz: rate_hz,
            octaves: Glide::default(),
            phase: 0.0,
            current: PlannedFault::default(),
            waiting: RequestedFault::default(),
            samples: Vec::with_capacity(MAX_FRAMES),
            cells: Vec::with_capacity(CHUNK * BUS_RATIO),
            shaper: Shaper::default(),
            has_run: false,
            lag_periods: 0.0,
            lags: [0.0; _],
        }
    }

    pub fn reset(&mut self, f0_hz: f64, structure: Structure) {
        self.factor = structure.interpolator.factor.get();
        let lead = f64::from(structure.interpolator.circuit == Circuit::Fig5);
        self.lag_periods = 1.0 + (0.5 - lead) / self.factor as f64;
        self.lags.fill((self.lag_periods * BUS_RATIO as f64 * self.rate_hz / f0_hz) as f32);
        self.aim(f0_hz, 0);
        // A period starts on the very first input, so every host rate samples the same instants.
        let circuit_frames = structure.delays().circuit_frames();
        self.phase = (1.0 - (circuit_frames as f64 * f0_hz / self.rate_hz).fract()).fract();
        (self.current, self.waiting, self.has_run) = Default::default();
    }

    pub fn inherit(&mut self, from: &Self) {
        (self.phase, self.waiting) = (from.phase, from.waiting);
    }

    pub fn aim(&mut self, f0_hz: f64, frames: usize) {
        self.f0_hz = f0_hz;
        self.octaves.aim(f0_hz.log2() as f32, frames);
    }

    /// Which of its N clocks the period in progress is on.
    #[inline(always)]
    fn clock(&self) -> u16 {
        ((self.phase * self.factor as f64) as u16).min(self.factor as u16 - 1)
    }

    /// Plans the next chunk, and leaves its faults with the voices.
    #[inline(always)]
    pub fn plan(
        &mut self,
        voices: &mut Voices,
        mut requests: &[(usize, RequestedFault)],
        frames: usize,
    ) {
        let (by_frame, injector) = (&voices.drive.shaper, &mut voices.injector);
        self.shaper.shape = by_frame.shape;
        let in_progress = match std::mem::replace(&mut self.has_run, true) {
            true => self.shaper.frame(self.samples.len()),
            false => by_frame.frame(0),
        };
        self.shaper.set_frame(0, in_progress);
        self.current.period = 0;
        self.samples.clear();
        self.lags[0] = self.lags[self.cells.len() / BUS_RATIO];
        self.cells.clear();

        let n = self.factor as f64;
        let speed = |f0_hz: f64| {
            let periods_per_cell = periods_per_cell(f0_hz, self.rate_hz);
            (periods_per_cell, (periods_per_cell * n).recip())
        };
        let at_rest = speed(self.f0_hz);
        let mut speeds = [at_rest; CHUNK];
        for moving in &mut speeds[..frames.min(self.octaves.frames_left)] {
            *moving = speed(f64::from(self.octaves.next().exp2()));
        }

        for (frame, &(advance, spacing)) in speeds[..frames].iter().enumerate() {
            self.lags[frame + 1] = (self.lag_periods * spacing * n) as f32;
            if let [(at, request), rest @ ..] = requests
                && *at == frame
            {
                self.take(*request, injector);
                requests = rest;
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
                    self.start_period(&mut voices.faults, injector, to_period_end);
                    self.shaper.set_frame(self.samples.len(), by_frame.frame(frame));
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
        self.keep_current(&mut voices.faults);
    }

    /// Moves on at a steady speed, with the same rounding as [`Self::plan`].
    pub fn skip(&mut self, frames: usize) {
        let advance = periods_per_cell(self.f0_hz, self.rate_hz);
        let mut cells = BUS_RATIO * frames;
        while cells > 0 {
            while cells > 0 && self.phase < 1.0 {
                (self.phase, cells) = (self.phase + advance, cells - 1);
            }
            if self.phase >= 1.0 {
                self.phase -= 1.0;
            }
        }
    }

    /// A fault enters on the next clock edge inside a period, and a period takes only one. The
    /// largest of any others waits for the next period, and so does Clear.
    fn take(&mut self, request: RequestedFault, injector: &mut Injector) {
        let clock = usize::from(self.clock()) + 1;
        let clear = self.waiting.clear || request.clear;
        if request.clear {
            self.waiting.size = 0.0;
        }
        if clock < self.factor && self.current.damage.is_none() && !clear {
            self.current.damage = injector.draw(request).map(|damage| (clock, damage));
        } else if request.size >= self.waiting.size {
            self.waiting = RequestedFault { clear, ..request };
        }
    }

    /// Starts a period `at` that share of the way through the next cell.
    #[inline(always)]
    fn start_period(&mut self, faults: &mut Vec<PlannedFault>, injector: &mut Injector, at: f64) {
        self.keep_current(faults);
        self.samples.push(Sample {
            cell: self.cells.len(),
            weights: quintic(at).map(|weight| weight as f32),
        });
        let request = std::mem::take(&mut self.waiting);
        self.current = PlannedFault {
            period: self.samples.len(),
            clear: request.clear,
            damage: injector.draw(request).map(|damage| (1 % self.factor, damage)),
        };
    }

    #[inline(always)]
    fn keep_current(&self, faults: &mut Vec<PlannedFault>) {
        if self.current.clear || self.current.damage.is_some() {
            faults.push(self.current);
        }
    }
}

fn periods_per_cell(f0_hz: f64, rate_hz: f64) -> f64 {
    f0_hz.min(rate_hz) / (rate_hz * BUS_RATIO as f64)
}
