//! What the command reads and writes.

use crate::support::*;

#[test]
fn every_wav_encoding_reads_plain_and_extensible() {
    let doubles = [0.5, -1.0].map(f64::to_le_bytes);
    let cases: [(u16, u16, &[u8], [f32; 2]); 9] = [
        (1, 8, &[0xC0, 0x00], [0.5, -1.0]),
        (1, 16, &[0, 0x40, 0, 0x80], [0.5, -1.0]),
        (1, 20, &[0, 0, 0x40, 0, 0, 0x80], [0.5, -1.0]),
        (1, 24, &[1, 0, 0, 0, 0, 0x80], [2f32.powi(-23), -1.0]),
        (1, 32, &[0, 0, 0, 0x40, 0, 0, 0, 0x80], [0.5, -1.0]),
        (3, 32, &[0, 0, 0, 0x40, 0, 0, 0x80, 0xBF], [2.0, -1.0]),
        (3, 64, doubles.as_flattened(), [0.5, -1.0]),
        // G.711's largest and smallest steps.
        (6, 8, &[0xAA, 0x55], [32_256.0 / 32_768.0, -8.0 / 32_768.0]),
        (7, 8, &[0x80, 0x7E], [32_124.0 / 32_768.0, -8.0 / 32_768.0]),
    ];
    for (tag, bits, data, expected) in cases {
        for mask in [None, Some(4)] {
            let file = riff(&[format_chunk(tag, 1, bits, mask), chunk("data", data)]);
            assert_eq!(decode(file), [expected], "format {tag}, {bits} bits");
        }
    }
}

#[test]
fn samples_at_the_wrong_end_of_their_bytes_are_named() {
    let file = |code: i32| {
        let mut format = format_chunk(1, 1, 32, Some(4));
        format[26] = 24;
        riff(&[format, chunk("data", &code.to_le_bytes())])
    };
    assert_eq!(decode(file(0x40_0001 << 8)), [[0.5 + 2f32.powi(-23)]]);
    let cause =
        "24 bits in each 32, but the lowest are in use too; all were read, so it may be 48 dB";
    let read = Folder::with_input(file(0x40_0001)).copies_with_warning(cause);
    assert_eq!(read, [[(0.5 + 2f32.powi(-23)) / 256.0]]);
}

#[test]
fn chunks_around_the_samples_are_skipped() {
    let (format, data) = (format_chunk(3, 2, 32, None), float_data(&chirps()));
    let file = riff(&[
        chunk("bext", &[b'x'; 603]),
        format,
        chunk("iXML", b"<a/>."),
        data,
        chunk("LIST", &[7; 64]),
    ]);
    assert_eq!(largest_difference(&decode(file), &chirps()), 0.0);
}

#[test]
fn rf64_takes_its_length_from_ds64() {
    let mut data = float_data(&chirps());
    let data_bytes = data.len() as u64 - 8;
    data[4..8].fill(0xFF);
    let sizes = [data_bytes + 92, data_bytes, 12_000].map(u64::to_le_bytes).concat();
    let ds64 = chunk("ds64", &[sizes, vec![0; 4]].concat());
    let mut file = riff(&[ds64, format_chunk(3, 2, 32, None), data, chunk("LIST", &[7; 12])]);
    file[..8].copy_from_slice(b"RF64\xFF\xFF\xFF\xFF");
    assert_eq!(largest_difference(&decode(file), &chirps()), 0.0);
}

#[test]
fn a_wav_of_unknown_length_is_read_to_its_end() {
    for stated in [0x7FFF_F000, 0x7FFF_FFFF, 0x8000_0000, 0xFFFF_FFFF] {
        let file = with_stated_length(wav(&chirps()), stated);
        let folder = Folder::new();
        success(folder.pipe(&format!("upsample - out.wav {COPY}"), &file));
        assert_eq!(largest_difference(&folder.channels("out.wav"), &chirps()), 0.0);
        assert_eq!(largest_difference(&decode(file), &chirps()), 0.0);
    }
}

#[test]
fn what_goes_to_standard_output_can_be_piped_back_in() {
    let folder = Folder::with_input(wav(&chirps()));
    let stream = success(folder.run(&format!("upsample in - {COPY}")));
    assert_eq!(largest_difference(&decode(stream), &chirps()), 0.0);
}

#[test]
fn one_to_eight_channels_keep_their_order_and_speakers() {
    for (count, mask) in (1..).zip([0x8, 0x600, 0xB, 0, 0x607, 0x3F, 0x70F, 0xFF]) {
        let channels: Vec<_> = (0..count).map(|index| vec![f32::from(index) / 8.0, -0.5]).collect();
        let format = format_chunk(3, count, 32, Some(mask));
        let folder = Folder::with_input(riff(&[format.clone(), float_data(&channels)]));
        assert_eq!(folder.process("upsample", COPY), channels);
        assert!(contains(&folder.read("out.wav"), &format));
    }
}

