//! The editor's end of the feed.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use figure_four_dsp::{Capture, range};
use rtrb::Consumer;

use super::queues::{Queues, Readers};
use super::tick::Tick;
use crate::Format;

/// A tick's input and output, each with its channels interleaved. Every sample is finite.
pub type Audio = [Vec<f32>; 2];

pub struct Receiver {
    pub(super) queues: Arc<Queues>,
    /// `None` until the plugin is activated.
    pub(super) readers: Option<Readers>,
}

/// Keeps the feed running for as long as it lives.
pub struct Subscription(Arc<Queues>);

impl Receiver {
    pub(super) fn new(queues: Arc<Queues>) -> Self {
        Self { queues, readers: None }
    }

    /// Starts the feed, without what an earlier window left unread.
    pub fn subscribe(&mut self) -> Subscription {
        self.reconnect();
        self.read(|_, _| {});
        self.captures().for_each(drop);
        self.queues.windows.fetch_add(1, Relaxed);
        Subscription(self.queues.clone())
    }

    /// Moves to the queues of a new activation. Returns whether there was one.
    pub fn reconnect(&mut self) -> bool {
        let readers = self.queues.take_readers();
        readers.map(|new| self.readers = Some(new)).is_some()
    }

    /// The rate and the channels of what [`Self::read`] gives.
    pub fn format(&self) -> Option<Format> {
        self.readers.as_ref().map(|readers| readers.format)
    }

    /// Hands over each waiting tick with its audio, or with `None` if some of that was dropped.
    pub fn read(&mut self, mut take: impl FnMut(Tick, Option<&Audio>)) {
        let Some(readers) = &mut self.readers else {
            return;
        };
        let mut audio = Audio::default();
        for tick in drain(&mut readers.ticks) {
            for (samples, queue) in audio.iter_mut().zip(&mut readers.audio) {
                samples.resize(tick.queued_frames * readers.format.channels, 0.0);
                // The samples were queued before their tick, so they are all there.
                let _ = queue.pop_entire_slice(samples);
                // As the engine reads them.
                for sample in samples.iter_mut().filter(|x| !range::SAMPLE.contains(x)) {
                    *sample = 0.0;
                }
            }
            take(tick, (!tick.dropped).then_some(&audio));
        }
    }

    pub fn captures(&mut self) -> impl Iterator<Item = Capture> {
        self.readers.iter_mut().flat_map(|readers| drain(&mut readers.captures))
    }

    /// The clock of the ticks, which runs on through silence.
    pub fn time(&self) -> f64 {
        self.queues.time.load(Relaxed)
    }

    /// The standing offset after the latest block.
    pub fn offset(&self) -> f64 {
        self.queues.offset.load(Relaxed)
    }

    /// How many things wait in the queues.
    pub fn waiting(&self) -> usize {
        self.readers.as_ref().map_or(0, |readers| {
            readers.audio[0].slots() + readers.ticks.slots() + readers.captures.slots()
        })
    }
}

/// What a queue holds at this moment. It ends even if the sender is faster than the reader.
pub(super) fn drain<T>(queue: &mut Consumer<T>) -> impl Iterator<Item = T> {
    queue.read_chunk(queue.slots()).into_iter().flatten()
}

impl Drop for Subscription {
    fn drop(&mut self) {
        self.0.windows.fetch_sub(1, Relaxed);
    }
}
