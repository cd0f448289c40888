//! What the audio thread tells the editor.
//!
//! The sender only reads the audio. It never waits: what does not fit in a queue is dropped. With
//! no window open it does an atomic load and a store a block, and in silence it lets an open
//! window sleep.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use figure_four_dsp::{Capture, Engine};
use nice_plug_egui::RepaintNotifier;
use rtrb::{Consumer, Producer, RingBuffer};

/// How far back the editor shows the offset.
pub(crate) const HISTORY_SECONDS: f64 = 10.0;
/// −100 dBFS, below the floor of every view.
const SILENCE: f32 = 1e-5;
/// The least time between two ticks.
const TICK_SECONDS: f64 = 0.01;
/// How long the feed goes on after the last sound, for the views to empty.
const LINGER_SECONDS: f64 = 0.5;

const QUEUED_FRAMES: usize = 16_384;
const QUEUED_TICKS: usize = 256;
const QUEUED_CAPTURES: usize = 32;

/// The first two channels. A mono signal fills both.
pub(crate) type Frame = [f32; 2];

/// A summary of the audio since the tick before.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tick {
    /// Seconds of audio played while a window was open.
    pub time: f64,
    pub offset: f64,
    pub faulted: bool,
    /// The peaks of the odd and the even channels.
    pub input_peak: Frame,
    pub output_peak: Frame,
}

struct Shared {
    /// A count, since a platform may drop one window after the next has opened.
    windows: AtomicUsize,
    /// Zero until the plugin is activated.
    rate_hz: AtomicF64,
    offset: AtomicF64,
    time: AtomicF64,
}

/// The audio thread's end.
pub(crate) struct Sender {
    shared: Arc<Shared>,
    repaint: RepaintNotifier,
    input: Producer<Frame>,
    output: Producer<Frame>,
    ticks: Producer<Tick>,
    captures: Producer<Capture>,
    watched: bool,
    tick: Tick,
    last_tick_time: f64,
    fault_count: u64,
    awake_until: f64,
}

/// The editor's end.
pub(crate) struct Receiver {
    shared: Arc<Shared>,
    /// Set whenever there is something new to draw.
    pub repaint: RepaintNotifier,
    pub input: Consumer<Frame>,
    pub output: Consumer<Frame>,
    pub ticks: Consumer<Tick>,
    pub captures: Consumer<Capture>,
}

/// Keeps the feed running for as long as it lives.
pub(crate) struct Subscription(Arc<Shared>);

pub(crate) fn channel() -> (Sender, Receiver) {
    let shared = Arc::new(Shared {
        windows: AtomicUsize::new(0),
        rate_hz: AtomicF64::new(0.0),
        offset: AtomicF64::new(0.0),
        time: AtomicF64::new(0.0),
    });
    let repaint = RepaintNotifier::new();
    let input = RingBuffer::new(QUEUED_FRAMES);
    let output = RingBuffer::new(QUEUED_FRAMES);
    let ticks = RingBuffer::new(QUEUED_TICKS);
    let captures = RingBuffer::new(QUEUED_CAPTURES);
    let sender = Sender {
        shared: shared.clone(),
        repaint: repaint.clone(),
        input: input.0,
        output: output.0,
        ticks: ticks.0,
        captures: captures.0,
        watched: false,
        tick: Tick::default(),
        last_tick_time: 0.0,
        fault_count: 0,
        awake_until: 0.0,
    };
    let receiver = Receiver {
        shared,
        repaint,
        input: input.1,
        output: output.1,
        ticks: ticks.1,
        captures: captures.1,
    };
    (sender, receiver)
}

impl Sender {
    pub fn activate(&mut self, rate_hz: f64) {
        self.shared.rate_hz.store(rate_hz, Relaxed);
        // The new engine counts its faults from zero.
        self.watched = false;
        self.repaint.request_repaint();
    }

    /// Call with a block's input. `changed` says that the settings have moved.
    pub fn before(&mut self, engine: &mut Engine, channels: &[&mut [f32]], mut changed: bool) {
        let watched = self.shared.windows.load(Relaxed) > 0;
        if watched != self.watched {
            self.watched = watched;
            self.fault_count = engine.fault_count();
            changed = true;
        }
        engine.watch(watched);
        if !watched {
            return;
        }
        if raise(&mut self.tick.input_peak, channels) || changed {
            self.stay_awake(LINGER_SECONDS);
        }
        if self.is_awake() {
            send(&mut self.input, channels);
        }
    }

