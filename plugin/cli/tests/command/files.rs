//! Audio files to give the command. The crate's property tests use them too.

use std::f64::consts::TAU;

use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi, Crc32, Md5};
use symphonia::core::io::Monitor;

pub const RATE_HZ: u32 = 16_000;

pub const FLAC: &[u8] = include_bytes!("../fixtures/chirps.flac");
pub const MP3: &[u8] = include_bytes!("../fixtures/chirps.mp3");
pub const BARE_MP3: &[u8] = include_bytes!("../fixtures/bare.mp3");
pub const OGG: &[u8] = include_bytes!("../fixtures/chirps.ogg");
pub const AAC: &[u8] = include_bytes!("../fixtures/chirps.m4a");
pub const ALAC: &[u8] = include_bytes!("../fixtures/lossless.m4a");
pub const ALAC_CAF: &[u8] = include_bytes!("../fixtures/lossless.caf");
pub const MONO_MP3: &[u8] = include_bytes!("../fixtures/mono.mp3");
pub const WIDE_FLAC: &[u8] = include_bytes!("../fixtures/wide.flac");
pub const WIDE_OGG: &[u8] = include_bytes!("../fixtures/wide.oga");

/// The sound in the `chirps` fixtures, in 16 bits.
pub fn chirps() -> Vec<Vec<f32>> {
    let round = |sample: f64| (sample * 32_768.0).round_ties_even() as f32 / 32_768.0;
    let channel = |wave: fn(f64) -> f64| {
        (0..12_000).map(|frame| round(wave(f64::from(frame) / f64::from(RATE_HZ)))).collect()
    };
    vec![
        channel(|t| 0.5 * (TAU * (200.0 + 400.0 * t) * t).sin()),
        channel(|t| 0.25 * (TAU * 310.0 * t).sin()),
    ]
}

pub fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// A `fmt ` chunk, extensible if it has a mask.
pub fn format_chunk(tag: u16, channels: u16, bits: u16, mask: Option<u32>) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let mut body = [mask.map_or(tag, |_| 0xFFFE), channels].map(u16::to_le_bytes).concat();
    body.extend([RATE_HZ, RATE_HZ * u32::from(frame_bytes)].map(u32::to_le_bytes).concat());
    body.extend([frame_bytes, bits].map(u16::to_le_bytes).concat());
    if let Some(mask) = mask {
        body.extend(
            [22, bits, mask as u16, (mask >> 16) as u16, tag].map(u16::to_le_bytes).concat(),
        );
        body.extend(b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71");
    }
    chunk("fmt ", &body)
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat())
}

pub fn float_data(channels: &[Vec<f32>]) -> Vec<u8> {
    let frames =
        (0..channels[0].len()).flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
    chunk("data", &frames.flat_map(f32::to_le_bytes).collect::<Vec<_>>())
}

/// A plain float WAV file, whose samples start at byte 44.
pub fn wav(channels: &[Vec<f32>]) -> Vec<u8> {
    riff(&[format_chunk(3, channels.len() as u16, 32, None), float_data(channels)])
}

/// A WAV file from `wav`, as an encoder would write it into a pipe.
pub fn with_stated_length(mut wav: Vec<u8>, length: u32) -> Vec<u8> {
    wav[4..8].copy_from_slice(&length.saturating_add(36).to_le_bytes());
    wav[40..44].copy_from_slice(&length.to_le_bytes());
    wav
}

pub fn big_chunk(id: &str, body: &[u8]) -> Vec<u8> {
    let mut chunk = chunk(id, body);
    chunk[4..8].reverse();
    chunk
}

/// The `COMM` chunk of a mono file at 16 kHz. Only AIFF-C has a `kind`.
pub fn common_chunk(frames: u32, bits: u8, kind: &str) -> Vec<u8> {
    let rate = b"\x40\x0C\xFA\0\0\0\0\0\0\0";
    let name: &[u8] = if kind.is_empty() { b"" } else { b"\0\0" };
    let fields = [&[0, 1], &frames.to_be_bytes()[..], &[0, bits], rate, kind.as_bytes(), name];
    big_chunk("COMM", &fields.concat())
}

pub fn sound_chunk(samples: &[u8]) -> Vec<u8> {
    big_chunk("SSND", &[&[0; 8], samples].concat())
}

pub fn form(kind: &str, chunks: &[Vec<u8>]) -> Vec<u8> {
    big_chunk("FORM", &[kind.as_bytes(), &chunks.concat()].concat())
}

