//! ID3v2, which is also where a WAV file gets the tags and pictures of any other format.

use std::collections::{BTreeMap, HashSet};

use lofty::TextEncoding::UTF8;
use lofty::config::WriteOptions;
use lofty::id3::v2::{
    AttachedPictureFrame, CommentFrame, ExtendedTextFrame, Frame, FrameId,
    GeneralEncapsulatedObject, Id3v2Tag, TextInformationFrame, UnsynchronizedTextFrame,
};
use lofty::picture::Picture;
use lofty::tag::items::UNKNOWN_LANGUAGE;
use lofty::tag::{ItemKey, TagExt, TagType};

use super::Rates;
use super::flac::MAX_BLOCK_BYTES;
use super::losses::{Cause, Losses};
use super::measured::{is_measured, is_mentioned};
use super::tags::{Collector, Field, PAIRS, moved, usual_name, vorbis_name};
use crate::audio::{Id3, Origin, Part, RawFrame, guarded, latin1};

/// Frames that hold a measured level, or an index into the bytes of an MP3.
const MEASURED: [&str; 10] =
    ["RVA", "RVAD", "RVA2", "XRVA", "XRV", "RGAD", "MLLT", "ASPI", "SEEK", "RBUF"];

pub fn read(bytes: &[u8], found: &mut Collector) -> Option<()> {
    let tag = Id3::new(bytes)?;
    // Before version 4, the day and the month have a frame apart from the year.
    let day = tag.frames().find(|it| matches!(it.id(), "TDAT" | "TDA")).and_then(|it| it.text());
    let is_digits = |text: &str| text.len() == 4 && text.bytes().all(|it| it.is_ascii_digit());
    let year = tag.frames().find(|it| it.id() == "TDRC").and_then(|it| it.text());
    let date = year.zip(day).filter(|(year, day)| is_digits(year) && is_digits(day));
    for frame in tag.frames() {
        found.count()?;
        match (frame.id(), &date) {
            ("TDRC", Some((year, day))) => {
                found.add("DATE", &format!("{year}-{}-{}", &day[2..], &day[..2]));
            }
            ("TDAT" | "TDA", Some(_)) => {}
            _ if frame.is_empty() || is_measured_frame(&frame) == Some(true) => {}
            // Lofty has the same limit as FLAC.
            (id, _) if frame.bytes.len() > MAX_BLOCK_BYTES => found.lose(Cause::TooLarge, id),
            (id, _) => read_frame(&frame, found).unwrap_or_else(|| {
                found.lose(Cause::Damaged, vorbis_name(TagType::Id3v2, id).unwrap_or(id));
            }),
        }
    }
    tag.damaged_rest().is_none().then_some(())
}

