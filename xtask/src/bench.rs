//! Builds the benchmark as users get the plugin, builds its peers for this processor, and runs it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use figure_four_bundler::{cargo, workspace_root};

use crate::succeed;

/// Where Debian's `juce-modules-source` puts them.
const JUCE_MODULES: &str = "/usr/share/juce/modules";

pub fn run(record: bool) -> Result<()> {
    let target = figure_four_bundler::target_dir()?;
    let dir = target.join("bench");
    fs::create_dir_all(&dir).with_context(|| format!("cannot create {}", dir.display()))?;

    succeed(cargo("build").args(["--release", "--package=figure-four-bench"]))?;
    let (halfband, juce) = (halfband(&dir)?, juce(&dir)?);
    let csv = match record {
        true => workspace_root().join("assets/bench.csv"),
        false => dir.join("bench.csv"),
    };
    succeed(
        Command::new(target.join("release/figure-four-bench")).arg(&csv).arg(halfband).args(juce),
    )?;
    println!("\nWrote {}", csv.display());
    Ok(())
}

pub fn limiters() -> Result<()> {
    succeed(cargo("run").args(["--release", "--package=figure-four-bench", "limiters"]))
}

fn halfband(dir: &Path) -> Result<PathBuf> {
    succeed(
        cargo("build")
            .args(["--release", "--package", "halfband-peer", "--target-dir"])
            .arg(dir)
            .env("RUSTFLAGS", "-C target-cpu=native")
            .env("CARGO_PROFILE_RELEASE_LTO", "fat")
            .env("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "1"),
    )?;
    Ok(dir.join("release/halfband-peer"))
}

fn juce(dir: &Path) -> Result<Option<PathBuf>> {
    let modules = Path::new(JUCE_MODULES);
    if !modules.is_dir() {
        eprintln!(
            "JUCE is left out: install Debian's juce-modules-source and g++ to compare with it."
        );
        return Ok(None);
    }
    let (source, program) =
        (workspace_root().join("xtask/bench/peers/juce.cpp"), dir.join("juce-peer"));
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if modified(&program) < modified(&source) {
        eprintln!("Compiling JUCE's oversampler");
        succeed(
            Command::new("c++")
                .args(["-std=c++17", "-O3", "-march=native", "-ffast-math", "-DNDEBUG", "-w"])
                // Dropping unused code also drops the need for the audio file formats.
                .args(["-flto=auto", "-fwhole-program", "-ffunction-sections", "-Wl,--gc-sections"])
                .args([
                    "-DJUCE_GLOBAL_MODULE_SETTINGS_INCLUDED=1",
                    "-DJUCE_STANDALONE_APPLICATION=1",
                    "-DJUCE_USE_CURL=0",
                ])
                .args(["-I", JUCE_MODULES])
                .arg(source)
                .args(
                    ["juce_core", "juce_audio_basics", "juce_dsp"]
                        .map(|name| modules.join(format!("{name}/{name}.cpp"))),
                )
                .arg("-o")
                .arg(&program),
        )?;
    }
    Ok(Some(program))
}
