//! `--album`, `--rate` and `--gain`, alone and together.

use std::fs;

use fastrand::Rng;

use crate::delivery::{CLEAN, json, line_db, tone};
use crate::support::*;

/// A float WAV file at another rate.
fn wav_at(rate_hz: u32, channels: &[Vec<f32>]) -> Vec<u8> {
    let mut file = wav(channels);
    file[24..28].copy_from_slice(&rate_hz.to_le_bytes());
    file
}

fn folder_of(files: &[Vec<u8>]) -> Folder {
    let folder = Folder::new();
    for (number, file) in files.iter().enumerate() {
        fs::write(folder.path(&number.to_string()), file).unwrap();
    }
    folder
}

#[test]
fn an_album_is_its_joined_render_under_any_flags() {
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let whole = &chirps()[0][..3000];
        // Some tracks are shorter than the latency.
        let first = random.usize(5..2000);
        let cuts = [0, first, first + random.choice([5, 40, 900]).unwrap(), whole.len()];
        let tracks = cuts.windows(2).map(|cut| wav(&[whole[cut[0]..cut[1]].to_vec()]));
        let folder = folder_of(&tracks.chain([wav(&[whole.to_vec()])]).collect::<Vec<_>>());
        let choices: [&[&str]; 5] = [
            &["", "--preset master-clipper", "--ceiling -9 --release 200", "--phase minimum"],
            &["", "--rate 11025", "--rate 22050"],
            &["", "--gain -3", "--loudness -30"],
            &["", "--circuit 2 --error 5 --inject-at 0.01 --inject-at 0.15"],
            &["", "--bits 24"],
        ];
        let flags = choices.map(|it| *random.choice(it).unwrap()).join(" ");
        folder.text(&format!("render 0 1 2 out/ --album {flags}"));
        let joined = folder.process_file("3", &flags).remove(0);
        let ratio = joined.len() as f64 / whole.len() as f64;
        let mut played = Vec::new();
        for (number, cut) in cuts[1..].iter().enumerate() {
            played.extend(folder.channels(&format!("out/{number}.wav")).remove(0));
            assert!((played.len() as f64 - *cut as f64 * ratio).abs() < 1.0, "{flags}");
        }
        assert!(played == joined, "seed {seed}: {flags}");
    }
}

#[test]
fn an_album_gets_one_gain_and_keeps_its_balance() {
    let folder = folder_of(&[-12.0, -20.0].map(|db| wav(&[tone(1000.0, db, 32_000)])));
    let line = format!("render 0 1 new/out/ --album {CLEAN} --loudness -23 --json --format flac");
    let reports = json(&folder.text(&line));
    let lufs = |track: usize| reports[track]["output"]["loudness_lufs"].as_f64().unwrap();
    assert!((lufs(0) - lufs(1) - 8.0).abs() < 0.05);
    // The two together have the mean of their powers.
    assert!((lufs(0) - 2.37 + 23.0).abs() < 0.1, "{}", lufs(0));
    assert!((reports[1]["album_loudness_lufs"].as_f64().unwrap() + 23.0).abs() < 0.05);
    assert!(folder.read("new/out/1.flac").starts_with(b"fLaC"));
}

#[test]
fn an_album_appears_whole_or_not_at_all() {
    let (mono, stereo) = (wav(&[vec![0.25; 500]]), wav(&vec![vec![0.25; 500]; 2]));
    let (fast, cut) = (wav_at(32_000, &[vec![0.25; 500]]), mono[..999].to_vec());
    let folder = folder_of(&[mono, stereo, fast, cut]);
    for (line, cause) in [
        ("0 1 out/", "0 has 1 and 1 has 2"),
        ("0 2 out/", "choose the album's rate with --rate"),
        ("0 3 out/", "truncated"),
        ("0 gone out/", "cannot read gone"),
        ("0 out.wav", "need a folder"),
        ("0 out/ --loop", "cannot be used with"),
    ] {
        folder.refuses(&format!("render --album {line}"), cause);
    }
    folder.text("render --album 2 0 out/ --rate 16000");
    assert_eq!(["out/2.wav", "out/0.wav"].map(|it| folder.channels(it)[0].len()), [250, 500]);
}

