//! Tags of every kind, to put into the command's inputs.

use crate::support::*;

pub const PICTURE: &[u8] = b"a picture";

pub fn id3_tag(version: u8, frames: &[(&str, &[u8])]) -> Vec<u8> {
    let frame = |(id, body): &(&str, &[u8])| {
        let size = match version {
            2 => (body.len() as u32).to_be_bytes()[1..].to_vec(),
            3 => [&(body.len() as u32).to_be_bytes()[..], &[0; 2]].concat(),
            _ => [&syncsafe(body.len())[..], &[0; 2]].concat(),
        };
        [id.as_bytes(), &size, body].concat()
    };
    let frames: Vec<u8> = frames.iter().flat_map(frame).collect();
    [&b"ID3"[..], &[version, 0, 0], &syncsafe(frames.len()), &frames].concat()
}

fn syncsafe(size: usize) -> [u8; 4] {
    [21, 14, 7, 0].map(|shift| (size >> shift & 0x7F) as u8)
}

pub fn info(fields: &[(&str, &[u8])]) -> Vec<u8> {
    let fields = fields.iter().flat_map(|(id, text)| chunk(id, &[text, &[0][..]].concat()));
    chunk("LIST", &b"INFO".iter().copied().chain(fields).collect::<Vec<_>>())
}

pub fn comments(fields: &[&[u8]]) -> Vec<u8> {
    let counted = |field: &&[u8]| [&(field.len() as u32).to_le_bytes(), *field].concat();
    [words(&[0, fields.len() as u32]), fields.iter().flat_map(counted).collect()].concat()
}

pub fn flac_picture(kind: u32) -> Vec<u8> {
    let [kind, mime, size] = [kind, 9, PICTURE.len() as u32].map(u32::to_be_bytes);
    [&kind[..], &mime, b"image/png", &[0; 20], &size, PICTURE].concat()
}

/// A CD's cue sheet with a track at each frame, of which the last is the lead-out.
pub fn cue_sheet(frames: &[u64], is_cd: bool) -> Vec<u8> {
    let mut sheet = vec![0; 396];
    (sheet[136], sheet[395]) = (u8::from(is_cd) << 7, frames.len() as u8);
    for (number, frame) in (1..).zip(frames) {
        let is_last = usize::from(number) == frames.len();
        let number = if !is_last {
            number
        } else if is_cd {
            170
        } else {
            255
        };
        sheet.extend(
            [&frame.to_be_bytes()[..], &[number], &[0; 26], &[u8::from(!is_last)]].concat(),
        );
        sheet.extend([0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0].iter().filter(|_| !is_last));
    }
    sheet
}

/// An APE tag. Each item has its flags, of which 2 means binary.
pub fn ape(items: &[(&str, u32, &[u8])]) -> Vec<u8> {
    let item = |&(key, flags, value): &(&str, u32, &[u8])| {
        [&words(&[value.len() as u32, flags]), key.as_bytes(), &[0], value].concat()
    };
    let body: Vec<u8> = items.iter().flat_map(item).collect();
    let fields = words(&[2000, body.len() as u32 + 32, items.len() as u32, 0, 0, 0]);
    let end = [&b"APETAGEX"[..], &fields].concat();
    [&end[..], &body, &end].concat()
}

pub fn atom(name: &[u8], body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32 + 8).to_be_bytes(), name, body].concat()
}

/// The value of an M4A's tag, of one of QuickTime's types.
pub fn data(kind: u8, value: &[u8]) -> Vec<u8> {
    atom(b"data", &[&[0, 0, 0, kind, 0, 0, 0, 0], value].concat())
}

pub fn freeform(name: &str, value: &[u8]) -> Vec<u8> {
    let name = atom(b"name", &[&[0; 4], name.as_bytes()].concat());
    atom(b"----", &[atom(b"mean", b"\0\0\0\0com.apple.iTunes"), name, data(1, value)].concat())
}

/// An M4A fixture with more items at the end of its list of tags, which is the end of the file.
pub fn with_items(file: &[u8], items: &[u8]) -> Vec<u8> {
    let mut tagged = file.to_vec();
    for name in ["moov", "udta", "meta", "ilst"] {
        let size = tagged[position(file, name) - 4..].first_chunk_mut().unwrap();
        *size = (u32::from_be_bytes(*size) + items.len() as u32).to_be_bytes();
    }
    [&tagged, items].concat()
}

/// A short WAV file with these chunks after its samples.
pub fn with_chunks(chunks: &[Vec<u8>]) -> Vec<u8> {
    riff(&[&[format_chunk(3, 1, 32, None), float_data(&[vec![0.25; 20]])], chunks].concat())
}

/// A short AIFF file with these chunks before its samples.
pub fn aiff_with(chunks: &[Vec<u8>]) -> Vec<u8> {
    form("AIFF", &[&[common_chunk(100, 8, "")], chunks, &[sound_chunk(&[9; 100])]].concat())
}

/// A short FLAC file with these blocks.
pub fn flac_with(blocks: &[(u8, &[u8])]) -> Vec<u8> {
    flac(blocks, &[(16, &[1; 100])])
}

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
