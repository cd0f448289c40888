//! The benchmark behind `cargo xtask bench`, which builds it and its peers.
//!
//! Usage: `figure-four-bench CSV HALFBAND_PEER [JUCE_PEER]`, or `figure-four-bench limiters`

mod costs;
mod limit;
mod limiters;
mod loops;
mod peers;
mod quality;
mod settings;
mod signal;
mod subject;
mod table;
mod whole_error;
mod workload;

use std::path::PathBuf;

use anyhow::{Result, bail};
use figure_four_dsp::InstructionSet;

fn main() -> Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if paths == [PathBuf::from("limiters")] {
        return limiters::compare();
    }
    let [csv, halfband, juce @ ..] = &paths[..] else {
        bail!("usage: figure-four-bench CSV HALFBAND_PEER [JUCE_PEER]");
    };
    println!(
        "48 kHz, stereo, blocks of 256, {}. Times are the fastest round's, in ns per frame.",
        InstructionSet::best()
    );
    // First, while the filters are not yet designed.
    costs::footprint()?;
    peers::hard_clip(halfband, juce.first().map(PathBuf::as_path), csv)?;
    peers::tanh(halfband)?;
    settings::variations()?;
    costs::factors()?;
    let worst = costs::worst_setting()?;
    costs::block_times(worst)?;
    costs::instances()?;
    limit::distance()
}
