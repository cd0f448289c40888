//! The installer for Windows, from `windows.nsi`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::{Contents, VERSION};

pub fn make(contents: &Contents, installer: &Path) -> Result<()> {
    let path = contents.root.with_extension("nsi");
    fs::write(&path, include_str!("windows.nsi"))?;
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