#[test]
fn aiff_reads_with_its_chunks_in_any_order() {
    assert_eq!(decode(aiff(&[16_384, -32_768, 0])), [[0.5, -1.0, 0.0]]);
}

#[test]
fn aiff_c_reads_in_either_byte_order_at_any_width() {
    let (big, little) = ([0x40, 0, 0, 0xFF, 0xFF, 0xFF], [0, 0, 0x40, 0xFF, 0xFF, 0xFF]);
    let wide = [0.5, -(2f32.powi(-23))];
    let cases: [(&str, u8, &[u8], [f32; 2]); 8] = [
        ("twos", 24, &big, wide),
        ("sowt", 24, &little, wide),
        ("in24", 24, &big, wide),
        ("42ni", 24, &little, wide),
        ("sowt", 8, &[0x40, 0x80], [0.5, -1.0]),
        ("raw ", 8, &[0xC0, 0], [0.5, -1.0]),
        ("23ni", 32, &[0, 0, 0, 0x40, 0, 0, 0, 0x80], [0.5, -1.0]),
        ("FL32", 32, &[0x40, 0, 0, 0, 0xBF, 0x80, 0, 0], [2.0, -1.0]),
    ];
    for (kind, bits, data, expected) in cases {
        let file = form("AIFC", &[common_chunk(2, bits, kind), sound_chunk(data)]);
        assert_eq!(decode(file), [expected], "{kind}, {bits} bits");
    }
}

#[test]
fn big_endian_wav_reads() {
    let format = big_chunk("fmt ", b"\0\x01\0\x01\0\0\x3E\x80\0\0\x7D\0\0\x02\0\x10");
    let chunks = [b"WAVE".to_vec(), format, big_chunk("data", b"\x40\0\x80\0")];
    assert_eq!(decode(big_chunk("RIFX", &chunks.concat())), [[0.5, -1.0]]);
}

#[test]
fn tags_and_their_padding_change_no_format() {
    for file in [&wav(&chirps()), &aiff(&[7; 99]), FLAC, &piped_flac(FLAC), MP3, BARE_MP3, OGG] {
        let before = [id3v2(70_000), vec![0; 20_000], id3v2(5)].concat();
        let tagged = [&before, file, &ape_tag(), &id3v1()].concat();
        assert_eq!(decode(tagged), decode(file));
    }
}

#[test]
fn flac_of_32_bit_stereo_reads_native_and_in_ogg() {
    let tone = |level: f64| {
        let phase = |frame: u32| std::f64::consts::TAU * 440.0 * f64::from(frame) / 16_000.0;
        (0..400).map(|frame| (level * phase(frame).sin()) as f32).collect()
    };
    for file in [WIDE_FLAC, WIDE_OGG] {
        assert!(largest_difference(&decode(file), &[tone(0.9), tone(0.8)]) < 1e-7);
    }
}

#[test]
fn flac_reads_with_variable_blocks_and_whatever_its_other_metadata_holds() {
    let (cue_sheet, comments, unknown) =
        ((5, &[0xEE; 500][..]), (4, &[0xEE; 9][..]), (77, &[][..]));
    let blocks: [(u8, &[i16]); 3] = [(16, &[16_384; 40]), (16, &[-8192; 3]), (16, &[0; 300])];
    let expected = [vec![0.5; 40], vec![-0.25; 3], vec![0.0; 300]].concat();
    for (block, name) in
        [(cue_sheet, "cue sheet"), (comments, "block of tags"), (unknown, "type 77")]
    {
        let folder = Folder::with_input(flac(&[block], &blocks));
        assert_eq!(folder.copies_with_warning(name), std::slice::from_ref(&expected));
    }
}

#[test]
fn flac_names_its_speakers_in_a_comment() {
    let comment = b"\0\0\0\0\x01\0\0\0\x28\0\0\0WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0008";
    let folder = Folder::with_input(flac(&[(4, comment)], &[(16, &[1; 20])]));
    folder.process("upsample", COPY);
    assert!(contains(&folder.read("out.wav"), &format_chunk(3, 1, 32, Some(8))));
}

#[test]
fn an_mp3_cut_from_a_stream_reads_from_its_first_whole_frame() {
    let frames =
        Folder::with_input(&BARE_MP3[10..]).copies_with_warning("before its sound")[0].len();
    assert_eq!(frames, 22 * 576);
}

#[test]
fn flac_is_exact() {
    assert_eq!(largest_difference(&decode(FLAC), &chirps()), 0.0);
}

#[test]
fn mp3_and_ogg_lose_their_encoder_delay_and_padding() {
    for file in [MP3, OGG] {
        let (decoded, exact) = (decode(file), chirps());
        assert_eq!(decoded[0].len(), exact[0].len());
        // One frame out of step would give 0.07.
        let power: f32 = decoded[0].iter().zip(&exact[0]).map(|(a, b)| (a - b).powi(2)).sum();
        assert!((power / 12_000.0).sqrt() < 0.025);
    }
}

