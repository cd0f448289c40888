//! The numbers of the Work arrangement: five that hold their largest value, and the loudness.

use super::shaping::decibels;
use figure_four_player::Format;
use figure_four_player::feed::{Audio, Tick};
use figure_four_player::loudness::{IntegratingMeter, LoudnessMeter};

#[derive(Default)]
pub struct Readings {
    /// The most that the shaper has taken off a peak.
    pub clipped_db: f32,
    /// The most that the ceiling has turned the output down.
    pub reduction_db: f32,
    /// The input's largest sample.
    pub input_peak: f32,
    /// The output's largest sample.
    pub peak: f32,
    /// The output's largest value between or at samples.
    pub true_peak: f32,
    /// Whether some audio was dropped, so that the real true peak may be higher.
    pub true_peak_has_gap: bool,
    /// The meters of input and output. `None` after a break in the audio, until more comes.
    meters: Option<[LoudnessMeter; 2]>,
    /// The output's integrated loudness, which goes on across such a break.
    integrated: Option<(IntegratingMeter, Format)>,
}

impl Readings {
    /// Takes in a tick, off whose peak the shaper took `clipped_db`.
    pub fn add(&mut self, tick: &Tick, clipped_db: f32, audio: Option<&Audio>, format: Format) {
        self.clipped_db = self.clipped_db.max(clipped_db);
        self.reduction_db = self.reduction_db.max(-decibels(tick.ceiling_gain));
        self.input_peak = self.input_peak.max(tick.input.peak());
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
        if self.integrated.as_ref().is_none_or(|(_, own)| *own != format) {
            self.integrated = IntegratingMeter::new(format).map(|meter| (meter, format));
        }
        if let (Some((meter, _)), Some([_, output])) = (&mut self.integrated, audio) {
            meter.add(output);
        }
    }

    /// Empties the held numbers and the integrated loudness.
    pub fn start_again(&mut self) {
        *self = Self { meters: self.meters.take(), ..Self::default() };
    }

    pub fn integrated_lufs(&self) -> Option<f64> {
        self.integrated.as_ref()?.0.lufs()
    }

    /// Call when the audio that follows does not join on to the last.
    pub fn restart_loudness(&mut self) {
        self.meters = None;
    }

    /// Brings the loudness up to date after a run of ticks.
    pub fn refresh(&mut self) {
        self.meters.iter_mut().flatten().for_each(LoudnessMeter::refresh);
    }

    /// The short-term loudness of input and output, once three unbroken seconds have been heard.
    pub fn loudness_lufs(&self) -> Option<[f64; 2]> {
        let [input, output] = self.meters.as_ref()?;
        Some([input.short_term_lufs()?, output.short_term_lufs()?])
    }
}
