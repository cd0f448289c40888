use std::f64::consts::PI;

use super::measure::{db, drums, last, peak, scaled, short_term_lufs, sine, true_peak};
use super::rig::Rig;
use crate::views::unclipped;
use figure_four_params::Control::*;

#[track_caller]
fn assert_reads(rig: &Rig, name: &str, expected: f32, tolerance: f32) {
    // A readout is rounded to a tenth.
    assert!(
        (rig.number(name) - expected).abs() <= 0.051 + tolerance,
        "{name}: {} for {expected}",
        rig.shown(name)
    );
}

#[test]
fn clipped_is_what_the_curve_takes_off_the_peak() {
    let driven = 0.5 * 10f32.powf(9.0 / 20.0);
    for (shape, knee, kept) in [
        ("Off", "0", driven),
        ("Soft", "0", driven.tanh()),
        ("Hard", "0", 1.0),
        ("Hard", "100", driven - driven * driven / 4.0),
        ("Fold", "0", driven.sin()),
    ] {
        let mut rig = Rig::at_work(
            2,
            &[(Shape, shape), (Knee, knee), (Drive, "9"), (AutoGain, "Off"), (DcGuard, "Off")],
        );
        // Only the second channel is loud enough to clip. Both start at a zero crossing.
        rig.source = vec![sine(100.0, 0.1, 0.0), sine(100.0, 0.5, 0.0)];
        rig.listen(0.2);
        assert_reads(&rig, "Clipped", db(driven / kept), 0.0);
        let gain = if shape == "Off" { 0.5 } else { driven };
        assert_reads(&rig, "Clipped", db(gain / peak(&rig.output)), 0.02);
    }
}

#[test]
fn gain_reduction_is_what_the_ceiling_takes_off_the_same_sound() {
    let play = |ceiling| {
        let mut rig =
            Rig::at_work(2, &[(Shape, "Hard"), (Drive, "12"), (Output, "6"), (Ceiling, ceiling)]);
        rig.source = drums(0.8);
        rig.listen(0.6);
        rig
    };
    let (free, limited) = (play("Off"), play("-9"));
    assert_reads(&free, "Gain reduction", 0.0, 0.0);
    assert_reads(&free, "Output peak", db(peak(&free.output)), 0.0);
    assert_reads(&limited, "Gain reduction", db(peak(&free.output) / peak(&limited.output)), 0.02);
    assert_reads(&limited, "Output peak", -9.0, 0.02);
    assert_eq!(limited.shown("Waveform"), "Clipped, ceiling at −9.0 dB");
}

#[test]
fn true_peak_finds_what_lies_between_the_samples_of_any_channel() {
    for channels in [1, 2, 3, 8] {
        let mut rig = Rig::at_work(channels, &[(Shape, "Off")]);
        // Every sample of this tone misses its crest by 3 dB.
        rig.source = vec![vec![0.0]; channels];
        rig.source[channels - 1] = sine(12_000.0, 0.5, PI / 4.0);
        rig.listen(0.1);
        ["Output peak", "Output true peak"].into_iter().for_each(|name| rig.click(name));
        assert_reads(&rig, "Output peak", -9.03, 0.0);
        assert_reads(&rig, "Output true peak", -6.02, 0.15);
    }

    let mut rig = Rig::at_work(1, &[(Shape, "Hard"), (Drive, "24")]);
    rig.source = vec![[1500.0, 2900.0].map(|hz| sine(hz, 0.5, 0.3)[..960].to_vec()).concat()];
    rig.listen(0.1);
    let expected_db = db(true_peak(&rig.output[0]));
    assert_reads(&rig, "Output true peak", expected_db, 0.2);
}

#[test]
fn a_window_that_opens_on_a_crest_reads_no_false_true_peak() {
    let mut rig = Rig::at_work(1, &[(Shape, "Off")]);
    rig.close();
    rig.source = vec![sine(100.0, 0.5, PI * 0.85)];
    rig.listen(0.4);
    rig.open();
    rig.listen(0.1);
    assert_reads(&rig, "Output true peak", -6.02, 0.0);
    assert_eq!(rig.shown("Output loudness"), "— LUFS");
}

#[test]
fn each_number_holds_until_it_is_clicked() {
    let names = ["Clipped", "Gain reduction", "Output peak", "Output true peak"];
    let mut rig = Rig::at_work(2, &[(Shape, "Hard"), (Ceiling, "-12")]);
    rig.level = 0.9;
    rig.listen(0.2);
    rig.level = 0.1;
    rig.listen(0.2);
    let held = names.map(|name| rig.number(name));
    rig.listen(1.0);
    for ((name, held), quiet) in names.into_iter().zip(held).zip([0.0, 0.0, -20.0, -20.0]) {
        assert!(rig.number(name) == held && held > quiet + 3.0, "{name}");
        rig.click(name);
        assert_reads(&rig, name, quiet, 0.0);
    }
}

