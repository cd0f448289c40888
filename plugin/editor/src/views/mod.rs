//! The displays. Each draws what the running engine has sent.

mod circuit;
mod curve;
mod key;
mod leveller;
mod loudness;
mod matcher;
mod meters;
mod offset;
mod rates;
mod readouts;
mod removed;
mod scope;
mod sheet;
mod spectrum;
mod stepper;
mod units;
mod waveform;

pub(super) use circuit::circuit;
pub(super) use curve::curve;
pub(super) use leveller::Leveller;
pub(super) use loudness::loudness;
pub(super) use matcher::Matcher;
pub(super) use meters::meters;
pub(super) use offset::offset;
pub(super) use rates::rates;
pub(super) use readouts::readouts;
pub(super) use removed::removed;
pub(super) use scope::scope;
pub(super) use spectrum::spectrum;
pub(super) use units::duration;
#[cfg(test)]
pub(super) use waveform::unclipped;
pub(super) use waveform::waveform;
