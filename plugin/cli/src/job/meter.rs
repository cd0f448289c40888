//! Integrated loudness and true peak by ITU-R BS.1770, through the `ebur128` crate.

use std::iter;

use ebur128::{EbuR128, Mode};
use figure_four_player::{Format, loudness};

use crate::audio::{Batch, Spec};

pub struct Meter {
    /// `None` at a rate that the standard's filters or the crate cannot take.
    meter: Option<EbuR128>,
    /// The frames that are still missing from the first block of 0.4 s.
    missing: usize,
    /// What fills that block up, over and over: a loop's own samples, or else silence.
    filler: Batch,
    is_loop: bool,
}

impl Meter {
    /// Whether loudness can be measured at this rate.
    pub fn takes(rate_hz: u32) -> bool {
        loudness::open(Format::new(rate_hz.into(), 1), Mode::M).is_some()
    }

    pub fn new(spec: Spec, is_loop: bool) -> Self {
        Self::with_mode(spec, is_loop, Mode::I)
    }

    pub fn with_true_peak(spec: Spec, is_loop: bool) -> Self {
        Self::with_mode(spec, is_loop, Mode::I | Mode::TRUE_PEAK)
    }

    fn with_mode(spec: Spec, is_loop: bool, mode: Mode) -> Self {
        let format = Format::new(spec.rate_hz.into(), spec.channels);
        let speakers = match spec.speakers.filter(|&mask| mask != 0) {
            _ if spec.is_b_format => 0,
            speakers => speakers.map_or(format.speakers, u64::from),
        };
        let meter = loudness::open(Format { speakers, ..format }, mode);
        // The crate rounds a tenth of a second to whole frames.
        let missing = meter.as_ref().map_or(0, |_| 4 * ((spec.rate_hz as usize + 5) / 10));
        Self { meter, missing, filler: vec![Vec::new(); spec.channels], is_loop }
    }

    pub fn add(&mut self, channels: &[Vec<f32>]) {
        self.missing = self.missing.saturating_sub(channels[0].len());
        if self.is_loop && self.missing > 0 {
            self.filler.iter_mut().zip(channels).for_each(|(filler, new)| filler.extend(new));
        }
        if let Some(meter) = self.meter.as_mut().filter(|_| !channels[0].is_empty()) {
            // It fails only on channels of unequal length.
            _ = meter
                .add_frames_planar_f32(&channels.iter().map(Vec::as_slice).collect::<Vec<_>>());
        }
    }

    /// Call it after the last sample. `None` if nothing has passed the gate of −70 LUFS.
    pub fn lufs(&mut self) -> Option<f64> {
        let fill = |own: &Vec<f32>| {
            own.iter().copied().cycle().chain(iter::repeat(0.0)).take(self.missing).collect()
        };
        self.add(&self.filler.iter().map(fill).collect::<Batch>());
        let lufs = self.meter.as_ref()?.loudness_global().ok();
        lufs.filter(|lufs| lufs.is_finite())
    }

    /// `None` for silence, or if the meter was not made for this.
    pub fn true_peak_db(&self) -> Option<f64> {
        let meter = self.meter.as_ref()?;
        let peaks = (0..meter.channels()).flat_map(|channel| meter.true_peak(channel));
        Some(20.0 * peaks.fold(0.0, f64::max).log10()).filter(|db| db.is_finite())
    }
}
