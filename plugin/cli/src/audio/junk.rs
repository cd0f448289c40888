//! Finds the sound behind tags, padding and junk, and says what it left out.

use anyhow::{Result, bail, ensure};
use symphonia::core::io::{MediaSource, ReadBytes};

use super::tags::Tag;
use super::{Flaw, Kind, Sink, VIEW_BYTES, kind, tags};
use crate::input::{Source, peek};

/// A file with no sound this far past its tags is taken to have none. A pipe, which may never end,
/// is held to this after its sound too.
const MAX_JUNK_BYTES: u64 = 1 << 24;

/// Goes to the start of the next sound, or to the end.
pub fn skip_to_sound(source: &mut Source, sink: &mut Sink) -> Result<Option<Kind>> {
    let (start, is_first) = (source.pos(), !sink.is_joined);
    // Where the latest tag says that it ends, and where the junk after it started.
    let (mut tag_end, mut junk_start) = (start, None);
    let (mut flaw, mut tag) = (Flaw::Truncated, None::<Tag>);
    let kind = loop {
        let (at, view) = (source.pos(), peek(source, 2 * VIEW_BYTES)?);
        let is_in_step = at >= tag_end && junk_start.is_none();
        if let Some(tag) = tag.take_if(|_| at >= tag_end) {
            tag.finish(sink);
        }
        if let Some(length) = tags::length(&view).filter(|_| is_in_step) {
            tag_end = at + length;
            tag = Some(Tag::start(source, length, sink)?);
            continue;
        }
        let kind = match is_in_step {
            true => Kind::of(&view[..view.len().min(VIEW_BYTES)]),
            false => Kind::among_junk(&view),
        };
        if kind.is_some() || view.is_empty() {
            break kind;
        }
        if is_in_step && is_first && (at == tag_end || view[0] != 0) {
            flaw = match kind::foreign(&view) {
                // Other formats hold MP3 frames too, and archives whole files.
                flaw @ Flaw::Foreign(_) if at == tag_end => bail!(flaw),
                flaw @ Flaw::NotAudio(_) if at == start => bail!(flaw),
                _ => Flaw::Unknown,
            };
        }
        if at >= tag_end + MAX_JUNK_BYTES {
            ensure!(!is_first, flaw);
            let limit = MAX_JUNK_BYTES >> 20;
            ensure!(source.is_seekable(), "its sound is followed by {limit} MB that are not audio");
        }
        if is_in_step && view[0] != 0 {
            junk_start = Some(at);
        }
        let reach = match junk_start {
            _ if at < tag_end => (tag_end - at).min(VIEW_BYTES as u64) as usize,
            None => view.iter().take_while(|&&byte| byte == 0).count(),
            Some(_) => VIEW_BYTES,
        };
        let reach = reach.min(VIEW_BYTES).min(view.len());
        let found = (1..reach).find(|&offset| Kind::among_junk(&view[offset..]).is_some());
        let length = found.unwrap_or(reach) as u64;
        match &mut tag {
            Some(tag) => tag.read(source, length)?,
            None => source.ignore_bytes(length)?,
        }
    };
    if let Some(tag) = tag {
        tag.finish(sink);
    }

    let (end, has_tag) = (source.pos(), tag_end > start);
    ensure!(kind.is_some() || !is_first, flaw);
    let is_adrift = junk_start.is_some() || (!has_tag && end > start);
    ensure!(is_first || kind != Some(Kind::Mp3) || !is_adrift, Flaw::GAP);
    if junk_start.is_some() {
        let place = match (is_first, kind) {
            (true, _) => "before",
            (false, Some(_)) => "within",
            (false, None) => "after",
        };
        sink.leave_out(end - tag_end, place);
    } else if kind.is_some() && end < tag_end {
        sink.warn("a tag states a size that reaches into its sound; the sound was read");
    }
    Ok(kind)
}
