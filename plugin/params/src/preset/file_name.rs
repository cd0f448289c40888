//! A preset's name as a file name that Linux, macOS and Windows all accept, and back.

use std::path::Path;

const EXTENSION: &str = "preset";

/// File systems allow 255 bytes, and Windows 260 characters for the whole path.
const MAX_STEM_BYTES: usize = 160;

/// Writes what a file name cannot hold as `%XX`. `None` if the name is empty or too long.
pub(super) fn encode(name: &str) -> Option<String> {
    let escape_first = name.starts_with('.') || is_windows_device(name);
    let mut stem = String::new();
    for (index, c) in name.char_indices() {
        if c.is_ascii_control() || r#"<>:"/\|?*%"#.contains(c) || (index == 0 && escape_first) {
            stem += &format!("%{:02X}", c as u8);
        } else {
            stem.push(c);
        }
    }
    (1..=MAX_STEM_BYTES).contains(&stem.len()).then(|| format!("{stem}.{EXTENSION}"))
}

pub(super) fn decode(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = percent_encoding::percent_decode_str(&stem).decode_utf8();
    name.map_or_else(|_| stem.to_string(), String::from)
}

pub(super) fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

/// Windows reserves these names whatever extension follows.
fn is_windows_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = base.strip_prefix("COM").or(base.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&base.as_str())
        || port.is_some_and(|number| number.parse::<char>().is_ok_and(char::is_numeric))
}
