//! The glue between hosts and the engine. It uses the parameters and the editor, and neither uses it.

mod plugin;
mod worker;

pub use plugin::FigureFour;
