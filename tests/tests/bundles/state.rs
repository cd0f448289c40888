//! A state loads at once and in full, or changes nothing.

use figure_four_params::preset::Preset;
use figure_four_params::{Control, Sound};
use figure_four_tests::{Format, Instance, bundle};
use serde_json::{Value, json};

use crate::kit::*;

const STATE_1: &str = include_str!("../../fixtures/format-1.state.json");
const PRESET_1: &str = include_str!("../../fixtures/format-1.preset");
/// What both fixtures of the first release hold. None of these values is its default.
const SOUND_1: &str = "Circuit = Fig. 2, N = 11, Mode = Raw, Clock = 2333 Hz, Word Length = 14 bits, \
    Error = 12.5 %, Error Rate = 12.78 Hz, Error Sync = 1/8 triplet, Error Pattern = Alternate, Shape = Fold, \
    Drive = 27 dB, Auto Gain = Off, DC Guard = Off, Listen = Delta, Mix = 75 %, Output = -6 dB";
const STATE_3A99AC0: &str = include_str!("../../fixtures/3a99ac0/state.json");
const PRESET_3A99AC0: &str = include_str!("../../fixtures/3a99ac0/written.preset");
/// What both fixtures of commit 3a99ac0 hold beyond [`SOUND_1`].
const ADDED_3A99AC0: &str = "Ceiling = -12 dB, True Peak = On, Phase = Minimum, Knee = 25 %, Bias = -25 %, \
    Emphasis = 6 dB, Divider = Exact";
const STATE_062025A: &str = include_str!("../../fixtures/062025a/state.json");
const PRESET_062025A: &str = include_str!("../../fixtures/062025a/written.preset");
const ADDED_062025A: &str = "Release = 100 ms";
const STATE_TODAY: &str = include_str!("../../fixtures/today/state.json");
const PRESET_TODAY: &str = include_str!("../../fixtures/today/written.preset");

/// CLAP's state is VST3's, after its length.
fn framed(format: Format, text: impl AsRef<[u8]>) -> Vec<u8> {
    let text = text.as_ref();
    match format {
        Format::Clap => [&(text.len() as u64).to_le_bytes(), text].concat(),
        Format::Vst3 => text.to_vec(),
    }
}

fn edited(format: Format, edit: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut state: Value = serde_json::from_str(STATE_TODAY).unwrap();
    edit(&mut state);
    framed(format, state.to_string())
}

/// Each release's state and preset, and the sound that both hold.
fn releases() -> [(&'static str, &'static str, Sound); 3] {
    let sound =
        |settings: &[&str]| open(Format::Clap, &settings.join(", ")).instance.sound().unwrap();
    [
        (STATE_1, PRESET_1, sound(&[SOUND_1, "Divider = Truncate"])),
        (STATE_3A99AC0, PRESET_3A99AC0, sound(&[SOUND_1, ADDED_3A99AC0])),
        (STATE_062025A, PRESET_062025A, sound(&[SOUND_1, ADDED_3A99AC0, ADDED_062025A])),
    ]
}

/// What both of today's fixtures hold.
fn sound_today() -> Sound {
    Preset::from_bytes(PRESET_TODAY.as_bytes()).unwrap().sound
}

/// An instance in which no parameter is at its default.
fn with_nothing_at_its_default(format: Format) -> Instance {
    let mut plugin = open(format, "Inject = On, Clear = On, Bypass = On");
    plugin.set_sound(&sound_today()).unwrap();
    plugin.instance
}

#[test]
fn a_released_state_loads_whole_and_gives_later_parameters_their_defaults() {
    for format in Format::ALL {
        for (state, _, sound) in releases() {
            let mut instance = with_nothing_at_its_default(format);
            instance.load_state(&framed(format, state)).unwrap();
            assert_eq!(instance.sound().unwrap(), sound, "{format:?}: {state}");
        }
    }
}

#[test]
fn a_released_preset_loads_whole_and_gives_later_parameters_their_defaults() {
    for (_, preset, sound) in releases() {
        assert_eq!(Preset::from_bytes(preset.as_bytes()).unwrap().sound, sound, "{preset}");
    }
    assert_eq!(Preset::from_bytes(PRESET_1.as_bytes()).unwrap().name, "Format 1");
}

#[test]
fn todays_state_is_what_this_code_saves_and_loads() {
    for format in Format::ALL {
        let mut instance = open(format, "Bypass = On").instance;
        instance.load_state(&framed(format, STATE_TODAY)).unwrap();
        assert_eq!(instance.sound().unwrap(), sound_today(), "{format:?}");

        let saved = instance.save_state().unwrap();
        let text = &saved[framed(format, "").len()..];
        assert_eq!(framed(format, text), saved);
        let [saved, fixture] = [text, STATE_TODAY.as_bytes()]
            .map(|text| serde_json::from_slice::<Value>(text).unwrap());
        assert_eq!((&saved["params"], &saved["fields"]), (&fixture["params"], &fixture["fields"]));
    }
}

