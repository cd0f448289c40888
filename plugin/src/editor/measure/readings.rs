//! The numbers of the Work arrangement: four that hold their largest value, and the loudness.

use super::loudness::LoudnessMeter;
use super::shaping::decibels;
use crate::feed::{Audio, Format, Tick};

#[derive(Default)]
pub struct Readings {
    /// The most that the shaper has taken off a peak.
    pub clipped_db: f32,
    /// The most that the ceiling has turned the output down.
    pub reduction_db: f32,
    /// The output's largest sample.
    pub peak: f32,
    /// The output's largest value between or at samples.
    pub true_peak: f32,
    /// Whether some audio was dropped, so that the real true peak may be higher.
    pub true_peak_has_gap: bool,
    /// The meters of input and output. `None` after a break in the audio, until more comes.
    meters: Option<[LoudnessMeter; 2]>,
}

impl Readings {
    /// Takes in a tick, of whose peak the shaper kept `kept_share`.
    pub fn add(&mut self, tick: &Tick, kept_share: f32, audio: Option<&Audio>, format: Format) {
        self.clipped_db = self.clipped_db.max(-decibels(kept_share));
        self.reduction_db = self.reduction_db.max(-decibels(tick.ceiling_gain));
        self.peak = self.peak.max(tick.output.peak());
        self.true_peak = self.true_peak.max(tick.output.peak());

        if audio.is_none() {
            self.restart_loudness();
        } else if self.meters.is_none() {
            let input = LoudnessMeter::new(format, false);
            self.meters = input.zip(LoudnessMeter::new(format, true)).map(Into::into);
        }
        match (&mut self.meters, audio) {
            (Some(meters), Some(audio)) => {
                for (meter, samples) in meters.iter_mut().zip(audio) {
                    self.true_peak = self.true_peak.max(meter.add(samples));
                }
            }
            _ => self.true_peak_has_gap = true,
        }
    }

    /// Call when the audio that follows does not join on to the last.
    pub fn restart_loudness(&mut self) {
        self.meters = None;
    }

    /// Brings the loudness up to date after a run of ticks.
    pub fn refresh(&mut self) {
        self.meters
            .iter_mut()
            .flatten()
            .for_each(LoudnessMeter::refresh);
    }

    /// The short-term loudness of input and output, once three unbroken seconds have been heard.
    pub fn loudness_lufs(&self) -> Option<[f64; 2]> {
        let [input, output] = self.meters.as_ref()?;
        Some([input.short_term_lufs()?, output.short_term_lufs()?])
    }
}
