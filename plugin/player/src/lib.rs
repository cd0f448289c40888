//! Figure Four's audio thread, and what it shares with the window. The plugin and the page both
//! play through it.
//!
//! ```text
//! host, window ─► HostParams ─► Player ─► Engine
//!       window ◄─── feed ◄────────┘
//! ```

#![forbid(unsafe_code)]

mod events;
pub mod feed;
mod format;
pub mod loudness;
mod monitor;
mod params;
pub mod phrase;
mod player;

pub use events::{Action, Event};
pub use format::Format;
pub use monitor::{Monitor, TONE_PEAK};
pub use params::{Changes, Edit, EditSink, HostParams, snap};
pub use player::{Block, Outlook, Player};
