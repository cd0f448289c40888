//! Integrated loudness and true peak by ITU-R BS.1770, through the `ebur128` crate.

use ebur128::{EbuR128, Mode};
use figure_four_player::{Format, loudness};

use crate::audio::Spec;

pub struct Meter {
    /// `None` at a rate that the standard's filters or the crate cannot take.
    meter: Option<EbuR128>,
    rate_hz: u32,
    frames: u64,
}

impl Meter {
    pub fn new(spec: Spec, with_true_peak: bool) -> Self {
        let mode = Mode::I | if with_true_peak { Mode::TRUE_PEAK } else { Mode::SAMPLE_PEAK };
        let format = Format::new(spec.rate_hz.into(), spec.channels);
        let speakers = match spec.speakers.filter(|&mask| mask != 0) {
            _ if spec.is_b_format => 0,
            speakers => speakers.map_or(format.speakers, u64::from),
        };
        let meter = loudness::open(Format { speakers, ..format }, mode);
        Self { meter, rate_hz: spec.rate_hz, frames: 0 }
    }

    pub fn add(&mut self, channels: &[Vec<f32>]) {
        self.frames += channels[0].len() as u64;
        if let Some(meter) = self.meter.as_mut().filter(|_| !channels[0].is_empty()) {
            // It fails only on channels of unequal length.
            _ = meter
                .add_frames_planar_f32(&channels.iter().map(Vec::as_slice).collect::<Vec<_>>());
        }
    }

    /// Why no sound of this length and rate has a loudness, if that is so.
    pub fn obstacle(&self) -> Option<&'static str> {
        match self.meter {
            None => Some("loudness is measured only at rates from 8 kHz to 2.8 MHz"),
            Some(_) if self.frames * 10 < u64::from(self.rate_hz) * 4 => {
                Some("it is shorter than the 0.4 s over which loudness is measured")
            }
            Some(_) => None,
        }
    }

    /// `None` if nothing has passed the gate of −70 LUFS.
    pub fn lufs(&self) -> Option<f64> {
        let lufs = self.meter.as_ref()?.loudness_global().ok();
        lufs.filter(|lufs| lufs.is_finite())
    }

    /// Between the samples too, if the meter was made for that. `None` for silence.
    pub fn peak_db(&self) -> Option<f64> {
        let meter = self.meter.as_ref()?;
        let peaks =
            (0..meter.channels()).flat_map(|it| meter.true_peak(it).or(meter.sample_peak(it)));
        Some(20.0 * peaks.fold(0.0, f64::max).log10()).filter(|db| db.is_finite())
    }
}
