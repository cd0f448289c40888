//! Reads a file a little ahead of its user, on a thread of its own.

use std::mem;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use anyhow::{Context, Result, anyhow, ensure};
use figure_four_dsp::range;

use super::{Flaw, MAX_HELD_BYTES, Origin, Part, Spec, flaw};
use crate::input::Source;

/// Long enough that the two threads seldom wake each other.
const BATCH_FRAMES: usize = 16_384;
const BATCHES_AHEAD: usize = 2;
/// A file of many joined parts could otherwise give a warning for each.
const MAX_WARNINGS: usize = 8;
/// The memory that a part takes besides its contents.
const PART_BYTES: u64 = 128;

/// Some samples of each channel.
pub type Batch = Vec<Vec<f32>>;

/// What a file holds besides its samples.
#[derive(Default)]
pub struct Notes {
    pub parts: Vec<Part>,
    /// Each is a sentence about the file.
    pub warnings: Vec<String>,
}

enum Event {
    Start(Spec, Notes),
    Samples(Batch),
    End(Notes),
}

pub struct Decoder {
    name: String,
    pub spec: Spec,
    /// The parts from before the samples. After the last samples, the rest and the warnings.
    pub notes: Notes,
    events: Receiver<Result<Event>>,
}

impl Decoder {
    pub fn new(name: &str, mut source: Source) -> Result<Self> {
        let (sender, events) = sync_channel(BATCHES_AHEAD);
        // The thread is never joined: after an error elsewhere it may still be waiting on a pipe.
        thread::Builder::new().spawn(move || {
            let mut sink = Sink::new(sender);
            let end = super::read(&mut source, &mut sink).map_err(flaw::explain);
            sink.finish(end);
        })?;
        match receive(&events, name)? {
            Event::Start(spec, notes) => Ok(Self { name: name.to_owned(), spec, notes, events }),
            _ => unreachable!("a sink takes no samples before it starts"),
        }
    }

    /// The next samples, or once `None`. A file that ends early is an error, not an end.
    pub fn next(&mut self) -> Result<Option<Batch>> {
        match receive(&self.events, &self.name)? {
            Event::Samples(batch) => return Ok(Some(batch)),
            Event::Start(_, notes) | Event::End(notes) => self.notes = notes,
        }
        Ok(None)
    }
}

fn receive(events: &Receiver<Result<Event>>, name: &str) -> Result<Event> {
    let event = events.recv();
    event
        .unwrap_or_else(|_| Err(anyhow!("the decoder failed")))
        .with_context(|| format!("cannot read {name}"))
}

/// The thread's side of a [`Decoder`].
pub struct Sink {
    sender: SyncSender<Result<Event>>,
    spec: Option<Spec>,
    batch: Batch,
    pub notes: Notes,
    /// The memory that all the parts so far have taken.
    held_bytes: u64,
    /// The frames so far.
    pub frames: u64,
    /// Whether the file being read follows another in the same input.
    pub is_joined: bool,
}

impl Sink {
    fn new(sender: SyncSender<Result<Event>>) -> Self {
        Self {
            sender,
            spec: None,
            batch: Vec::new(),
            notes: Notes::default(),
            held_bytes: 0,
            frames: 0,
            is_joined: false,
        }
    }

    /// Says what the next samples are. Their rate and channels must never change.
    pub fn start(&mut self, spec: Spec) -> Result<()> {
        let Spec { rate_hz, channels, .. } = spec;
        if let Some(first) = self.spec {
            ensure!(rate_hz == first.rate_hz, Flaw::Changes("sample rate"));
            ensure!(channels == first.channels, Flaw::Changes("channel count"));
            return Ok(());
        }
        let (min, max) = range::CHANNELS.into_inner();
        ensure!(
            range::CHANNELS.contains(&channels),
            "it has {channels} channels, and {min} to {max} are supported"
        );
        ensure!(rate_hz > 0, "its header gives no sample rate of 1 Hz or more");
        (self.spec, self.batch) = (Some(spec), vec![Vec::new(); channels]);
        let notes = Notes { parts: mem::take(&mut self.notes.parts), warnings: Vec::new() };
        self.send(Event::Start(spec, notes))
    }

    pub fn push(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        let is_same = channels.len() == self.batch.len();
        ensure!(is_same, Flaw::Changes("channel count"));
        self.frames += channels[0].len() as u64;
        for (batch, samples) in self.batch.iter_mut().zip(channels) {
            batch.extend_from_slice(samples);
        }
        if self.batch[0].len() >= BATCH_FRAMES {
            self.flush()?;
        }
        Ok(())
    }

    /// Whether a part of this size can be held. If not, a warning names it.
    pub fn admits(&mut self, origin: &Origin, bytes: u64) -> bool {
        let has_room = bytes.saturating_add(self.held_bytes + PART_BYTES) <= MAX_HELD_BYTES;
        if !has_room {
            let limit = MAX_HELD_BYTES >> 20;
            self.warn(format!("its {origin} is past the limit of {limit} MB and was left out"));
        }
        has_room
    }

    /// Hands a part on for the output.
    pub fn hold(&mut self, origin: Origin, mut bytes: Vec<u8>) {
        if matches!(origin, Origin::Unread(_)) {
            bytes = Vec::new();
        }
        if self.admits(&origin, bytes.len() as u64) {
            self.held_bytes += PART_BYTES + bytes.len() as u64;
            self.notes.parts.push(Part { origin, bytes });
        }
    }

    /// Notes something that no output takes, so that a warning can name it.
    pub fn pass_over(&mut self, name: impl Into<String>) {
        self.hold(Origin::Unread(name.into()), Vec::new());
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let (warnings, warning) = (&mut self.notes.warnings, warning.into());
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// The nearest rate that WAV can state, or zero.
    pub fn whole_rate(&mut self, rate: f64) -> u32 {
        let rate_hz = if rate < 4e9 { rate.round() } else { 0.0 };
        if rate != rate_hz {
            self.warn(format!("its rate of {rate} Hz was rounded to {rate_hz} Hz"));
        }
        rate_hz as u32
    }

    /// Warns if a header's count of frames was wrong.
    pub fn compare(&mut self, stated: u64, found: u64) {
        if stated != found {
            self.warn(format!(
                "its header states {stated} frames, but it holds {found}; all of them were read"
            ));
        }
    }

    /// Warns of bytes at a place such as "before" the sound.
    pub fn leave_out(&mut self, bytes: u64, place: &str) {
        self.warn(format!(
            "{bytes} bytes {place} its sound fit no header or tag and were left out"
        ));
    }

    fn flush(&mut self) -> Result<()> {
        let batch = self.batch.iter_mut().map(mem::take).collect();
        self.send(Event::Samples(batch))
    }

    fn send(&self, event: Event) -> Result<()> {
        let sent = self.sender.send(Ok(event));
        sent.map_err(|_| anyhow!("its reader has stopped"))
    }

    fn finish(mut self, end: Result<()>) {
        let end = end.and_then(|()| {
            ensure!(self.frames > 0, "it holds no samples");
            self.flush()?;
            Ok(Event::End(mem::take(&mut self.notes)))
        });
        let end = match self.spec.filter(|_| self.frames > 0) {
            Some(spec) => {
                let seconds = self.frames as f64 / f64::from(spec.rate_hz);
                end.with_context(|| format!("at {seconds:.2} s"))
            }
            None => end,
        };
        _ = self.sender.send(end);
    }
}
