//! FLAC through `flac-codec`, held to its checksum. Symphonia 0.6 garbles 32-bit stereo.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use flac_codec::Error;
use flac_codec::decode::FlacChannelReader;
use flac_codec::metadata::{self, BlockList, Metadata, Streaminfo, VorbisComment};
use symphonia::core::checksum::Md5;
use symphonia::core::io::{Monitor, ReadBytes};

use super::flaw::guarded;
use super::{Flaw, Origin, Sink, Spec, VIEW_BYTES, is_boundary};
use crate::input::{Source, peek, take};

/// The comment in which a file names a layout other than the default.
pub const SPEAKERS_TAG: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
/// The start of a file whose only block of metadata is its stream information.
const BARE_START: &[u8] = b"fLaC\x80\0\0\x22";

pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    source.ignore_bytes(4)?;
    // Only two blocks are parsed, so that a fault in a picture or cue sheet costs no sound.
    let (mut info, mut comments, mut is_last) = (Box::default(), Vec::new(), false);
    while !is_last {
        let (kind, size) = (source.read_u8()?, source.read_be_u24()?);
        is_last = kind >= 0x80;
        match Origin::of_flac_block(kind & 0x7F) {
            None if kind & 0x7F == 0 && size == 0x22 => {
                info = source.read_boxed_slice_exact(size as usize)?;
            }
            None => source.ignore_bytes(size.into())?,
            Some(origin) => {
                let block = take(source, size.into())?;
                ensure!(block.len() == size as usize, Flaw::Truncated);
                // Parsed, empty comments take six times their size.
                if origin == Origin::Comments && size < 1 << 20 {
                    comments.clone_from(&block);
                }
                hold_block(origin, block, sink);
            }
        }
    }
    let size = &(comments.len() as u32).to_be_bytes()[1..];
    let blocks = [b"fLaC\0\0\0\x22", &info[..], b"\x84", size, &comments].concat();
    let blocks = guarded(|| BlockList::read(&blocks[..]))?.ok();
    let speakers =
        blocks.as_ref().and_then(|blocks| blocks.get::<VorbisComment>()?.get(SPEAKERS_TAG));
    let mut flac = Flac::start(&info, speakers, sink)?;
    while let [0xFF, 0xF8 | 0xF9] | [0xFF] = peek(source, 2)?[..] {
        flac.decode(&mut *source, sink)?;
    }
    let is_vouched_for = flac.finish(sink)?;
    ensure!(is_vouched_for || is_boundary(&peek(source, VIEW_BYTES)?), Flaw::GAP);
    Ok(())
}

/// Hands a block of metadata on for the output.
pub fn hold_block(origin: Origin, block: Vec<u8>, sink: &mut Sink) {
    match origin {
        // Its positions count from its own start.
        Origin::CueSheet if sink.frames > 0 => sink.pass_over("second file's cue sheet"),
        _ => sink.hold(origin, block),
    }
}

/// One stream of frames, from a FLAC file or from Ogg.
pub struct Flac {
    info: Streaminfo,
    /// What goes before a frame to make it a file of its own.
    start: Vec<u8>,
    checksum: Md5,
    frames: u64,
}

impl Flac {
    pub fn start(info: &[u8], speakers: Option<&str>, sink: &mut Sink) -> Result<Self> {
        let mut start = [BARE_START, info].concat();
        let info = metadata::read_info(&start[..]).ok();
        let info = info.context(Flaw::damaged("it has no stream information"))?;
        // The library would stop at the stated length, and refuse a block over the stated size.
        start[10..12].fill(0xFF);
        start[21] &= 0xF0;
        start[22..26].fill(0);

        let channels = usize::from(info.channel_count());
        let speakers = speakers.and_then(|mask| u32::from_str_radix(mask.get(2..)?, 16).ok());
        sink.start(Spec {
            rate_hz: info.sample_rate,
            channels,
            speakers: speakers.or(Some(figure_four_player::Format::usual_speakers(channels))),
            is_b_format: false,
        })?;
        Ok(Self { info, start, checksum: Md5::default(), frames: 0 })
    }

    /// Reads exactly one frame.
    pub fn decode(&mut self, frame: impl Read, sink: &mut Sink) -> Result<()> {
        let mut reader = FlacChannelReader::new(self.start.chain(frame))?;
        let reader = &mut reader;
        let changed = |what: &'static str| match self.frames {
            0 => Flaw::Damaged(format!("its header states the wrong {what}").into()),
            _ => Flaw::Changes(what),
        };
        let codes = match guarded(move || reader.fill_buf())? {
            Err(Error::SampleRateMismatch) => bail!(changed("sample rate")),
            Err(Error::ChannelsMismatch) => bail!(changed("channel count")),
            Err(Error::BitsPerSampleMismatch) => bail!(changed("bit depth")),
            codes => codes?,
        };
        let (frames, bits) = (codes[0].len(), self.info.bits_per_sample());
        ensure!(frames > 0, Flaw::Truncated);
        self.frames += frames as u64;

        let width = bits.div_ceil(8) as usize;
        let mut bytes = Vec::with_capacity(frames * codes.len() * width + 4);
        for frame in 0..frames {
            for channel in &codes {
                bytes.extend(channel[frame].to_le_bytes());
                bytes.truncate(bytes.len() + width - 4);
            }
        }
        self.checksum.process_buf_bytes(&bytes);
        let lsb = 2.0 / (1u64 << bits) as f32;
        let scale = |codes: &[i32]| codes.iter().map(|&code| code as f32 * lsb).collect();
        sink.push(&codes.into_iter().map(scale).collect::<Vec<_>>())
    }

    /// Holds the samples to the stated length and checksum. False if neither is stated.
    pub fn finish(self, sink: &mut Sink) -> Result<bool> {
        let (found, stated) = (self.frames, self.info.total_samples());
        let promised = stated.unwrap_or(found);
        let is_intact = self.info.md5.map(|md5| md5 == self.checksum.md5());
        ensure!(found >= promised || is_intact == Some(true), Flaw::Short { found, promised });
        ensure!(is_intact != Some(false), Flaw::damaged("its sound does not match its checksum"));
        sink.compare(promised, found);
        Ok(stated.is_some() || is_intact.is_some())
    }
}
