//! The plugin's window.
//!
//! Imports run one way, from the bottom of this table to the top:
//!
//! | Layer | Modules |
//! |---|---|
//! | Look | `theme`, `pen` |
//! | State | `memory`, `undo`, `lasting`, `pulse`, `edits`, `analyser`, `signals` |
//! | One frame's context | `canvas` |
//! | Parts | `widgets`, `views`, `browser`, `tour` |
//! | Layout | `header`, `panels`, `app` |
//! | The host's side | `window` |

mod analyser;
mod app;
mod browser;
mod canvas;
mod edits;
mod header;
mod lasting;
mod memory;
mod panels;
mod pen;
mod pulse;
mod signals;
#[cfg(test)]
mod tests;
mod theme;
mod tour;
mod undo;
mod views;
mod widgets;
mod window;

pub use window::Opener;
