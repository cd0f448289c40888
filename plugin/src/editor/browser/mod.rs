//! Presets: the bar in the header, and the dialogs that it opens.

mod bar;
mod dialogs;

pub(super) use bar::{Browser, about};
