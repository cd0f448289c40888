//! A first-order tilt ahead of the front end, and its exact inverse behind the back end.
//!
//! With a treble gain A, the tilt is `A·x + (1/A − A)·lowpass(x)`, with the low-pass at A times the
//! pivot. The inverse solves the same equation for x, with the same A one latency later. The two
//! therefore cancel even while A glides.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{ChannelBuffers, Chunk};
use super::glide::Glide;
use crate::buffer::{Buffer, CHUNK};
use crate::delay::DelayLine;
use crate::setup::MAX_CHANNELS;
use crate::shape::gain;

const PIVOT_HZ: f64 = 1000.0;
/// A constant that keeps a decaying state off the slow subnormal numbers. It never comes out.
const FLOOR: f32 = 1e-20;

/// Either filter for each frame of a chunk, as `output = direct·input + from_state·state` and
/// `next state = feed·input + decay·state`.
struct Coefficients {
    direct: [f32; CHUNK],
    from_state: [f32; CHUNK],
    feed: [f32; CHUNK],
    decay: [f32; CHUNK],
}

impl Coefficients {
    /// The tilt, by the trapezoidal rule. While it is flat its state stays empty, so that it starts
    /// from the same state as its inverse.
    #[inline(always)]
    fn tilt(&mut self, trebles: &[f32], warped_pivot: f32) {
        for (i, &treble) in trebles[..CHUNK].iter().enumerate() {
            let corner = treble * warped_pivot;
            let (share, bass) = (corner / (1.0 + corner), 1.0 / treble - treble);
            let is_tilted = f32::from(treble != 1.0);
            self.direct[i] = treble + bass * share;
            self.from_state[i] = bass * (1.0 - share);
            self.feed[i] = is_tilted * 2.0 * share;
            self.decay[i] = is_tilted * (1.0 - 2.0 * share);
        }
    }

    #[inline(always)]
    fn invert(&mut self) {
        for i in 0..CHUNK {
            self.direct[i] = 1.0 / self.direct[i];
            self.from_state[i] *= -self.direct[i];
            self.decay[i] += self.feed[i] * self.from_state[i];
            self.feed[i] *= self.direct[i];
        }
    }

    /// Filters one signal of each channel. Two channels run together, since each would only wait for
    /// its own last result.
    #[inline(always)]
    fn run(
        &self,
        states: &mut States,
        chunk: &mut Chunk,
        pick: fn(&mut ChannelBuffers) -> &mut Buffer,
    ) {
        let len = chunk.frames.min(CHUNK);
        for (state, pair) in states.iter_mut().zip(chunk.split().0.chunks_mut(2)) {
            // It holds what each frame feeds the state, and then the state as that frame starts.
            let mut memory = [[0.0; CHUNK]; 2];
            for (memory, buffers) in memory.iter_mut().zip(&mut *pair) {
                let samples = &pick(buffers)[..CHUNK];
                *memory = std::array::from_fn(|i| self.feed[i] * (samples[i] + FLOOR));
            }
            let ([mut left, mut right], [lefts, rights]) = (*state, &mut memory);
            for i in 0..len {
                (lefts[i], left) = (left, self.decay[i] * left + lefts[i]);
                (rights[i], right) = (right, self.decay[i] * right + rights[i]);
            }
            *state = [left, right];
            for (memory, buffers) in memory.iter().zip(pair) {
                let samples = &mut pick(buffers)[..len];
                for i in 0..len {
                    let term = self.from_state[i] * memory[i];
                    let term = if term.abs() > 1e4 * FLOOR { term } else { 0.0 };
                    samples[i] = self.direct[i] * samples[i] + term;
                }
            }
        }
    }
}

/// A filter's state for each two channels.
pub(super) type States = [[f32; 2]; MAX_CHANNELS / 2];

pub(super) struct Emphasis {
    warped_pivot: f32,
    db: Glide,
    /// Each frame's treble gain, and how much later the inverse needs it.
    trebles: DelayLine,
    delay: usize,
    /// How many more frames the inverse has to run, if the tilt is flat from now on.
    frames_to_rest: usize,
    is_running: bool,
    coefficients: Box<Coefficients>,
    /// The filter states of the tilt and of its inverse.
    states: [States; 2],
}

impl Emphasis {
    pub fn new(rate_hz: f64, longest_delay: usize) -> Self {
        // At the lowest sample rates the pivot has to move down into the band.
        let pivot = (PIVOT_HZ / rate_hz).min(0.25);
        Self {
            warped_pivot: (std::f64::consts::PI * pivot).tan() as f32,
            db: Glide::default(),
            trebles: DelayLine::new(longest_delay, CHUNK),
            delay: longest_delay,
            frames_to_rest: 0,
            is_running: false,
            coefficients: Box::new(Coefficients {
                direct: [0.0; _],
                from_state: [0.0; _],
                feed: [0.0; _],
                decay: [0.0; _],
            }),
            states: Default::default(),
        }
    }

    /// `delay` is that of the wet signal between the two filters.
    pub fn reset(&mut self, db: f32, delay: usize) {
        self.db.restart(db, 0);
        self.trebles.reset(delay, gain(db / 2.0));
        (self.delay, self.frames_to_rest) = (delay, 0);
        self.states = Default::default();
    }

    pub fn aim(&mut self, db: f32, frames: usize) {
        self.db.aim(db, frames);
    }

    /// Tilts the input.
    #[inline(always)]
    pub fn apply<S: Simd>(&mut self, simd: S, chunk: &mut Chunk) {
        if !self.db.is_off() {
            self.frames_to_rest = self.delay + 2 * CHUNK;
        }
        self.is_running = self.frames_to_rest > 0;
        if self.is_running {
            self.frames_to_rest = self.frames_to_rest.saturating_sub(chunk.frames);
            self.tilt(simd, chunk);
        }
    }

    /// Takes the tilt out of the wet signal.
    #[inline(always)]
    pub fn undo<S: Simd>(&mut self, simd: S, chunk: &mut Chunk) {
        if self.is_running {
            self.untilt(simd, chunk);
        }
    }

    /// After [`Self::undo`], takes the tilt out of the matched dry signal too.
    #[simd]
    pub fn undo_matched<S: Simd>(&self, _: S, states: &mut States, chunk: &mut Chunk) {
        match self.is_running {
            true => self.coefficients.run(states, chunk, ChannelBuffers::matched),
            false => *states = States::default(),
        }
    }

    #[simd]
    fn tilt<S: Simd>(&mut self, _: S, chunk: &mut Chunk) {
        let len = chunk.frames;
        let mut trebles = [gain(self.db.target / 2.0); CHUNK];
        for treble in &mut trebles[..len.min(self.db.frames_left)] {
            *treble = gain(self.db.next() / 2.0);
        }
        self.trebles.push(&trebles[..len]);
        self.coefficients.tilt(&trebles, self.warped_pivot);
        self.coefficients.run(&mut self.states[0], chunk, ChannelBuffers::host);
    }

    #[simd]
    fn untilt<S: Simd>(&mut self, _: S, chunk: &mut Chunk) {
        self.coefficients.tilt(self.trebles.delayed(self.delay), self.warped_pivot);
        self.coefficients.invert();
        self.coefficients.run(&mut self.states[1], chunk, ChannelBuffers::wet);
    }
}
