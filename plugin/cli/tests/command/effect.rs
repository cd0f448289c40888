//! What `render` and `upsample` do to the sound.

use figure_four_params::{Control, preset};

use crate::support::*;

#[test]
fn a_render_is_aligned_with_its_input_and_as_long() {
    for frames in [1, 7, 1025, 12_000] {
        let input = [chirps()[0].iter().rev().take(frames).copied().collect()];
        let folder = Folder::with_input(wav(&input));
        for flags in ["", "--ceiling 0"] {
            assert_eq!(folder.process("render", &format!("--mix 0 {flags}")), input);
        }
        for flags in ["--phase minimum", "--ceiling 0 --true-peak on"] {
            assert_eq!(folder.process("render", flags)[0].len(), frames);
        }
    }
    let mut click = vec![0.0; 500];
    click[123] = 0.5;
    let folder = Folder::with_input(wav(&[click]));
    for phase in ["linear", "minimum"] {
        for ceiling in ["", "--ceiling -1 --true-peak on"] {
            let flags = format!("--shape off --dc-guard off --phase {phase} {ceiling}");
            let wet = folder.process("render", &flags).remove(0);
            // A click's centre is where the bass arrives. In Minimum the treble comes later.
            let moments = (0..500).map(|frame| frame as f32 * wet[frame]);
            let centre = moments.sum::<f32>() / wet.iter().sum::<f32>();
            assert!((centre - 123.0).abs() < 0.25, "{flags}: {centre}");
        }
    }
}

#[test]
fn no_sample_passes_the_ceiling_in_any_output_format() {
    let folder = Folder::with_input(wav(&[chirps()[0][..3000].to_vec()]));
    // The nearest 16-bit step lies above the first two of these levels.
    for (text, db) in [("-1", -1.0), ("-6dB", -6.0), ("-0,3", -0.3), ("0", 0.0)] {
        for bits in [16, 24, 32] {
            let flags =
                format!("--shape hard --drive 18 --auto-gain off --ceiling {text} --bits {bits}");
            let output = folder.process("render", &flags).remove(0);
            let peak = output.iter().fold(0.0, |peak, &sample| f64::from(sample).abs().max(peak));
            let ceiling = 10f64.powf(db / 20.0);
            assert!(peak <= ceiling && peak > ceiling - 1e-4, "{flags}: {peak}");
        }
    }
}

#[test]
fn a_negative_bias_mirrors_a_positive_one() {
    let tone = chirps()[1][..2000].to_vec();
    let mirror = |channel: &[f32]| vec![channel.iter().map(|sample| -sample).collect::<Vec<_>>()];
    let folder = Folder::with_input(wav(std::slice::from_ref(&tone)));
    let down = folder.process("render", "--bias -20 --emphasis -4,5");
    let up =
        Folder::with_input(wav(&mirror(&tone))).process("render", "--bias 20% --emphasis -4.5");
    assert!(largest_difference(&down, &mirror(&up[0])) < 1e-5);
    assert!(
        largest_difference(&down, &folder.process("render", "--bias 20 --emphasis -4.5")) > 0.01
    );
}

#[test]
fn an_exact_divider_keeps_fig2_on_its_input_samples() {
    let input =
        vec![(0..500).map(|frame| (frame * frame % 41 - 20) as f32 / 128.0).collect::<Vec<_>>()];
    let folder = Folder::with_input(wav(&input));
    let on_inputs = |divider: &str| {
        let flags = format!("--circuit 2 -n 7 --word-length 8 --divider {divider}");
        vec![folder.process("upsample", &flags)[0].iter().step_by(7).copied().collect::<Vec<_>>()]
    };
    assert_eq!(on_inputs("exact"), input);
    assert!(largest_difference(&on_inputs("truncate"), &input) > 0.5);
}

#[test]
fn negative_values_work_in_every_spelling() {
    let folder = Folder::with_input(wav(&[vec![1.0; 8]]));
    for flag in ["--output -6", "--output=-6", "--output -6dB", "--output 3 --output -6.0"] {
        let output = folder.process("render", &format!("--mix 0 {flag}"));
        assert!(largest_difference(&output, &[vec![10f32.powf(-0.3); 8]]) < 1e-6);
    }
}

