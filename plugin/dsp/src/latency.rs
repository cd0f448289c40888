//! Every delay in the engine, worked out from the lengths of its filters.

use crate::Phase;
use crate::filter::design::{
    BUS_RATIO, TAPS_2X, TAPS_4X, TAPS_8X, TAPS_LOW_PASS, TAPS_METER, TAPS_SHORT_8X,
};
use crate::filter::fir::EQUALISER_DELAY;

/// The delays along the wet path in one [`Phase`], in bus samples.
#[derive(Clone, Copy)]
pub(crate) struct Delays {
    pub front_end: usize,
    /// Ultra's filter for eight times the rate, together with one period of its circuit or of its
    /// decimator. No other path through a stage needs as much.
    pub ultra: usize,
    pub back_end: usize,
}

impl Delays {
    pub const LINEAR: Self = {
        let end = 2 * (TAPS_2X - 1) + TAPS_4X - 1;
        Self { front_end: end, ultra: TAPS_8X / 2, back_end: end }
    };

    /// The ends are recursive, and their delay grows with frequency. These are the whole frames
    /// nearest to it in the bass, which a test holds them to.
    pub const MINIMUM: Self = Self {
        front_end: 3 * BUS_RATIO,
        ultra: (TAPS_SHORT_8X / 2).div_ceil(2),
        back_end: 2 * BUS_RATIO,
    };

    pub const fn of(phase: Phase) -> Self {
        match phase {
            Phase::Linear => Self::LINEAR,
            Phase::Minimum => Self::MINIMUM,
        }
    }

    /// The frames from the input to the circuit's output.
    pub const fn circuit_frames(self) -> usize {
        (self.front_end + EQUALISER_DELAY + self.ultra).div_ceil(BUS_RATIO)
    }

    /// The delay to which each half of a stage is padded, before and after the circuit's output.
    pub const fn half_stage(self) -> usize {
        BUS_RATIO * self.circuit_frames() - self.front_end
    }

    /// The frames from the input to the mix.
    pub const fn frames(self) -> usize {
        (self.front_end + 2 * self.half_stage() + self.back_end) / BUS_RATIO
    }
}

/// The delay in [`Phase::Linear`] without True Peak, at every sample rate.
pub(crate) const LINEAR_FRAMES: usize = Delays::LINEAR.frames();

/// The frames by which True Peak's detector lags its low-pass, rounded down: half a meter's window.
pub(crate) const DETECTOR_FRAMES: usize = (TAPS_METER - 1) / 2;
/// True Peak keeps the gain level for this many frames on both sides of a peak, since the samples
/// around a peak make it together.
pub(crate) const PLATEAU_FRAMES: usize = 6;

/// The frames in which True Peak lowers the gain ahead of a plateau: 0.7 ms, but no fewer than at
/// 48 kHz, since a steeper fall would make new peaks between samples. It is even.
pub(crate) fn attack_frames(rate_hz: f64) -> usize {
    2 * ((rate_hz / 3000.0) as usize).max(16)
}

/// The latency that True Peak adds.
pub(crate) fn look_ahead_frames(rate_hz: f64) -> usize {
    TAPS_LOW_PASS / 2 + DETECTOR_FRAMES + PLATEAU_FRAMES + attack_frames(rate_hz)
}