#[test]
fn gain_comes_before_the_effect() {
    let input = chirps()[0][..2000].to_vec();
    let halved = Folder::with_input(wav(&[input.iter().map(|x| x / 2.0).collect()]));
    let folder = Folder::with_input(wav(&[input]));
    let gained = folder.process("render", "--drive 20 --gain -6.0206dB");
    assert!(largest_difference(&gained, &halved.process("render", "--drive 20")) < 1e-6);
    folder.refuses("render in new.wav --gain 3 --loudness -14", "cannot be used with");
}

#[test]
fn a_new_rate_is_flat_clean_and_in_time() {
    let wave = |hz: f64, rate_hz: u32, frame: usize| {
        0.3 * (std::f64::consts::TAU * hz * frame as f64 / f64::from(rate_hz)).sin()
    };
    // The last ratio is no simple one.
    let rates = [
        (96_000, 44_100),
        (88_200, 44_100),
        (48_000, 44_100),
        (44_100, 48_000),
        (44_100, 88_200),
        (44_100, 70_100),
    ];
    for (from, to) in rates {
        // The last tone lies just above half the new rate, and must go.
        let tones = [1000.0, 19_500.0, if from > to { 22_100.0 } else { 0.0 }];
        let frames = from as usize / 50;
        let input =
            (0..frames).map(|n| tones.iter().map(|&hz| wave(hz, from, n)).sum::<f64>() as f32);
        let folder = Folder::with_input(wav_at(from, &[input.collect()]));
        let out = folder.process("render", &format!("--mix 0 --rate {to}")).remove(0);
        assert_eq!(out.len(), to as usize / 50);

        // In a hundredth of a second each tone makes whole cycles. What they do not explain is stray.
        let middle = out.len() / 4..out.len() / 4 + to as usize / 100;
        let mut stray: Vec<f64> = out[middle.clone()].iter().map(|&x| x.into()).collect();
        for hz in &tones[..2] {
            let step = std::f64::consts::TAU * hz / f64::from(to);
            let [sin, cos] = [f64::sin, f64::cos].map(|part| {
                let sum: f64 =
                    middle.clone().map(|n| f64::from(out[n]) * part(step * n as f64)).sum();
                2.0 * sum / middle.len() as f64
            });
            let (level_db, early) = (20.0 * (sin.hypot(cos) / 0.3).log10(), cos.atan2(sin) / step);
            assert!(
                level_db.abs() < 0.02 && early.abs() < 0.02,
                "{from} to {to}: {level_db} {early}"
            );
            for (x, n) in stray.iter_mut().zip(middle.clone()) {
                *x -= sin * (step * n as f64).sin() + cos * (step * n as f64).cos();
            }
        }
        let peak = stray.iter().fold(0.0, |peak, x| x.abs().max(peak));
        assert!(peak < 1e-6, "{from} to {to}: {peak}");
    }
}

#[test]
fn a_loop_at_a_new_rate_has_no_seam() {
    // 50 frames become 68.9, and so 69.
    let folder = Folder::with_input(wav(&[tone(320.0, -6.0, 50)]));
    let out = folder.process("render", "--mix 0 --loop --rate 22050").remove(0);
    assert_eq!(out.len(), 69);
    let (turns, hz) = (out.repeat(2), f64::from(RATE_HZ) / 69.0);
    assert!((line_db(&turns, hz) + 6.0).abs() < 0.02);
    assert!((2..30).all(|harmonic| line_db(&turns, hz * f64::from(harmonic)) < -120.0));
}

#[test]
fn the_format_and_the_rate_are_checked() {
    let folder = Folder::with_input(WIDE_FLAC);
    for (line, cause) in [
        ("out.wav --format flac", "--format asks for FLAC; name it out.flac"),
        ("out/ --format flac --bits 32", "FLAC holds no floats"),
        ("out.wav --format mp3", "wav, flac"),
        ("out.wav --rate 44.1", "such as 44100 or 44.1kHz"),
        ("out.wav --gain 99", "-60 to 60 dB"),
    ] {
        folder.refuses(&format!("render in {line}"), cause);
    }
    folder.text("render in out.wav --rate 44.1kHz");
    assert_eq!(hound::WavReader::open(folder.path("out.wav")).unwrap().spec().sample_rate, 44_100);
}
