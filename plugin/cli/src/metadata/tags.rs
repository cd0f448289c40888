//! An input's tags, of whatever format, as FLAC's comments and pictures.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use anyhow::{Result, bail};
use flac_codec::metadata::Picture;
use flac_codec::metadata::PictureType::{
    BackCover, FrontCover, GeneralFileIcon, LinerNotes, MediaLabel, Other, Png32x32,
};
use lofty::config::{ParseOptions, ParsingMode};
use lofty::file::{AudioFile, FileType, TaggedFile, TaggedFileExt};
use lofty::flac::FlacFile;
use lofty::id3::v2::{Frame, Id3v2Tag};
use lofty::ogg::{OggPictureStorage, VorbisComments, VorbisFile};
use lofty::picture::PictureInformation;
use lofty::probe::Probe;
use lofty::tag::{Tag, TagType};

use super::measured::is_measured;
use crate::audio::{MAX_HELD_BYTES, guarded};

/// A block of FLAC's metadata holds 16 MB. This leaves room for what the writer adds.
const MAX_BLOCK_BYTES: usize = (1 << 24) - 1024;

#[derive(Default)]
pub struct Tags {
    /// Each as `NAME=value`.
    pub fields: Vec<String>,
    pub pictures: Vec<Picture>,
}

impl Tags {
    /// The tags of a file of any format, without those that were measured on its sound.
    pub fn read(file: &File, warnings: &mut Vec<String>) -> Self {
        let error = match Self::try_read(file, ParsingMode::BestAttempt) {
            Ok(tags) => return tags,
            Err(error) => error,
        };
        let rest = Self::try_read(file, ParsingMode::Relaxed);
        let share = if rest.is_ok() { "not all" } else { "no" };
        warnings.push(format!("{share} tags were copied: {error:#}"));
        rest.unwrap_or_default()
    }

    fn try_read(mut file: &File, mode: ParsingMode) -> Result<Self> {
        file.rewind()?;
        let reader = BufReader::new(Limited(file, MAX_HELD_BYTES));
        let options = ParseOptions::new().read_properties(false).parsing_mode(mode);
        let mut tags = Self::default();
        guarded(|| tags.add_file(reader, options))??;
        let text_bytes = tags.fields.iter().map(|field| 4 + field.len()).sum();
        let pictures = tags.pictures.iter().map(|it| it.data.len() + it.description.len());
        if pictures.chain([text_bytes]).any(|bytes| bytes > MAX_BLOCK_BYTES) {
            bail!("they are past FLAC's limit of 16 MB");
        }
        Ok(tags)
    }

    fn add_file(&mut self, mut reader: impl BufRead + Seek, options: ParseOptions) -> Result<()> {
        let has_id3 = reader.fill_buf()?.starts_with(b"ID3");
        let probe = Probe::new(reader).options(options).guess_file_type()?;
        // Lofty's general form of a tag would lose the comments that it has no name for.
        let file: TaggedFile = match probe.file_type() {
            Some(FileType::Flac) => {
                let mut file = FlacFile::read_from(&mut probe.into_inner(), options)?;
                file.remove_vorbis_comments().into_iter().for_each(|it| self.add(it));
                file.into()
            }
            Some(FileType::Vorbis) => {
                let mut file = VorbisFile::read_from(&mut probe.into_inner(), options)?;
                self.add(file.remove_vorbis_comments());
                return Ok(());
            }
            Some(_) => probe.read()?,
            None if has_id3 => probe.set_file_type(FileType::Mpeg).read()?,
            None => bail!("only those of WAV, AIFF, FLAC, M4A, MP3 and Ogg Vorbis are read"),
        };
        let mut tags = file.tags().to_vec();
        // The older kinds of tag cut their text short.
        tags.sort_by_key(|tag| tag.tag_type() != file.primary_tag_type());
        for tag in tags {
            self.add_pictures(tag.pictures().iter());
            self.add(comments(tag));
        }
        Ok(())
    }

    /// Adds the fields whose names no earlier tag had.
    fn add(&mut self, mut comments: VorbisComments) {
        let name_of = |field: &String| field.split('=').next().map(str::to_uppercase);
        let earlier: HashSet<_> = self.fields.iter().flat_map(name_of).collect();
        let is_new = |name: &str| !earlier.contains(&name.to_uppercase()) && !is_measured(name);
        let fields = comments.take_items().filter(|(name, _)| is_new(name));
        self.fields.extend(fields.map(|(name, value)| format!("{name}={value}")));
        self.add_pictures(comments.pictures().iter().map(|(picture, _)| picture));
    }

    fn add_pictures<'a>(&mut self, pictures: impl Iterator<Item = &'a lofty::picture::Picture>) {
        for picture in pictures {
            let size = PictureInformation::from_picture(picture).unwrap_or_default();
            let kinds =
                [Other, Png32x32, GeneralFileIcon, FrontCover, BackCover, LinerNotes, MediaLabel];
            self.pictures.push(Picture {
                picture_type: kinds
                    .get(usize::from(picture.pic_type().as_u8()))
                    .copied()
                    .unwrap_or(Other),
                media_type: picture.mime_type().map_or("image/", |it| it.as_str()).to_owned(),
                description: picture.description().unwrap_or_default().to_owned(),
                width: size.width,
                height: size.height,
                color_depth: size.color_depth,
                colors_used: size.num_colors.try_into().ok(),
                data: picture.data().to_vec(),
            });
        }
    }
}

fn comments(mut tag: Tag) -> VorbisComments {
    tag.retain(|item| !is_measured(item.description()));
    let own = (tag.tag_type() == TagType::Id3v2).then(|| Id3v2Tag::from(tag.clone()));
    let mut comments = VorbisComments::from(tag);
    for frame in own.into_iter().flatten() {
        if let Frame::UserText(text) = frame
            && !comments.items().any(|(_, value)| value == text.content)
        {
            comments.push(text.description.to_uppercase(), text.content.into_owned());
        }
    }
    comments
}

/// Fails once this many bytes have been read.
struct Limited<'a>(&'a File, u64);

impl Read for Limited<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(bytes)?;
        let past =
            || io::Error::other(format!("they are past the limit of {} MB", MAX_HELD_BYTES >> 20));
        self.1 = self.1.checked_sub(count as u64).ok_or_else(past)?;
        Ok(count)
    }
}

impl Seek for Limited<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
