//! The contents of Figure Four's window, in egui alone. The plugin and the page each open it.
//!
//! Imports run one way, and a module uses only what comes before it in this table:
//!
//! | Layer | Modules |
//! |---|---|
//! | Look | `theme`, `pen` |
//! | State | `memory`, `undo`, `state`, `pulse`, `edits`, `measure` |
//! | One repaint's context | `canvas` |
//! | Parts | `widgets`, `views`, `browser`, `tour`, `keep`, `hint`, `warning` |
//! | Layout | `layout`, `app` |
//! | The page's way in | `embedded` |

#![forbid(unsafe_code)]

mod app;
mod browser;
mod canvas;
mod edits;
mod embedded;
mod hint;
mod keep;
mod layout;
mod measure;
mod memory;
mod pen;
mod pulse;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod tour;
mod undo;
mod views;
mod warning;
mod widgets;

pub use app::{App, REPAINT_INTERVAL};
pub use browser::Store;
pub use embedded::Embedded;
pub use memory::{MAX_SIZE, MIN_SIZE, with_origin};
pub use state::{EditorState, lock};
pub use theme::install;
