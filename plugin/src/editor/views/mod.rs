//! The displays. Each draws what the running engine has sent.

mod circuit;
mod curve;
mod meters;
mod offset;
mod rates;
mod scope;
mod spectrum;
mod units;

pub(super) use circuit::circuit;
pub(super) use curve::curve;
pub(super) use meters::meters;
pub(super) use offset::offset;
pub(super) use rates::rates;
pub(super) use scope::scope;
#[cfg(test)]
pub(super) use scope::{outputs, replay};
pub(super) use spectrum::spectrum;
