//! Under a cap on its memory, the command passes over or refuses what is too large to hold.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Output};

use crate::support::*;

const HUGE: u32 = 250_000_000;

/// Runs with 64 MB on a file that has a huge stretch of zeros after `head`.
fn capped(line: &str, head: &[u8], tail: &[u8]) -> Output {
    let folder = Folder::with_input(head);
    let mut file = File::options().append(true).open(folder.path("in")).unwrap();
    file.set_len(head.len() as u64 + u64::from(HUGE)).unwrap();
    file.write_all(tail).unwrap();
    let script = format!("ulimit -d 65536; exec \"$0\" {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_figure-four")]);
    shell.current_dir(folder.path("")).output().unwrap()
}

#[test]
fn a_huge_chunk_or_tag_is_left_out() {
    let head = [&wav(&[vec![0.5; 20]])[..], b"iXML", &HUGE.to_le_bytes()].concat();
    warning(capped("render in out.wav", &head, b""), "past the limit of 32 MB");
    let size = |size: u32| [21, 14, 7, 0].map(|shift| (size >> shift & 0x7F) as u8);
    let head = [&b"ID3\x04\0\0"[..], &size(HUGE + 10), b"APIC", &size(HUGE), &[0; 2]].concat();
    success(capped("render in out.wav", &head, MONO_MP3));
    warning(capped("render in out.flac", &head, MONO_MP3), "no tags were copied");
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
