//! Each failure gives one line and a failing exit, and leaves every file as it was.

use std::fs;

use crate::support::*;

#[test]
fn input_that_is_not_audio_is_named_as_such() {
    Folder::new().refuses("render gone.wav out.wav", "cannot read gone.wav");
    Folder::new().refuses("render . out.wav", "it is a folder");
    let adpcm = riff(&[format_chunk(2, 1, 4, None), chunk("data", &[0; 64])]);
    let cases: [(&[u8], &str); 6] = [
        (b"", "it is empty"),
        (b"Dear reader,\n", "it is not WAV, AIFF, CAF, FLAC, M4A, MP3 or Ogg audio"),
        (b"\xFF\xFEw\0i\0d\0e\0", "it is not WAV, AIFF, CAF, FLAC, M4A, MP3 or Ogg audio"),
        (&adpcm, "WAV format 0x0002"),
        (&wav(&[vec![]]), "it holds no samples"),
        (&wav(&vec![vec![0.0]; 9]), "it has 9 channels"),
    ];
    for (file, cause) in cases {
        Folder::with_input(file).refuses("render in out.wav", cause);
    }
}

#[test]
fn a_format_that_is_not_read_gets_its_name_and_the_pipe_but_no_blame() {
    let ima4 = form("AIFC", &[common_chunk(1, 0, "ima4"), sound_chunk(&[0; 34])]);
    let mp3_in_wav = riff(&[format_chunk(0x55, 2, 0, None), chunk("data", BARE_MP3)]);
    let ima4_caf = [caf_head("ima4", [0, 34, 64, 1, 0]), caf_chunk("data", &[0; 38])].concat();
    let cases: [(&[u8], &str); 9] = [
        (&ima4_caf, "CAF of type \"ima4\""),
        (b"riff\x2E\x91\xCF\x11\xA5\xD6", "W64"),
        (b"\x1A\x45\xDF\xA3\x01\0", "Matroska"),
        (b"RIFF\0\0\0\0AVI LIST", "AVI"),
        (b"wvpk\0\0\0\0", "WavPack"),
        (&[&id3v2(9)[..], b"\xFF\xF1\x50\x80"].concat(), "AAC"),
        (b"\xFF\xFD\x90\x04", "MP2"),
        (&ima4, "ima4"),
        (&mp3_in_wav, "MPEG audio in WAV"),
    ];
    for (start, name) in cases {
        // MP3 frames inside another format must not pass for a bare MP3.
        let folder = Folder::with_input([start, BARE_MP3].concat());
        for cause in [name, "which is not supported; pipe it in with ffmpeg -i FILE"] {
            folder.refuses("render in out.wav", cause);
        }
    }
    Folder::with_input("%PDF-1.7\n").refuses("render in out.wav", "(PDF), not audio");
}

#[test]
fn a_change_of_rate_or_channels_is_refused() {
    let (slow, fast) = ((16, &[1; 20][..]), (32, &[2; 20][..]));
    let mono = wav(&chirps()[..1]);
    for (file, cause) in [
        ([MP3, MONO_MP3].concat(), "at 0.75 s: its channel count changes"),
        ([MONO_MP3, BARE_MP3].concat(), "its channel count changes"),
        ([BARE_MP3, &MONO_MP3[MONO_MP3.len() - 144..]].concat(), "its channel count changes"),
        ([wav(&chirps()), mono].concat(), "its channel count changes"),
        (piped_flac(&flac(&[], &[slow, fast])), "its sample rate changes"),
        ([flac(&[], &[slow]), flac(&[], &[fast])].concat(), "its sample rate changes"),
        ([OGG, include_bytes!("../fixtures/surround.ogg")].concat(), "its sample rate changes"),
    ] {
        Folder::with_input(file).refuses("render in out.wav", cause);
    }
}

#[test]
fn a_flac_that_does_not_match_its_checksum_is_refused() {
    let mut file = FLAC.to_vec();
    file[30] ^= 1;
    Folder::with_input(file).refuses("render in out.wav", "does not match its checksum");
    let mut file = WIDE_OGG.to_vec();
    let info = file.windows(4).position(|bytes| bytes == b"fLaC").unwrap();
    file[info + 30] ^= 1;
    seal_ogg_pages(&mut file);
    Folder::with_input(file).refuses("render in out.wav", "does not match its checksum");
}

