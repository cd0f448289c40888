//! The factory presets as files for a VST3 host's own menu.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use figure_four_params::preset::{Preset, factory};
use figure_four_params::{VST3_CLASS_ID, state};

/// Hosts look under the vendor's name and then the plugin's.
pub const FOLDER: &str = "Figure Four/Figure Four";
const HEADER_BYTES: u64 = 48;
/// Only the factory's files hold this. A host that saves one gets a whole state, with no preset's text.
const MARK: &[u8] = br##""preset":"# Figure Four preset"##;

/// A header, the plugin's state, a description for the host's browser, and a list of those two.
pub fn bytes(preset: &Preset) -> Vec<u8> {
    let about = preset.about.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let attributes = [
        ("MediaType", "VstPreset"),
        ("PlugInName", "Figure Four"),
        ("PlugInCategory", "Fx|Distortion"),
        ("Comment", &about),
    ];
    let attributes = attributes
        .map(|(id, value)| format!(r#"<Attribute id="{id}" value="{value}" type="string"/>"#));
    let info = format!(
        r#"<?xml version="1.0" encoding="utf-8"?><MetaInfo>{}</MetaInfo>"#,
        attributes.concat()
    );

    let (mut body, mut list) = (Vec::new(), b"List\x02\0\0\0".to_vec());
    for (id, chunk) in [(b"Comp", state::preset_to_json(preset)), (b"Info", info.into_bytes())] {
        list.extend(id);
        list.extend(
            [HEADER_BYTES + body.len() as u64, chunk.len() as u64]
                .map(u64::to_le_bytes)
                .as_flattened(),
        );
        body.extend(chunk);
    }
    let class = VST3_CLASS_ID.map(|byte| format!("{byte:02X}")).concat();
    let list_start = (HEADER_BYTES + body.len() as u64).to_le_bytes();
    [b"VST3\x01\0\0\0", class.as_bytes(), &list_start, &body, &list].concat()
}

/// Writes them all, in place of any older ones. Returns the files that it left, as they are the user's.
pub fn write(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::create_dir_all(folder)?;
    remove(folder)?;
    let mut taken = Vec::new();
    for preset in factory() {
        let path = folder.join(format!("{}.vstpreset", preset.name));
        match path.symlink_metadata() {
            Ok(_) => taken.push(path),
            Err(_) => fs::write(path, bytes(preset))?,
        }
    }
    Ok(taken)
}

/// Removes the factory's files and none of the user's, whatever their names. Returns how many.
pub fn remove(folder: &Path) -> io::Result<usize> {
    let mut count = 0;
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        if fs::read(&path).is_ok_and(|file| file.windows(MARK.len()).any(|part| part == MARK)) {
            fs::remove_file(path)?;
            count += 1;
        }
    }
    Ok(count)
}
