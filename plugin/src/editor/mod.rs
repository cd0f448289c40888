//! The plugin's window.
//!
//! Only `window` knows the plugin framework. The rest needs egui alone.
//!
//! Imports run one way, and a module uses only what comes before it in this table:
//!
//! | Layer | Modules |
//! |---|---|
//! | Look | `theme`, `pen` |
//! | State | `memory`, `undo`, `state`, `pulse`, `edits`, `measure` |
//! | One repaint's context | `canvas` |
//! | Parts | `widgets`, `views`, `browser`, `tour`, `warning` |
//! | Layout | `layout`, `app` |
//! | The host's side, and the browser's | `window`, `embedded` |

mod app;
mod browser;
mod canvas;
mod edits;
#[cfg(web)]
mod embedded;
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
#[cfg(feature = "plugin")]
mod window;

#[cfg(web)]
pub(crate) use embedded::Embedded;
#[cfg(feature = "plugin")]
pub(crate) use memory::with_origin;
#[cfg(feature = "plugin")]
pub use window::Opener;
