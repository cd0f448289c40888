//! The atomics and queues that lie between the two ends of the feed.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF64;
use figure_four_dsp::Capture;
use rtrb::{Consumer, Producer, RingBuffer};

use super::tick::Tick;
use crate::Format;

/// The audio queues hold a second, or this many frames at a higher rate. The system gives them
/// memory only once a window has made the sender write to them.
const MAX_QUEUED_FRAMES: usize = 192_000;
pub(super) const QUEUED_TICKS: usize = 256;
pub(super) const QUEUED_CAPTURES: usize = 32;

/// Asks for a repaint of the window. The audio thread calls it, so it may only set a flag.
pub type Repaint = Arc<dyn Fn() + Send + Sync>;

/// The writing ends of one activation's queues.
pub(super) struct Writers {
    pub format: Format,
    /// The input and the output, each with its channels interleaved.
    pub audio: [Producer<f32>; 2],
    pub ticks: Producer<Tick>,
    pub captures: Producer<Capture>,
}

/// The reading ends of the same queues.
pub(super) struct Readers {
    pub format: Format,
    pub audio: [Consumer<f32>; 2],
    pub ticks: Consumer<Tick>,
    pub captures: Consumer<Capture>,
}

pub(super) struct Queues {
    /// A count, since a platform may drop one window after the next has opened.
    pub windows: AtomicUsize,
    pub offset: AtomicF64,
    pub time: AtomicF64,
    /// Called whenever there is something new to draw.
    pub repaint: Repaint,
    /// The latest activation's queues, until the editor takes them.
    readers: Mutex<Option<Readers>>,
}

impl Queues {
    pub fn new(repaint: Repaint) -> Self {
        Self {
            windows: AtomicUsize::new(0),
            offset: AtomicF64::new(0.0),
            time: AtomicF64::new(0.0),
            repaint,
            readers: Mutex::new(None),
        }
    }

    pub fn is_watched(&self) -> bool {
        self.windows.load(Relaxed) > 0
    }

    /// Makes new queues and leaves their reading ends for the editor. It allocates and locks.
    pub fn connect(&self, format: Format) -> Writers {
        let samples = format.frames(1.0).min(MAX_QUEUED_FRAMES) * format.channels;
        let [input, output] = [samples; 2].map(RingBuffer::new);
        let ticks = RingBuffer::new(QUEUED_TICKS);
        let captures = RingBuffer::new(QUEUED_CAPTURES);
        *self.readers.lock().unwrap_or_else(PoisonError::into_inner) = Some(Readers {
            format,
            audio: [input.1, output.1],
            ticks: ticks.1,
            captures: captures.1,
        });
        Writers { format, audio: [input.0, output.0], ticks: ticks.0, captures: captures.0 }
    }

    pub fn take_readers(&self) -> Option<Readers> {
        self.readers.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
