//! Runs Cargo and other tools.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The folder of the workspace's `Cargo.toml`.
pub fn workspace_root() -> &'static Path {
    let bundler = Path::new(env!("CARGO_MANIFEST_DIR"));
    bundler.ancestors().nth(2).unwrap_or(bundler)
}

/// Cargo's target folder, wherever it has been moved.
pub fn target_dir() -> Result<PathBuf> {
    let metadata = run(cargo("metadata").args(["--no-deps", "--format-version=1"]))?;
    let metadata: Value = serde_json::from_slice(&metadata)?;
    let dir = metadata["target_directory"].as_str();
    Ok(dir.context("cargo names no target folder")?.into())
}

/// A subcommand of the Cargo that started this program, in the workspace.
pub fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.arg(subcommand).current_dir(workspace_root());
    command
}

/// What a program prints. Its messages go to this terminal.
pub(crate) fn run(command: &mut Command) -> Result<Vec<u8>> {
    let name = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {name}"))?;
    ensure!(output.status.success(), "{name} failed ({})", output.status);
    Ok(output.stdout)
}