#[test]
fn a_truncated_file_of_any_format_is_refused() {
    for file in [
        &wav(&chirps()),
        &aiff(&[1; 9000]),
        AAC,
        ALAC,
        ALAC_CAF,
        FLAC,
        &piped_flac(FLAC),
        MP3,
        BARE_MP3,
        OGG,
    ] {
        for length in [30, file.len() / 2, file.len() - 9] {
            let folder = Folder::with_input(&file[..length]);
            folder.refuses("render in out.wav", "truncated");
            folder.refuses("render in out.wav", "ffmpeg -i FILE");
        }
    }
}

#[test]
fn a_stream_that_ends_early_is_refused() {
    let folder = Folder::new();
    for file in [wav(&chirps()), with_stated_length(wav(&chirps()), u32::MAX)] {
        failure(folder.pipe("render - out.wav", &file[..file.len() - 3]), "truncated");
        assert!(folder.names().is_empty());
    }
}

#[test]
fn a_hole_in_the_middle_is_refused() {
    // A hole shows in an MP3 only if it takes a frame's header, and the bare one's last are long.
    for (file, quarters) in [(FLAC, 3), (&piped_flac(FLAC), 3), (MP3, 3), (BARE_MP3, 1), (OGG, 3)] {
        let mut file = file.to_vec();
        let middle = file.len() * quarters / 4;
        file[middle..middle + 300].fill(0);
        Folder::with_input(file).refuses("render in out.wav", "damaged");
    }
}

#[test]
fn bad_flags_get_one_line() {
    let folder = Folder::with_input(FLAC);
    for (flags, cause) in [
        ("-n 65", "from 1 to 64"),
        ("--circuit 6", "Fig. 2, Fig. 3, Fig. 4 or Fig. 5"),
        ("--mix NaN", "0 to 100 %"),
        ("--output -25", "-24 to 12 dB"),
        ("--tempo -3", "1 to 1000"),
        ("--bits 20", "16, 24, 32"),
        ("--drve 3", "'--drive'"),
        ("--drive", "a value is required"),
        ("--inject on", "unexpected argument"),
        ("--preset Nothing", "Nothing"),
    ] {
        folder.refuses(&format!("render in out.wav {flags}"), cause);
    }
    folder.refuses("render in", "<OUT>");
    folder.refuses("upsample in out.wav --drive 3", "unexpected argument");
    folder.refuses("rendr in out.wav", "'render'");
}

#[test]
fn an_output_that_cannot_be_made_is_refused() {
    let folder = Folder::with_input(FLAC);
    folder.refuses("trace 1 -o . --force", "it is a folder");
    folder.refuses("render in gone/out.wav", "there is no folder gone");
    folder.refuses("render in in/new/", "cannot make the folder in/new/");
    folder.refuses("render in out.MP3", "name it out.wav");
}

#[test]
fn the_input_is_never_replaced() {
    let folder = Folder::with_input(FLAC);
    fs::hard_link(folder.path("in"), folder.path("alias")).unwrap();
    for line in [
        "render in in",
        "render in ./in --force",
        "upsample in alias --force",
        "trace -i in -o in --force",
    ] {
        folder.refuses(line, "it is the input");
    }
    let redirected = folder
        .command("render - in --force")
        .stdin(fs::File::open(folder.path("in")).unwrap())
        .output();
    failure(redirected.unwrap(), "it is the input");
    assert_eq!(folder.read("in"), FLAC);
}

#[test]
fn the_preset_is_never_replaced() {
    let folder = Folder::with_input(WIDE_FLAC);
    let path = folder.path("Figure Four/Presets/Mine.preset");
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, "drive = 3").unwrap();
    // Only on Linux can a test move the user's presets.
    let own = cfg!(target_os = "linux").then_some("mine".as_ref());
    for name in [path.as_os_str()].into_iter().chain(own) {
        let mut command = folder.command("render --force in");
        command.arg(&path).arg("--preset").arg(name).env("XDG_DATA_HOME", folder.path(""));
        failure(command.output().unwrap(), "it is the preset");
    }
    assert_eq!(fs::read(path).unwrap(), b"drive = 3");
}

