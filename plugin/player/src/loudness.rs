//! Loudness and true peak by ITU-R BS.1770, through the `ebur128` crate.

use ebur128::{Channel, EbuR128, Mode};

use crate::Format;

/// The span of short-term loudness.
pub const SHORT_TERM_SECONDS: f64 = 3.0;
/// The standard's absolute gate. Anything quieter counts as silence.
pub const SILENT_LUFS: f64 = -70.0;
/// Each reading sums three seconds of samples, and a faster one could not be read anyway.
const REFRESH_SECONDS: f64 = 0.1;
/// Longer than the true-peak filter, which would ring on audio that seems to start from nothing.
const RUN_IN_FRAMES: usize = 32;

/// The standard leaves out the LFE, and adds 1.5 dB for the pair at the listener's sides. The
/// crate's own map knows no speakers, and leaves out any channel after the sixth.
fn weights(format: Format) -> Vec<Channel> {
    /// VST3 has a second LFE.
    const LFE: u64 = 0x4_0008;
    const BACK: u64 = 0x30;
    const SIDES: u64 = 0x600;
    let surrounds = if format.speakers & SIDES == 0 { BACK } else { SIDES };
    let mut speakers = (0..64).map(|bit| 1 << bit).filter(|bit| format.speakers & bit != 0);
    let weight = |_: usize| match speakers.next() {
        Some(speaker) if speaker & LFE != 0 => Channel::Unused,
        Some(speaker) if speaker & surrounds != 0 => Channel::LeftSurround,
        _ => Channel::Center,
    };
    (0..format.channels).map(weight).collect()
}

/// A meter that weighs each channel by its speaker. `None` at a rate that the crate or the standard's
/// filters cannot take.
pub fn open(format: Format, mode: Mode) -> Option<EbuR128> {
    let rate_hz = Some(format.rate_hz.round() as u32).filter(|&hz| hz >= 8000)?;
    let mut meter = EbuR128::new(format.channels as u32, rate_hz, mode).ok()?;
    meter.set_channel_map(&weights(format)).ok()?;
    Some(meter)
}

/// The short-term loudness at the end of some interleaved audio that had silence before it.
pub fn loudness_of(format: Format, samples: &[f32]) -> Option<f64> {
    let mut meter = open(format, Mode::S)?;
    meter.add_frames_f32(samples).ok()?;
    meter.loudness_shortterm().ok()
}

/// Measures one unbroken stream.
pub struct LoudnessMeter {
    meter: EbuR128,
    format: Format,
    frames: usize,
    /// The count of frames at which the next reading is taken.
    next_reading: usize,
    short_term_lufs: Option<f64>,
}

impl LoudnessMeter {
    pub fn new(format: Format, with_true_peak: bool) -> Option<Self> {
        let mode = match with_true_peak {
            true => Mode::S | Mode::TRUE_PEAK,
            false => Mode::S,
        };
        Some(Self {
            meter: open(format, mode)?,
            format,
            frames: 0,
            next_reading: format.frames(SHORT_TERM_SECONDS),
            short_term_lufs: None,
        })
    }

    /// Takes interleaved samples. Returns their true peak, or zero if that is not measured.
    pub fn add(&mut self, samples: &[f32]) -> f32 {
        let channels = self.format.channels;
        let run_in = RUN_IN_FRAMES.saturating_sub(self.frames) * channels;
        let (run_in, rest) = samples.split_at(run_in.min(samples.len()));
        self.frames += samples.len() / channels;
        // Both calls fail only on part of a frame.
        if !run_in.is_empty() {
            let _ = self.meter.add_frames_f32(run_in);
        }
        if rest.is_empty() || self.meter.add_frames_f32(rest).is_err() {
            return 0.0;
        }
        (0..channels as u32)
            .flat_map(|channel| self.meter.prev_true_peak(channel))
            .fold(0.0, f64::max) as f32
    }

    /// Takes a new reading if the last one is old enough.
    pub fn refresh(&mut self) {
        if self.frames >= self.next_reading {
            self.next_reading = self.frames + self.format.frames(REFRESH_SECONDS);
            self.short_term_lufs = self.meter.loudness_shortterm().ok();
        }
    }

    /// `None` until it has heard three seconds, since a reading of less would be too low.
    pub fn short_term_lufs(&self) -> Option<f64> {
        self.short_term_lufs
    }
}

/// The gated loudness of all that it is given. Its histogram keeps the memory flat.
pub struct IntegratingMeter(EbuR128);

impl IntegratingMeter {
    pub fn new(format: Format) -> Option<Self> {
        open(format, Mode::I | Mode::HISTOGRAM).map(Self)
    }

    /// Takes interleaved samples.
    pub fn add(&mut self, samples: &[f32]) {
        let _ = self.0.add_frames_f32(samples);
    }

    /// `None` until something has passed the gate.
    pub fn lufs(&self) -> Option<f64> {
        self.0.loudness_global().ok().filter(|lufs| lufs.is_finite())
    }
}
