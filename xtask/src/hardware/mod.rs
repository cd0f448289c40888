//! The circuits in `assets/hdl`, put through Yosys.

pub mod gates;
pub mod proof;

use std::io::ErrorKind;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use figure_four_bundler::workspace_root;

/// Runs a script in `assets/hdl`, and returns its log.
fn yosys(script: &str) -> Result<String> {
    let folder = workspace_root().join("assets").join("hdl");
    let output = match Command::new("yosys").args(["-p", script]).current_dir(folder).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("this task needs Yosys, but yosys is not on PATH; Debian's package is yosys")
        }
        output => output.context("cannot run yosys")?,
    };
    ensure!(output.status.success(), "yosys: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
