//! The work that is timed, and the targets that it is held to.

use figure_four_dsp::{Factor, Mode, Settings, Shape};

/// Frames in one timed run: a few milliseconds, so that a round of all subjects is short.
pub const FRAMES: usize = 8192;

/// The drive of every subject.
pub const DRIVE_DB: f32 = 12.0;

/// The two settings that the targets are about.
pub const HEADLINES: [(Mode, usize); 2] = [(Mode::Clean, 4), (Mode::Ultra, 16)];

/// The peers' job: a hard clip with 12 dB of drive. The rest of the engine stays at its defaults.
pub fn clipper(mode: Mode, n: usize) -> Settings {
    Settings {
        mode,
        factor: Factor::new(n).unwrap_or_default(),
        shape: Shape::Hard,
        drive_db: DRIVE_DB,
        ..Settings::default()
    }
}

pub fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "MISSED" }
}
