//! Values, positions and texts of the parameters.

use figure_four_dsp::{Settings, Timing, WordLength};
use figure_four_params::{Control, Scale, Sound};

fn parsed(control: Control, text: &str) -> Result<String, String> {
    let mut sound = Sound::default();
    sound.set_text(control, text).map_err(|error| error.to_string())?;
    Ok(sound.text(control))
}

#[test]
fn the_default_sound_is_the_engines_default() {
    assert_eq!(Sound::default().settings(), Settings::default());
}

#[test]
fn every_choice_and_both_ends_of_every_knob_give_the_engine_a_patch_of_their_own() {
    for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
        let steps = control.scale().steps().unwrap_or(2);
        let mut seen = Vec::new();
        for step in 0..=steps {
            let mut sound = Sound::default();
            sound.set_position(control, step as f32 / steps as f32);
            assert!(!seen.contains(&sound.settings()), "{control:?}, {step}");
            seen.push(sound.settings());
        }
    }
}

#[test]
fn a_parameter_can_be_automated_unless_it_changes_the_latency() {
    for &control in Control::ALL {
        let [low, high] = [0.0, 1.0].map(|position| {
            let mut sound = Sound::default();
            sound.set_position(control, position);
            sound.settings().latency_frames(48_000.0)
        });
        assert_eq!(control.is_automatable(), low == high, "{control:?}");
    }
}

#[test]
fn every_parameter_is_found_by_its_id_and_by_its_name() {
    for &control in Control::ALL {
        assert_eq!(Control::named(control.id()), Some(control));
        assert_eq!(Control::named(control.name()), Some(control));
    }
}

#[test]
fn every_value_survives_a_round_trip_through_its_text_and_its_position() {
    for &control in Control::ALL {
        let scale = control.scale();
        let values: Vec<f64> =
            (0..=20_000).map(|step| scale.value(step as f32 / 20_000.0)).collect();
        assert!(values.is_sorted(), "{control:?}");
        for value in values.into_iter().chain([control.default_value()]) {
            assert_eq!(scale.parse(&scale.format(value)), Ok(value), "{control:?}");
            assert_eq!(scale.value(scale.position(value)), value, "{control:?}");
        }
    }
}

#[test]
fn every_whole_clock_rate_can_be_typed() {
    for hz in 100..=48_000 {
        assert_eq!(Control::Clock.scale().parse(&hz.to_string()), Ok(f64::from(hz)));
    }
}

#[test]
fn texts_parse_with_or_without_units_in_any_case() {
    for (control, text, expected) in [
        (Control::Error, "25", "25 %"),
        (Control::Error, " 0.05% ", "0.05 %"),
        (Control::WordLength, "16", "16 bits"),
        (Control::WordLength, "12 Bit", "12 bits"),
        (Control::WordLength, "FULL", "Full"),
        (Control::ErrorRate, "manual", "Manual"),
        (Control::ErrorRate, "1.5k", "1500 Hz"),
        (Control::Clock, "11.025 kHz", "11025 Hz"),
        (Control::Output, "−6dB", "-6 dB"),
        (Control::Output, "-0", "0 dB"),
        (Control::Circuit, "2", "Fig. 2"),
        (Control::Circuit, "fig5", "Fig. 5"),
        (Control::ErrorSync, "1/8.", "1/8 dotted"),
        (Control::ErrorSync, "1/16T", "1/16 triplet"),
        (Control::ErrorPattern, "bit-flip", "Bit Flip"),
        (Control::DcGuard, "false", "Off"),
    ] {
        assert_eq!(parsed(control, text).as_deref(), Ok(expected));
    }
}

