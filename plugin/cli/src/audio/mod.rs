//! Audio files in and out.
//!
//! Each format's `read` takes its bytes from a [`Source`], gives what it finds to a [`Sink`], and
//! stops at the first byte that is not its own. Unlike a player, none skips what it cannot read.

mod apple;
mod burst;
mod caf;
mod chunks;
mod decoder;
mod flac;
mod flaw;
mod id3;
mod junk;
mod kind;
mod mp3;
mod mp4;
mod ogg;
mod part;
mod pcm;
mod tags;
mod vorbis;

use anyhow::Result;

pub use decoder::{Batch, Decoder, Notes};
pub use flac::SPEAKERS_TAG;
pub use flaw::{Flaw, guarded};
pub use id3::{Id3, RawFrame};
pub use mp4::children;
pub use part::{Id, Origin, Part, latin1};
pub use pcm::B_FORMAT_GUID_TAIL;

use crate::input::Source;
use decoder::Sink;
use kind::Kind;

/// The formats that are read, for messages.
pub const FORMATS: &str = "WAV, AIFF, CAF, FLAC, M4A, MP3 or Ogg";
/// The most that is held in memory of a file's tags, pictures and markers, or of its index.
pub const MAX_HELD_BYTES: u64 = 1 << 25;
/// How far ahead to look for what comes next.
pub const VIEW_BYTES: usize = 8192;

#[derive(Clone, Copy, Debug, Default)]
pub struct Spec {
    pub rate_hz: u32,
    pub channels: usize,
    /// WAV's bit for each channel's speaker, if the file names them.
    pub speakers: Option<u32>,
    /// Whether the channels are those of Ambisonic B-format, and so feed no speakers.
    pub is_b_format: bool,
}

/// Reads a file, or several that were joined end to end.
fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    while let Some(kind) = junk::skip_to_sound(source, sink)? {
        match kind {
            Kind::Caf => caf::read(source, sink)?,
            Kind::Chunks => chunks::read(source, sink)?,
            Kind::Flac => flac::read(source, sink)?,
            Kind::Mp3 => mp3::read(source, sink)?,
            Kind::Mp4 => mp4::read(source, sink)?,
            Kind::Ogg => ogg::read(source, sink)?,
        }
        sink.is_joined = true;
    }
    Ok(())
}

/// Whether a file that starts so holds audio, of any format.
pub fn is_audio(view: &[u8]) -> bool {
    Kind::of(view).is_some()
        || tags::length(view).is_some()
        || matches!(kind::foreign(view), Flaw::Foreign(_))
}

/// Whether a format's own bytes can end where `view` starts: at a tag, another file, or nothing
/// but some padding. The view must reach [`VIEW_BYTES`] ahead if the input does.
fn is_boundary(view: &[u8]) -> bool {
    let is_padding = view.len() < VIEW_BYTES && view.iter().all(|&byte| byte == 0);
    is_padding || tags::length(view).is_some() || Kind::by_signature(view).is_some()
}

/// A number of up to eight bytes.
pub fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    match is_big_endian {
        true => bytes.iter().fold(0, push),
        false => bytes.iter().rev().fold(0, push),
    }
}
