//! Ogg through Symphonia, which skips a damaged page. Here the gap is an error.

use std::io::{self, Read};
use std::mem;
use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_OPUS, CODEC_ID_VORBIS};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::formats::OggReader;

use super::flac::{Flac, SPEAKERS_TAG, hold_block};
use super::flaw::guarded;
use super::vorbis::Vorbis;
use super::{Flaw, MAX_HELD_BYTES, Origin, Sink, Spec, number};
use crate::input::{Source, peek};

/// A jump in time that means lost packets. Encoders round their times by less.
const GAP_FRAMES: i64 = 1024;

enum Codec {
    Flac(Box<Flac>),
    Vorbis(Box<Vorbis>),
}

/// The input up to the end of a stream that no page follows. Symphonia would swallow the rest.
struct Pages<'a> {
    source: &'a mut Source,
    /// The bytes that remain of the present page.
    left: usize,
    /// Whether that page is the last of its stream.
    has_ended: bool,
    headers: &'a Mutex<Headers>,
}

/// The packets ahead of a stream's sound. Symphonia would give their tags only as it understands them.
#[derive(Default)]
struct Headers {
    /// The packets, end to end.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Headers {
    fn add(&mut self, page: &[u8]) -> io::Result<()> {
        let (sizes, mut body) = page[27..].split_at_checked(page[26].into()).unwrap_or_default();
        for &size in sizes {
            self.bytes.extend(body.split_off(..size.into()).unwrap_or_default());
            self.ends.extend((size < 255).then_some(self.bytes.len()));
        }
        match (self.bytes.len() + 8 * self.ends.len()) as u64 > MAX_HELD_BYTES {
            true => Err(io::Error::other(Flaw::TooLarge("header", MAX_HELD_BYTES >> 20))),
            false => Ok(()),
        }
    }

    fn hand_on(self, is_flac: bool, sink: &mut Sink) {
        let mut start = 0;
        for end in self.ends {
            match &self.bytes[mem::replace(&mut start, end)..end] {
                [3, b'v', b'o', b'r', b'b', b'i', b's', comments @ ..] => {
                    sink.hold(Origin::Comments, comments.to_vec());
                }
                &[kind, a, b, c, ref block @ ..]
                    if is_flac && number(&[a, b, c], true) == block.len() as u64 =>
                {
                    if let Some(origin) = Origin::of_flac_block(kind & 0x7F) {
                        hold_block(origin, block.to_vec(), sink);
                    }
                }
                _ => {}
            }
        }
    }
}

impl Read for Pages<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            let head = peek(self.source, 27 + 255)?;
            self.left = match head.split_at_checked(27) {
                Some((&[b'O', b'g', b'g', b'S', _, flags, .., count], sizes)) => {
                    self.has_ended = flags & 4 != 0;
                    let sizes = sizes.iter().take(count.into());
                    let length = 27 + sizes.map(|&size| 1 + usize::from(size)).sum::<usize>();
                    // A header's time is 0, or −1 on a page where it does not end.
                    let mut headers = self.headers.lock().unwrap();
                    let is_open = flags & 2 != 0 || !headers.ends.is_empty();
                    if is_open && matches!(number(&head[6..14], false), 0 | u64::MAX) {
                        headers.add(&peek(self.source, length)?)?;
                    }
                    length
                }
                _ if self.has_ended && !head.starts_with(b"OggS") => 0,
                _ => (1..head.len()).find(|&at| head[at] == b'O').unwrap_or(head.len()),
            };
        }
        let count = self.source.take(self.left as u64).read(bytes)?;
        self.left -= count;
        Ok(count)
    }
}

pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    // Symphonia would search the whole of a Speex file for a stream that it knows.
    let is_speex = peek(source, 36)?.ends_with(b"Speex   ");
    ensure!(!is_speex, Flaw::Foreign("Speex in Ogg".into()));
    let headers = Mutex::default();
    let pages = Pages { source, left: 0, has_ended: false, headers: &headers };
    let bytes = MediaSourceStream::new(Box::new(ReadOnlySource::new(pages)), Default::default());
    let mut reader = guarded(|| OggReader::try_new(bytes, Default::default()))??;
    while read_link(&mut reader, &headers, sink)? {}
    Ok(())
}

/// Reads one stream of a chain. True if another follows.
fn read_link(reader: &mut OggReader, headers: &Mutex<Headers>, sink: &mut Sink) -> Result<bool> {
    let speakers = reader.metadata().skip_to_latest().and_then(|latest| {
        let mut tags = latest.media.tags.iter().map(|tag| &tag.raw);
        Some(tags.find(|tag| tag.key.eq_ignore_ascii_case(SPEAKERS_TAG))?.value.to_string())
    });
    let unknown = || Flaw::Foreign("Ogg with neither Vorbis nor FLAC in it".into());
    let track = reader.default_track(TrackType::Audio);
    let audio = track.and_then(|track| Some((track.id, track.codec_params.as_ref()?.audio()?)));
    let (id, audio) = audio.with_context(unknown)?;
    mem::take(&mut *headers.lock().unwrap()).hand_on(audio.codec == CODEC_ID_FLAC, sink);
    let headers = audio.extra_data.as_deref().unwrap_or_default();
    let mut codec = match (audio.codec, &audio.channels) {
        (CODEC_ID_FLAC, _) => Codec::Flac(Flac::start(headers, speakers.as_deref(), sink)?.into()),
        (CODEC_ID_VORBIS, Some(channels)) => {
            sink.start(Spec {
                rate_hz: audio.sample_rate.unwrap_or(0),
                channels: channels.count(),
                speakers: match channels {
                    Channels::Positioned(at) if channels.count() > 2 => Some(at.bits() as u32),
                    _ => None,
                },
                is_b_format: false,
            })?;
            Codec::Vorbis(vorbis(|| Vorbis::new(headers))?.into())
        }
        (CODEC_ID_OPUS, _) => bail!(Flaw::Foreign("Opus in Ogg".into())),
        _ => bail!(unknown()),
    };
    let mut end = None;
    let has_more = loop {
        let packet = match guarded(|| reader.next_packet())? {
            Ok(Some(packet)) if packet.track_id == id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break false,
            Err(Error::ResetRequired) => break true,
            Err(error) => bail!(error),
        };
        let time = packet.pts.get();
        if time.saturating_sub(end.unwrap_or(0)) >= GAP_FRAMES {
            // A recording of a live stream starts late too.
            ensure!(end.is_none(), Flaw::GAP);
            sink.warn(format!("its sound starts at frame {time}, so its start may be lost"));
        }
        let lengths = [packet.trim_start, packet.dur, packet.trim_end];
        end = Some(
            lengths.iter().fold(time, |end, length| end.saturating_add_unsigned(length.get())),
        );
        match &mut codec {
            Codec::Flac(flac) => flac.decode(&packet.data[..], sink)?,
            Codec::Vorbis(decoder) => sink.push(&vorbis(|| decoder.decode(&packet))?)?,
        }
    };
    if let Codec::Flac(flac) = codec {
        flac.finish(sink)?;
    }
    Ok(has_more)
}

fn vorbis<T>(call: impl FnOnce() -> Result<T>) -> Result<T, Flaw> {
    guarded(call)?.map_err(|error| Flaw::Damaged(error.to_string().into()))
}