#[test]
fn decimal_commas_groups_of_thousands_and_factors_are_read() {
    for (control, text, expected) in [
        (Control::Output, "-0,3", "-0.3 dB"),
        (Control::Output, "–1,25 dBFS", "-1.25 dB"),
        (Control::Output, "+,5", "0.5 dB"),
        (Control::Clock, "8,5 kHz", "8500 Hz"),
        (Control::Clock, "44,1k", "44100 Hz"),
        (Control::Clock, "8 000 Hz", "8000 Hz"),
        (Control::Clock, "8\u{202F}000", "8000 Hz"),
        (Control::Clock, "12'500", "12500 Hz"),
        (Control::ErrorRate, "1,250.0", "1250 Hz"),
        (Control::ErrorRate, "1.250,0", "1250 Hz"),
        (Control::ErrorRate, "1.250", "1.25 Hz"),
        (Control::Error, "1,5e1 %", "15 %"),
        (Control::N, "8x", "8"),
        (Control::N, "8×", "8"),
        (Control::N, "16 X", "16"),
        (Control::N, "×32", "32"),
    ] {
        assert_eq!(parsed(control, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_comma_before_three_digits_takes_the_one_reading_in_range_or_says_that_it_is_ambiguous() {
    for (control, text, expected) in [
        (Control::Clock, "8,000", "8000 Hz"),
        (Control::Clock, "11,025 kHz", "11025 Hz"),
        (Control::Clock, "440,000", "440 Hz"),
        (Control::ErrorRate, "8,000", "8 Hz"),
        (Control::Output, "-1,500", "-1.5 dB"),
        (Control::N, "8,000", "8"),
        // No group of thousands starts with a zero.
        (Control::ErrorRate, "0,289", "0.289 Hz"),
    ] {
        assert_eq!(parsed(control, text).as_deref(), Ok(expected), "{text}");
    }
    let error = Control::ErrorRate.scale().parse("1,500").unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.nearest),
        ("\"1,500\" is ambiguous: write 1.5 Hz or 1500 Hz", None)
    );
    // Out of range either way, a text has a nearest value only if both readings share it.
    let nearest = |control: Control| control.scale().parse("96,000").unwrap_err().nearest;
    assert_eq!(nearest(Control::Drive), Some(36.0));
    assert_eq!(nearest(Control::Clock), None);
}

#[test]
fn a_value_typed_with_a_decimal_comma_is_that_value_or_an_error_and_never_another() {
    for &control in Control::ALL {
        let scale @ Scale::Span(_) = control.scale() else {
            continue;
        };
        for value in (0..=2000).map(|step| scale.value(step as f32 / 2000.0)) {
            match scale.parse(&scale.format(value).replace('.', ",")) {
                Ok(read) => assert_eq!(read, value, "{control:?}"),
                Err(error) => assert!(error.to_string().contains("ambiguous"), "{error}"),
            }
        }
    }
}

#[test]
fn a_typed_ceiling_is_off_only_when_it_says_so() {
    let typed = |text: &str| {
        let scale = Control::Ceiling.scale();
        let value = scale.parse(text).unwrap_or_else(|e| e.nearest.unwrap());
        let mut sound = Sound::default();
        sound.set_position(Control::Ceiling, scale.position(value));
        (sound.position(Control::Ceiling), sound.settings().ceiling_db)
    };
    assert_eq!(typed("off"), (1.0, None));
    assert_eq!(typed("0"), (0.98, Some(0.0)));
    assert_eq!(typed("-24"), (0.0, Some(-24.0)));
    assert_eq!(typed("-0,3 dBTP").1, Some(-0.3));
    // A forgotten minus sign, and a level below the range.
    assert_eq!(typed("0.3"), typed("0"));
    assert_eq!(typed("-60"), typed("-24"));
}

#[test]
fn bias_and_emphasis_are_zero_in_the_middle_and_negative_below_it() {
    let mut sound = Sound::default();
    let positions = |sound: &Sound| [Control::Bias, Control::Emphasis].map(|c| sound.position(c));
    assert_eq!(positions(&sound), [0.5, 0.5]);
    sound.set_text(Control::Bias, "-25 %").unwrap();
    sound.set_text(Control::Emphasis, "-6").unwrap();
    assert_eq!(positions(&sound), [0.375, 0.25]);
    let settings = sound.settings();
    assert_eq!((settings.bias, settings.emphasis_db), (-0.25, -6.0));
}

#[test]
fn a_bad_text_is_told_what_was_expected() {
    for (control, text, expected) in [
        (Control::N, "2.5", "a whole number from 1 to 64"),
        (Control::N, "65", "a whole number from 1 to 64"),
        (Control::Drive, "NaN", "0 to 36 dB"),
        (Control::Drive, "6 Hz", "0 to 36 dB"),
        (Control::Drive, "8x", "0 to 36 dB"),
        (Control::Drive, "1,2,3", "0 to 36 dB"),
        (Control::Drive, "1 2", "0 to 36 dB"),
        (Control::Drive, "1.2,5", "0 to 36 dB"),
        (Control::Output, "--3", "-24 to 12 dB"),
        (Control::N, "x8x", "a whole number from 1 to 64"),
        (Control::Mix, "1e999", "0 to 100 %"),
        (Control::Clock, "", "100 to 48000 Hz or Host"),
        (Control::Circuit, "-2", "Fig. 2, Fig. 3, Fig. 4 or Fig. 5"),
    ] {
        assert_eq!(parsed(control, text), Err(format!("expected {expected}, found \"{text}\"")));
    }
}

#[test]
fn sync_overrides_the_rate_and_the_named_ends_reach_the_engine() {
    let mut sound = Sound::default();
    sound.set_position(Control::ErrorRate, 0.0);
    sound.set_position(Control::WordLength, 0.0);
    assert_eq!(sound.settings().timing, Timing::Manual);
    assert_eq!(Some(sound.settings().word_length), WordLength::new(8));
    sound.set_text(Control::ErrorSync, "1/4 triplet").unwrap();
    assert_eq!(sound.settings().timing, Timing::Beats(2.0 / 3.0));
}
