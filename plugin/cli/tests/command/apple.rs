//! M4A and CAF.

use crate::support::*;

fn position(file: &[u8], name: &str) -> usize {
    file.windows(name.len()).position(|it| it == name.as_bytes()).unwrap()
}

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

    let atom = |name: &str, body: &[u8]| {
        [&(body.len() as u32 + 8).to_be_bytes(), name.as_bytes(), body].concat()
    };
    let fields = [
        atom("mean", b"\0\0\0\0com.apple.iTunes"),
        atom("name", b"\0\0\0\0iTunSMPB"),
        atom("data", b"\0\0\0\x01\0\0\0\0 00000000 00000840 00000000 0000000000001388"),
    ];
    let (mut tagged, tag) = (AAC.to_vec(), atom("----", &fields.concat()));
    for name in ["moov", "udta", "meta", "ilst"] {
        let size = &mut tagged[position(AAC, name) - 4..][..4];
        size.copy_from_slice(
            &(u32::from_be_bytes((*size).try_into().unwrap()) + tag.len() as u32).to_be_bytes(),
        );
    }
    assert_eq!(decode([tagged, tag].concat()), later);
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
