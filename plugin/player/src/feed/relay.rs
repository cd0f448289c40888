//! Joins two feeds that share no memory, as in a browser. The audio thread reads its own feed into
//! a [`Batch`], and the window writes that into another.

use std::sync::atomic::Ordering::Relaxed;

use arrayvec::ArrayVec;
use figure_four_dsp::Capture;

use super::queues::{QUEUED_CAPTURES, QUEUED_TICKS};
use super::receiver::drain;
use super::{Receiver, Sender, Tick};
use crate::Format;

/// The format of both feeds.
pub const FORMAT: Format = Format::new(48_000.0, 2);
/// All that the two audio queues hold.
const MAX_SAMPLES: usize = 2 * FORMAT.rate_hz as usize * FORMAT.channels;

/// What has gathered in a feed. It holds no pointer, so a copy of its bytes is a copy of it.
#[repr(C)]
pub struct Batch {
    time: f64,
    offset: f64,
    ticks: ArrayVec<Tick, QUEUED_TICKS>,
    captures: ArrayVec<Capture, QUEUED_CAPTURES>,
    /// The ticks' input and then their output. It is last, so that its unused end need not travel.
    samples: [f32; MAX_SAMPLES],
}

impl Batch {
    pub const EMPTY: Self = Self {
        time: 0.0,
        offset: 0.0,
        ticks: ArrayVec::new_const(),
        captures: ArrayVec::new_const(),
        samples: [0.0; MAX_SAMPLES],
    };

    /// How many of its first bytes are in use.
    pub fn used_bytes(&self) -> usize {
        std::mem::offset_of!(Self, samples) + 2 * self.samples_in_each_queue() * size_of::<f32>()
    }

    fn samples_in_each_queue(&self) -> usize {
        let frames: usize = self.ticks.iter().map(|tick| tick.queued_frames).sum();
        frames * FORMAT.channels
    }
}

impl Receiver {
    /// Starts or stops the feed on behalf of a window on the other side.
    pub fn set_watched(&self, is_watched: bool) {
        self.queues.windows.store(is_watched.into(), Relaxed);
    }

    /// Empties the queues into a batch, without allocating.
    pub fn fill(&mut self, batch: &mut Batch) {
        (batch.time, batch.offset) = (self.time(), self.offset());
        batch.ticks.clear();
        batch.captures.clear();
        batch.captures.extend(self.captures());
        let Some(readers) = &mut self.readers else {
            return;
        };
        batch.ticks.extend(drain(&mut readers.ticks));
        let count = batch.samples_in_each_queue();
        for (index, queue) in readers.audio.iter_mut().enumerate() {
            let _ = queue.pop_entire_slice(&mut batch.samples[index * count..][..count]);
        }
    }
}

impl Sender {
    /// Sends a batch on. What a stalled window has left no room for is dropped.
    pub fn forward(&mut self, batch: &Batch) {
        self.queues.time.store(batch.time, Relaxed);
        self.queues.offset.store(batch.offset, Relaxed);
        let has_room = |slots: usize| (1..=slots).contains(&batch.ticks.len());
        let Some(writers) = (self.writers.as_mut()).filter(|it| has_room(it.ticks.slots())) else {
            return;
        };
        let count = batch.samples_in_each_queue();
        let fits = writers.audio.iter().all(|queue| queue.slots() >= count);
        for (index, queue) in writers.audio.iter_mut().enumerate().filter(|_| fits) {
            let _ = queue.push_entire_slice(&batch.samples[index * count..][..count]);
        }
        for &tick in &batch.ticks {
            let _ = writers.ticks.push(Tick {
                queued_frames: if fits { tick.queued_frames } else { 0 },
                dropped: tick.dropped || !fits,
                ..tick
            });
        }
        for &capture in &batch.captures {
            let _ = writers.captures.push(capture);
        }
        (self.queues.repaint)();
    }
}
