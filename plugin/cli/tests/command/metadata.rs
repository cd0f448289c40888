//! Measured values go, and what stands beside them stays.

use crate::support::*;
use crate::tagged::*;

#[track_caller]
fn holds_only(file: Vec<u8>, name: &str, kept: &[&str], gone: &[&str]) -> Vec<u8> {
    let folder = Folder::with_input(file);
    folder.text(&format!("render in {name}"));
    let out = folder.read(name);
    for words in kept.iter().chain(gone) {
        assert_eq!(contains(&out, words.as_bytes()), kept.contains(words), "{words}");
    }
    out
}

fn id3(version: u8) -> Vec<u8> {
    let frames: [(&str, &[u8]); 9] = [
        ("TXXX", b"\0replaygain_track_gain\0-7.31 dB"),
        ("TIT2", b"\0Kick"),
        ("COMM", b"\0engiTunNORM\0 000004A3"),
        ("TXXX", b"\0Speaker\0Left one"),
        ("PRIV", b"PeakValue\0QQQQ"),
        (if version == 3 { "RVAD" } else { "RVA2" }, b"track\0\x01\xF2\0\0"),
        ("GEOB", b"\0a/b\0\0Serato Autotags\0-3.257"),
        ("GEOB", b"\0a/b\0\0Serato Markers2\0cues"),
        ("APIC", b"\0image/png\0\x03\0a picture"),
    ];
    id3_tag(version, &frames)
}

const MEASURED: [&str; 5] = ["-7.31", "04A3", "QQQQ", "RVA", "-3.257"];

#[test]
fn an_id3_chunk_loses_its_gains_and_peaks() {
    for version in [3, 4] {
        let file = with_chunks(&[chunk("id3 ", &id3(version))]);
        let start = format!("ID3{}", char::from(version));
        holds_only(
            file,
            "out.wav",
            &[&start, "Kick", "Left one", "Markers2\0cues", "a picture"],
            &MEASURED,
        );
    }
}

#[test]
fn xml_chunks_lose_their_loudness_and_nothing_else() {
    let ixml = b"<BWFXML><NOTE>R&B \xE9 peak</NOTE><LOUDNESS><A>-23.45</A></LOUDNESS><ASWG><maxPeak>-1.5</maxPeak></ASWG>\
        <ATTR><NAME>AudioRMSLevel</NAME><VALUE>-17.7</VALUE></ATTR><TRACK><NAME>Peak mic</NAME></TRACK></BWFXML>\0\0";
    let axml = b"<a:p name='Main'><a:loudnessMetadata method='x'>-24.5</a:loudnessMetadata><speakerLabel>M+030</speakerLabel></a:p>";
    let xmp = b"<d xmlns:bext='u' bext:loudnessValue=\"-19.25\" bext:originator='Desk'/>";
    let file = with_chunks(&[chunk("iXML", ixml), chunk("axml", axml), chunk("_PMX", xmp)]);
    let kept = [
        "<NOTE>R&B ",
        " peak</NOTE>",
        "Peak mic",
        "</ASWG>",
        "Main",
        "M+030",
        "  bext:originator='Desk'/>",
    ];
    holds_only(
        file,
        "out.wav",
        &kept,
        &["-23.45", "-1.5", "-17.7", "-24.5", "-19.25", "LOUDNESS", "\""],
    );

    let folder =
        Folder::with_input(with_chunks(&[chunk("iXML", b"<A><LOUDNESS_VALUE>-23.45</A>")]));
    warning(folder.run("render in out.wav"), "may describe the old sound");
    assert!(!contains(&folder.read("out.wav"), b"-23.45"));
}

#[test]
fn lower_case_labels_and_the_mark_of_b_format_are_kept_or_their_loss_is_told() {
    let labels = chunk("list", &[b"adtl".to_vec(), chunk("labl", b"\x01\0\0\0Verse\0")].concat());
    holds_only(with_chunks(std::slice::from_ref(&labels)), "out.wav", &["Verse"], &[]);
    warning(
        Folder::with_input(with_chunks(&[labels])).run("render in out.flac"),
        "marker names, for which FLAC has no place",
    );

    let guid = b"\0\0\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0";
    let format = [&format_chunk(3, 4, 32, Some(0))[..34], guid].concat();
    let folder = Folder::with_input(riff(&[format, float_data(&vec![vec![0.25; 20]; 4])]));
    for line in ["render in out.wav", "upsample in out.wav -f --bits 16"] {
        folder.text(line);
        assert!(contains(&folder.read("out.wav"), guid));
    }
    warning(folder.run("render in out.flac"), "B-format");
}

#[test]
fn measured_values_go_whatever_the_output() {
    let kept = ["Kick", "Left one", "a picture"];
    let mp3 = [&id3(4), BARE_MP3].concat();
    holds_only(mp3.clone(), "out.wav", &kept, &MEASURED);
    let folder = Folder::with_input(mp3);
    warning(folder.run("render in out.flac"), "left out its tag GEOB,");
    let out = folder.read("out.flac");
    assert!(kept.iter().all(|words| contains(&out, words.as_bytes())));
    assert!(!MEASURED.iter().any(|words| contains(&out, words.as_bytes())));

    let flac = flac_with(&[(4, &comments(&[b"R128_TRACK_GAIN=-512", b"TAKE=1", b"TAKE=2"]))]);
    holds_only(flac.clone(), "out.flac", &["TAKE=1", "TAKE=2"], &["R128"]);
    holds_only(flac, "out.wav", &["TAKE\x001\x002"], &["R128"]);
}