#[test]
fn loudness_weights_every_channel_as_the_standard_does() {
    let layouts: [&[f64]; 6] = [
        &[1.0],
        &[1.0, 1.0],
        &[1.0, 1.0, 1.41, 1.41],
        &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41],
        &[1.0, 1.0, 1.0, 0.0, 1.0, 1.41, 1.41],
        &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.41, 1.41],
    ];
    for weights in layouts {
        let mut rig = Rig::at_work(weights.len(), &[(Drive, "15")]);
        // The later channels are the louder, so none can be left out unnoticed.
        let channel = |index: usize| scaled(&drums(0.1), 1.0 + index as f32).remove(index % 2);
        rig.source = (0..weights.len()).map(channel).collect();
        rig.listen(3.4);
        let [input, output] =
            [&rig.input, &rig.output].map(|audio| short_term_lufs(audio, weights));
        assert_reads(&rig, "Input loudness", input, 0.02);
        assert_reads(&rig, "Output loudness", output, 0.02);
        assert_reads(&rig, "Loudness change", output - input, 0.02);
    }
}

#[test]
fn after_an_overflow_no_number_is_wrong_without_saying_so() {
    let mut rig = Rig::at_work(2, &[(Shape, "Off")]);
    rig.level = 0.1;
    rig.listen(3.2);
    assert!(rig.shown("Output true peak").ends_with("dBTP"));
    // The window stalls for longer than any queue holds, and the loud part is dropped.
    for block in 0..200 {
        rig.level = if block == 170 { 0.5 } else { 0.1 };
        rig.play();
    }
    rig.settle();
    assert_reads(&rig, "Output peak", db(peak(&rig.output)), 0.0);
    assert_eq!(rig.shown("Output true peak"), rig.shown("Output peak").replace("dBFS", "or more"));
    assert_eq!(rig.shown("Output loudness"), "— LUFS");

    rig.listen(3.0);
    assert_reads(&rig, "Output loudness", short_term_lufs(&rig.output, &[1.0; 2]), 0.02);
    rig.click("Output true peak");
    assert_eq!(rig.shown("Output true peak"), "−20.0 dBTP");
}

#[test]
fn bad_samples_do_not_stick_in_the_loudness() {
    let mut rig = Rig::at_work(1, &[]);
    rig.source = vec![vec![f32::NAN, f32::INFINITY, -1e30]];
    rig.listen(0.1);
    rig.source = vec![sine(1000.0, 0.1, 0.0)];
    rig.listen(3.2);
    assert_reads(&rig, "Input loudness", -23.0, 0.02);
}

#[test]
fn the_waveform_follows_the_samples_and_marks_the_input_beyond_the_corner() {
    for bias in [0.0, 0.1] {
        let text = format!("{}", bias * 100.0);
        let mut rig = Rig::at_work(2, &[(Shape, "Hard"), (Drive, "12"), (Bias, &text)]);
        rig.source = vec![sine(200.0, 0.5, 0.0); 2];
        rig.listen(0.2);
        let moment = *rig.app().measurements.moments.back().unwrap();
        for (swing, audio) in [(moment.tick.input, &rig.input), (moment.tick.output, &rig.output)] {
            let samples = last(&audio[0], 0.01).iter().copied();
            assert_eq!(swing.high, samples.clone().fold(0.0, f32::max));
            assert_eq!(swing.low, samples.fold(0.0, f32::min));
        }
        let ([low, high], corner) = (unclipped(&moment).unwrap(), 10f32.powf(-12.0 / 20.0));
        assert!(
            (high + bias - corner).abs() < 1e-3 && (low + bias + corner).abs() < 1e-3,
            "{low}, {high}"
        );
        assert_eq!(
            rig.shown("Shaper curve"),
            format!("Operating point at {}", if bias == 0.0 { "0 %" } else { "+10.0 %" })
        );

        rig.source = vec![sine(200.0, 0.1, 0.0); 2];
        rig.listen(4.2);
        assert_eq!(rig.shown("Waveform"), "Nothing clipped, no ceiling");
    }
}

#[test]
fn bias_alone_is_no_clipping() {
    let mut rig = Rig::at_work(2, &[(Bias, "50")]);
    rig.level = 0.001;
    rig.listen(0.2);
    assert_reads(&rig, "Clipped", 0.0, 0.0);
}