#[test]
fn surround_vorbis_comes_out_in_the_order_of_wav() {
    let channels = decode(include_bytes!("../fixtures/surround.ogg"));
    assert_eq!(channels.len(), 6);
    for (channel, hz) in channels.iter().zip([300.0, 400.0, 500.0, 20.0, 700.0, 800.0]) {
        let exact =
            |frame: usize| 0.25 * (std::f32::consts::TAU * hz * frame as f32 / 48_000.0).sin();
        let power: f32 =
            channel.iter().enumerate().map(|(frame, sample)| (sample - exact(frame)).powi(2)).sum();
        assert_eq!(channel.len(), 9600);
        assert!((power / 9600.0).sqrt() < 0.02, "{hz} Hz: {power}");
    }
}

#[test]
fn an_mp3_that_states_no_length_is_read_whole() {
    // 12000 frames and a delay of 1105 fill 23 packets of 576.
    assert_eq!(decode(BARE_MP3)[0].len(), 23 * 576);
    let tagged = [BARE_MP3, b"TAG", &[b' '; 124], &[0xFF]].concat();
    assert_eq!(decode(tagged)[0].len(), 23 * 576);
}

#[test]
fn files_joined_end_to_end_are_read_whole() {
    assert_eq!(decode([OGG, OGG].concat())[0].len(), 24_000);
    for file in [MP3, FLAC] {
        let once = decode(file).remove(0);
        assert_eq!(decode([file, &id3v1(), file].concat())[0], once.repeat(2));
    }
    let twice = Folder::with_input(wav(&chirps()).repeat(2)).copies_with_warning("another file");
    assert_eq!(twice[0], chirps()[0].repeat(2));
}

#[test]
fn integer_output_is_rounded_to_the_nearest_step() {
    // An odd count of 24-bit samples also needs a pad byte.
    let input = [chirps()[0][..999].iter().map(|sample| sample * 0.77).collect()];
    let folder = Folder::with_input(wav(&input));
    for bits in [16, 24] {
        let output = folder.process("upsample", &format!("{COPY} --bits {bits}"));
        assert_eq!(
            hound::WavReader::open(folder.path("out.wav")).unwrap().spec().bits_per_sample,
            bits
        );
        assert!(largest_difference(&output, &input) <= 0.5f32.powi(bits.into()));
        let file = folder.read("out.wav");
        assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
    }
}

#[test]
fn integer_output_clips_with_a_warning_and_never_wraps() {
    let folder = Folder::with_input(wav(&[vec![2.0, -1.5, 1.0, -1.0]]));
    for bits in [16, 24] {
        let run = folder.run(&format!("upsample in out.wav --force {COPY} --bits {bits}"));
        let warning =
            "warning: 2 samples were clipped; lower the level by 6.03 dB, or use --bits 32\n";
        assert_eq!(String::from_utf8_lossy(&run.stderr), warning);
        assert!(run.status.success());
        let top = 1.0 - 0.5f32.powi(bits - 1);
        assert_eq!(folder.channels("out.wav"), [[top, -1.0, top, -1.0]]);
    }
}

#[test]
fn samples_that_are_not_numbers_become_silence_with_a_warning() {
    let folder = Folder::with_input(wav(&[vec![0.5, f32::NAN, f32::INFINITY, 0.25]]));
    let run = folder.run(&format!("upsample in out.wav {COPY}"));
    assert!(String::from_utf8_lossy(&run.stderr).starts_with("warning: 2 samples of in are NaN"));
    assert_eq!(folder.channels("out.wav"), [[0.5, 0.0, 0.0, 0.25]]);
}

#[test]
fn samples_beyond_60_dbfs_become_silence_with_a_count() {
    let folder = Folder::with_input(wav(&[vec![0.5, 1024.0, 1024.001, -30_000.0]]));
    let cause = "2 samples of in are beyond +60 dBFS";
    assert_eq!(folder.copies_with_warning(cause), [[0.5, 1024.0, 0.0, 0.0]]);
    warning(folder.run("render in dry.wav --mix 0"), cause);
    assert_eq!(folder.channels("dry.wav"), [[0.5, 1024.0, 0.0, 0.0]]);
}

#[test]
#[cfg(target_os = "linux")]
fn any_file_name_works() {
    use std::os::unix::ffi::OsStrExt;

    let folder = Folder::new();
    for name in [&b"wrong.mp3"[..], b"-dash and\nnewline", b"caf\xE9.flac", &[b'n'; 251]] {
        let names = [name, &[name, b".wav"].concat()]
            .map(|name| std::ffi::OsStr::from_bytes(name).to_owned());
        std::fs::write(folder.path("").join(&names[0]), FLAC).unwrap();
        success(folder.command("render --").args(&names).output().unwrap());
        assert_eq!(
            hound::WavReader::open(folder.path("").join(&names[1])).unwrap().duration(),
            12_000
        );
    }
}
