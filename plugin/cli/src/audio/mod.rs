//! Audio files in and out.

mod container;
mod tail;
mod vorbis;
mod wav_reader;
mod wav_writer;

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use anyhow::{Context, Result, anyhow, ensure};

pub use wav_writer::{Depth, WavWriter};

use crate::input::{Input, Kind};
use container::Container;
use wav_reader::WavReader;

const MAX_CHANNELS: usize = 8;
/// Long enough that the two threads seldom wake each other.
const BATCH_FRAMES: usize = 16_384;
const BATCHES_AHEAD: usize = 2;

/// How to get at a format that is not read here.
const PIPE_HINT: &str =
    "ffmpeg can pipe it in: ffmpeg -i FILE -c:a pcm_f32le -f wav - | figure-four ...";

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub rate_hz: u32,
    pub channels: usize,
    /// WAV's bit for each channel's speaker, if the file names them.
    pub speakers: Option<u32>,
}

impl Spec {
    fn checked(self) -> Result<Self> {
        let channels = self.channels;
        ensure!(
            (1..=MAX_CHANNELS).contains(&channels),
            "it has {channels} channels, and 1 to {MAX_CHANNELS} are supported"
        );
        ensure!(self.rate_hz > 0, "it is damaged: its sample rate is 0");
        Ok(self)
    }
}

/// One family of formats.
trait Packets: Send {
    fn spec(&self) -> Spec;

    /// Fills the empty channels with their next samples, which may be none. False after the last.
    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool>;
}

/// Any supported file, decoded a little ahead on a thread of its own.
pub struct Decoder {
    name: String,
    spec: Spec,
    batches: Receiver<Result<Option<Batch>>>,
}

/// Some samples of each channel.
type Batch = Vec<Vec<f32>>;

impl Decoder {
    pub fn new(input: Input) -> Result<Self> {
        let name = input.name.clone();
        let packets: Result<Box<dyn Packets>> = match input.kind {
            Kind::Wav => WavReader::new(input).map(|reader| Box::new(reader) as _),
            _ => Container::new(input).map(|reader| Box::new(reader) as _),
        };
        let packets = packets.with_context(|| format!("cannot read {name}"))?;
        let spec = packets.spec();
        let (sender, batches) = sync_channel(BATCHES_AHEAD);
        // Never joined: after an error elsewhere it may still be waiting on a pipe.
        thread::Builder::new().spawn(move || {
            let end = send_batches(packets, &sender);
            _ = sender.send(end.map(|()| None));
        })?;
        Ok(Self {
            name,
            spec,
            batches,
        })
    }

    pub fn spec(&self) -> Spec {
        self.spec
    }

    /// The next samples, or once `None`. A file that ends early is an error, not an end.
    pub fn next(&mut self) -> Result<Option<Batch>> {
        let batch = self
            .batches
            .recv()
            .unwrap_or_else(|_| Err(anyhow!("the decoder failed")));
        batch.with_context(|| format!("cannot read {}", self.name))
    }
}

fn send_batches(
    mut packets: Box<dyn Packets>,
    sender: &SyncSender<Result<Option<Batch>>>,
) -> Result<()> {
    let (mut packet, mut more, mut is_empty) = (Vec::new(), true, true);
    while more {
        let mut batch = vec![Vec::new(); packets.spec().channels];
        while more && batch[0].len() < BATCH_FRAMES {
            packet.iter_mut().for_each(Vec::clear);
            more = packets.read(&mut packet)?;
            for (batch, samples) in batch.iter_mut().zip(&packet) {
                batch.extend_from_slice(samples);
            }
        }
        is_empty &= batch[0].is_empty();
        more &= sender.send(Ok(Some(batch))).is_ok();
    }
    ensure!(!is_empty, "it holds no samples");
    Ok(())
}

fn truncated(found: u64, promised: u64) -> String {
    format!(
        "it is truncated or damaged: it holds {found} of the {promised} frames that its header promises"
    )
}
