//! WAV and AIFF, which are both lists of chunks.
//!
//! The libraries' readers trust the lengths in a header. Recorders leave those stale, and encoders
//! that write into a pipe make them up.

use std::io::{self, Read, Seek, SeekFrom};

use anyhow::{Result, ensure};
use symphonia::core::io::{MediaSource, ReadBytes};

use super::pcm::Pcm;
use super::tags::ID3V1_BYTES;
use super::{Flaw, Id, Origin, Sink, VIEW_BYTES, is_boundary, number};
use crate::input::{MAX_PEEK_BYTES, Source, peek, take};

/// WAV's chunks of loops, cues, times and tags. They stay true while the sound keeps its length,
/// unlike those of peaks, checksums and waveform pictures.
const KEPT: [&[u8]; 19] = [
    b"smpl", b"inst", b"cue ", b"plst", b"acid", b"strc", b"clm ", b"bext", b"cart", b"iXML",
    b"axml", b"chna", b"LIST", b"list", b"CSET", b"DISP", b"id3 ", b"ID3 ", b"_PMX",
];
/// AIFF's chunks of markers, loops and tags.
const KEPT_FROM_AIFF: [&[u8]; 9] =
    [b"MARK", b"INST", b"NAME", b"AUTH", b"(c) ", b"ANNO", b"COMT", b"ID3 ", b"id3 "];
/// Chunks that go without a warning: the format, padding, and what was measured on the sound.
const PASSED_OVER: [&[u8]; 21] = [
    b"fmt ", b"fact", b"ds64", b"COMM", b"FVER", b"CHAN", b"JUNK", b"junk", b"JUNQ", b"PAD ",
    b"FLLR", b"filr", b"FAKE", b"PEAK", b"levl", b"MD5 ", b"LGWV", b"ovwf", b"DGDA", b"minf",
    b"elm1",
];
/// No field that matters lies further into any other chunk.
const FIELD_BYTES: u64 = 40;

/// The chunk that holds all the others.
struct Form {
    is_big_endian: bool,
    /// The position at which its header says that it ends.
    end: u64,
    /// The position at which the input ends, unless that is a pipe.
    file_end: Option<u64>,
}

pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    let (start, head) = (source.pos(), source.read_boxed_slice_exact(12)?);
    let (is_aiff, is_aifc) = (head.starts_with(b"FORM"), head.ends_with(b"AIFC"));
    let is_big_endian = is_aiff || head.starts_with(b"RIFX");
    let mut form = Form {
        is_big_endian,
        end: start + 8 + number(&head[4..8], is_big_endian),
        file_end: source.byte_len().filter(|_| source.is_seekable()),
    };
    if sink.is_joined {
        sink.warn("another file follows the end that its header states, and was read too");
    }
    let (mut pcm, mut long_size, mut early_samples, mut is_read) = (None, None, None, false);
    loop {
        let (position, view) = (source.pos(), peek(source, VIEW_BYTES)?);
        let is_done = match is_read {
            true => is_boundary(&view) || !form.is_chunk(&view, position),
            false => view.is_empty() && position >= form.end,
        };
        if is_done {
            let has_format = early_samples.is_none();
            ensure!(has_format, Flaw::damaged("it has no format chunk"));
            return Ok(());
        }
        let head = source.read_boxed_slice_exact(8)?;
        let (id, size) = (&head[..4], number(&head[4..], is_big_endian));
        let has_samples = id == if is_aiff { b"SSND" } else { b"data" };
        if let Some(pcm) = pcm.as_ref().filter(|_| has_samples && !is_read) {
            let mut skipped = 0;
            if is_aiff {
                skipped = 8 + (source.read_be_u64()? >> 32);
                source.ignore_bytes(skipped - 8)?;
            }
            let stated = long_size.unwrap_or(size).saturating_sub(skipped);
            form.read_samples(source, sink, pcm, stated, size % 2)?;
            is_read = true;
            continue;
        }
        // The chunks between early samples and their format come round again.
        let origin = origin(id.try_into()?, is_aiff, sink.is_joined)
            .filter(|_| !has_samples && early_samples.is_none());
        let is_unread = matches!(origin, Some(Origin::Unread(_)));
        let origin = origin.filter(|origin| is_unread || sink.admits(origin, size));
        let is_held = origin.is_some() && !is_unread;
        let body = take(source, if is_held { size } else { size.min(FIELD_BYTES) })?;
        io::copy(&mut source.take(size - body.len() as u64), &mut io::sink())?;
        let is_whole = source.pos() == position + 8 + size;
        ensure!(is_whole || is_read, Flaw::Truncated);
        // An odd chunk is followed by a pad byte, which some writers forget.
        let next = peek(source, 4)?;
        if size % 2 == 1 && !KEPT.contains(&&next[..]) && next != b"data" && next != b"fmt " {
            take(source, 1)?;
        }
        match id {
            _ if has_samples && is_read => sink.warn("its second chunk of samples was left out"),
            _ if has_samples => early_samples = Some(position),
            b"fmt " if !is_read => pcm = Some(Pcm::from_wav(&body, is_big_endian)?),
            b"COMM" if !is_read => pcm = Some(Pcm::from_aiff(&body, is_aifc, sink)?),
            b"ds64" if size >= 16 && !is_read => {
                form.end = (start + 8).saturating_add(number(&body[..8], false));
                long_size = Some(number(&body[8..16], false));
            }
            _ => {}
        }
        match origin {
            Some(Origin::Wav(_)) if is_big_endian => leave_out(id, "big-endian", sink),
            Some(_) if is_held && !is_whole => leave_out(id, "cut short", sink),
            Some(origin) => sink.hold(origin, body),
            None => {}
        }
        if let Some(position) = early_samples.take_if(|_| pcm.is_some()) {
            ensure!(
                form.file_end.is_some(),
                "its samples come before their format, so it cannot be piped; name the file"
            );
            source.seek(SeekFrom::Start(position))?;
        }
    }
}

