//! The audio thread's end of the feed.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use figure_four_dsp::Engine;

use super::queues::{Queues, Repaint, Writers};
use super::tick::{OFFSET_SECONDS, SILENCE, Swing, TICK_SECONDS, Tick, WAVEFORM_SECONDS};
use crate::Format;

/// How long the feed goes on after the last thing worth showing has left the views.
const LINGER_SECONDS: f64 = 0.5;

pub struct Sender {
    pub(super) queues: Arc<Queues>,
    /// `None` until the plugin is activated.
    pub(super) writers: Option<Writers>,
    /// Room for a tick's input and output, interleaved.
    copies: [Vec<f32>; 2],
    watched: bool,
    tick: Tick,
    tick_frames: usize,
    frames_left_in_tick: usize,
    fault_count: u64,
    /// Nothing is sent after this time, until there is something to show again.
    awake_until: f64,
}

impl Sender {
    pub(super) fn new(queues: Arc<Queues>) -> Self {
        Self {
            queues,
            writers: None,
            copies: Default::default(),
            watched: false,
            tick: Tick::starting(0.0, 0.0),
            tick_frames: 0,
            frames_left_in_tick: 0,
            fault_count: 0,
            awake_until: 0.0,
        }
    }

    /// Call with each new engine, and not on the audio thread.
    pub fn activate(&mut self, format: Format) {
        self.writers = Some(self.queues.connect(format));
        self.tick_frames = format.frames(TICK_SECONDS).max(1);
        self.frames_left_in_tick = self.tick_frames;
        self.copies = [self.tick_frames * format.channels; 2].map(|samples| vec![0.0; samples]);
        self.tick = Tick::starting(self.tick.time, 0.0);
        // The new engine counts its faults from zero.
        self.watched = false;
        (self.queues.repaint)();
    }

    /// Whether a window is reading the feed.
    pub fn is_watched(&self) -> bool {
        self.queues.is_watched()
    }

    /// Call at the start of each block. `changed` says that the settings have moved.
    pub(crate) fn begin(&mut self, engine: &Engine, watched: bool, changed: bool) {
        if watched && (changed || !self.watched) {
            self.stay_awake(0.0);
        }
        if watched != self.watched {
            self.fault_count = engine.fault_count();
            if !watched {
                // The next window must not find the last one's half of a tick.
                self.end_tick();
            }
            self.watched = watched;
        }
    }

    /// Asks for a repaint only while a window is shown, since even a blank one costs.
    pub fn repaint(&self) -> Repaint {
        let queues = self.queues.clone();
        Arc::new(move || {
            if queues.is_watched() {
                (queues.repaint)();
            }
        })
    }

    /// The most frames that the next piece of a block may have, so that it lies within one tick.
    pub(crate) fn longest_piece(&self) -> usize {
        if self.watched { self.frames_left_in_tick } else { usize::MAX }
    }

    /// Takes a piece of the block before the engine has run on it.
    pub(crate) fn add_input(&mut self, channels: &[&mut [f32]], frames: Range<usize>) {
        if let Some(format) = self.watched_format() {
            copy(channels, &frames, format, &mut self.copies[0], &mut self.tick.input);
        }
    }

    fn watched_format(&self) -> Option<Format> {
        self.writers.as_ref().filter(|_| self.watched).map(|writers| writers.format)
    }

    /// Takes the same piece after the engine has run on it, and what the engine has measured.
    pub(crate) fn add_output(
        &mut self,
        channels: &[&mut [f32]],
        frames: Range<usize>,
        engine: &mut Engine,
    ) {
        // A window may open after the audio has stopped, and must still show the offset.
        self.queues.offset.store(engine.offset(), Relaxed);
        let Some(format) = self.watched_format() else {
            return;
        };
        copy(channels, &frames, format, &mut self.copies[1], &mut self.tick.output);

        let (offset, fault_count, levels) =
            (engine.offset(), engine.fault_count(), engine.take_levels());
        let tick = &mut self.tick;
        tick.time += frames.len() as f64 / format.rate_hz;
        tick.shaper_peak = tick.shaper_peak.max(levels.shaper_peak);
        tick.ceiling_gain = tick.ceiling_gain.min(levels.ceiling_gain);
        let is_new = tick.queued_frames == 0 && !tick.dropped;
        tick.settings =
            engine.steady_settings().filter(|&now| is_new || tick.settings == Some(now));
        // The count starts again at a reset, which is no fault.
        tick.faulted |= fault_count > self.fault_count;
        let moved = tick.faulted || (offset - tick.offset).abs() > f64::from(SILENCE);
        (tick.offset, self.fault_count) = (offset, fault_count);
        if moved {
            self.stay_awake(OFFSET_SECONDS);
        } else if tick.input.peak().max(tick.output.peak()) > SILENCE {
            self.stay_awake(WAVEFORM_SECONDS);
        }

        let capture = engine.take_capture();
        if let Some(writers) = &mut self.writers
            && self.tick.time < self.awake_until
        {
            if let Some(capture) = capture {
                let _ = writers.captures.push(capture);
            }
            let samples = frames.len() * format.channels;
            if writers.audio.iter().all(|queue| queue.slots() >= samples) {
                for (queue, copy) in writers.audio.iter_mut().zip(&self.copies) {
                    let _ = queue.push_entire_slice(&copy[..samples]);
                }
                self.tick.queued_frames += frames.len();
            } else {
                self.tick.dropped = true;
            }
        }
        self.queues.time.store(self.tick.time, Relaxed);
        self.frames_left_in_tick -= frames.len();
        if self.frames_left_in_tick == 0 {
            self.end_tick();
        }
    }

    fn end_tick(&mut self) {
        self.frames_left_in_tick = self.tick_frames;
        let Some(writers) = &mut self.writers else {
            return;
        };
        if self.tick.queued_frames > 0 || self.tick.dropped {
            (self.queues.repaint)();
            // A tick that finds no room goes on gathering, so a stalled editor misses no peak.
            if writers.ticks.push(self.tick).is_err() {
                return;
            }
        }
        self.tick = Tick::starting(self.tick.time, self.tick.offset);
    }

    /// Keeps the feed going while the present moment stays in a view that spans `seconds`.
    fn stay_awake(&mut self, seconds: f64) {
        self.awake_until = self.awake_until.max(self.tick.time + seconds + LINGER_SECONDS);
    }
}

/// Interleaves some frames into `copy`, and widens `swing` to hold them.
fn copy(
    channels: &[&mut [f32]],
    frames: &Range<usize>,
    format: Format,
    copy: &mut [f32],
    swing: &mut Swing,
) {
    for (index, channel) in channels.iter().take(format.channels).enumerate() {
        let samples = &channel[frames.clone()];
        swing.widen(samples, index, format.channels);
        for (frame, &sample) in copy.chunks_exact_mut(format.channels).zip(samples) {
            frame[index] = sample;
        }
    }
}
