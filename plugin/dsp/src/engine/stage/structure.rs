//! The settings that cannot glide. A change in any of them takes a new stage.

use crate::latency::Delays;
use crate::transfer::Makeup;
use crate::{Interpolator, Listen, Mode, Phase, Settings, Shape, WordLength};

/// The way from the bus to the circuit and back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) enum Path {
    Raw,
    LowClock,
    Clean,
    Ultra,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::engine) struct Structure {
    pub path: Path,
    pub phase: Phase,
    pub interpolator: Interpolator,
    pub shape: Shape,
    pub makeup: Makeup,
    /// Whether a faultless twin runs too, and is subtracted.
    pub twin: bool,
}

/// Below this N, the aliasing that a parabola removes is hidden by the rest.
const CURVED_FROM: usize = 5;
/// Soft has so little other aliasing that the parabola pays as soon as there is a clock to bend.
const SOFT_CURVED_FROM: usize = 2;

impl Structure {
    /// Whether the shaper gets the kernel's parabola on top of each line.
    pub fn is_curved(self) -> bool {
        let least = if self.shape == Shape::Soft { SOFT_CURVED_FROM } else { CURVED_FROM };
        matches!(self.path, Path::Clean | Path::Ultra)
            && self.interpolator.word == WordLength::FULL
            && self.shape != Shape::Off
            && self.interpolator.factor.get() >= least
    }

    pub fn delays(self) -> Delays {
        Delays::of(self.phase)
    }

    pub fn of(settings: &Settings, rate_hz: f64) -> Self {
        Self {
            path: match settings.mode {
                Mode::Raw if settings.low_clock_hz(rate_hz).is_some() => Path::LowClock,
                Mode::Raw => Path::Raw,
                Mode::Clean => Path::Clean,
                Mode::Ultra => Path::Ultra,
            },
            phase: settings.phase,
            interpolator: settings.interpolator(),
            shape: settings.shape,
            makeup: Makeup::of(settings),
            twin: settings.listen == Listen::Error,
        }
    }
}
