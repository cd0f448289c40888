//! The format: lines of `key = value`, read as people and their editors write them.

use std::path::Path;

use encoding_rs::UTF_8;

use super::{Preset, PresetError};
use crate::scale::fold;
use crate::{Control, Sound};

/// The number of the preset format that this release writes, and the newest that it reads.
pub const FORMAT: u32 = 2;

/// A hundred times a real preset. It stops a recording, picked by mistake, from being read whole.
pub(super) const MAX_BYTES: usize = 1 << 16;

/// What is wrong with a text, and on which line.
pub(super) struct Flaw(Option<usize>, String);

impl Flaw {
    pub(super) fn in_file(self, path: Option<&Path>) -> PresetError {
        PresetError::Invalid { path: path.map(Path::to_owned), line: self.0, reason: self.1 }
    }
}

fn sound_controls() -> impl Iterator<Item = Control> {
    Control::ALL.iter().copied().filter(|control| control.is_sound())
}

pub(super) fn write(preset: &Preset) -> String {
    let mut text = format!("# Figure Four preset\nformat = {FORMAT}\n");
    for (key, words) in [("name", &preset.name), ("about", &preset.about)] {
        match one_line(words) {
            words if words.is_empty() => {}
            // Reading takes invisible marks and one pair of quotes off.
            words if unquote(trim(&words)) != words => text += &format!("{key} = \"{words}\"\n"),
            words => text += &format!("{key} = {words}\n"),
        }
    }
    text.push('\n');
    for control in sound_controls() {
        text += &format!("{} = {}\n", control.id(), preset.sound.text(control));
    }
    text
}

/// The words of a text with one space between them.
pub(super) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

pub(super) fn parse(bytes: &[u8], default_name: &str) -> Result<Preset, Flaw> {
    let text = decode(bytes)?;
    let lines = || (1..).zip(text.lines().map(trim)).filter(|(_, line)| !is_remark(line));
    if lines().next().is_none() {
        return Err(Flaw(None, "not a preset: it holds no settings".into()));
    }
    // A newer format may have lines that mean nothing here, so its number is checked first.
    let mut format = None;
    for (number, line) in lines() {
        if let Some((key, value)) = split(line)
            && fold(key) == "format"
        {
            let named = read_format(bare(value)).map_err(|reason| Flaw(Some(number), reason))?;
            let (first, first_line) = *format.get_or_insert((named, number));
            if named != first {
                let reason = format!("{key} has another value on line {first_line}");
                return Err(Flaw(Some(number), reason));
            }
        }
    }

    let sound = match format {
        None | Some((1, _)) => Sound::of_format_1(),
        Some(_) => Sound::default(),
    };
    let mut preset = Preset { name: default_name.to_owned(), about: String::new(), sound };
    let mut seen: Vec<(String, usize)> = Vec::new();
    for (number, line) in lines() {
        let flaw = |reason: String| Flaw(Some(number), reason);
        let (key, value) = split(line)
            .ok_or_else(|| flaw(format!("expected \"key = value\", found {}", excerpt(line))))?;
        let before = preset.clone();
        set(&mut preset, key, value).map_err(flaw)?;
        match seen.iter().find(|(earlier, _)| *earlier == fold(key)) {
            Some((_, first)) if preset != before => {
                return Err(flaw(format!("{key} has another value on line {first}")));
            }
            Some(_) => {}
            None => seen.push((fold(key), number)),
        }
    }
    Ok(preset)
}

/// The text with `\n` for every line end. Bytes that spell no character become U+FFFD.
fn decode(bytes: &[u8]) -> Result<String, Flaw> {
    if bytes.len() > MAX_BYTES {
        return Err(Flaw(None, format!("not a preset: it is larger than {} kB", MAX_BYTES >> 10)));
    }
    // A byte-order mark overrides UTF-8.
    let (text, encoding, _) = UTF_8.decode(bytes);
    if text.contains('\0') {
        let reason = "not a preset, or UTF-16 with no byte-order mark; save a preset as UTF-8";
        return Err(Flaw(None, reason.into()));
    }
    // A tool that thinks in bytes may have appended a line end to UTF-16.
    let text = text.trim_end_matches(|c| c == char::REPLACEMENT_CHARACTER && encoding != UTF_8);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Takes off white space, byte-order marks, zero-width spaces and the DOS end-of-file mark.
fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
    })
}

fn is_remark(line: &str) -> bool {
    line.is_empty() || line.starts_with(['#', ';'])
}

fn split(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once(['=', ':'])?;
    Some((unquote(trim(key)), trim(value)))
}

fn unquote(text: &str) -> &str {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let inner = |&(open, close): &(char, char)| text.strip_prefix(open)?.strip_suffix(close);
    pairs.iter().find_map(inner).unwrap_or(text)
}

/// A value without its remark or quotes. Only `name` and `about` may contain `#` or `;`.
fn bare(value: &str) -> &str {
    unquote(trim(value.split(['#', ';']).next().unwrap_or(value)))
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

fn read_format(value: &str) -> Result<u32, String> {
    let number = value.parse::<f64>().unwrap_or(f64::NAN);
    if number > f64::from(FORMAT) {
        return Err(format!(
            "format {value} needs a newer Figure Four; this one reads up to format {FORMAT}"
        ));
    }
    let known = (1..=FORMAT).find(|&format| f64::from(format) == number);
    known.ok_or_else(|| format!("format: expected 1 to {FORMAT}, found {}", excerpt(value)))
}

fn set(preset: &mut Preset, key: &str, value: &str) -> Result<(), String> {
    // The file does not say which code page it is in, and a guess could garble a name.
    if key.contains(char::REPLACEMENT_CHARACTER) || value.contains(char::REPLACEMENT_CHARACTER) {
        return Err(format!(
            "{} has a character that is not UTF-8; save the file as UTF-8",
            excerpt(key)
        ));
    }
    let words = one_line(unquote(value));
    match (fold(key).as_str(), Control::named(key)) {
        ("format", _) => {}
        ("name", _) if words.is_empty() => {}
        ("name", _) => preset.name = words,
        ("about", _) => preset.about = words,
        (_, Some(control)) if control.is_sound() => {
            let result = preset.sound.set_text(control, bare(value));
            result.map_err(|error| format!("{}: {error}", control.id()))?;
        }
        (_, Some(control)) => {
            return Err(format!("presets leave {} alone; remove this line", control.id()));
        }
        (_, None) => return Err(unknown(key)),
    }
    Ok(())
}

/// Skipping an unknown key would turn a typing slip into a silently different sound.
fn unknown(key: &str) -> String {
    let keys = ["format", "name", "about"].into_iter().chain(sound_controls().map(Control::id));
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(&fold(known), &fold(key));
    match keys.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.5 => {
            format!("unknown key {}; did you mean \"{nearest}\"?", excerpt(key))
        }
        _ => format!("unknown key {}", excerpt(key)),
    }
}
