//! Audio and automation reach the engine, and in the same way through both formats.

use figure_four_dsp::Engine;
use figure_four_params::Control;
use figure_four_tests::{Action, Event, Format, Instance, Setup, Transport};

use crate::kit::*;

#[test]
fn both_formats_give_the_same_samples() {
    for seed in 0..6 {
        let input = vec![noise(seed, 0.7, RATE), tone(330.0, 0.5, RATE)];
        let [clap, vst3] = Format::ALL.map(|format| {
            let (mut plugin, mut audio) =
                (open_with(format, Setup::default(), BUSY), input.clone());
            plugin.audio.set_transport(Some(Transport::playing(173.0, 2.5)));
            plugin.audio.process(&mut audio, &performance(seed, RATE)).unwrap();
            audio.concat()
        });
        assert!(peak_db(&clap) > -30.0);
        assert_same(&clap, &vst3, seed);
    }
}

#[test]
fn the_bundles_give_the_engines_samples() {
    let more = [
        "Shape = Hard, Knee = 40, Bias = -10, Emphasis = 6, Ceiling = -9",
        "Ceiling = -9, True Peak = On",
        "Phase = Minimum",
        "Word Length = 9, Divider = Truncate, Unity Gain = On",
    ];
    for (format, settings) in in_both_formats(FRONT_ENDS.into_iter().chain(more)) {
        let mut plugin = open(format, &format!("{BUSY}, {settings}"));
        let mut expected = noise(1, 0.5, 9000);
        let output = play(&mut plugin, &expected);
        let settings = plugin.instance.sound().unwrap().settings();
        Engine::new(MONO.rate_hz, 1, settings).unwrap().process(&mut [&mut expected]);
        assert_same(&output, &expected, (format, settings));
    }
}

#[test]
fn fig2_stays_damaged_after_error_is_back_at_zero_and_fig4_heals_it() {
    let second = tone(220.0, 0.25, RATE);
    for format in Format::ALL {
        let mut plugin = open(format, "");
        let mut even_harmonic_db = |settings: &str| {
            set(&mut plugin, settings);
            play(&mut plugin, &second);
            db(spectrum(&play(&mut plugin, &second))[440])
        };
        assert_below(even_harmonic_db("Circuit = 2"), -120.0, format);
        even_harmonic_db("Error = 25");
        assert!(even_harmonic_db("Error = 0") > -50.0, "{format:?}");
        assert_below(even_harmonic_db("Circuit = 4"), -120.0, format);
        assert_below(even_harmonic_db("Circuit = 2"), -120.0, format);
    }
}

#[test]
fn a_gain_starts_to_glide_on_its_own_frame_and_takes_20_ms() {
    for (format, frame) in in_both_formats([1000, 1023, 1024, 1025]) {
        let output =
            automate(&mut open(format, "Mix = 0"), &[0.5; 3000], &at(frame, "Output = -20"));
        let glide = |step: usize| 0.5 * 0.1f32.powf((step as f32 / 960.0).min(1.0));
        let expected: Vec<f32> = (0..1500).map(glide).collect();
        assert_below(
            peak_db(&minus(&output[frame - 1..][..1500], &expected)),
            -120.0,
            (format, frame),
        );
    }
}

#[test]
fn inject_makes_one_fault_for_each_press() {
    for format in Format::ALL {
        let presses =
            [(300, "On"), (400, "On"), (700, "Off"), (1023, "On"), (1024, "Off"), (1500, "On")];
        let events = presses.map(|(frame, text)| Event::set(frame, Control::Inject, text).unwrap());
        let mut plugin = open(format, SPIKES);
        assert_eq!(
            fault_frames(&automate(&mut plugin, &silence(3000), &events)),
            [300, 1023, 1500]
        );

        set(&mut plugin, "Inject = Off, Inject = On, Inject = Off");
        assert_eq!(
            fault_frames(&play(&mut plugin, &silence(1000))),
            [0],
            "a press between two blocks"
        );
    }
}

#[test]
fn clear_removes_fig2s_offset_on_its_own_frame() {
    for format in Format::ALL {
        let mut plugin = open(format, &format!("{SPIKES}, Circuit = 2, Error = 25"));
        let events = [at(100, "Inject = On"), at(1000, "Clear = On")].concat();
        let output = &automate(&mut plugin, &silence(2000), &events)[LATENCY_FRAMES..];
        assert!((output[500] - 0.25).abs() < 1e-4, "{format:?}: {}", output[500]);
        assert!(output[999] > 0.2 && output[1001] < 0.05, "{format:?}");
        assert_silent(&output[1000 + LATENCY_FRAMES..], format);
    }
}

#[test]
fn clap_modulation_is_heard_but_not_saved() {
    let input = noise(1, 0.5, 4000);
    let mut plugin = open(Format::Clap, "Drive = 9");
    let state = plugin.instance.save_state().unwrap();
    let modulation = Event { frame: 0, action: Action::Modulate(Control::Drive, 0.25) };
    let output = automate(&mut plugin, &input, &[modulation]);
    assert_same(&output, &play(&mut open(Format::Clap, "Drive = 18"), &input), "modulated");
    assert_eq!(plugin.instance.save_state().unwrap(), state);
}

#[test]
fn a_file_that_is_no_plugin_is_named_in_the_error() {
    let dir = tempfile::tempdir().unwrap();
    for name in ["text.clap", "text.vst3", "text.wav"] {
        std::fs::write(dir.path().join(name), "no code").unwrap();
        let error = Instance::load(&dir.path().join(name)).err().unwrap();
        assert!(error.to_string().contains(name), "{error}");
    }
}
