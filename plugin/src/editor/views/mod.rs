//! The displays. Each draws what the running engine has sent.

mod circuit;
mod curve;
mod key;
mod loudness;
mod meters;
mod offset;
mod rates;
mod readouts;
mod scope;
mod spectrum;
mod units;
mod waveform;

pub(super) use circuit::circuit;
pub(super) use curve::curve;
pub(super) use loudness::{Matcher, loudness};
pub(super) use meters::meters;
pub(super) use offset::offset;
pub(super) use rates::rates;
pub(super) use readouts::readouts;
pub(super) use scope::scope;
pub(super) use spectrum::spectrum;
#[cfg(test)]
pub(super) use waveform::unclipped;
pub(super) use waveform::waveform;
