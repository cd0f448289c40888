//! The summary that the editor gets of each 10 ms of audio.

use figure_four_dsp::Settings;

pub const TICK_SECONDS: f64 = 0.01;
/// How far back the editor shows the offset.
pub const OFFSET_SECONDS: f64 = 10.0;
/// How far back the editor shows the waveform. Short-term loudness looks back less far.
pub const WAVEFORM_SECONDS: f64 = 4.0;
/// −100 dBFS, below the floor of every view.
pub const SILENCE: f32 = 1e-5;

/// How far a signal went either side of zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swing {
    /// The lowest sample of any channel, or zero.
    pub low: f32,
    /// The highest sample of any channel, or zero.
    pub high: f32,
    /// The peaks of the odd and the even channels. A mono signal fills both.
    pub peaks: [f32; 2],
}

impl Swing {
    pub fn peak(&self) -> f32 {
        self.high.max(-self.low)
    }

    /// Takes in the samples of one of `channels` channels.
    pub(super) fn widen(&mut self, samples: &[f32], channel: usize, channels: usize) {
        let (mut low, mut high) = (0.0, 0.0);
        for &sample in samples {
            // A NaN fails both comparisons, and so is passed over.
            low = if sample < low { sample } else { low };
            high = if sample > high { sample } else { high };
        }
        (self.low, self.high) = (self.low.min(low), self.high.max(high));
        let side = channel % 2;
        self.peaks[side] = self.peaks[side].max(high).max(-low);
        if channels == 1 {
            self.peaks[1] = self.peaks[0];
        }
    }
}

/// A summary of the audio since the tick before.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    /// Seconds of audio played while a window was open, at the tick's end.
    pub time: f64,
    pub offset: f64,
    pub faulted: bool,
    pub input: Swing,
    pub output: Swing,
    /// The largest input of the shaper's curve, after Drive.
    pub shaper_peak: f32,
    /// The ceiling's lowest gain.
    pub ceiling_gain: f32,
    /// What made all of its output, or `None` if a change was still under way.
    pub settings: Option<Settings>,
    /// How many frames of this tick are in the audio queues.
    pub(super) queued_frames: usize,
    /// Whether some of its frames found those queues full.
    pub(super) dropped: bool,
}

impl Tick {
    /// A tick that has gathered nothing yet.
    pub(super) fn starting(time: f64, offset: f64) -> Self {
        Self {
            time,
            offset,
            faulted: false,
            input: Swing::default(),
            output: Swing::default(),
            shaper_peak: 0.0,
            ceiling_gain: 1.0,
            settings: None,
            queued_frames: 0,
            dropped: false,
        }
    }
}
