//! The preset format, as this release writes it and as people edit it.

use figure_four_dsp::{
    Circuit, Divider, Factor, Listen, Mode, Pattern, Settings, Shape, Timing, WordLength,
};
use figure_four_params::preset::{Preset, factory};
use figure_four_params::{Control, Sound};

/// Git may check it out with CRLF.
fn fixture() -> String {
    include_str!("fixtures/format-1.preset").replace('\r', "")
}

fn read(text: impl AsRef<[u8]>) -> Preset {
    Preset::from_bytes(text.as_ref()).unwrap()
}

#[test]
fn a_released_file_keeps_its_meaning() {
    let preset = read(fixture());
    let expected = Settings {
        circuit: Circuit::Fig2,
        factor: Factor::new(7).unwrap(),
        mode: Mode::Raw,
        clock_hz: Some(11_025.0),
        word_length: WordLength::new(12).unwrap(),
        error: 0.125,
        timing: Timing::Beats(0.75),
        pattern: Pattern::BitFlip,
        shape: Shape::Fold,
        drive_db: 13.5,
        auto_gain: false,
        dc_guard: false,
        listen: Listen::Delta,
        mix: 0.75,
        output_db: -4.25,
        divider: Divider::Truncate,
        ..Settings::default()
    };
    assert_eq!(preset.sound.settings(), expected);
    assert_eq!(preset.name, "Café #2");
}

#[test]
fn any_sound_and_any_name_survive_their_text() {
    let mut random = fastrand::Rng::with_seed(1);
    let names = [
        "a = b",
        "\"quoted\"",
        "'tis 'n'",
        "“curly”",
        "# one; two",
        "低音: 1/2",
        "\u{200B}pasted\u{FEFF}",
    ];
    for name in names.iter().cycle().take(2000) {
        let mut sound = Sound::default();
        for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
            sound.set_position(control, random.f32());
        }
        let preset = Preset { name: name.to_string(), about: name.to_string(), sound };
        assert_eq!(read(preset.to_text()), preset);
    }
}

#[test]
fn a_line_break_in_a_name_cannot_set_a_key_and_bypass_is_not_saved() {
    let mut sound = Sound::default();
    sound.set_position(Control::Bypass, 1.0);
    let preset = read(Preset { name: "a\nn = 9".into(), about: String::new(), sound }.to_text());
    assert_eq!((preset.name.as_str(), preset.sound), ("a n = 9", Sound::default()));
}

#[test]
fn what_text_editors_do_to_a_file_changes_nothing() {
    let text = fixture();
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 11] = [
        [utf16(marked.trim_end(), u16::to_le_bytes), vec![b'\n']].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n\n  ").into(),
        text.replace(" = ", ":\u{A0}").into(),
        text.trim_end().into(),
        format!("{text}\u{1A}").into(),
        [b"; caf\xE9\n", text.as_bytes()].concat(),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(read(variant), read(&text), "variant {index}");
    }
}

#[test]
fn keys_and_values_are_read_as_people_type_them_and_missing_keys_are_defaults() {
    let typed = read(
        "WORD_LENGTH=12\nCircuit: fig2 # keeps it\nClock = \"8 kHz\"\nAuto Gain = no\nclock = 8,000",
    );
    let mut expected = Sound::of_format_1();
    for (control, text) in [
        (Control::WordLength, "12 bits"),
        (Control::Circuit, "Fig. 2"),
        (Control::Clock, "8000 Hz"),
        (Control::AutoGain, "Off"),
    ] {
        expected.set_text(control, text).unwrap();
    }
    assert_eq!((typed.name.as_str(), typed.sound), ("Untitled", expected));
}

#[test]
fn a_flaw_is_named_with_its_line_and_key() {
    let not_text = "not a preset, or UTF-16 with no byte-order mark; save a preset as UTF-8";
    let cases: [(&[u8], &str); 15] = [
        (b"n = 2\r\n\r\ndirve = 3", "line 3: unknown key \"dirve\"; did you mean \"drive\"?"),
        (b"wow = 3", "line 1: unknown key \"wow\""),
        (b"drive = 99", "line 1: drive: expected 0 to 36 dB, found \"99\""),
        (
            b"error-rate = 1,000",
            "line 1: error-rate: \"1,000\" is ambiguous: write 1 Hz or 1000 Hz",
        ),
        (b"mix =", "line 1: mix: expected 0 to 100 %, found \"\""),
        (b"drive 3", "line 1: expected \"key = value\", found \"drive 3\""),
        (b"n = 2\nN = 3", "line 2: N has another value on line 1"),
        (b"bypass = on", "line 1: presets leave bypass alone; remove this line"),
        (
            b"[new]\nformat = 3",
            "line 2: format 3 needs a newer Figure Four; this one reads up to format 2",
        ),
        (b"format = 1\nformat = 2", "line 2: format has another value on line 1"),
        (
            b"name = caf\xE9",
            "line 1: \"name\" has a character that is not UTF-8; save the file as UTF-8",
        ),
        (b"# nothing\n", "not a preset: it holds no settings"),
        (b"RIFF\x24\0\0\0WAVE", not_text),
        (b"n\0=\x002\0", not_text),
        (b"\0n\0=\x002", not_text),
    ];
    for (text, message) in cases {
        assert_eq!(Preset::from_bytes(text).unwrap_err().to_string(), message);
    }
    let huge = Preset::from_bytes(&b"n = 2\n".repeat(20_000)).unwrap_err();
    assert_eq!(huge.to_string(), "not a preset: it is larger than 64 kB");
}

#[test]
fn every_file_in_assets_is_a_factory_preset_in_the_writers_spelling_and_order() {
    let files =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/presets")).unwrap();
    let texts: Vec<_> =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert_eq!(texts.len(), factory().len());
    for text in texts {
        let preset = read(&text);
        // A file may leave keys out, so that a new parameter asks for no edit.
        let written = preset.to_text();
        let mut written = written.lines();
        for line in text.lines() {
            assert!(written.any(|own| own == line), "{}: {line}", preset.name);
        }
        assert!(factory().contains(&preset), "{} is not built in", preset.name);
    }
}

#[test]
fn only_format_1_means_truncate_where_it_names_no_divider() {
    for (text, divider) in [
        ("n = 3", "Truncate"),
        ("n = 3\nformat = 1", "Truncate"),
        ("format = 1\ndivider = Exact", "Exact"),
        ("n = 3\nformat = 2", "Exact"),
    ] {
        assert_eq!(read(text).sound.text(Control::Divider), divider, "{text}");
    }
}

#[test]
fn no_factory_preset_lets_dc_out_and_only_the_lesson_on_truncation_truncates() {
    for Preset { name, sound, .. } in factory() {
        let Settings { dc_guard, divider, .. } = sound.settings();
        assert!(
            dc_guard && (divider == Divider::Truncate) == (name == "Truncation Drift"),
            "{name}"
        );
    }
}
