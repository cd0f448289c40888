//! Every tag, picture, marker and loop of the input arrives in the output once, or a warning names it.

use crate::support::*;
use crate::tagged::*;

const APIC: &[u8] = b"\0image/png\0\x03\0a picture";

fn full_id3(version: u8) -> Vec<u8> {
    let ids = match version {
        2 => ["TT2", "TBP", "TXX", "TRK", "PIC"],
        _ => ["TIT2", "TBPM", "TXXX", "TRCK", "APIC"],
    };
    let picture = if version == 2 { b"\0PNG\x03\0a picture" } else { APIC };
    let bodies: [&[u8]; 5] = [b"\0Overture", b"\x00128", b"\0TAKE\0seventh", b"\0A1", picture];
    id3_tag(version, &ids.into_iter().zip(bodies).collect::<Vec<_>>())
}

/// A file of each kind, all with the same four tags and, but for CAF, the same picture.
fn inputs() -> Vec<(&'static str, Vec<u8>)> {
    let fields = comments(&[b"TITLE=Overture", b"BPM=128", b"TAKE=seventh", b"TRACKNUMBER=A1"]);
    let items = [
        atom(b"\xA9nam", &data(1, b"Overture")),
        atom(b"tmpo", &data(21, &[0, 128])),
        freeform("TAKE", b"seventh"),
        freeform("TRACKNUMBER", b"A1"),
        atom(b"covr", &data(14, PICTURE)),
    ];
    let ape_items: [(&str, u32, &[u8]); 5] = [
        ("Title", 0, b"Overture"),
        ("BPM", 0, b"128"),
        ("Take", 0, b"seventh"),
        ("Track", 0, b"A1"),
        ("Cover Art (Front)", 2, b"cover.png\0\x89PNG\r\n\x1A\na picture"),
    ];
    let short_title = [&b"TAGOvert"[..], &[0; 119], &[255]].concat();
    let strings = b"\0\0\0\x04title\0Overture\0tempo\x00128\0take\0seventh\0track number\0A1\0";
    let caf =
        [caf_head("lpcm", [0, 1, 1, 1, 8]), caf_chunk("info", strings), caf_chunk("data", &[0; 9])];
    let texts = [big_chunk("NAME", b"Overture"), big_chunk("ID3 ", &full_id3(3))];
    vec![
        ("WAV", with_chunks(&[chunk("id3 ", &full_id3(3))])),
        ("WAV behind a tag", [full_id3(4), with_chunks(&[])].concat()),
        ("AIFF", aiff_with(&texts)),
        ("CAF", caf.concat()),
        ("FLAC", flac_with(&[(4, &fields), (6, &flac_picture(3))])),
        (
            "FLAC behind a tag",
            [full_id3(3), flac_with(&[(4, &fields), (6, &flac_picture(3))])].concat(),
        ),
        ("M4A", with_items(ALAC, &items.concat())),
        ("MP3 with ID3v2.2", [&full_id3(2), BARE_MP3].concat()),
        (
            "MP3 with all three",
            [&full_id3(4), BARE_MP3, &ape(&ape_items[..4]), &short_title].concat(),
        ),
        ("MP3 with APE", [BARE_MP3, &ape(&ape_items)].concat()),
        ("Ogg", include_bytes!("../fixtures/tagged.ogg").to_vec()),
    ]
}

#[test]
fn tags_and_the_cover_arrive_once_from_every_format_in_every_format() {
    for (kind, file) in inputs() {
        let folder = Folder::with_input(&file);
        let pictures = usize::from(kind != "CAF");
        folder.text("render in a.flac");
        success(folder.pipe("upsample - b.wav -n 1", &file));
        // Once more through each, since a cover must not double with every render.
        folder.text("upsample b.wav c.flac -n 1");
        folder.text("upsample a.flac d.wav -n 1");
        folder.text("upsample a.flac e.flac -n 1");
        for name in ["a.flac", "c.flac", "e.flac"] {
            let out = folder.read(name);
            for field in ["TITLE=Overture", "BPM=128", "TAKE=seventh", "TRACKNUMBER=A1", "Overt"] {
                let found = count(&out.to_ascii_uppercase(), field.to_uppercase().as_bytes());
                assert_eq!(found, 1, "{kind}, {name}: {field}");
            }
            assert_eq!([count(&out, PICTURE), count(&out, b"TOTAL")], [pictures, 0], "{kind}");
        }
        for name in ["b.wav", "d.wav"] {
            let out = folder.read(name);
            let tag = chunk_of(&out, "id3 ");
            for words in ["TIT2", "Overt", "TBPM", "128", "TAKE\0seventh", "TRCK", "A1"] {
                assert_eq!(count(tag, words.as_bytes()), 1, "{kind}, {name}: {words}");
            }
            assert_eq!([count(&out, PICTURE), count(tag, b"APIC")], [pictures; 2], "{kind}");
        }
    }
}

