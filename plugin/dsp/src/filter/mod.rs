//! Filters. All but those in [`allpass`] have linear phase, and delay by a whole number of samples
//! at their higher rate.

pub(crate) mod allpass;
pub(crate) mod design;
pub(crate) mod elliptic;
pub(crate) mod fir;
pub(crate) mod halfband;
pub(crate) mod mirrored;
pub(crate) mod short;
pub(crate) mod spline;
