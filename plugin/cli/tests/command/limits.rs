//! Under a cap on its memory, the command passes over or refuses what is too large to hold.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Output};

use crate::support::*;
use crate::tagged::*;

const HUGE: u32 = 250_000_000;

/// Runs with 64 MB on a file that has a huge stretch of zeros after `head`.
fn capped(line: &str, head: &[u8], tail: &[u8]) -> Output {
    let folder = Folder::with_input(head);
    let mut file = File::options().append(true).open(folder.path("in")).unwrap();
    file.set_len(head.len() as u64 + u64::from(HUGE)).unwrap();
    file.write_all(tail).unwrap();
    limited(&folder, &format!("ulimit -d 65536; exec \"$0\" {line}"))
}

/// Runs a script in which `$0` is the command.
fn limited(folder: &Folder, script: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_figure-four")]);
    shell.current_dir(folder.path("")).env("XDG_DATA_HOME", folder.path("")).output().unwrap()
}

#[test]
fn a_huge_chunk_or_tag_is_left_out() {
    let head = [&wav(&[vec![0.5; 20]])[..], b"iXML", &HUGE.to_le_bytes()].concat();
    warning(capped("render in out.wav", &head, b""), "past the limit of 32 MB");
    let size = |size: u32| [21, 14, 7, 0].map(|shift| (size >> shift & 0x7F) as u8);
    let head = [&b"ID3\x04\0\0"[..], &size(HUGE + 10), b"APIC", &size(HUGE), &[0; 2]].concat();
    warning(capped("render in out.flac", &head, MONO_MP3), "ID3v2 tag is past the limit of 32 MB");
}

#[test]
fn a_huge_index_line_or_preset_is_refused() {
    let movie = [&ALAC[..28], &(HUGE + 8).to_be_bytes(), b"moov"].concat();
    let table =
        [&caf_head("alac", [0, 0, 4096, 2, 0])[..], b"pakt", &u64::from(HUGE).to_be_bytes()]
            .concat();
    for head in [movie, table] {
        failure(capped("render in out.wav", &head, b""), "its index is past the limit of 32 MB");
    }
    failure(capped("trace -i in", &[b'1'; 2000], b""), "line 1 is too long");
    failure(capped("render in out.wav --preset in", b"n = 4", b""), "larger than 64 kB");
    failure(capped("render in out.wav", b"", MONO_MP3), "it is not WAV");
}

/// The limit on processor time is many times what these take, and a fraction of what their square would.
#[test]
fn many_tags_and_deep_xml_cost_no_more_than_their_size() {
    let texts: Vec<_> = (0..40_000).map(|number| format!("\x03{number}\0v")).collect();
    let frames: Vec<_> = texts.iter().map(|text| ("TXXX", text.as_bytes())).collect();
    let id3 = chunk("id3 ", &id3_tag(4, &frames));
    let list = chunk("LIST", &[b"INFO".to_vec(), chunk("ICMT", b"a\0").repeat(1_000_000)].concat());
    let xml =
        chunk("iXML", ["<rms>".repeat(100_000), "</rms>".repeat(100_000)].concat().as_bytes());
    let run = |chunk: &Vec<u8>, format: &str| {
        let folder = Folder::with_input(with_chunks(std::slice::from_ref(chunk)));
        limited(
            &folder,
            &format!("ulimit -d 100000; ulimit -t 20; exec \"$0\" render in a.{format}"),
        )
    };
    success(run(&id3, "wav"));
    warning(run(&list, "flac"), "past the limit of 10000 tags");
    warning(run(&xml, "wav"), "cannot be parsed");
}

#[test]
fn thousands_of_presets_are_listed_at_once() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("Figure Four/Presets")).unwrap();
    for number in 0..2000 {
        let path = folder.path(&format!("Figure Four/Presets/Sound {number}.preset"));
        std::fs::write(path, "drive = 3").unwrap();
    }
    let list = success(limited(&folder, "ulimit -t 5; exec \"$0\" presets"));
    assert_eq!(count(&list, b"  Sound "), 2000);
}

#[test]
fn an_endless_pipe_that_is_not_audio_is_refused_before_it_fills_the_disk() {
    let folder = Folder::with_input(WIDE_FLAC);
    // Zeros are the quickest junk to pass over.
    for (start, flags, cause) in [
        ("echo Dear reader,", "out.flac --loudness -14", "it is not WAV"),
        ("cat in", "out.wav --loop", "followed by 16 MB that are not audio"),
    ] {
        let script = format!("ulimit -f 50000; ({start}; cat /dev/zero) | \"$0\" render - {flags}");
        failure(limited(&folder, &script), cause);
    }
}