/// What a chunk is to the output. `None` if the output has no need of it.
fn origin(id: Id, is_aiff: bool, is_joined: bool) -> Option<Origin> {
    let kept = if is_aiff { &KEPT_FROM_AIFF[..] } else { &KEPT[..] };
    Some(match &id[..] {
        id if PASSED_OVER.contains(&id) || id == [0; 4] => return None,
        id if !kept.contains(&id) => Origin::unread_chunk(id),
        b"id3 " | b"ID3 " => Origin::Id3v2,
        // Its positions count from its own start.
        id if is_joined => Origin::Unread(format!("second file's chunk \"{}\"", id.escape_ascii())),
        _ if is_aiff => Origin::Aiff(id),
        _ => Origin::Wav(id),
    })
}

fn leave_out(id: &[u8], fault: &str, sink: &mut Sink) {
    sink.warn(format!("its chunk \"{}\" is {fault} and was left out", id.escape_ascii()));
}

impl Form {
    /// Reads the `stated` bytes of samples, and any more that stand where a chunk should.
    fn read_samples(
        &self,
        source: &mut Source,
        sink: &mut Sink,
        pcm: &Pcm,
        stated: u64,
        pad: u64,
    ) -> Result<()> {
        let (mut decode, first) = (pcm.start(sink)?, sink.frames);
        let frame = pcm.frame_bytes();
        let packet = MAX_PEEK_BYTES as u64 / 4 / frame * 2 * frame;
        // A writer that cannot seek back states 0, or about the most that fits in 31 or 32 bits.
        let is_unknown = match stated {
            0 => self.file_end.is_none(),
            0x7EFF_FF00..=0x7F00_0000 | 0x7FFE_FF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF => {
                self.file_end != Some(self.end)
            }
            _ => stated >= i64::MAX as u64,
        };
        let promised = if is_unknown { 0 } else { stated / frame };
        let mut left = promised * frame;
        while left > 0 {
            let bytes = take(source, left.min(packet))?;
            let found = sink.frames - first;
            ensure!(!bytes.is_empty(), Flaw::Short { found, promised });
            left -= bytes.len() as u64;
            decode(bytes, sink)?;
        }

        let view = peek(source, 2 * VIEW_BYTES)?;
        let slack = [stated % frame + pad, stated % frame].into_iter().find(|&slack| {
            let view = view.get(slack as usize..).unwrap_or_default();
            !is_unknown && (is_boundary(view) || self.is_chunk(view, source.pos() + slack))
        });
        take(source, slack.unwrap_or(0))?;
        let mut is_last = slack.is_some();
        while !is_last {
            let mut bytes = peek(source, MAX_PEEK_BYTES)?;
            is_last = bytes.len() < MAX_PEEK_BYTES;
            let end = match is_last {
                true => (0..bytes.len()).find(|&start| self.is_trailer(&bytes[start..])),
                false => Some(packet as usize),
            };
            bytes.truncate(end.unwrap_or(usize::MAX));
            let (length, rest) = (bytes.len() as u64, bytes.len() as u64 % frame);
            ensure!(!is_unknown || rest <= (length - rest) % 2, Flaw::Truncated);
            source.ignore_bytes(length)?;
            if !is_unknown
                && sink.frames - first + length / frame == promised
                && bytes.iter().any(|&byte| byte != 0)
            {
                sink.leave_out(length, "after");
            }
            decode(bytes, sink)?;
        }
        let found = sink.frames - first;
        if !is_unknown {
            sink.compare(promised, found);
            sink.compare(pcm.frames.unwrap_or(found), found);
        }
        Ok(())
    }

    /// The length of the chunk at the start of `view`, with its head.
    fn length(&self, view: &[u8]) -> Option<u64> {
        Some(8 + number(view.get(4..8)?, self.is_big_endian))
    }

    /// Whether the bytes at `position` look like a chunk rather than like samples.
    fn is_chunk(&self, view: &[u8], position: u64) -> bool {
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b" _()".contains(byte);
        self.length(view).is_some_and(|length| {
            let fits = position + length <= self.file_end.unwrap_or(self.end);
            KEPT.contains(&&view[..4]) || (fits && view[..4].iter().all(is_letter))
        })
    }

    /// Whether the input's last bytes start with a known chunk or tag.
    fn is_trailer(&self, rest: &[u8]) -> bool {
        let fits = self.length(rest).is_some_and(|length| length <= rest.len() as u64);
        (fits && KEPT.contains(&&rest[..4]))
            || (rest.len() == ID3V1_BYTES && rest.starts_with(b"TAG"))
    }
}