#[test]
fn todays_preset_is_what_this_code_writes_and_moves_every_parameter() {
    let preset = Preset::from_bytes(PRESET_TODAY.as_bytes()).unwrap();
    assert!(preset.to_text().lines().eq(PRESET_TODAY.lines()), "{}", preset.to_text());
    for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
        assert_ne!(preset.sound.value(control), control.default_value(), "{control:?}");
    }
}

#[test]
fn a_loaded_project_sounds_right_from_its_first_sample() {
    let input = noise(1, 0.5, 6000);
    for (format, settings) in
        in_both_formats([SOUND_1, BUSY, "Bypass = On", "Mode = Ultra, Output = -24"])
    {
        let mut original = open(format, settings);
        let (state, expected) =
            (original.instance.save_state().unwrap(), play(&mut original, &input));

        let mut inactive = Instance::load(bundle().unwrap().path(format)).unwrap();
        inactive.load_state(&state).unwrap();
        let output = play(&mut inactive.activate(MONO).unwrap(), &input);
        assert_same(&output, &expected, (format, settings, "loaded before activation"));

        // Hosts often run a new instance on silence before they hand it its state.
        for idle_frames in [0, 1, 32, 128, 5000] {
            let mut active = open(format, "");
            play(&mut active, &silence(idle_frames));
            active.instance.load_state(&state).unwrap();
            assert_same(&play(&mut active, &input), &expected, (format, settings, idle_frames));
        }
    }
}

#[test]
fn a_state_loaded_in_mid_play_is_in_force_for_the_next_input_and_clears_the_offset() {
    let input = noise(1, 0.5, 6000);
    for (format, mode) in in_both_formats(MODES) {
        let settings =
            format!("Circuit = 2, N = 9, Mode = {mode}, Drive = 20, DC Guard = Off, Output = -9");
        let mut original = open(format, &settings);
        let (state, expected) =
            (original.instance.save_state().unwrap(), play(&mut original, &input));

        let mut plugin = open(format, BUSY);
        play(&mut plugin, &input[..3000]);
        plugin.instance.load_state(&state).unwrap();
        let output = play(&mut plugin, &input[3000..]);
        let error = minus(&output, &expected[3000..]);
        // The filters still ring from the fade, which is over by then.
        assert_below(peak_db(&error[LATENCY_FRAMES..]), -40.0, (format, mode));
        assert_silent(&error[2 * LATENCY_FRAMES..], (format, mode));
    }
}

#[test]
fn a_state_loaded_in_mid_play_never_gives_one_sound_the_others_gain() {
    let input = tone(1000.0, 0.01, 4800);
    let pairs = [["Drive = 36, Output = -20", ""], ["Drive = 30, Mix = 10", "Shape = Off"]];
    for (format, [from, to]) in
        in_both_formats(pairs.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]))
    {
        let [mut plugin, mut other] = [from, to].map(|settings| open(format, settings));
        let steady = peak_db(&[play(&mut plugin, &input), play(&mut other, &input)].concat());
        plugin.instance.load_state(&other.instance.save_state().unwrap()).unwrap();
        // Two straight fades multiply to a bulge.
        assert_below(peak_db(&play(&mut plugin, &input)), steady + 6.0, (format, from, to));
    }
}

#[test]
fn a_switch_that_was_saved_on_is_not_a_press() {
    for format in Format::ALL {
        let state = open(format, &format!("{SPIKES}, Inject = On")).instance.save_state().unwrap();
        let mut plugin = open(format, "");
        plugin.instance.load_state(&state).unwrap();
        assert_silent(&play(&mut plugin, &silence(1000)), format);
    }
}

#[test]
fn a_damaged_or_future_state_leaves_the_sound_exactly_as_it_was() {
    let input = noise(1, 0.5, 4000);
    for format in Format::ALL {
        let whole = framed(format, STATE_1.trim());
        let mut damaged: Vec<_> =
            (0..whole.len()).step_by(7).map(|length| whole[..length].to_vec()).collect();
        damaged.extend([
            noise(1, 128.0, 900).iter().map(|&byte| byte as i8 as u8).collect(),
            vec![0xFF; 64],
            [&(1u64 << 40).to_le_bytes(), STATE_1.as_bytes()].concat(),
            framed(format, vec![0; 20 << 20]),
            framed(format, "[".repeat(1 << 20)),
            framed(format, "null"),
        ]);
        let future = ["2", "4294967297", "0", "one"]
            .map(|number| edited(format, |state| state["fields"]["format"] = json!(number)));

        let [mut plugin, mut untouched] = [(); 2].map(|()| open(format, BUSY));
        assert_same(&play(&mut plugin, &input), &play(&mut untouched, &input), format);
        let before = plugin.instance.save_state().unwrap();
        for (index, state) in damaged.iter().enumerate() {
            assert!(
                plugin.instance.load_state(state).is_err(),
                "{format:?} took damaged state {index}"
            );
        }
        for state in future {
            // The framework cannot tell the host of this refusal.
            plugin.instance.load_state(&state).ok();
        }
        assert_eq!(plugin.instance.save_state().unwrap(), before);
        assert_same(&play(&mut plugin, &input), &play(&mut untouched, &input), format);
    }
}

