//! Headers whose lengths disagree with the sound that follows them.

use crate::support::*;

const TITLE: &[u8] = b"INFOINAM\x06\0\0\0Snare\0";

#[test]
fn a_stale_wav_header_loses_no_sound_and_is_named() {
    // The last is not even a whole number of frames.
    for (stated, frames) in [(0, 0), (8000, 1000), (8003, 1000)] {
        let stale = with_stated_length(wav(&chirps()), stated);
        let cause = format!("in: its header states {frames} frames, but it holds 12000");
        for closing in [vec![], vec![1, 2, 3], chunk("LIST", TITLE), id3v1()] {
            let folder = Folder::with_input([&stale[..], &closing].concat());
            assert_eq!(folder.copies_with_warning(&cause), chirps());
        }
    }
}

#[test]
fn a_data_size_of_zero_is_named_though_the_outer_size_is_right() {
    let mut file = wav(&chirps());
    file[40..44].fill(0);
    assert_eq!(Folder::with_input(file).copies_with_warning("header states 0"), chirps());
}

#[test]
fn in_a_pipe_a_size_of_zero_means_unknown_and_a_stale_one_is_still_named() {
    let (folder, line) = (Folder::new(), format!("upsample - out.wav --force {COPY}"));
    success(folder.pipe(&line, &with_stated_length(wav(&chirps()), 0)));
    assert_eq!(folder.channels("out.wav"), chirps());
    warning(folder.pipe(&line, &with_stated_length(wav(&chirps()), 80)), "header");
    assert_eq!(folder.channels("out.wav"), chirps());
}

#[test]
fn chunks_after_samples_of_unknown_length_are_not_sound() {
    let stream = with_stated_length(wav(&chirps()), u32::MAX);
    assert_eq!(decode([stream, chunk("LIST", TITLE)].concat()), chirps());
}

#[test]
fn padding_and_a_forgotten_pad_byte_are_not_sound() {
    assert_eq!(decode([wav(&chirps()), vec![0; 500]].concat()), chirps());
    let unpadded = |id: &str, body: &[u8]| chunk(id, body)[..8 + body.len()].to_vec();
    let (format, data) = (format_chunk(1, 1, 8, None), unpadded("data", &[0xC0; 3]));
    let file = riff(&[unpadded("iXML", b"x"), format, data, chunk("LIST", TITLE)]);
    assert_eq!(decode(file), [[0.5; 3]]);
}

#[test]
fn an_aiff_whose_count_of_frames_is_wrong_is_read_whole_and_named() {
    for stated in [0, 2, 9] {
        let file = form("AIFF", &[common_chunk(stated, 8, ""), sound_chunk(&[0x40; 4])]);
        let cause = format!("its header states {stated} frames, but it holds 4");
        assert_eq!(Folder::with_input(file).copies_with_warning(&cause), [[0.5; 4]]);
    }
}

#[test]
fn a_flac_with_a_wrong_length_and_a_right_checksum_is_read_whole_and_named() {
    for stated in [5000u32, 20_000] {
        let mut file = FLAC.to_vec();
        file[22..26].copy_from_slice(&stated.to_be_bytes());
        let cause = format!("its header states {stated} frames, but it holds 12000");
        assert_eq!(Folder::with_input(file).copies_with_warning(&cause), chirps());
    }
}

#[test]
fn an_mp3_that_outruns_its_header_is_read_whole_and_named() {
    let folder = Folder::with_input([MP3, BARE_MP3].concat());
    let frames = folder.copies_with_warning("its header states 12000 frames")[0].len();
    assert!(frames >= 12_000 + 22 * 576);
}

#[test]
fn bytes_that_nothing_explains_are_counted() {
    for file in [FLAC, MP3] {
        let folder = Folder::with_input([file, b"Dear reader"].concat());
        assert_eq!(folder.copies_with_warning("11 bytes after its sound"), decode(file));
    }
}

#[test]
fn trace_gives_the_same_warnings() {
    let folder = Folder::with_input(with_stated_length(wav(&[vec![0.5; 9]]), 4));
    warning(folder.run("trace -i in"), "its header states 1 frames, but it holds 9");
}
