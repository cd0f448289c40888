//! AIFF, FLAC, MP3 and Ogg through Symphonia, held to the length that they state.
//!
//! Symphonia is made for players, which skip what they cannot read. Here a gap is an error.

use std::io::ErrorKind;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, well_known};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::{Hint, Probe, ProbeOptions};
use symphonia::core::formats::well_known::{FORMAT_ID_AIFF, FORMAT_ID_MP3};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

use super::tail::Tail;
use super::vorbis::Vorbis;
use super::{PIPE_HINT, Packets, Spec, truncated};
use crate::input::{Input, Kind};

/// How far to look for a first frame. A long search finds MP3 frames in any binary file.
const SEARCH_BYTES: u32 = 8192;
/// A jump in time that means lost packets. Ogg encoders round their times by less.
const GAP_FRAMES: i64 = 1024;
/// The speakers of FLAC's default layouts, by channel count from 1.
const FLAC_SPEAKERS: [u32; 8] = [0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F];

pub struct Container {
    reader: Box<dyn FormatReader>,
    stream: Stream,
    frames: u64,
    /// An MP3 frame that did not decode: damage if sound follows, else part of a closing tag.
    bad_frame: Option<anyhow::Error>,
    tail: Tail,
    /// The last one that decoded.
    last_packet: Option<Box<[u8]>>,
}

/// One audio track. An Ogg file can hold several in a row.
struct Stream {
    id: u32,
    spec: Spec,
    codec: Codec,
    promised_frames: Option<u64>,
    /// The frames after those, which only fill the last packets.
    padding: u64,
    /// When the last packet ended.
    time: Option<i64>,
}

enum Codec {
    Symphonia(Box<dyn AudioDecoder>),
    Vorbis(Box<Vorbis>),
}

impl Container {
    pub fn new(input: Input) -> Result<Self> {
        // Only AIFF, whose chunks come in any order, may seek. Given the chance, the MP3 reader
        // guesses a length from the bit rate and cuts the sound there.
        let seekable = if input.kind == Kind::Aiff {
            input.rewound()?
        } else {
            None
        };
        let tail = Tail::default();
        let source: Box<dyn MediaSource> = match seekable {
            Some(file) => Box::new(file),
            None => Box::new(ReadOnlySource::new(tail.record(input.bytes))),
        };
        let mut probe = Probe::new_with_options(&ProbeOptions {
            max_probe_depth: SEARCH_BYTES,
            ..Default::default()
        });
        symphonia::default::register_enabled_formats(&mut probe);
        let source = MediaSourceStream::new(source, Default::default());
        let opened = probe.probe(&Hint::new(), source, Default::default(), Default::default());
        let opened = opened.map_err(explain).and_then(|mut reader| {
            let stream = Stream::new(reader.as_mut())?;
            Ok(Self {
                reader,
                stream,
                frames: 0,
                bad_frame: None,
                tail,
                last_packet: None,
            })
        });
        opened.map_err(|error| match input.kind {
            Kind::Other => anyhow!("it is not WAV, AIFF, FLAC, MP3 or Ogg audio"),
            _ => error,
        })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>> {
        loop {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.stream.id => {}
                Err(Error::ResetRequired) => {
                    let (old, new) = (self.stream.spec, Stream::new(self.reader.as_mut())?);
                    let is_same =
                        (old.rate_hz, old.channels) == (new.spec.rate_hz, new.spec.channels);
                    ensure!(
                        is_same,
                        "its sample rate or channel count changes after {}",
                        self.elapsed()
                    );
                    self.stream = new;
                }
                packet => return packet.map_err(explain),
            }
        }
    }

    fn check_end(&self) -> Result<()> {
        match (self.stream.promised_frames, &self.last_packet) {
            (Some(promised), _) => {
                ensure!(self.frames >= promised, truncated(self.frames, promised))
            }
            (None, Some(last)) => ensure!(
                !self.tail.has_packet_after(last),
                "it is truncated: it ends in the middle of a packet"
            ),
            (None, None) => {}
        }
        Ok(())
    }

    fn elapsed(&self) -> String {
        format!(
            "{:.2} s",
            self.frames as f64 / f64::from(self.stream.spec.rate_hz)
        )
    }
}

