//! The sample rates and channel counts that can be run.

use std::fmt;

use crate::range::{CHANNELS, RATE_HZ};

pub(crate) const MAX_CHANNELS: usize = *CHANNELS.end();

/// A sample rate or channel count that cannot be run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SetupError {
    /// The rate in hertz is out of range.
    Rate(f64),
    /// The number of channels is out of range.
    Channels(usize),
}

impl SetupError {
    pub(crate) fn check(rate_hz: f64, channels: usize) -> Result<(), Self> {
        if !RATE_HZ.contains(&rate_hz) {
            Err(Self::Rate(rate_hz))
        } else if !CHANNELS.contains(&channels) {
            Err(Self::Channels(channels))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate(hz) => {
                let (min, max) = RATE_HZ.into_inner();
                write!(f, "the sample rate is {hz} Hz, and must be from {min} to {max} Hz")
            }
            Self::Channels(count) => {
                let (min, max) = CHANNELS.into_inner();
                write!(f, "there are {count} channels, and there must be {min} to {max}")
            }
        }
    }
}

impl std::error::Error for SetupError {}