#[test]
fn a_stream_gets_the_tags_from_before_the_sound_and_a_warning_for_the_rest() {
    let folder = Folder::with_input([&full_id3(4), MONO_MP3].concat());
    assert_eq!(count(&success(folder.run("render in -")), b"Overture"), 1);
    let folder = Folder::with_input([MONO_MP3, &id3v1()].concat());
    warning(folder.run("render in -"), "ID3 tags, which cannot follow a stream");
    let stream = success(folder.run("render in - --format flac"));
    folder.text("render in out.flac");
    assert!(contains(&stream, b"TITLE=Snare") && stream == folder.read("out.flac"));
}

#[test]
fn each_field_gets_its_usual_name_and_its_whole_text() {
    let fields = [("INAM", &b"Kick"[..]), ("IENG", b"Ann"), ("IKEY", b"dry"), ("IARL", b"Shelf")];
    let frames: [(&str, &[u8]); 8] = [
        ("TRCK", b"\x003/12"),
        ("TXXX", b"\0TAKE\x003"),
        ("TYER", b"\x001999"),
        ("TDAT", b"\x003112"),
        ("TORY", b"\0Spring 1980"),
        ("TCON", b"\0(17)"),
        ("TPE1", b"\0Bj\xF6rk"),
        ("COMM", b"\0eng\0Loud"),
    ];
    let artists = atom(b"\xA9ART", &[data(1, b"Ann"), data(1, b"Bo")].concat());
    let track = atom(b"trkn", &data(0, &[0, 0, 0, 3, 0, 12, 0, 0]));
    for (file, expected) in [
        (with_chunks(&[info(&fields)]), "TITLE=Kick|ENGINEER=Ann|KEYWORDS=dry|IARL=Shelf"),
        (
            [&id3_tag(3, &frames), MONO_MP3].concat(),
            "TRACKNUMBER=3|TRACKTOTAL=12|TAKE=3|DATE=1999-12-31|ORIGINALDATE=Spring 1980|\
             GENRE=Rock|ARTIST=Björk|COMMENT=Loud",
        ),
        (with_items(ALAC, &[artists, track].concat()), "ARTIST=Ann|ARTIST=Bo|TRACKTOTAL=12"),
    ] {
        let folder = Folder::with_input(file);
        for line in ["in a.flac", "a.flac b.wav", "b.wav c.flac"] {
            folder.text(&format!("upsample {line} -n 1"));
        }
        for field in expected.split('|') {
            let counted = [&words(&[field.len() as u32]), field.as_bytes()].concat();
            let counts = ["a.flac", "c.flac"].map(|name| count(&folder.read(name), &counted));
            assert_eq!(counts, [1, 1], "{field}");
        }
    }
}

