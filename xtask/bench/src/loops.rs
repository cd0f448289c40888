//! Six drum loops from Sonic Pi's samples.

use anyhow::{Context, Result};

use crate::limiters::contender::ffmpeg;
use crate::signal::Stereo;

pub const NAMES: [&str; 6] = ["amen", "breakbeat", "compus", "industrial", "mika", "tabla"];

/// Up to four seconds of a loop, through an FFmpeg filter.
pub fn read(name: &str, filter: &str) -> Result<Stereo> {
    let path = format!("/usr/share/sonic-pi/samples/loop_{name}.flac");
    ffmpeg(&["-t", "4", "-i", &path, "-af", filter])
        .context("the comparison needs Debian's ffmpeg and sonic-pi-samples")
}
