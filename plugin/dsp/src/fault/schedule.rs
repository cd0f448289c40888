//! Decides on which frames faults fall.

use std::collections::VecDeque;

use super::beat::{Grid, Transport};
use crate::buffer::CHUNK;
use crate::{Pattern, Settings, Timing};

/// All that is asked of the circuits on one frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RequestedFault {
    /// The fault's ε, or zero for none.
    pub size: f64,
    pub pattern: Pattern,
    pub clear: bool,
}

/// The requests that have yet to reach the circuit.
struct Queue {
    delay_frames: usize,
    frame: u64,
    /// In order of the frame on which each reaches the circuit. One entry a frame at most, so it never grows.
    waiting: VecDeque<(u64, RequestedFault)>,
}

impl Queue {
    /// The request for the frame `ahead` of now.
    fn request(&mut self, ahead: usize) -> &mut RequestedFault {
        let arrival = self.frame + (ahead + self.delay_frames) as u64;
        if self.waiting.back().is_none_or(|&(frame, _)| frame < arrival) {
            self.waiting.push_back((arrival, RequestedFault::default()));
        }
        let last = self.waiting.len() - 1;
        &mut self.waiting[last].1
    }

    /// Adds a fault. Those of one frame, such as a chord's, merge into one of their total size.
    fn inject(&mut self, ahead: usize, scale: f64, settings: &Settings) {
        if scale > 0.0 && settings.error > 0.0 {
            let request = self.request(ahead);
            request.size = (request.size + scale.min(1.0) * settings.error).min(1.0);
            request.pattern = settings.pattern;
        }
    }

    /// Moves on by so many frames, and adds the requests that arrive in them to `due`.
    fn advance(&mut self, frames: usize, due: &mut Vec<(usize, RequestedFault)>) {
        let end = self.frame + frames as u64;
        while let Some((frame, request)) = self.waiting.pop_front_if(|(frame, _)| *frame < end) {
            due.push(((frame - self.frame) as usize, request));
        }
        self.frame = end;
    }
}

/// Gathers faults from the rate, the beat and the user, and holds them back until the audio of
/// their frame has reached the circuit.
pub(crate) struct Schedule {
    rate_hz: f64,
    /// The rate's phase in 2⁻⁶⁴ cycles. Whole numbers count the same in blocks of any size.
    phase: u64,
    grid: Grid,
    queue: Queue,
    this_chunk: Vec<(usize, RequestedFault)>,
}

impl Schedule {
    pub fn new(rate_hz: f64, delay_frames: usize) -> Self {
        let waiting = VecDeque::with_capacity(delay_frames + CHUNK + 1);
        Self {
            rate_hz,
            phase: 0,
            grid: Grid::new(rate_hz),
            queue: Queue { delay_frames, frame: 0, waiting },
            this_chunk: Vec::with_capacity(CHUNK),
        }
    }

    pub fn reset(&mut self) {
        self.phase = 0;
        self.grid = Grid::new(self.rate_hz);
        self.drop_waiting();
    }

    /// Holds faults back by so many frames from now on, which are no more than it was built for.
    pub fn set_delay(&mut self, frames: usize) {
        self.queue.delay_frames = frames;
    }

    /// Carries on from another schedule, with the faults that it is holding back.
    pub fn inherit(&mut self, from: &Self) {
        (self.queue.frame, self.phase, self.grid) = (from.queue.frame, from.phase, from.grid);
        self.drop_waiting();
        self.queue.waiting.extend(&from.queue.waiting);
    }

    pub fn follow(&mut self, transport: Transport) {
        self.grid.follow(transport);
    }

    /// Adds a fault on the next frame.
    pub fn inject(&mut self, scale: f64, settings: &Settings) {
        self.queue.inject(0, scale, settings);
    }

    /// Removes the offset. A circuit clears ahead of its frame's fault, so one that was asked for
    /// earlier on this frame is dropped.
    pub fn clear(&mut self) {
        *self.queue.request(0) = RequestedFault { clear: true, ..RequestedFault::default() };
    }

    /// Drops the faults that have yet to reach the circuit.
    pub fn drop_waiting(&mut self) {
        self.queue.waiting.clear();
    }

    /// Moves on by at most [`CHUNK`] frames, and returns the requests that reach the circuit in them.
    pub fn advance(&mut self, frames: usize, settings: &Settings) -> &[(usize, RequestedFault)] {
        if let Timing::Hz(hz) = settings.timing {
            self.run_rate(frames, hz, settings);
        }
        let spacing = match settings.timing {
            Timing::Beats(beats) => Some(beats),
            _ => None,
        };
        self.grid.advance(frames, spacing, |frame| self.queue.inject(frame, 1.0, settings));
        self.this_chunk.clear();
        self.queue.advance(frames, &mut self.this_chunk);
        &self.this_chunk
    }

    /// A fault falls on each frame that completes a cycle.
    fn run_rate(&mut self, frames: usize, hz: f64, settings: &Settings) {
        let step = ((hz / self.rate_hz * 2f64.powi(64)) as u64).max(1);
        let mut done = 0;
        while u128::from(self.phase) + u128::from(step) * (frames - done) as u128
            > u128::from(u64::MAX)
        {
            let before = (u64::MAX - self.phase) / step;
            self.queue.inject(done + before as usize, 1.0, settings);
            self.phase = self.phase.wrapping_add(step.wrapping_mul(before + 1));
            done += before as usize + 1;
        }
        self.phase += step * (frames - done) as u64;
    }
}
