//! What an output says about itself. A value that was measured on the input would be untrue of it,
//! so each goes, and all that stands beside it stays.

mod chunks;
mod id3;
mod measured;
mod tags;
mod xml;

pub use chunks::{forget_measurements, has_more_than_tags};
pub use tags::Tags;
