//! The shaper's exact curve with its drive, bias and knee, and the make-up gain that goes with it.

use std::f32::consts::PI;

use crate::shape::gain;
use crate::{Settings, Shape};

/// A bias can move the reference sine onto the flat part of the curve, where no gain brings it back,
/// while a louder signal still swings widely. Auto Gain takes a full-scale input no further than this.
const LOUDEST: f32 = 2.0;

/// How the gain after the curve follows the drive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Makeup {
    #[default]
    None,
    Auto,
    Unity,
}

impl Makeup {
    pub fn of(settings: &Settings) -> Self {
        match (settings.unity_gain, settings.auto_gain) {
            (true, _) => Self::Unity,
            (false, true) => Self::Auto,
            (false, false) => Self::None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Transfer {
    pub shape: Shape,
    pub drive_db: f32,
    pub bias: f32,
    pub knee: f32,
    pub makeup: Makeup,
}

impl Transfer {
    /// The curve of these settings, with zero for whatever their shape ignores.
    pub fn of(settings: &Settings) -> Self {
        match settings.shape {
            shape @ Shape::Off => Self { shape, ..Self::default() },
            shape => Self {
                shape,
                drive_db: settings.drive_db,
                bias: settings.bias,
                knee: if shape == Shape::Hard { settings.knee } else { 0.0 },
                makeup: Makeup::of(settings),
            },
        }
    }

    /// The gain that the curve and its make-up would have if the curve were a straight line.
    pub fn straight_gain(self) -> f32 {
        gain(self.drive_db) * self.makeup()
    }

    pub fn is_bent(self) -> bool {
        self.bias != 0.0 || self.knee != 0.0
    }

    /// The curve for an input that has been biased and driven.
    fn shaped(self, x: f32) -> f32 {
        if self.knee == 0.0 {
            return self.shape.apply(x);
        }
        let size = x.abs().min(1.0 + self.knee);
        let past = (size - (1.0 - self.knee)).max(0.0);
        (size - past * past / (4.0 * self.knee)).copysign(x)
    }

    pub fn apply(self, input: f32) -> f32 {
        let drive = gain(self.drive_db);
        self.shaped((input + self.bias) * drive) - self.shaped(self.bias * drive)
    }

    /// The gain after the curve. Auto Gain gives a sine at −12 dBFS its RMS back. The DC that a bias
    /// makes of it does not count, since it is not heard.
    pub fn makeup(self) -> f32 {
        const POINTS: usize = 128;
        match self.makeup {
            Makeup::None => return 1.0,
            Makeup::Unity => return gain(self.drive_db).recip(),
            Makeup::Auto => {}
        }
        let (level, drive) = (gain(-12.0), gain(self.drive_db));
        let half_cycle: [f32; POINTS] = std::array::from_fn(|i| {
            let sine = ((i as f32 + 0.5) / POINTS as f32 * PI).cos();
            self.shaped((level * sine + self.bias) * drive)
        });
        let mean = half_cycle.iter().sum::<f32>() / POINTS as f32;
        let power: f32 = half_cycle.iter().map(|y| (y - mean).powi(2)).sum();
        (level / (2.0 * power / POINTS as f32).sqrt()).min(LOUDEST / self.swing())
    }

    /// The largest output for an input within full scale, or one if that is more.
    fn swing(self) -> f32 {
        match self.shape {
            Shape::Fold => 1.0 + self.shaped(self.bias * gain(self.drive_db)).abs(),
            _ => self.apply(1.0).max(-self.apply(-1.0)).max(1.0),
        }
    }
}
