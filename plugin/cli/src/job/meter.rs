//! Integrated loudness and true peak by ITU-R BS.1770, through the `ebur128` crate.

use ebur128::{Channel, EbuR128, Mode};

use crate::audio::{Spec, default_speakers};

pub struct Meter {
    /// `None` at a rate that the standard's filters or the crate cannot take.
    meter: Option<EbuR128>,
    rate_hz: u32,
    frames: u64,
}

impl Meter {
    pub fn new(spec: Spec, with_true_peak: bool) -> Self {
        let mode = Mode::I | if with_true_peak { Mode::TRUE_PEAK } else { Mode::SAMPLE_PEAK };
        let meter = EbuR128::new(spec.channels as u32, spec.rate_hz, mode).ok();
        let meter = meter.filter(|_| spec.rate_hz >= 8000).and_then(|mut meter| {
            meter.set_channel_map(&weights(spec)).ok()?;
            Some(meter)
        });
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

/// The standard leaves out the LFE, and adds 1.5 dB for the pair at the listener's sides.
fn weights(spec: Spec) -> Vec<Channel> {
    const LFE: u32 = 0x8;
    const BACK: u32 = 0x30;
    const SIDES: u32 = 0x600;
    let mask = match spec.speakers.filter(|&mask| mask != 0) {
        _ if spec.is_b_format => 0,
        speakers => speakers.unwrap_or(default_speakers(spec.channels)),
    };
    let surrounds = if mask & SIDES == 0 { BACK } else { SIDES };
    let mut speakers = (0..32).map(|bit| 1 << bit).filter(|bit| mask & bit != 0);
    let weight = |_: usize| match speakers.next() {
        Some(LFE) => Channel::Unused,
        Some(speaker) if speaker & surrounds != 0 => Channel::LeftSurround,
        _ => Channel::Center,
    };
    (0..spec.channels).map(weight).collect()
}
