//! The glue between hosts and the engine.
//!
//! ```text
//! host ─► adapter (clap, vst3) ─► player ─► engine
//!            └─► nice-plug's wrapper ─► plugin: its description, and activation
//! ```
//!
//! The wrapper gets much wrong, and takes locks in every block. So an adapter handles the blocks
//! itself, and answers for states, latency, tail and the window's edits.

mod buffers;
pub mod clap;
mod framework;
mod pace;
mod player_lock;
mod plugin;
mod quirks;
mod shared;
mod system;
#[cfg(windows)]
mod timer;
pub mod vst3;

pub use plugin::FigureFour;

use figure_four_params::{Control, Scale};

/// Whether a generic editor should offer a menu. It draws Off and On as a switch by itself.
fn is_list(control: Control) -> bool {
    matches!(control.scale(), Scale::Choice(labels) if *labels != ["Off", "On"])
}

/// The number that hosts know each parameter by, in the order of [`Control::ALL`].
struct Ids([u32; Control::COUNT]);

impl Ids {
    fn id(&self, control: Control) -> u32 {
        self.0[control as usize]
    }

    fn control(&self, id: u32) -> Option<Control> {
        let index = self.0.iter().position(|&own| own == id)?;
        Some(Control::ALL[index])
    }
}