/// Returns `None` for a frame that cannot be parsed.
fn read_frame(frame: &RawFrame, found: &mut Collector) -> Option<()> {
    let id = frame.id();
    let name = |key: &str| match key {
        "" => "COMMENT".to_owned(),
        _ => vorbis_name(TagType::Id3v2, key).map_or_else(|| key.to_uppercase(), String::from),
    };
    match id {
        "TRCK" => found.add("TRACKNUMBER", &frame.text()?),
        "TPOS" => found.add("DISCNUMBER", &frame.text()?),
        "MVIN" => found.add("MOVEMENT", &frame.text()?),
        "TSSE" => found.add("ENCODER", &frame.text()?),
        "TCON" => {
            // A genre may be a number from a list.
            let mut tag = Id3v2Tag::new();
            tag.insert(frame.parse()?);
            found.add(
                "GENRE",
                &guarded(|| Some(tag.genres()?.collect::<Vec<_>>().join("\0"))).ok()??,
            );
        }
        "TIPL" | "TMCL" => {
            let text = frame.text()?.replace('\u{FEFF}', "");
            let mut words = text.split('\0');
            while let Some(role) = words.next() {
                found.count()?;
                match (id, words.next()) {
                    ("TIPL", Some(person)) if !role.is_empty() => found.add(&name(role), person),
                    (_, Some(person)) => found.add("PERFORMER", &format!("{person} ({role})")),
                    (_, None) => found.add("PERFORMER", role),
                }
            }
        }
        "TXXX" | "COMM" => frame.named_text().map(|(key, text)| found.add(&name(&key), &text))?,
        _ if id.starts_with('T') || matches!(id, "GRP1" | "MVNM") => {
            found.add(&name(id), &frame.text()?);
        }
        "CHAP" | "CTOC" => found.lose(Cause::Unread, "of chapters"),
        _ => match frame.parse()? {
            Frame::Picture(it) => found.add_picture(it.picture.into_owned()),
            Frame::UnsynchronizedText(it) => found.add("LYRICS", &it.content),
            Frame::Url(it) => found.add(id, it.url()),
            Frame::UserUrl(it) if it.description.is_empty() => found.add("URL", &it.content),
            Frame::UserUrl(it) => found.add(&name(&it.description), &it.content),
            Frame::UniqueFileIdentifier(it) if it.owner == "http://musicbrainz.org" => {
                found.add("MUSICBRAINZ_TRACKID", &latin1(&it.identifier));
            }
            _ => found.lose(Cause::Unread, id),
        },
    }
    Some(())
}

/// `None` for a frame that could hold a measured value, but cannot be parsed.
fn is_measured_frame(frame: &RawFrame) -> Option<bool> {
    Some(match frame.id() {
        "TXXX" | "COMM" => is_measured(&frame.named_text()?.0),
        "GEOB" | "PRIV" => match frame.parse()? {
            Frame::Private(private) => is_measured(&private.owner),
            Frame::Binary(it) => {
                let object = guarded(|| GeneralEncapsulatedObject::parse(&it.data, it.flags()));
                object.ok()?.ok()?.descriptor.is_some_and(|name| is_measured(&name))
            }
            _ => false,
        },
        id => MEASURED.contains(&id),
    })
}

/// Whether a part is a tag to which lofty can add frames. It does not write version 2.
pub fn is_kept_whole(part: &Part) -> bool {
    part.origin == Origin::Id3v2 && Id3::new(&part.bytes).is_some_and(|tag| tag.version > 2)
}

/// The tag `base` without its measured frames, and with the fields and pictures added. `None` if
/// there is nothing to write.
pub fn write(
    base: Option<&[u8]>,
    fields: &[Field],
    pictures: Vec<Picture>,
    rates: Rates,
    losses: &mut Losses,
) -> Option<Vec<u8>> {
    let tag = base.and_then(Id3::new);
    let version = tag.as_ref().map_or(4, |tag| tag.version);
    let (mut frames, mut ids, mut is_changed) = (Vec::new(), HashSet::new(), false);
    for frame in tag.iter().flat_map(Id3::frames) {
        let is_measured = is_measured_frame(&frame).unwrap_or_else(|| {
            let is_suspect = is_mentioned(frame.bytes);
            is_suspect.then(|| losses.add(Cause::MayBeMeasured, format!("tag {}", frame.id())));
            is_suspect
        });
        let position = rates.differ().then(|| frame.named_text()).flatten();
        let position = position.and_then(|(name, text)| {
            let value = moved(&name, &text, rates)?;
            dump(user_text(name, value), version)
        });
        is_changed |= is_measured || position.is_some();
        if !is_measured {
            frames.extend(position.as_deref().unwrap_or(frame.bytes));
            ids.insert(frame.id().to_owned());
        }
    }
    let rest = tag.as_ref().and_then(Id3::damaged_rest);
    let is_changed = is_changed || rest.is_some_and(is_mentioned);
    if !is_changed && fields.is_empty() && pictures.is_empty() {
        return base.map(<[u8]>::to_vec);
    }
    if let Some(rest) = rest {
        let cause = if is_mentioned(rest) { Cause::MayBeMeasured } else { Cause::Damaged };
        losses.add(cause, "last ID3 tags");
    }
    for (name, values) in grouped(fields) {
        let own = own_frame(&name, &values).filter(|frame| ids.insert(frame.id_str().to_owned()));
        // Version 3 lacks some frames.
        let frame = own.and_then(|frame| dump(frame, version));
        match frame.or_else(|| dump(user_text(user_name(&name), values.join("\0")), version)) {
            Some(frame) => frames.extend(frame),
            None => losses.add(Cause::NoPlace, format!("tag {name}")),
        }
    }
    for picture in pictures {
        match dump(Frame::Picture(AttachedPictureFrame::new(UTF8, picture)), version) {
            Some(frame) => frames.extend(frame),
            None => losses.add(Cause::NoPlace, "picture"),
        }
    }
    // Some programs lose their place after a chunk of odd length.
    frames.resize(frames.len().next_multiple_of(2), 0);
    (!frames.is_empty()).then(|| Id3::wrap(version, &frames))
}

