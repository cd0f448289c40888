//! The factory presets as files for a VST3 host's own menu.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use figure_four_params::preset::{Preset, factory};
use figure_four_params::{VST3_CLASS_ID, state};

use crate::seal;

/// Hosts look under the vendor's name and then the plugin's.
pub const FOLDER: &str = "Figure Four/Figure Four";
const HEADER_BYTES: u64 = 48;

/// A factory preset's file. Its seal holds only while it has the preset's name.
pub fn bytes(preset: &Preset) -> Vec<u8> {
    let file = layout(preset);
    seal::sealed(&file_name(preset), &file).unwrap_or(file)
}

fn file_name(preset: &Preset) -> String {
    format!("{}.vstpreset", preset.name)
}

/// A header, the plugin's state, a description for the host's browser, and a list of those two.
fn layout(preset: &Preset) -> Vec<u8> {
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
        r#"<?xml version="1.0" encoding="utf-8"?><MetaInfo>{}{}</MetaInfo>"#,
        attributes.concat(),
        seal::BLANK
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
        let path = folder.join(file_name(preset));
        match path.symlink_metadata() {
            Ok(_) => taken.push(path),
            Err(_) => fs::write(path, bytes(preset))?,
        }
    }
    Ok(taken)
}

/// Removes the files that an installation wrote, but no copy or edit of one. Returns how many.
pub fn remove(folder: &Path) -> io::Result<usize> {
    let mut count = 0;
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if fs::read(&path).is_ok_and(|file| seal::is_installed(&name, &file)) {
            fs::remove_file(path)?;
            count += 1;
        }
    }
    Ok(count)
}
