//! What an output says about itself. Every tag, picture, marker and loop of the input arrives once,
//! or a warning names it. Only a value that was measured on the input goes without a word, since it
//! would be untrue of the output.

mod aiff;
mod flac;
mod id3;
mod losses;
mod measured;
mod mp4;
mod tags;
mod text;
mod wav;
mod xml;

use std::mem;

use crate::audio::{Origin, Part, Spec};
use crate::writer::Container;
use losses::{Cause, Losses};
use tags::Tags;

/// The rates of the input and the output, by which positions move.
#[derive(Clone, Copy)]
struct Rates {
    from_hz: u32,
    to_hz: u32,
}

impl Rates {
    fn differ(self) -> bool {
        self.from_hz != self.to_hz
    }

    /// The output's frame that is nearest to a frame of the input.
    fn moved(self, frame: u64) -> u64 {
        let [from, to] = [self.from_hz, self.to_hz].map(u128::from);
        ((u128::from(frame) * to + from / 2) / from).try_into().unwrap_or(u64::MAX)
    }
}

/// Takes one input's parts to its output.
pub struct Carrier {
    container: Container,
    spec: Spec,
    rates: Rates,
    /// Nothing can follow the samples of a WAV stream, whose length stays unknown.
    is_wav_stream: bool,
    /// The parts that wait for the end, where more of their kind may turn up.
    waiting: Vec<Part>,
    tags: Tags,
    losses: Losses,
}

impl Carrier {
    /// For an input at `from_hz`, and an output with this `spec`.
    pub fn new(container: Container, is_file: bool, from_hz: u32, spec: Spec) -> Self {
        Self {
            container,
            spec,
            rates: Rates { from_hz, to_hz: spec.rate_hz },
            is_wav_stream: container == Container::Wav && !is_file,
            waiting: Vec::new(),
            tags: Tags::default(),
            losses: Losses::default(),
        }
    }

    /// Takes the parts from before the input's sound, and returns the chunks to write before the output's.
    pub fn opening(&mut self, parts: Vec<Part>) -> Vec<u8> {
        let is_wav = self.container == Container::Wav;
        let goes_first =
            |part: &Part| self.is_wav_stream || (is_wav && matches!(part.origin, Origin::Wav(_)));
        let first;
        (first, self.waiting) = parts.into_iter().partition(goes_first);
        self.wav_chunks(first)
    }

    /// Takes the rest, and returns WAV's last chunks or all of FLAC's blocks, and the warnings.
    pub fn closing(mut self, parts: Vec<Part>) -> (Vec<u8>, Vec<String>) {
        let parts = mem::take(&mut self.waiting).into_iter().chain(parts).collect();
        let mut bytes = match self.container {
            Container::Wav => self.wav_chunks(parts),
            Container::Flac => self.flac_blocks(parts),
        };
        if self.is_wav_stream {
            for (id, body) in wav::split(&mem::take(&mut bytes)) {
                self.losses.add(Cause::FollowsStream, wav::name(id, body));
            }
        }
        (bytes, self.losses.warnings(self.container))
    }

    fn wav_chunks(&mut self, parts: Vec<Part>) -> Vec<u8> {
        let (mut chunks, mut others) = (Vec::new(), Vec::new());
        for part in self.sorted(parts) {
            match part.origin {
                Origin::Wav(id) => {
                    self.tags.note_as_placed(&part);
                    chunks.extend(wav::carry(id, part.bytes, self.rates, &mut self.losses));
                }
                Origin::CueSheet => self.losses.add(Cause::NoPlace, &part.origin),
                _ => others.push(part),
            }
        }
        // An ID3 tag stays as it is, with the frames that no other kind of tag has a name for.
        let base = others.first().filter(|part| id3::is_kept_whole(part));
        base.inspect(|part| self.tags.note_as_placed(part));
        for part in &others[usize::from(base.is_some())..] {
            self.tags.read(part, &mut self.losses);
        }
        let (fields, pictures) = self.tags.take(self.rates);
        let base = base.map(|part| &part.bytes[..]);
        if let Some(tag) = id3::write(base, &fields, pictures, self.rates, &mut self.losses) {
            chunks.extend(wav::chunk(b"id3 ", &tag));
        }
        chunks
    }

    fn flac_blocks(&mut self, parts: Vec<Part>) -> Vec<u8> {
        let mut cue_sheet = None;
        for part in self.sorted(parts) {
            match &part.origin {
                Origin::CueSheet if cue_sheet.is_none() => cue_sheet = Some(part.bytes),
                Origin::Wav(id) if wav::info(id, &part.bytes).is_none() => {
                    self.losses.add(Cause::NoPlace, wav::name(id, &part.bytes));
                }
                _ => self.tags.read(&part, &mut self.losses),
            }
        }
        if self.spec.is_b_format {
            self.losses.add(Cause::NoPlace, "mark of Ambisonic B-format");
        }
        let (fields, pictures) = self.tags.take(self.rates);
        let mut blocks = flac::comments(&fields, self.spec, &mut self.losses);
        if let Some(sheet) = cue_sheet {
            blocks.extend(flac::cue_sheet(sheet, self.rates, &mut self.losses));
        }
        for picture in &pictures {
            blocks.extend(flac::picture(picture, &mut self.losses));
        }
        blocks
    }

    /// The parts with AIFF's markers in WAV's form, and with the tags that are most to be trusted first.
    fn sorted(&mut self, parts: Vec<Part>) -> Vec<Part> {
        let mut parts = aiff::with_wav_markers(parts, self.rates.from_hz, &mut self.losses);
        parts.sort_by_key(|part| match part.origin {
            Origin::Comments | Origin::Picture | Origin::Mp4(_) => 0,
            Origin::Id3v2 => 1,
            // It cuts its text short.
            Origin::Id3v1 => 3,
            _ => 2,
        });
        parts
    }
}