/// The values by their name, with each number and its total as one.
fn grouped(fields: &[Field]) -> BTreeMap<String, Vec<String>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for Field { name, value } in fields {
        groups.entry(usual_name(name)).or_default().push(value.clone());
    }
    for [number_name, total_name] in PAIRS {
        let only = |name: &str| groups.get(name).filter(|it| it.len() == 1).map(|it| it[0].clone());
        if let (Some(number), Some(total)) = (only(number_name), only(total_name))
            && !number.contains('/')
            && total.parse::<u32>().is_ok()
        {
            groups.insert(number_name.to_owned(), vec![format!("{number}/{total}")]);
            groups.remove(total_name);
        }
    }
    groups
}

/// What ID3 calls a field: a frame, or else the usual name of a user's text.
fn key(name: &str) -> Option<&'static str> {
    match ItemKey::from_key(TagType::VorbisComments, name) {
        Some(ItemKey::Bpm) => Some("TBPM"),
        Some(ItemKey::Lyrics) => Some("USLT"),
        // These share a frame with another field.
        Some(ItemKey::TrackTotal | ItemKey::DiscTotal | ItemKey::MovementTotal) => None,
        Some(ItemKey::Writer | ItemKey::EncoderSettings) => None,
        Some(item) => item.map_key(TagType::Id3v2),
        None => ItemKey::from_key(TagType::Id3v2, name)?.map_key(TagType::Id3v2),
    }
}

fn user_name(name: &str) -> String {
    key(name).filter(|key| key.len() > 4).unwrap_or(name).to_owned()
}

fn user_text(name: String, text: String) -> Frame<'static> {
    Frame::UserText(ExtendedTextFrame::new(UTF8, name, text))
}

fn own_frame(name: &str, values: &[String]) -> Option<Frame<'static>> {
    let (id, lines) = (key(name).filter(|key| key.len() == 4)?, values.join("\n"));
    Some(match id {
        "COMM" => Frame::Comment(CommentFrame::new(UTF8, UNKNOWN_LANGUAGE, "", lines)),
        "USLT" => Frame::UnsynchronizedText(UnsynchronizedTextFrame::new(
            UTF8,
            UNKNOWN_LANGUAGE,
            "",
            lines,
        )),
        // Lofty writes text only into the frames that are for text.
        _ => {
            Frame::Text(TextInformationFrame::new(FrameId::new(id).ok()?, UTF8, values.join("\0")))
        }
    })
}

/// A frame's bytes, unless lofty cannot write it in this version.
fn dump(frame: Frame<'static>, version: u8) -> Option<Vec<u8>> {
    let (mut tag, mut bytes) = (Id3v2Tag::new(), Vec::new());
    tag.insert(frame);
    let mut options = WriteOptions::new().preferred_padding(0);
    options.use_id3v23(version == 3);
    guarded(|| tag.dump_to(&mut bytes, options)).ok()?.ok()?;
    bytes.get(10..).filter(|frame| !frame.is_empty()).map(<[u8]>::to_vec)
}