#[test]
fn what_cannot_arrive_is_named() {
    let mp3 = |frames: &[(&str, &[u8])]| [&id3_tag(4, frames), MONO_MP3].concat();
    let caf =
        [caf_head("lpcm", [0, 1, 1, 1, 8]), caf_chunk("mark", &[0; 8]), caf_chunk("data", &[0; 9])];
    let two_titles = [info(&[("INAM", b"Old")]), chunk("id3 ", &full_id3(3))];
    for (file, output, cause) in [
        (with_chunks(&[info(&[("INAM", b"Caf\xE9")])]), "flac", "TITLE, whose text is not UTF-8"),
        (flac_with(&[(4, &comments(&[b"TITLE=Caf\xE9"]))]), "flac", "TITLE, whose text is not"),
        (aiff_with(&[big_chunk("AUTH", b"Caf\x8E")]), "wav", "ARTIST, whose text is not UTF-8"),
        (with_chunks(&two_titles), "flac", "TITLE=Old, since another of its tags"),
        (flac_with(&[(5, &cue_sheet(&[0, 100], true))]), "wav", "cue sheet, for which WAV has no"),
        (flac_with(&[(2, b"riff")]), "flac", "APPLICATION block"),
        (aiff_with(&aiff_loop()), "flac", "cue markers, marker names, loops"),
        (with_chunks(&[chunk("regn", &[0; 4])]), "wav", "regions"),
        (mp3(&[("CHAP", &[1; 20])]), "flac", "chapters"),
        (mp3(&[("GEOB", b"\0a/b\0\0Cues\0data")]), "flac", "GEOB"),
        (mp3(&[("TIT2", b"\x03Caf\xE9")]), "flac", "TITLE, which could not be read"),
        (mp3(&[("TXXX", "\x03Größe\0L".as_bytes())]), "flac", "GRÖSSE"),
        (caf.concat(), "wav", "markers"),
    ] {
        warning(Folder::with_input(file).run(&format!("render in out.{output}")), cause);
    }
}

/// Markers at frames 10 and 90, and a loop between them.
fn aiff_loop() -> [Vec<u8>; 2] {
    let markers = b"\0\x02\0\x01\0\0\0\x0A\x02In\0\0\x02\0\0\0\x5A\x03Out";
    let instrument = [57, 0, 40, 70, 1, 127, 0, 0, 0, 1, 0, 1, 0, 2, 0, 0, 0, 0, 0, 0];
    [big_chunk("MARK", markers), big_chunk("INST", &instrument)]
}

#[test]
fn an_aiffs_markers_and_loop_arrive_in_wav_and_move_with_the_rate() {
    let (folder, data) =
        (Folder::with_input(aiff_with(&aiff_loop())), u32::from_le_bytes(*b"data"));
    for (line, times) in [("render", 1), ("render --rate 48k", 3), ("upsample -n 2", 2)] {
        folder.text(&format!("{line} in out.wav --force"));
        let (out, start, end) = (folder.read("out.wav"), 10 * times, 90 * times);
        let points = [2, 1, start, data, 0, 0, start, 2, end, data, 0, 0, end];
        assert_eq!(chunk_of(&out, "cue "), words(&points));
        let period = 1_000_000_000 / (RATE_HZ * times);
        let sampler = [0, 0, period, 57, 0, 0, 0, 1, 0, 0, 0, start, end - 1, 0, 0];
        assert_eq!(chunk_of(&out, "smpl"), words(&sampler));
        assert!(contains(chunk_of(&out, "LIST"), b"labl\x08\0\0\0\x02\0\0\0Out\0"));
    }
}

#[test]
fn times_regions_and_cue_sheets_move_with_the_rate() {
    let bext = |frame: u64| [&[0; 338][..], &frame.to_le_bytes(), &[0; 256]].concat();
    let region =
        |length: u32| [b"adtl".to_vec(), chunk("ltxt", &words(&[1, length, 0, 0, 0]))].concat();
    let xml = b"<B><NOTE>Take 3</NOTE><FILE_SAMPLE_RATE>16000</FILE_SAMPLE_RATE></B>";
    let chunks = [chunk("bext", &bext(1 << 33)), chunk("LIST", &region(8)), chunk("iXML", xml)];
    let folder = Folder::with_input(with_chunks(&chunks));
    warning(folder.run("render in out.wav --rate 24000"), "times in chunk \"iXML\"");
    let out = folder.read("out.wav");
    assert_eq!([chunk_of(&out, "bext"), chunk_of(&out, "LIST")], [bext(3 << 32), region(12)]);
    assert!(contains(&out, b"Take 3") && !contains(&out, b"16000"));

    let (sheet, fields) = (cue_sheet(&[0, 40, 100], true), comments(&[b"LOOPSTART=40"]));
    let folder = Folder::with_input(flac_with(&[(4, &fields), (5, &sheet)]));
    folder.text("render in same.flac");
    assert_eq!(count(&folder.read("same.flac"), &sheet), 1);
    folder.text("render in fast.flac --rate 24000");
    let out = folder.read("fast.flac");
    assert!(contains(&out, &cue_sheet(&[0, 60, 150], false)) && contains(&out, b"LOOPSTART=60"));
}
