//! Audio files in and out.
//!
//! Each format's `read` takes its bytes from a [`Source`], gives what it finds to a [`Sink`], and
//! stops at the first byte that is not its own. Unlike a player, none skips what it cannot read.

mod chunks;
mod decoder;
mod flac;
mod flaw;
mod kind;
mod mp3;
mod ogg;
mod pcm;
mod tags;
mod vorbis;
mod wav_writer;

use anyhow::{Result, bail, ensure};
use symphonia::core::io::ReadBytes;

pub use decoder::Decoder;
pub use flaw::Flaw;
pub use wav_writer::{Depth, WavWriter, is_foreign_recording};

use crate::input::{Source, peek};
use decoder::Sink;
use kind::Kind;

/// How far ahead to look for what comes next.
const VIEW_BYTES: usize = 8192;

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub rate_hz: u32,
    pub channels: usize,
    /// WAV's bit for each channel's speaker, if the file names them.
    pub speakers: Option<u32>,
}

/// Reads a file, or several that were joined end to end.
fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    tags::skip(source)?;
    let view = peek(source, VIEW_BYTES)?;
    if Kind::of(&view).is_none() {
        // An MP3 stream can be cut anywhere, but other formats hold MP3 frames too.
        let junk = match (kind::foreign(&view), mp3::find(&view)) {
            (Flaw::Unknown, Some(start)) => &view[..start],
            _ if view.is_empty() => bail!(Flaw::Truncated),
            (flaw, _) => bail!(flaw),
        };
        sink.leave_out(junk.iter().any(|&byte| byte != 0), junk.len(), "before");
        source.ignore_bytes(junk.len() as u64)?;
    }
    while let Some(kind) = Kind::of(&peek(source, VIEW_BYTES)?) {
        match kind {
            Kind::Chunks => chunks::read(source, sink)?,
            Kind::Flac => flac::read(source, sink)?,
            Kind::Mp3 => mp3::read(source, sink)?,
            Kind::Ogg => ogg::read(source, sink)?,
        }
        sink.is_joined = true;
        // A closing tag that is cut short takes no sound with it.
        tags::skip(source)?;
    }
    let (mut length, mut has_content) = (0, false);
    while let view @ [_, ..] = &peek(source, 2 * VIEW_BYTES)?[..] {
        ensure!(mp3::find(view).is_none(), Flaw::GAP);
        has_content |= view.iter().any(|&byte| byte != 0);
        length += view.len().min(VIEW_BYTES);
        source.ignore_bytes(view.len().min(VIEW_BYTES) as u64)?;
    }
    sink.leave_out(has_content, length, "after");
    Ok(())
}

/// Whether a format's own bytes can end where `view` starts: at a tag, another file, or nothing
/// but some padding. The view must reach [`VIEW_BYTES`] ahead if the input does.
fn is_boundary(view: &[u8]) -> bool {
    let is_padding = view.len() < VIEW_BYTES && view.iter().all(|&byte| byte == 0);
    is_padding || tags::length(view).is_some() || Kind::by_signature(view).is_some()
}

/// A number of up to eight bytes.
fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    match is_big_endian {
        true => bytes.iter().fold(0, push),
        false => bytes.iter().rev().fold(0, push),
    }
}
