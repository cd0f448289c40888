//! Presets: the bar in the header, and the dialogs that it opens.

mod bar;
mod dialogs;
mod list;

pub use bar::Store;
pub(super) use bar::{Browser, about, title};