#[test]
fn a_value_out_of_range_is_clamped_and_saves_again() {
    for (format, (control, value, text)) in in_both_formats([
        (Control::Output, json!({ "f32": 500.0 }), "12 dB"),
        (Control::Output, json!({ "f32": 1e39 }), "12 dB"),
        (Control::Drive, json!({ "f32": -1e39 }), "0 dB"),
        (Control::Circuit, json!({ "i32": 99 }), "Fig. 5"),
        (Control::N, json!({ "i32": 0 }), "1"),
        (Control::N, json!({ "i32": 1u64 << 40 }), "64"),
        (Control::WordLength, json!({ "i32": i32::MIN }), "8 bits"),
        (Control::ErrorSync, json!({ "i32": i32::MAX }), "1/32 triplet"),
    ]) {
        let mut plugin = open(format, "");
        plugin
            .instance
            .load_state(&edited(format, |state| state["params"][control.id()] = value))
            .unwrap();
        let saved = plugin.instance.save_state().unwrap();
        plugin.instance.load_state(&saved).unwrap();
        assert_eq!(plugin.instance.text(control).unwrap(), text, "{format:?}");
        assert_below(peak_db(&play(&mut plugin, &noise(1, 0.5, 2000))), 24.0, (format, control));
    }
}

#[test]
fn a_missing_or_odd_parameter_takes_its_default() {
    let odd = [r#"{"string":"what"}"#, "null", r#"{"f32":null}"#, r#"{"f32":1e999}"#, "[7]", "{}"];
    for (format, &control) in in_both_formats(Control::ALL) {
        let mut state: Value = serde_json::from_str(STATE_TODAY).unwrap();
        state["params"][control.id()] = json!("odd");
        let with = |odd| (state.to_string().replace(r#""odd""#, odd), Sound::default());
        let mut cases = Vec::from(odd.map(with));
        state["params"].as_object_mut().unwrap().remove(control.id());
        cases.push((state.to_string(), Sound::of_format_1()));

        let mut instance = with_nothing_at_its_default(format);
        for (state, defaults) in cases {
            let mut expected = sound_today();
            expected.set_position(control, defaults.position(control));
            instance.load_state(&framed(format, STATE_TODAY)).unwrap();
            instance.load_state(&framed(format, &state)).unwrap();
            assert_eq!(instance.sound().unwrap(), expected, "{format:?}: {state}");
        }
    }
}

#[test]
fn unknown_and_oversized_entries_are_not_saved_again() {
    for format in Format::ALL {
        let state = edited(format, |state| {
            state["params"]["unheard-of"] = json!({ "f32": 1.0 });
            state["fields"]["unheard-of"] = json!("x".repeat(4 << 20));
            state["fields"]["editor"] = json!("x".repeat(4 << 20));
        });
        let mut instance = open(format, "").instance;
        instance.load_state(&state).unwrap();
        assert_eq!(instance.sound().unwrap(), sound_today());
        assert!(instance.save_state().unwrap().len() < 2000);
    }
}

#[test]
fn a_state_with_random_bytes_changed_is_refused_whole_or_plays_safely() {
    let input = noise(1, 0.5, 200);
    for format in Format::ALL {
        let (mut plugin, mut random) = (open(format, SOUND_1), fastrand::Rng::with_seed(1));
        let (whole, mut taken) = (plugin.instance.save_state().unwrap(), 0);
        for _ in 0..2000 {
            let (before, mut state) = (plugin.instance.save_state().unwrap(), whole.clone());
            for _ in 0..random.usize(1..3) {
                let bytes = [random.u8(..), random.u8(b'0'..=b'9'), b'e', b'-'];
                state[random.usize(framed(format, "").len()..whole.len())] =
                    bytes[random.usize(..4)];
            }
            match plugin.instance.load_state(&state) {
                Ok(()) => taken += 1,
                Err(_) => assert_eq!(plugin.instance.save_state().unwrap(), before),
            }
            assert_below(
                peak_db(&play(&mut plugin, &input)),
                24.0,
                (format, String::from_utf8_lossy(&state)),
            );
        }
        assert!((100..1900).contains(&taken), "{taken} loaded, so one outcome was hardly tried");
    }
}
