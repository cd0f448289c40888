//! M4A and CAF.

use crate::support::*;
use crate::tagged::*;

/// The AAC fixture's packets, and the description of its stream.
fn aac_parts() -> (Vec<&'static [u8]>, &'static [u8]) {
    let number = |at: usize| u32::from_be_bytes(AAC[at..at + 4].try_into().unwrap()) as usize;
    let (sizes, config) = (position(AAC, "stsz") + 16, position(AAC, "esds"));
    let mut data = &AAC[position(AAC, "mdat") + 4..];
    let packets =
        (0..number(sizes - 4)).map(|index| data.split_off(..number(sizes + 4 * index)).unwrap());
    (packets.collect(), &AAC[config + 8..config - 4 + number(config - 4)])
}

fn aac_caf(packets: &[&[u8]], delay: u32, frames: u64) -> Vec<u8> {
    let mut table =
        [packets.len() as u64, frames, u64::from(delay) << 32].map(u64::to_be_bytes).concat();
    table.extend(
        packets.iter().flat_map(|it| [0x80 | (it.len() >> 7) as u8, it.len() as u8 & 0x7F]),
    );
    let data = [vec![0; 4], packets.concat()].concat();
    let chunks = [("kuki", aac_parts().1), ("data", &data), ("pakt", &table)];
    [caf_head("aac ", [0, 0, 1024, 2, 0]), chunks.map(|(id, body)| caf_chunk(id, body)).concat()]
        .concat()
}

#[test]
fn alac_reads_exactly_from_a_file_or_a_pipe() {
    let expected: Vec<_> = chirps().iter().map(|it| it[..4500].to_vec()).collect();
    for file in [ALAC, ALAC_CAF] {
        assert_eq!(decode(file), expected);
        let folder = Folder::new();
        success(folder.pipe(&format!("upsample - out.wav {COPY}"), file));
        assert_eq!(folder.channels("out.wav"), expected);
    }
}

#[test]
fn aac_loses_the_delay_and_the_padding_that_its_file_states() {
    let found = decode(AAC);
    // The encoder blurs the abrupt start and end. One frame of delay would give 0.15.
    let middle = |channels: &[Vec<f32>]| [channels[0][2000..11_000].to_vec()];
    assert_eq!(found[0].len(), 12_000);
    assert!(largest_difference(&middle(&found), &middle(&chirps())) < 0.03);

    let later: Vec<_> = found.iter().map(|it| it[1088..6088].to_vec()).collect();
    assert_eq!(decode(aac_caf(&aac_parts().0, 2112, 5000)), later);

    let tag = freeform("iTunSMPB", b" 00000000 00000840 00000000 0000000000001388");
    assert_eq!(decode(with_items(AAC, &tag)), later);
}

#[test]
fn he_aac_that_does_not_say_so_is_refused() {
    // Each packet ends in a fill element of two bytes with the type of spectral band replication.
    let with_fill = |packet: &&[u8]| {
        let bits: String = packet.iter().map(|byte| format!("{byte:08b}")).collect();
        let bits = bits.trim_end_matches('0').strip_suffix("111").unwrap().to_owned()
            + "11000101101000000000000111";
        let byte = |bits: &[u8]| {
            u8::from_str_radix(&format!("{:0<8}", str::from_utf8(bits).unwrap()), 2).unwrap()
        };
        bits.as_bytes().chunks(8).map(byte).collect()
    };
    let packets: Vec<Vec<u8>> = aac_parts().0.iter().map(with_fill).collect();
    let file = aac_caf(&packets.iter().map(Vec::as_slice).collect::<Vec<_>>(), 0, 9000);
    Folder::with_input(file).refuses("render in out.wav", "HE-AAC");
}

#[test]
fn caf_reads_plain_samples_of_a_stated_or_an_open_length() {
    let cases: [(u32, u32, &[u8]); 4] = [
        (0, 8, &[0x40, 0xE0]),
        (0, 16, &[0x40, 0, 0xE0, 0]),
        (2, 24, &[0, 0, 0x40, 0, 0, 0xE0]),
        (1, 32, &[0x3F, 0, 0, 0, 0xBE, 0x80, 0, 0]),
    ];
    for (flags, bits, samples) in cases {
        let head = caf_head("lpcm", [flags, bits / 8, 1, 1, bits]);
        let mut data = caf_chunk("data", &[&[0; 4], samples].concat());
        assert_eq!(
            decode([&head[..], &data, &caf_chunk("free", &[1; 9])].concat()),
            [[0.5, -0.25]]
        );
        data[4..12].fill(0xFF);
        assert_eq!(decode([head, data].concat()), [[0.5, -0.25]]);
    }
}

#[test]
fn alac_in_seven_and_eight_channels_keeps_its_speakers_in_m4a_and_mov() {
    let (seven, eight) =
        (include_bytes!("../fixtures/seven.m4a"), include_bytes!("../fixtures/eight.mov"));
    for (file, count, mask) in [(&seven[..], 7, 0x13F), (eight, 8, 0xFF)] {
        let folder = Folder::with_input(file);
        let channels = folder.process("upsample", COPY);
        assert!(contains(&folder.read("out.wav"), &format_chunk(3, count, 32, Some(mask))));
        let tones = [300.0, 400.0, 500.0, 100.0, 700.0, 800.0, 900.0, 1000.0];
        let tones = tones.map(|hz| crate::delivery::tone(hz, -12.0412, 100));
        assert!(largest_difference(&channels, &tones[..count.into()]) < 1e-4);
    }
}

#[test]
fn mp4_that_is_not_read_gets_its_true_name() {
    let config = position(AAC, "esds") + 39;
    assert_eq!(AAC[config..config + 2], [0x14, 0x10]);
    for (start, name) in [
        ([0x14, 0x00], "AAC with a program config element"),
        ([0x14, 0x30], "AAC with more than two channels"),
        ([0xF8, 0x90], "MPEG-4 ALS"),
        ([0x2C, 0x12], "HE-AAC"),
    ] {
        let mut file = AAC.to_vec();
        file[config..config + 2].copy_from_slice(&start);
        Folder::with_input(file).refuses("render in out.wav", &format!("it is {name},"));
    }
    let mut video = AAC.to_vec();
    video[position(AAC, "soun")..][..4].copy_from_slice(b"vide");
    Folder::with_input(video).refuses("render in out.wav", "no sound track");
}

#[test]
fn an_mp3_loses_the_delay_and_the_padding_that_its_tag_states() {
    let expected = [decode(BARE_MP3)[0][1105..][..12_000].to_vec()];
    let span = " 00000000 00000451 0000008F 0000000000002EE0";
    for (version, id, head) in [(4, "TXXX", "\0"), (3, "COMM", "\0eng"), (2, "COM", "\0eng")] {
        let tag = id3_tag(version, &[(id, format!("{head}iTunSMPB\0{span}").as_bytes())]);
        assert_eq!(decode([&tag, BARE_MP3].concat())[..1], expected);
    }
    // Apple's 528 leaves out the decoder's 529. The encoder's own header outranks a tag.
    let tag = id3_tag(3, &[("COMM", b"\0engiTunSMPB\0 0 210 2D0 2EE0")]);
    assert_eq!(decode([&tag, BARE_MP3].concat())[0], decode(BARE_MP3)[0][1057..][..12_000]);
    assert_eq!(decode([&tag, MP3].concat()), decode(MP3));
}
