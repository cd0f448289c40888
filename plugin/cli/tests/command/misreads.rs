//! Files that are not what their headers say: each is read rightly, or its cause is named.

use crate::support::*;

fn every_format() -> [Vec<u8>; 8] {
    let tail = chunk("LIST", b"INFO");
    let wav = riff(&[format_chunk(3, 1, 32, None), float_data(&[vec![0.25; 50]]), tail]);
    [&wav, &aiff(&[9; 50]), WIDE_FLAC, MONO_MP3, WIDE_OGG, OGG, ALAC, ALAC_CAF].map(<[u8]>::to_vec)
}

#[test]
fn sound_is_found_behind_zeros_junk_or_a_tag_of_the_wrong_size() {
    let title = b"TIT2\0\0\0\x05\0\0\0Kick";
    let tag = |stated: usize| [&id3v2(stated)[..10], title].concat();
    for file in every_format() {
        let expected = decode(&file);
        assert_eq!(decode([&[0; 20_001][..], &file].concat()), expected);
        for (before, cause) in [
            (b"junk ".repeat(4000), "bytes before its sound"),
            (tag(4), "bytes before its sound"),
            (tag(300), "a tag states a size that reaches into its sound"),
        ] {
            let folder = Folder::with_input([&before[..], &file].concat());
            assert_eq!(folder.copies_with_warning(cause), expected);
        }
    }
}

#[test]
fn sound_within_a_tag_is_not_the_files() {
    let frame = [b"GEOB\0\0\0\x30\0\0".to_vec(), wav(&[vec![0.5]])].concat();
    assert_eq!(decode([&id3v2(frame.len())[..10], &frame, MONO_MP3].concat()), decode(MONO_MP3));
}

#[test]
fn what_follows_the_sound_is_left_out_with_a_warning_unless_it_is_a_tag() {
    for file in every_format() {
        let expected = decode(&file);
        assert_eq!(decode([&file[..], &id3v1()].concat()), expected);
        let folder = Folder::with_input([&file[..], &[0xC3; 700]].concat());
        assert_eq!(folder.copies_with_warning("700 bytes after its sound"), expected);
    }
    let folder = Folder::with_input([wav(&[vec![0.5]]), vec![7; 3]].concat());
    assert_eq!(folder.copies_with_warning("3 bytes after its sound"), [[0.5]]);
    let joined = Folder::with_input([WIDE_OGG, b"junk", WIDE_FLAC].concat());
    assert_eq!(joined.copies_with_warning("4 bytes within its sound")[0].len(), 800);
}

#[test]
fn mp3_with_a_mixed_block_is_refused() {
    // The first bit of the last granule's window switching, in MPEG-1 and MPEG-2, stereo and mono.
    for (header, bytes, switch) in [
        ([0xFB, 0x94, 0x00], 384, 230),
        ([0xFB, 0x94, 0xC0], 384, 110),
        ([0xF3, 0x88, 0x00], 288, 111),
        ([0xF3, 0x88, 0xC0], 288, 47),
    ] {
        let frame = |bits: &[usize]| {
            let mut frame = [&[0xFF], &header[..], &vec![0; bytes - 4]].concat();
            bits.iter()
                .for_each(|bit| frame[4 + (switch + bit) / 8] |= 0x80 >> ((switch + bit) % 8));
            frame.repeat(4)
        };
        assert!(decode(frame(&[0, 1]))[0].iter().all(|&x| x == 0.0));
        Folder::with_input(frame(&[0, 1, 3])).refuses("render in out.wav", "MP3 with mixed blocks");
    }
}

#[test]
fn cool_edits_floats_are_scaled_down() {
    let format = chunk("fmt ", &[&format_chunk(1, 2, 32, None)[8..], &[2, 0, 1, 0]].concat());
    let file = riff(&[format, float_data(&[vec![16_384.0], vec![-0.5]])]);
    assert_eq!(decode(file), [[0.5], [-0.5 / 32_768.0]]);
}

#[test]
fn ac3_and_dts_that_pose_as_samples_are_refused() {
    let file = |words: [u16; 3], bytes: usize, frames: usize| {
        let frame = words.into_iter().chain([0x1234; 1021]);
        let frame: Vec<u8> =
            frame.flat_map(|word| [&[0, 0][..bytes - 2], &word.to_le_bytes()].concat()).collect();
        let samples = [vec![0; 4000 * bytes], frame.repeat(frames)].concat();
        riff(&[format_chunk(1, 2, 8 * bytes as u16, None), chunk("data", &samples)])
    };
    for (words, bytes, name) in [
        ([0xF872, 0x4E1F, 1], 2, "AC-3"),
        ([0xF872, 0x4E1F, 11], 3, "DTS"),
        ([0x1FFF, 0xE800, 0x07F1], 2, "DTS"),
        ([0xFE7F, 0x0180, 0x3CFC], 2, "DTS"),
    ] {
        Folder::with_input(file(words, bytes, 3)).refuses("render in out.wav", name);
        assert_eq!(decode(file(words, bytes, 1))[0].len(), 2512, "once is chance");
    }
}
