//! What a user of other tools expects: markers kept, presets listed, and idle flags pointed out.

use figure_four_params::{Control, preset};

use crate::support::*;

/// A broadcast chunk of version 2 with a start time, and with these bytes as its loudness.
fn bext(loudness: [u8; 2]) -> Vec<u8> {
    let mut body = vec![b'x'; 603];
    body[338..348].copy_from_slice(b"\x01\x02\x03\x04\0\0\0\0\x02\0");
    body[412..422].copy_from_slice(&loudness.repeat(5));
    chunk("bext", &body)
}

fn closing_chunks() -> Vec<u8> {
    let chunks = [chunk("cue ", &[1; 28]), chunk("smpl", &[2; 60]), chunk("id3 ", &id3v2(5))];
    chunks.concat()
}

/// The chirps' first 999 frames, so that 24-bit output needs a pad byte.
fn marked_wav() -> Vec<u8> {
    riff(&[
        bext([1, 2]),
        format_chunk(3, 1, 32, None),
        chunk("PEAK", &[3; 16]),
        float_data(&[chirps()[0][..999].to_vec()]),
        chunk("levl", &[4; 16]),
        closing_chunks(),
    ])
}

#[test]
fn render_keeps_loops_cues_times_and_tags_but_no_stale_levels() {
    let folder = Folder::with_input(marked_wav());
    for line in ["render in out.wav --bits 24", "render - out.wav --force"] {
        success(folder.pipe(line, &marked_wav()));
        let file = folder.read("out.wav");
        assert!(contains(&file, &bext([0xFF, 0x7F])) && file.ends_with(&closing_chunks()));
        assert!(!contains(&file, b"PEAK") && !contains(&file, b"levl"));
        assert_eq!(file[4..8], (file.len() as u32 - 8).to_le_bytes());
        assert_eq!(decode(file)[0].len(), 999);
    }
}

#[test]
fn a_stream_keeps_the_chunks_before_the_sound_and_warns_of_the_rest() {
    let folder = Folder::with_input(marked_wav());
    let stream = warning(folder.run("render in -"), "name a file to keep them");
    assert!(contains(&stream, b"bext") && !contains(&stream, b"smpl"));
}

#[test]
fn a_closing_chunk_that_is_cut_short_costs_no_sound() {
    let file = marked_wav();
    let folder = Folder::with_input(&file[..file.len() - 5]);
    warning(folder.run("render in out.wav"), "\"id3 \" is cut short");
    assert_eq!(decode(folder.read("out.wav"))[0].len(), 999);
}

#[test]
fn presets_lists_every_factory_preset_with_its_purpose() {
    let list = String::from_utf8(Folder::new().run("presets").stdout).unwrap();
    for preset in preset::factory() {
        let is_it =
            |line: &str| line.trim().starts_with(&preset.name) && line.ends_with(&preset.about);
        assert!(list.lines().any(is_it), "{}", preset.name);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn presets_lists_the_users_own_and_names_a_damaged_one() {
    let folder = Folder::new();
    let library = preset::Library::at(folder.path("Figure Four/Presets"));
    let mut mine = preset::factory()[0].clone();
    (mine.name, mine.about) = ("Mine".into(), "For toms".into());
    library.save(&mine, preset::Overwrite::No).unwrap();
    std::fs::write(library.dir().join("Broken.preset"), "n = many").unwrap();
    let run = folder.command("presets").env("XDG_DATA_HOME", folder.path("")).output();
    assert!(warning(run.unwrap(), "Broken").ends_with(b"  Mine  For toms\n"));
}

#[test]
fn a_flag_that_is_said_to_have_no_effect_has_none() {
    let folder = Folder::with_input(wav(&[chirps()[0][..3000].to_vec()]));
    for (others, flag, reason) in [
        ("render", "--clock 8000", "--mode raw"),
        ("render", "--error-rate 4", "--error"),
        ("render", "--inject-at 0.1", "--error"),
        ("render --error 9", "--inject-at 0.2", "in ends at 0.188 s"),
        ("render", "--error-sync 1/32", "--error"),
        ("upsample", "--error-pattern positive", "--error"),
        ("render --error 9 --error-sync 1/32", "--error-rate 99", "--error-sync"),
        ("render --error-rate manual", "--error 9", "other than manual"),
        ("upsample --error 9", "--tempo 90", "--error-sync"),
        ("render --shape off", "--drive 20", "--shape"),
        ("render --shape off", "--auto-gain off", "--shape"),
        ("render --shape off", "--bias -20", "--shape"),
        ("render --shape off", "--emphasis 6", "--shape"),
        ("render --shape off", "--unity-gain on", "--shape"),
        ("render --unity-gain on", "--auto-gain off", "--unity-gain off"),
        ("render", "--knee 50", "--shape hard"),
        ("render", "--true-peak on", "--ceiling"),
        ("render", "--divider truncate", "--word-length"),
        ("upsample --word-length 8 --circuit 3", "--divider truncate", "Fig. 3"),
        ("upsample --word-length 8 -n 1", "--divider truncate", "-n above 1"),
        ("render --mix 0", "--shape fold", "--mix"),
        ("render --mix 0", "--listen delta", "--mix"),
        ("render --mix 0", "--dc-guard off", "--mix"),
        ("render --mix 0", "--emphasis 6", "--mix"),
        ("render --mix 0 --phase minimum", "--mode raw", "--mix"),
    ] {
        let without = folder.run(&format!("{others} in without.wav --force"));
        assert!(without.status.success());
        let cause = format!("{} had no effect", flag.split(' ').next().unwrap());
        let run = folder.run(&format!("{others} in with.wav --force {flag}"));
        assert!(contains(&run.stderr, reason.as_bytes()), "{flag}");
        warning(run, &cause);
        let [with, without] = ["with.wav", "without.wav"].map(|name| folder.channels(name));
        // Emphasis and its inverse cancel only to within rounding.
        assert!(largest_difference(&with, &without) < 1e-5, "{others} {flag}");
    }
    let run = folder.run("render --mix 0 --mode raw --clock 1000 --drive 12 in dry.wav");
    assert!(contains(&run.stderr, b"--drive had no effect: it needs a --mix"));
    warning(folder.run("trace 1 --divider exact"), "--divider had no effect");
}

#[test]
fn a_flag_is_judged_together_with_the_preset() {
    let folder = Folder::with_input(wav(&[vec![0.5; 9]]));
    let mut preset = preset::factory()[0].clone();
    preset.sound.set_text(Control::Error, "20").unwrap();
    preset.sound.set_text(Control::Mix, "0").unwrap();
    std::fs::write(folder.path("mine.txt"), preset.to_text()).unwrap();
    // `upsample` has no Mix, so the preset's cannot silence a flag.
    folder.process("upsample", "--preset mine.txt --error-rate 99");
    warning(folder.run("render in - --preset mine.txt --error-rate 99"), "--mix");
}
