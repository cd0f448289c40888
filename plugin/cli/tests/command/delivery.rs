//! The flags that finish a file, and FLAC.

use std::f64::consts::TAU;
use std::fs;

use serde_json::Value;

use crate::support::*;

pub const CLEAN: &str = "--shape off --dc-guard off";

pub fn tone(hz: f64, level_db: f64, frames: usize) -> Vec<f32> {
    let sample =
        |n: usize| 10f64.powf(level_db / 20.0) * (TAU * hz * n as f64 / f64::from(RATE_HZ)).sin();
    (0..frames).map(|n| sample(n) as f32).collect()
}

pub fn line_db(samples: &[f32], hz: f64) -> f64 {
    let along = |wave: fn(f64) -> f64| {
        let terms = (0..)
            .zip(samples)
            .map(|(n, &x)| f64::from(x) * wave(TAU * hz * f64::from(n) / f64::from(RATE_HZ)));
        2.0 * terms.sum::<f64>() / samples.len() as f64
    };
    20.0 * along(f64::sin).hypot(along(f64::cos)).log10()
}

pub fn json(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn dither_leaves_a_quiet_tone_only_noise_and_repeats() {
    let folder = Folder::with_input(wav(&vec![tone(500.0, -92.0, 16_000); 2]));
    let rounded = folder.process("render", &format!("{CLEAN} --bits 16"));
    assert!(line_db(&rounded[0], 1500.0) > -110.0);
    let flags = format!("{CLEAN} --bits 16 --dither");
    let dithered = folder.process("render", &flags);
    assert!((line_db(&dithered[0], 500.0) + 92.0).abs() < 0.3);
    assert!((2..15).all(|n| line_db(&dithered[0], 500.0 * f64::from(n)) < -123.0));
    assert_eq!(folder.process("render", &flags), dithered);
    // Each channel's own noise has the power of a quarter step squared.
    let apart = dithered[0].iter().zip(&dithered[1]).map(|(a, b)| ((a - b) * 32_768.0).powi(2));
    assert!((apart.sum::<f32>() / 16_000.0 - 0.5).abs() < 0.03);
    warning(folder.run("render in float.wav --dither"), "it needs --bits 16 or 24");
}

#[test]
fn no_dithered_sample_passes_the_ceiling() {
    let folder = Folder::with_input(wav(&[tone(250.0, 6.0, 4000)]));
    for bits in [16, 24] {
        let out = folder.process("render", &format!("{CLEAN} --ceiling -1 --dither --bits {bits}"));
        let peak = out[0].iter().fold(0.0, |peak, x| f64::from(x.abs()).max(peak));
        assert!((0.891..=10f64.powf(-0.05)).contains(&peak), "{peak}");
    }
}

#[test]
fn each_file_of_a_batch_lands_on_its_loudness() {
    let folder = Folder::new();
    fs::create_dir(folder.path("out")).unwrap();
    for (name, level_db) in [("a.wav", -3.0), ("b.wav", -85.0)] {
        fs::write(folder.path(name), wav(&[tone(1000.0, level_db, 8000)])).unwrap();
    }
    let reports =
        json(&folder.text(&format!("render a.wav b.wav out {CLEAN} --loudness -23 --json")));
    assert_eq!(reports.len(), 2);
    // BS.1770 reads a sine of 1 kHz in one channel as 3.01 dB under its peak.
    for name in ["out/a.wav", "out/b.wav"] {
        assert!((line_db(&folder.channels(name)[0], 1000.0) + 19.99).abs() < 0.1);
    }
    let piped =
        success(folder.pipe("render - - --drive 20 --loudness -15LUFS", &folder.read("a.wav")));
    let report = success(folder.pipe("render - again.wav --json", &piped));
    let lufs = json(str::from_utf8(&report).unwrap())[0]["input"]["loudness_lufs"].as_f64();
    assert!((lufs.unwrap() + 15.0).abs() < 0.05);
}

#[test]
fn a_loudness_that_cannot_be_had_is_refused_with_the_reason() {
    for (samples, cause) in [
        (vec![0.0; 8000], "it is silent"),
        (tone(1000.0, -6.0, 6500), "out of reach with these settings; the nearest was -2"),
    ] {
        Folder::with_input(wav(&[samples]))
            .refuses("render in out.wav --ceiling -24 --loudness -14", cause);
    }
    Folder::new().refuses("render in out.wav --loudness 14", "expected -69 to 0 LUFS");
}

#[test]
fn a_short_hit_is_measured_with_silence_after_it_and_a_short_loop_with_itself() {
    let folder = Folder::with_input(wav(&[tone(1000.0, -6.0, 1600)]));
    // The hit fills a quarter of the 0.4 s, so it must be 6 dB above a steady tone.
    for (flag, level_db) in [("", -13.97), ("--loop", -19.99)] {
        let out = folder.process("render", &format!("{CLEAN} --loudness -23 {flag}"));
        assert_eq!(out[0].len(), 1600);
        assert!((line_db(&out[0], 1000.0) - level_db).abs() < 0.1, "{flag}");
    }
}

#[test]
fn a_loudness_is_not_reached_by_clipping_in_the_writer() {
    let folder = Folder::with_input(wav(&[tone(1000.0, -20.0, 8000)]));
    for output in ["out.flac", "out.wav --bits 16", "- --bits 24"] {
        let run = folder.run(&format!("render in {output} {CLEAN} --loudness -1"));
        assert!(run.stdout.is_empty() && folder.names() == ["in"]);
        failure(run, "bits; limit them with --ceiling");
    }
    assert!(line_db(&folder.process("render", &format!("{CLEAN} --loudness -1"))[0], 1000.0) > 1.9);
}

#[test]
fn a_file_and_a_stream_land_on_the_same_gain_when_the_excerpts_mislead() {
    // Past 64 stretches of 8192 frames only every second is an excerpt, and here those are the smooth ones.
    let (smooth, spiky) = (tone(1000.0, -20.0, 8192), tone(1000.0, -8.0, 8192));
    let spiky = spiky.iter().enumerate().map(|(n, x)| if n % 1024 < 64 { *x } else { 0.0 });
    let folder = Folder::with_input(wav(&[[smooth, spiky.collect()].concat().repeat(33)]));
    let flags = "--shape hard --drive 0 --auto-gain off -n 1 --mode raw --loudness -14 --json";
    let report = &json(&folder.text(&format!("render in out.wav {flags}")))[0];
    assert!((report["output"]["loudness_lufs"].as_f64().unwrap() + 14.0).abs() < 0.05);
    let streamed =
        json(str::from_utf8(&folder.run(&format!("render in - {flags}")).stderr).unwrap());
    assert_eq!(streamed[0]["gain_db"], report["gain_db"]);
}

#[test]
fn stems_get_dither_of_their_own() {
    let folder = Folder::new();
    fs::create_dir(folder.path("other")).unwrap();
    // Two differ only in their names, and two only in their sound.
    for (name, level) in [("a", 0.0), ("b", 0.0), ("other/a", 0.25)] {
        fs::write(folder.path(name), wav(&[vec![level; 8000]])).unwrap();
    }
    let [a, b, other] = ["a", "b", "other/a"].map(|name| {
        let out = folder.process_file(name, "--mix 0 --bits 16 --dither").remove(0);
        let level = if name == "other/a" { 0.25 } else { 0.0 };
        out.iter().map(|x| (x - level) * 32_768.0).collect::<Vec<_>>()
    });
    for noise in [b, other] {
        let power: f32 = a.iter().zip(noise).map(|(a, b)| (a + b).powi(2)).sum();
        assert!((power / 8000.0 - 0.5).abs() < 0.04, "{power}");
    }
}

#[test]
fn bias_alone_is_not_reported_as_clipping() {
    for (level_db, flags) in [(-300.0, "--bias 50"), (-70.0, "--bias -80 --drive 12")] {
        let folder = Folder::with_input(wav(&[tone(1000.0, level_db, 2000)]));
        let report = &json(&folder.text(&format!("render in out.wav {flags} --json")))[0];
        assert!(report["clipped_db"].as_f64().unwrap() < 0.02, "{report}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_report_is_neither_lost_in_silence_nor_mixed_into_the_audio() {
    let folder = Folder::with_input(WIDE_FLAC);
    let full = fs::File::create("/dev/full").unwrap();
    let run = folder.command("render in out.wav --json").stdout(full).output().unwrap();
    failure(run, "out.wav was made, but its report cannot be written");
    let run = folder.run("render in /dev/stdout --json");
    assert!(
        contains(&run.stderr, b"loudness_lufs") && run.stdout == folder.run("render in -").stdout
    );
}

#[test]
fn a_loop_gets_the_samples_of_a_later_pass() {
    // Shorter than the latency, within one batch, and longer.
    for (frames, flags) in
        [(50, ""), (3200, "--ceiling -9 --true-peak on --release 200"), (17_000, "--phase minimum")]
    {
        let (once, flags) = (tone(320.0, -3.0, frames), format!("--bias 20 --drive 12 {flags}"));
        let folder = Folder::with_input(wav(std::slice::from_ref(&once)));
        let turns = 34_000 / frames;
        let long = Folder::with_input(wav(&[once.repeat(turns + 9)])).process("render", &flags);
        let later = [long[0][turns * frames..][..frames].to_vec()];
        assert!(
            largest_difference(&folder.process("render", &format!("{flags} --loop")), &later)
                < 1e-5
        );
        assert!(largest_difference(&folder.process("render", &flags), &later) > 1e-2);
    }
}

#[test]
fn a_pipe_gives_what_its_file_gives_however_often_it_is_read() {
    let folder = Folder::with_input(wav(&[tone(320.0, -9.0, 70_000)]));
    let flags = "-n 1 --loop --loudness -20";
    success(folder.pipe(&format!("render - piped.wav {flags}"), &folder.read("in")));
    assert!(folder.channels("piped.wav") == folder.process("render", flags));
}

#[test]
fn the_report_gives_levels_and_what_the_curve_and_the_ceiling_took() {
    let fade = |(n, x): (usize, f32)| x * (n.min(15_999 - n) as f32 / 160.0).min(1.0);
    let input: Vec<f32> = tone(1000.0, -6.0, 16_000).into_iter().enumerate().map(fade).collect();
    let folder = Folder::with_input(wav(&[input]));
    let flags = "--shape hard --drive 9 --auto-gain off --dc-guard off --ceiling -4";
    let report = &json(&folder.text(&format!("render in a.wav {flags} --json")))[0];
    for (place, expected, tolerance) in [
        ("/input/loudness_lufs", -9.01, 0.1),
        ("/input/true_peak_dbtp", -6.0, 0.05),
        ("/output/true_peak_dbtp", -4.0, 0.3),
        ("/clipped_db", 3.0, 0.1),
        ("/reduced_db", 4.0, 0.3),
    ] {
        assert!(
            (report.pointer(place).unwrap().as_f64().unwrap() - expected).abs() < tolerance,
            "{report}"
        );
    }
    let run = folder.run(&format!("render in - {flags} --report"));
    assert!(run.stdout.ends_with(&folder.read("a.wav")[1000..]));
    assert!(contains(&run.stderr, b"-6.0 dBTP  in\n") && contains(&run.stderr, b"3.0 dB clipped"));
    let silent = Folder::with_input(wav(&[vec![0.0; 9]])).text("render in out.wav --json");
    assert!(json(&silent)[0]["output"]["loudness_lufs"].is_null());
}

#[test]
fn flac_holds_the_samples_of_a_wav_file_of_its_depth() {
    for frames in [1, 15, 4097] {
        let folder = Folder::with_input(wav(&[tone(440.0, -6.0, frames), vec![0.25; frames]]));
        for (flac_flags, wav_flags) in
            [("", "--bits 24"), ("--bits 16 --dither", "--bits 16 --dither")]
        {
            folder.text(&format!("render in out.FLAC --force {flac_flags}"));
            assert!(folder.read("out.FLAC").starts_with(b"fLaC"));
            assert_eq!(decode(folder.read("out.FLAC")), folder.process("render", wav_flags));
        }
        folder.refuses("render in out.FLAC", "add --force");
        folder.refuses("render in new.flac --bits 32", "FLAC holds no floats");
    }
}
