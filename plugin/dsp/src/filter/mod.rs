//! Linear-phase filters. Each delays by a whole number of samples at its higher rate.

pub(crate) mod design;
pub(crate) mod fir;
pub(crate) mod halfband;
pub(crate) mod spline;
