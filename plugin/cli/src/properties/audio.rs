use fastrand::Rng;

use super::files::*;
use super::{check, fuzz, mutate, pick, source};
use crate::audio::Decoder;

const WORDS: [&[u8]; 18] = [
    b"moov",
    b"elst",
    b"stsz",
    b"pakt",
    b"data",
    b"fmt ",
    b"ds64",
    b"LIST",
    b"SSND",
    b"COMM",
    b"RIFF",
    b"RF64",
    b"fLaC",
    b"OggS",
    b"TAG",
    b"ID3\x03",
    b"APETAGEX",
    b"Xing",
];

/// The first channel and the count of warnings, or `None` for a refusal.
fn read(file: &[u8], is_pipe: bool) -> Option<(Vec<f32>, usize)> {
    let read = || -> anyhow::Result<_> {
        let (mut decoder, mut samples) = (Decoder::new("in", source(file, is_pipe))?, Vec::new());
        while let Some(batch) = decoder.next()? {
            assert_eq!(batch.len(), decoder.spec.channels);
            assert!(batch.iter().all(|channel| channel.len() == batch[0].len()));
            samples.extend(&batch[0]);
        }
        Ok((samples, decoder.notes.warnings.len()))
    };
    // That is the message for a panic on the decoder's thread.
    let refused = |error| assert!(!format!("{error:#}").contains("the decoder failed"));
    read().map_err(refused).ok()
}

fn codes(random: &mut Rng) -> Vec<i16> {
    (0..random.usize(20..200)).map(|_| random.i16(..)).collect()
}

fn scaled(codes: &[i16]) -> Vec<f32> {
    codes.iter().map(|&code| f32::from(code) / 32_768.0).collect()
}

fn with_tags(random: &mut Rng, file: &[u8]) -> Vec<u8> {
    let padded = [id3v2(random.usize(..40)), vec![0; random.usize(..9)]].concat();
    let before = pick(random, &[vec![], vec![], padded]);
    let after = pick(random, &[vec![], vec![], id3v1(), ape_tag(), id3v2(7)]);
    [&before, file, &after].concat()
}

/// A WAV or AIFF file with other chunks around its samples.
fn chunked(random: &mut Rng, codes: &[i16]) -> Vec<u8> {
    let is_wav = random.bool();
    let bytes =
        |order: fn(i16) -> [u8; 2]| codes.iter().flat_map(|&code| order(code)).collect::<Vec<_>>();
    let mut chunks = match is_wav {
        true => vec![
            format_chunk(1, 1, 16, random.bool().then_some(4)),
            chunk("data", &bytes(i16::to_le_bytes)),
        ],
        false => vec![
            common_chunk(codes.len() as u32, 16, "twos"),
            sound_chunk(&bytes(i16::to_be_bytes)),
        ],
    };
    for _ in 0..random.usize(..4) {
        let (id, body) =
            (pick(random, &["LIST", "smpl", "JUNK", "abcd"]), vec![1; random.usize(..20)]);
        let other = if is_wav { chunk(id, &body) } else { big_chunk(id, &body) };
        chunks.insert(random.usize(..=chunks.len()), other);
    }
    if is_wav { riff(&chunks) } else { form("AIFC", &chunks) }
}

/// Whole, a file reads exactly. Cut short, it never gives other samples in silence. Damaged, it
/// makes nothing panic.
fn wav_and_aiff(random: &mut Rng) {
    let (codes, is_pipe) = (codes(random), random.bool());
    let whole = chunked(random, &codes);
    let mut file = with_tags(random, &whole);
    assert_eq!(read(&file, is_pipe), Some((scaled(&codes), 0)));
    if let Some((samples, 0)) = read(&file[..random.usize(..file.len())], is_pipe) {
        assert_eq!(samples, scaled(&codes));
    }
    mutate(random, &mut file, &WORDS);
    read(&file, is_pipe);
}

/// Damage to a file with checksums gives the right samples, a warning or a refusal.
fn flac_frames(random: &mut Rng) {
    let blocks = [codes(random), codes(random)];
    let made = flac(&[(4, &[0; 8])], &[(16, &blocks[0]), (16, &blocks[1])]);
    let whole = pick(random, &[&made[..], &made, WIDE_FLAC]);
    let mut file = with_tags(random, whole);
    let (expected, _) = read(&file, false).unwrap();
    assert!(whole == WIDE_FLAC || expected == scaled(&blocks.concat()));
    mutate(random, &mut file, &WORDS);
    // Zeros in place of the checksum mean that none is stated.
    let has_checksum = file.windows(16).any(|bytes| bytes == &whole[26..42]);
    if let Some((samples, 0)) = read(&file, random.bool()).filter(|_| has_checksum) {
        assert_eq!(samples, expected);
    }
}

/// MP3 has no checksum, so damage can only be required to make nothing panic.
fn mp3_frames(random: &mut Rng) {
    let whole = pick(random, &[MONO_MP3, MONO_MP3, &BARE_MP3[..900]]).repeat(random.usize(1..3));
    let mut file = with_tags(random, &whole);
    mutate(random, &mut file, &WORDS);
    read(&file, random.bool());
}

/// The pages get right checksums after the damage, so that it reaches the decoders.
fn ogg_pages(random: &mut Rng) {
    let mut file = pick(random, &[WIDE_OGG, WIDE_OGG, OGG]).to_vec();
    mutate(random, &mut file, &WORDS);
    seal_ogg_pages(&mut file);
    read(&file, random.bool());
}

/// Nor have M4A and CAF a checksum.
fn m4a_and_caf(random: &mut Rng) {
    let mut file = pick(random, &[AAC, ALAC, ALAC_CAF]).to_vec();
    // Their indexes are at the end.
    let mut end = file.split_off(if random.bool() { 0 } else { file.len() - 800 });
    mutate(random, &mut end, &WORDS);
    read(&[file, end].concat(), random.bool());
}

#[test]
fn damaged_m4a_and_caf_make_nothing_panic() {
    check(0..100, m4a_and_caf);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_m4a_and_caf_survive_fuzzing() {
    fuzz(m4a_and_caf);
}

#[test]
fn wav_and_aiff_read_exactly_in_any_layout_and_survive_damage() {
    check(0..1000, wav_and_aiff);
}

#[test]
fn damaged_flac_is_never_misread_in_silence() {
    check(0..500, flac_frames);
    // Its damage makes the whole file one frame of MP3.
    check([1_880_176_933_569_190_431], flac_frames);
}

#[test]
fn damaged_mp3_makes_nothing_panic() {
    check(0..150, mp3_frames);
}

#[test]
fn damaged_ogg_makes_nothing_panic() {
    check(0..100, ogg_pages);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_wav_and_aiff_survive_fuzzing() {
    fuzz(wav_and_aiff);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_flac_survives_fuzzing() {
    fuzz(flac_frames);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_mp3_survives_fuzzing() {
    fuzz(mp3_frames);
}

#[test]
#[ignore = "takes ten minutes"]
fn on_demand_ogg_survives_fuzzing() {
    fuzz(ogg_pages);
}
