//! The benchmark behind `cargo xtask bench`, which builds it and its peers.
//!
//! Usage: `figure-four-bench CSV HALFBAND_PEER [JUCE_PEER]`

mod costs;
mod limit;
mod peers;
mod settings;
mod signal;
mod subject;

use std::path::PathBuf;

use anyhow::{Result, bail};
use figure_four_dsp::{Factor, InstructionSet, Mode, Settings, Shape};

/// Frames in one timed run: a few milliseconds, so that a round of all subjects is short.
const FRAMES: usize = 8192;

/// The two settings that the targets are about.
const HEADLINES: [(Mode, usize); 2] = [(Mode::Clean, 4), (Mode::Ultra, 16)];

/// The peers' job: a hard clip with 12 dB of drive. The rest of the engine stays at its defaults.
fn clipper(mode: Mode, n: usize) -> Settings {
    Settings {
        mode,
        factor: Factor::new(n).unwrap_or_default(),
        shape: Shape::Hard,
        drive_db: 12.0,
        ..Settings::default()
    }
}

fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "MISSED" }
}

fn main() -> Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [csv, halfband, juce @ ..] = &paths[..] else {
        bail!("usage: figure-four-bench CSV HALFBAND_PEER [JUCE_PEER]");
    };
    println!(
        "48 kHz, stereo, blocks of 256, {}. Times are the fastest round's, in ns per frame.",
        InstructionSet::best()
    );
    // First, while the filters are not yet designed.
    costs::footprint()?;
    peers::compare(halfband, juce.first().map(PathBuf::as_path), csv)?;
    settings::variations()?;
    costs::factors()?;
    costs::instruction_sets()?;
    let worst = costs::worst_setting()?;
    costs::block_times(worst)?;
    costs::instances()?;
    limit::distance()
}