pub fn caf_chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(body.len() as u64).to_be_bytes(), body].concat()
}

/// The start of a CAF file. The fields are flags, bytes and frames in a packet, channels and bits.
pub fn caf_head(kind: &str, fields: [u32; 5]) -> Vec<u8> {
    let rate = f64::from(RATE_HZ).to_be_bytes();
    let description =
        [&rate, kind.as_bytes(), fields.map(u32::to_be_bytes).as_flattened()].concat();
    [&b"caff\0\x01\0\0"[..], &caf_chunk("desc", &description)].concat()
}

/// A 16-bit mono AIFF file, with the samples before their description.
pub fn aiff(codes: &[i16]) -> Vec<u8> {
    let samples: Vec<u8> = codes.iter().flat_map(|code| code.to_be_bytes()).collect();
    form("AIFF", &[sound_chunk(&samples), common_chunk(codes.len() as u32, 16, "")])
}

/// An ID3v2 tag, whose content could pass for the start of an MP3 frame.
pub fn id3v2(size: usize) -> Vec<u8> {
    let mut tag = b"ID3\x04\0\0".to_vec();
    tag.extend([21, 14, 7, 0].map(|shift| (size >> shift & 0x7F) as u8));
    tag.extend(b"\xFF\xFB\x90\x00".iter().cycle().take(size));
    tag
}

pub fn id3v1() -> Vec<u8> {
    format!("{:128}", "TAGSnare").into_bytes()
}

/// An APE tag with a header, a footer and no items.
pub fn ape_tag() -> Vec<u8> {
    [&b"APETAGEX\xD0\x07\0\0\x20\0\0\0"[..], &[0; 16]].concat().repeat(2)
}

/// A 16-bit mono FLAC file with a checksum, whose blocks vary in size. Each has a rate in kHz.
pub fn flac(metadata: &[(u8, &[u8])], blocks: &[(u8, &[i16])]) -> Vec<u8> {
    let (mut frames, mut total, mut md5) = (Vec::new(), 0, Md5::default());
    for &(khz, codes) in blocks {
        // A frame gives its first sample's number in the same way as UTF-8.
        let first = char::from_u32(total).unwrap().to_string();
        let size = (codes.len() as u16 - 1).to_be_bytes();
        let mut frame = [b"\xFF\xF9\x7C\x08", first.as_bytes(), &size, &[khz]].concat();
        let (mut crc8, mut crc16) = (Crc8Ccitt::new(0), Crc16Ansi::new(0));
        crc8.process_buf_bytes(&frame);
        frame.extend([crc8.crc(), 0x02]);
        for code in codes {
            frame.extend(code.to_be_bytes());
            md5.process_buf_bytes(&code.to_le_bytes());
        }
        crc16.process_buf_bytes(&frame);
        frames.extend([&frame[..], &crc16.crc().to_be_bytes()].concat());
        total += codes.len() as u32;
    }
    let format = (1000 * u64::from(blocks[0].0)) << 44 | 15 << 36 | u64::from(total);
    let info = [&b"\0\x10\0\x10\0\0\0\0\0\0"[..], &format.to_be_bytes(), &md5.md5()].concat();
    let mut file = b"fLaC".to_vec();
    for (index, (kind, body)) in [&[(0, &info[..])], metadata].concat().iter().enumerate() {
        file.push(if index == metadata.len() { kind | 0x80 } else { *kind });
        file.extend([&(body.len() as u32).to_be_bytes()[1..], body].concat());
    }
    [file, frames].concat()
}

/// A FLAC file as an encoder writes it into a pipe, with no length and no checksum.
pub fn piped_flac(file: &[u8]) -> Vec<u8> {
    let mut file = file.to_vec();
    file[22..42].fill(0);
    file
}

/// Gives each whole Ogg page the checksum of what it holds.
pub fn seal_ogg_pages(mut file: &mut [u8]) {
    while let Some(lengths) = file.get(26).and_then(|&count| file[27..].get(..count.into())) {
        let length = 27 + lengths.iter().map(|&length| 1 + usize::from(length)).sum::<usize>();
        let Some((page, rest)) = file.split_at_mut_checked(length) else {
            return;
        };
        page[22..26].fill(0);
        let mut crc = Crc32::new(0);
        crc.process_buf_bytes(page);
        page[22..26].copy_from_slice(&crc.crc().to_le_bytes());
        file = rest;
    }
}