#[test]
fn an_existing_file_is_replaced_only_by_force_and_only_by_a_whole_one() {
    let folder = Folder::with_input(FLAC);
    fs::write(folder.path("out.wav"), "precious").unwrap();
    fs::write(folder.path("cut"), &FLAC[..FLAC.len() / 2]).unwrap();
    folder.refuses("render in out.wav", "add --force");
    folder.refuses("render cut out.wav --force", "truncated");
    assert_eq!(folder.read("out.wav"), b"precious");
    assert_eq!(folder.process("render", "")[0].len(), 12_000);
}

#[test]
fn a_closed_pipe_fails_a_render_and_ends_a_trace_quietly() {
    let folder = Folder::with_input(FLAC);
    let run_closed = |line: &str| {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        folder.command(line).stdout(writer).output().unwrap()
    };
    failure(run_closed("upsample in - -n 64"), "cannot write standard output");
    success(run_closed("trace 1 --periods 1000000"));
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::Command;

    use super::*;

    #[test]
    fn running_out_of_room_keeps_the_old_file() {
        let folder = Folder::with_input(FLAC);
        fs::write(folder.path("out"), "precious").unwrap();
        for line in ["upsample in out --force", "trace -i in -o out --force"] {
            let script = format!("ulimit -f 16; exec \"$0\" {line}");
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_figure-four")])
                .current_dir(folder.path(""));
            failure(shell.output().unwrap(), "cannot write out: File too large");
            assert_eq!(folder.names(), ["in", "out"]);
            assert_eq!(folder.read("out"), b"precious");
        }
    }

    #[test]
    fn a_signal_leaves_nothing_even_if_it_also_ends_the_input() {
        // Longer than a pipe's buffer, so the command is at work when the write returns.
        let stream = with_stated_length(wav(&[vec![0.25; 300_000]]), u32::MAX);
        for (signal, ends_input) in [(2, true), (15, false), (1, false)] {
            let folder = Folder::new();
            let mut command = folder.command("upsample - out.wav");
            // The tests themselves may run under `nohup`.
            // SAFETY: `signal` is safe to call between `fork` and `exec`.
            unsafe {
                command.pre_exec(|| {
                    libc::signal(libc::SIGHUP, libc::SIG_DFL);
                    Ok(())
                })
            };
            let mut child = command.spawn().unwrap();
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(&stream).unwrap();
            assert_eq!(folder.names().len(), 1);

            let kill = format!("kill -{signal} {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            let _held_open = (!ends_input).then_some(stdin);
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert!(folder.names().is_empty());
        }
    }

    #[test]
    fn a_job_under_nohup_outlives_a_hang_up() {
        let folder = Folder::new();
        let mut shell = Command::new("sh");
        let script = "trap '' HUP; exec \"$0\" upsample - out.wav -n 1";
        shell.args(["-c", script, env!("CARGO_BIN_EXE_figure-four")]).current_dir(folder.path(""));
        let mut child = shell.stdin(std::process::Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(&with_stated_length(wav(&[vec![0.25; 300_000]]), u32::MAX)).unwrap();
        let kill = format!("kill -1 {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        drop(stdin);
        assert!(child.wait().unwrap().success());
        assert_eq!(folder.names(), ["out.wav"]);
    }

    #[test]
    fn force_writes_through_a_link_and_keeps_the_permissions() {
        let folder = Folder::with_input(FLAC);
        fs::write(folder.path("real.wav"), "old").unwrap();
        fs::set_permissions(folder.path("real.wav"), fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real.wav", folder.path("out.wav")).unwrap();
        assert_eq!(folder.process("render", ""), folder.channels("real.wav"));
        assert_eq!(
            fs::metadata(folder.path("real.wav")).unwrap().permissions().mode() & 0o777,
            0o640
        );
    }
}