impl Packets for Container {
    fn spec(&self) -> Spec {
        self.stream.spec
    }

    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool> {
        let promised = self.stream.promised_frames;
        let Some(mut packet) = self.next_packet()? else {
            return self.check_end().map(|()| false);
        };
        let is_mp3 = self.reader.format_info().format == FORMAT_ID_MP3;
        let time = packet.pts.get();
        // In MP3 files joined end to end, the header counts only the first one's frames.
        if is_mp3 && promised.is_some_and(|frames| time >= (frames + self.stream.padding) as i64) {
            packet.trim_end = Duration::ZERO;
        }
        let is_gap = self
            .stream
            .time
            .is_some_and(|end| time.saturating_sub(end) >= GAP_FRAMES);
        ensure!(
            !is_gap,
            "it is damaged: sound is missing after {}",
            self.elapsed()
        );
        let length = packet.trim_start.get() + packet.dur.get() + packet.trim_end.get();
        self.stream.time = Some(time.saturating_add_unsigned(length));

        let damage = match self.stream.codec.decode(&packet, channels) {
            Ok(()) => {
                self.last_packet = Some(packet.data);
                self.bad_frame.take()
            }
            Err(error) if is_mp3 && self.frames > 0 => {
                self.bad_frame.get_or_insert(error);
                None
            }
            Err(error) => Some(error),
        };
        if let Some(error) = damage {
            return Err(anyhow!("it is damaged after {} ({error})", self.elapsed()));
        }
        ensure!(
            channels.len() == self.stream.spec.channels,
            "its channel count changes after {}",
            self.elapsed()
        );
        self.frames += channels[0].len() as u64;
        Ok(true)
    }
}

impl Stream {
    fn new(reader: &mut dyn FormatReader) -> Result<Self> {
        let tagged_speakers = tagged_speakers(reader);
        let track = reader
            .default_track(TrackType::Audio)
            .context("it holds no audio track")?;
        let parameters = track
            .codec_params
            .as_ref()
            .and_then(|parameters| parameters.audio());
        let parameters = parameters.context("it holds no audio track")?;

        let channels = parameters.channels.as_ref().map_or(0, Channels::count);
        let mut spec = Spec {
            rate_hz: parameters.sample_rate.unwrap_or(0),
            channels,
            speakers: None,
        }
        .checked()?;
        spec.speakers = match &parameters.channels {
            _ if parameters.codec == well_known::CODEC_ID_FLAC => {
                tagged_speakers.or(Some(FLAC_SPEAKERS[channels - 1]))
            }
            // AIFF's layouts conflict from one writer to the next.
            Some(Channels::Positioned(speakers))
                if channels > 2 && reader.format_info().format != FORMAT_ID_AIFF =>
            {
                Some(speakers.bits() as u32)
            }
            _ => None,
        };
        Ok(Self {
            id: track.id,
            spec,
            codec: Codec::new(parameters)?,
            promised_frames: track.num_frames,
            padding: track.padding.unwrap_or(0).into(),
            time: None,
        })
    }
}

impl Codec {
    fn new(parameters: &AudioCodecParameters) -> Result<Self> {
        match parameters.codec {
            well_known::CODEC_ID_OPUS => bail!("Opus is not supported; {PIPE_HINT}"),
            well_known::CODEC_ID_VORBIS => {
                let vorbis = Vorbis::new(parameters.extra_data.as_deref().unwrap_or_default());
                Ok(Self::Vorbis(Box::new(vorbis.context("it is damaged")?)))
            }
            _ => {
                let decoder = symphonia::default::get_codecs()
                    .make_audio_decoder(parameters, &Default::default());
                decoder.map(Self::Symphonia).map_err(explain)
            }
        }
    }

    fn decode(&mut self, packet: &Packet, channels: &mut Vec<Vec<f32>>) -> Result<()> {
        match self {
            Self::Symphonia(decoder) => decoder.decode(packet)?.copy_to_vecs_planar(channels),
            Self::Vorbis(decoder) => decoder.decode(packet, channels)?,
        }
        Ok(())
    }
}

/// The comment in which FLAC files name a layout other than the default.
fn tagged_speakers(reader: &mut dyn FormatReader) -> Option<u32> {
    let mut metadata = reader.metadata();
    let mut tags = metadata.skip_to_latest()?.media.tags.iter();
    let tag = tags.find(|tag| {
        tag.raw
            .key
            .eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK")
    })?;
    u32::from_str_radix(
        tag.raw
            .value
            .to_string()
            .to_lowercase()
            .strip_prefix("0x")?,
        16,
    )
    .ok()
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            anyhow!("it is truncated")
        }
        Error::IoError(error) => error.into(),
        Error::Unsupported(what) if what.contains("probe") => {
            anyhow!("it is truncated or damaged: no sound follows its start")
        }
        Error::Unsupported(what) => anyhow!("its encoding is not supported ({what}); {PIPE_HINT}"),
        Error::DecodeError(what) => anyhow!("it is damaged ({what})"),
        error => anyhow!("it is damaged ({error})"),
    }
}
