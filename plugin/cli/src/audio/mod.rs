//! Audio files in and out.

mod container;
mod vorbis;
mod wav_reader;
mod wav_writer;

use anyhow::{Context, Result, ensure};

pub use wav_writer::{Depth, WavWriter};

use crate::input::{Input, Kind};
use container::Container;
use wav_reader::WavReader;

const MAX_CHANNELS: usize = 8;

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
trait Packets {
    fn spec(&self) -> Spec;

    /// Replaces each channel with its next samples, which may be none. False after the last.
    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool>;
}

/// Any supported file, a packet at a time.
pub struct Decoder {
    name: String,
    packets: Box<dyn Packets>,
    channels: Vec<Vec<f32>>,
    is_started: bool,
}

impl Decoder {
    pub fn new(input: Input) -> Result<Self> {
        let name = input.name.clone();
        let packets: Result<Box<dyn Packets>> = match input.kind {
            Kind::Wav => WavReader::new(input).map(|reader| Box::new(reader) as _),
            _ => Container::new(input).map(|reader| Box::new(reader) as _),
        };
        let packets = packets.with_context(|| format!("cannot read {name}"))?;
        Ok(Self {
            name,
            packets,
            channels: Vec::new(),
            is_started: false,
        })
    }

    pub fn spec(&self) -> Spec {
        self.packets.spec()
    }

    /// The next samples of each channel. A file that ends early is an error, not an end.
    pub fn next(&mut self) -> Result<Option<&mut [Vec<f32>]>> {
        let more = self
            .advance()
            .with_context(|| format!("cannot read {}", self.name))?;
        Ok(more.then_some(&mut self.channels))
    }

    fn advance(&mut self) -> Result<bool> {
        while self.packets.read(&mut self.channels)? {
            if self
                .channels
                .first()
                .is_some_and(|channel| !channel.is_empty())
            {
                self.is_started = true;
                return Ok(true);
            }
        }
        ensure!(self.is_started, "it holds no samples");
        Ok(false)
    }
}

fn truncated(found: u64, promised: u64) -> String {
    format!(
        "it is truncated or damaged: it holds {found} of the {promised} frames that its header promises"
    )
}
