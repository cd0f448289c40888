//! Seeded properties of the preset parser: it reads any spelling right, and survives any damage.

use fastrand::Rng;
use figure_four_params::preset::Preset;
use figure_four_params::{Control, Sound};

fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

fn any_preset(random: &mut Rng) -> Preset {
    let mut sound = Sound::default();
    for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
        if random.u8(..4) > 0 {
            sound.set_position(control, (random.f32() * 1.1 - 0.05).clamp(0.0, 1.0));
        }
    }
    let names = ["Grit", "Café #2; b", "a = b: c", "低音 🥁", "'tis"];
    Preset { name: pick(random, &names).to_owned(), about: String::new(), sound }
}

fn in_any_case(random: &mut Rng, text: &str) -> String {
    match random.u8(..3) {
        0 => text.to_uppercase(),
        1 => text.to_lowercase(),
        _ => text.to_owned(),
    }
}

/// One parameter's line as somebody might type it.
fn any_line(random: &mut Rng, sound: &Sound, control: Control) -> String {
    let key = control.name().replace(' ', pick(random, &[" ", "-", "_", ""]));
    let mut value = sound.text(control);
    if let Some((number, unit)) = value.split_once(' ')
        && number.parse::<f64>().is_ok()
    {
        // A fourth decimal keeps a comma from being ambiguous.
        let comma = format!("{}000", number.replace('.', ","));
        let number = match number.contains('.') && random.bool() {
            true => &comma,
            false => number,
        };
        let number = number.replace('-', pick(random, &["-", "−"]));
        value = number + pick(random, &["", unit, &format!(" {unit}")]);
    }
    let quote = pick(random, &["", "", "\"", "'"]);
    [
        pick(random, &["", "  ", "\t"]),
        &in_any_case(random, &key),
        pick(random, &[" = ", "=", ": ", "\t=\u{A0}"]),
        quote,
        &in_any_case(random, &value),
        quote,
        pick(random, &["", " ", " # a = b", ";remark"]),
    ]
    .concat()
}

/// A preset's file in any order, spelling, line end and encoding.
fn any_file(random: &mut Rng, preset: &Preset) -> Vec<u8> {
    let mut lines = vec![format!("name = {}", preset.name), "# remark".into(), "Format: 2".into()];
    for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
        let is_default = preset.sound.value(control) == control.default_value();
        for _ in 0..random.usize(usize::from(!is_default)..=2) {
            lines.push(any_line(random, &preset.sound, control));
        }
    }
    random.shuffle(&mut lines);
    let text = lines.join(pick(random, &["\n", "\r\n", "\r", "\n\n"]));
    let marked = format!("\u{FEFF}{text}");
    match random.u8(..4) {
        0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => marked.into_bytes(),
        _ => text.into_bytes(),
    }
}

#[test]
fn every_spelling_of_a_preset_reads_as_that_preset() {
    let mut random = Rng::with_seed(4);
    for _ in 0..400 {
        let preset = any_preset(&mut random);
        let file = any_file(&mut random, &preset);
        let read = Preset::from_bytes(&file).map_err(|error| error.to_string());
        assert_eq!(read, Ok(preset), "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_damaged_file_is_refused_in_one_line_or_gives_a_preset_that_saves() {
    let (mut random, mut taken) = (Rng::with_seed(2), 0);
    for _ in 0..1500 {
        let preset = any_preset(&mut random);
        let mut file = any_file(&mut random, &preset);
        let at = random.usize(..file.len());
        let piece = at..random.usize(at..=file.len().min(at + 40));
        match random.u8(..4) {
            0 => file[at] = random.u8(..),
            1 => file.truncate(at),
            2 => drop(file.drain(piece)),
            _ => file.extend_from_within(piece),
        }
        match Preset::from_bytes(&file) {
            Ok(preset) => {
                taken += 1;
                let saved = Preset::from_bytes(preset.to_text().as_bytes());
                assert_eq!(saved.unwrap(), preset);
            }
            Err(error) => assert_eq!(error.to_string().lines().count(), 1),
        }
    }
    assert!((100..1400).contains(&taken), "{taken} loaded, so one outcome was hardly tried");
}