    /// Call with the same block's output.
    pub fn after(&mut self, engine: &mut Engine, channels: &[&mut [f32]]) {
        // Even with no window, since one may open after the audio has stopped.
        let offset = engine.offset();
        self.shared.offset.store(offset, Relaxed);
        if !self.watched {
            return;
        }
        let frames = channels.first().map_or(0, |channel| channel.len());
        self.tick.time += frames as f64 / self.shared.rate_hz.load(Relaxed);
        self.shared.time.store(self.tick.time, Relaxed);

        let fault_count = engine.fault_count();
        // The count starts again at a reset, which is no fault.
        self.tick.faulted |= fault_count > self.fault_count;
        if self.tick.faulted || (offset - self.tick.offset).abs() > f64::from(SILENCE) {
            // Until this has scrolled out of the history.
            self.stay_awake(HISTORY_SECONDS + LINGER_SECONDS);
        }
        (self.tick.offset, self.fault_count) = (offset, fault_count);
        if raise(&mut self.tick.output_peak, channels) {
            self.stay_awake(LINGER_SECONDS);
        }

        let capture = engine.take_capture();
        if !self.is_awake() {
            return;
        }
        send(&mut self.output, channels);
        if let Some(capture) = capture {
            let _ = self.captures.push(capture);
        }
        // A tick that finds no room goes on gathering, so a stalled editor misses no clip or fault.
        if self.tick.time - self.last_tick_time >= TICK_SECONDS {
            if self.ticks.push(self.tick).is_ok() {
                self.tick = Tick {
                    time: self.tick.time,
                    offset,
                    ..Tick::default()
                };
            }
            self.last_tick_time = self.tick.time;
            self.repaint.request_repaint();
        }
    }

    fn stay_awake(&mut self, seconds: f64) {
        self.awake_until = self.awake_until.max(self.tick.time + seconds);
    }

    fn is_awake(&self) -> bool {
        self.tick.time < self.awake_until
    }
}

/// Raises `peaks` to a block's, and says whether the block holds any sound.
fn raise(peaks: &mut Frame, channels: &[&mut [f32]]) -> bool {
    let mut sounds = false;
    for (index, channel) in channels.iter().enumerate() {
        // Magnitudes sort as their bits do, and an integer maximum vectorises.
        let bits = channel.iter().map(|sample| sample.abs().to_bits()).max();
        let peak = bits.map_or(0.0, f32::from_bits);
        peaks[index % 2] = peaks[index % 2].max(peak);
        sounds |= peak > SILENCE;
    }
    if channels.len() == 1 {
        peaks[1] = peaks[0];
    }
    sounds
}

/// Queues as much of a block as fits.
fn send(queue: &mut Producer<Frame>, channels: &[&mut [f32]]) {
    let Some(left) = channels.first() else { return };
    let right = channels.get(1).unwrap_or(left);
    if let Ok(chunk) = queue.write_chunk_uninit(left.len().min(queue.slots())) {
        chunk.fill_from_iter(
            left.iter()
                .zip(right.iter())
                .map(|(&left, &right)| [left, right]),
        );
    }
}

impl Receiver {
    /// Starts the feed, without what an earlier window left unread.
    pub fn subscribe(&mut self) -> Subscription {
        drain(&mut self.input).for_each(drop);
        drain(&mut self.output).for_each(drop);
        drain(&mut self.ticks).for_each(drop);
        drain(&mut self.captures).for_each(drop);
        self.shared.windows.fetch_add(1, Relaxed);
        Subscription(self.shared.clone())
    }

    /// The host's sample rate, once the plugin has been activated.
    pub fn rate_hz(&self) -> Option<f64> {
        Some(self.shared.rate_hz.load(Relaxed)).filter(|&hz| hz > 0.0)
    }

    /// The clock of the ticks, which runs on through silence.
    pub fn time(&self) -> f64 {
        self.shared.time.load(Relaxed)
    }

    /// The standing offset after the latest block.
    pub fn offset(&self) -> f64 {
        self.shared.offset.load(Relaxed)
    }
}

/// What a queue holds now. It ends even if the sender is faster than the reader.
pub(crate) fn drain<T>(queue: &mut Consumer<T>) -> impl Iterator<Item = T> {
    queue.read_chunk(queue.slots()).into_iter().flatten()
}

impl Drop for Subscription {
    fn drop(&mut self) {
        self.0.windows.fetch_sub(1, Relaxed);
    }
}