#[test]
fn flags_override_a_preset_wherever_they_stand() {
    let folder = Folder::with_input(FLAC);
    let mut preset = preset::factory()[0].clone();
    preset.sound = Default::default();
    preset.sound.set_text(Control::Shape, "Fold").unwrap();
    preset.sound.set_text(Control::Drive, "30").unwrap();
    std::fs::write(folder.path("mine.txt"), preset.to_text()).unwrap();

    let overridden = folder.process("render", "--drive 12 --preset mine.txt");
    assert_eq!(overridden, folder.process("render", "--drive 12 --shape fold"));
    assert_ne!(overridden, folder.process("render", "--preset mine.txt"));
}

#[test]
fn synced_faults_land_on_the_beats_of_the_tempo() {
    let folder = Folder::with_input(wav(&[vec![0.0; 40_000]]));
    let faults = "--circuit 2 --error 10 --error-pattern positive --error-sync 1/4 --tempo 100";
    for (subcommand, flags) in [("render", "--shape off --dc-guard off"), ("upsample", "-n 1")] {
        let output = folder.process(subcommand, &format!("{faults} {flags}")).remove(0);
        assert!((output[1000] - 0.1).abs() < 1e-4, "{subcommand}, beat 0");
        for beat in 1..4 {
            let step = output[beat * 9600 + 2] - output[beat * 9600 - 2];
            assert!((step - 0.1).abs() < 0.02, "{subcommand}, beat {beat}: {step}");
        }
        assert!((output[39_000] - output[1000] - 0.4).abs() < 1e-4);
    }
}

#[test]
fn each_injected_fault_lands_at_its_time_in_the_input() {
    let folder = Folder::with_input(wav(&[vec![0.0; 4000]]));
    let faults = "--circuit 2 --error 10 --error-pattern positive --error-rate manual \
                  --inject-at 0.2 --inject-at 0.05s";
    let clean = "--shape off --dc-guard off";
    for (subcommand, flags, rate_hz) in [
        ("render", clean, 16_000),
        ("render", &format!("{clean} --rate 32000 --ceiling 0 --true-peak on"), 32_000),
        ("render", &format!("{clean} --loop"), 16_000),
        ("upsample", "-n 3", 48_000),
    ] {
        let output = folder.process(subcommand, &format!("{faults} {flags}")).remove(0);
        for (level, frame) in [(0.05, rate_hz / 20), (0.15, rate_hz / 5)] {
            let found = output.iter().position(|&sample| sample > level).unwrap();
            assert!(found.abs_diff(frame) <= 3, "{subcommand} {flags}: {found}");
        }
        assert!((output[output.len() - 300] - 0.2).abs() < 1e-3, "{subcommand} {flags}");
    }
    folder.refuses("render in new.wav --inject-at 1,2", "repeat the flag");
    for subcommand in ["render", "upsample"] {
        let line = format!("{subcommand} in out.wav --force --preset fig-2-keeps-it");
        warning(folder.run(&line), "the preset's Error had no effect: it needs --inject-at");
        folder.text(&format!("{line} --inject-at 0"));
    }
}

#[test]
fn upsample_draws_equation_1_through_the_input_samples() {
    let input = chirps();
    let folder = Folder::with_input(wav(&input));
    for (figure, n) in [(2, 4), (3, 3), (4, 4), (4, 64), (5, 7)] {
        let output = folder.process("upsample", &format!("--circuit {figure} -n {n}"));
        assert_eq!(
            hound::WavReader::open(folder.path("out.wav")).unwrap().spec().sample_rate,
            RATE_HZ * n as u32
        );
        let line = |x: &Vec<f32>| {
            let at = |k: usize| {
                let (from, to) = (x[k / n], x[(k / n + 1).min(x.len() - 1)]);
                from + (k % n) as f32 / n as f32 * (to - from)
            };
            (0..x.len() * n).map(at).collect()
        };
        let expected: Vec<_> = input.iter().map(line).collect();
        assert!(largest_difference(&output, &expected) < 2e-7, "Fig. {figure}, N = {n}");
    }
}

#[test]
fn upsample_on_a_finite_word_is_the_trace_one_period_earlier() {
    let folder = Folder::with_input(wav(&[chirps()[0][..1500].to_vec()]));
    for divider in ["truncate", "exact"] {
        let flags = format!("--circuit 2 -n 3 --word-length 10 --divider {divider}");
        let output = folder.process("upsample", &flags).remove(0);
        let csv = folder.text(&format!("trace --input in {flags}"));
        let traced =
            csv.lines().skip(1 + 3).map(|row| row.rsplit(',').next().unwrap().parse().unwrap());
        assert_eq!(output[..3 * 1499], traced.take(3 * 1499).collect::<Vec<f32>>());
    }
}
