//! The installer for Windows, from `windows.nsi`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use figure_four_params::preset::factory;

use super::{Contents, VERSION};

pub fn make(contents: &Contents, installer: &Path) -> Result<()> {
    let deletions = factory().iter().map(|preset| {
        let name = &preset.name;
        format!("  Delete \"${{PRESETS}}\\{name}.vstpreset\"\n")
    });
    let script = include_str!("windows.nsi")
        .replace("# DELETE_FACTORY_PRESETS", &String::from_iter(deletions));
    let path = contents.root.with_extension("nsi");
    fs::write(&path, script)?;
    crate::succeed(
        Command::new("makensis")
            .args(["-V2", "-WX", "-NOCD", "-INPUTCHARSET", "UTF8"])
            .arg(format!("-DVERSION={VERSION}"))
            .arg(format!("-DCPU={}", contents.build.target.cpu))
            .arg(format!("-DOUT={}", installer.display()))
            .arg(path)
            .current_dir(contents.top),
    )
}
