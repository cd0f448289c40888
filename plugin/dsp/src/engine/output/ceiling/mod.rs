//! The ceiling: one gain for all channels, which keeps the output at or below a level.
//!
//! A clip at the host rate would bring back the aliasing that the oversampler has removed. A gain
//! that holds still for longer than a cycle of the treble does not.

mod detector;
mod hold;
mod instant;
mod look_ahead;
mod low_pass;
mod recent;
mod release;
mod threshold;

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, largest};
use instant::Instant;
use look_ahead::LookAhead;
use recent::RecentPeak;
use release::Release;
use threshold::Threshold;

/// Meters differ in how they find the peaks between samples. None that we tried reads further above
/// our detector than this.
const TRUE_PEAK_MARGIN_DB: f32 = 0.1;

pub(super) struct Ceiling {
    threshold: Threshold,
    true_peak: bool,
    instant: Instant,
    look_ahead: LookAhead,
    release: Release,
    /// Without True Peak, the recent peak and the latest gain.
    recent: RecentPeak,
    gain: f32,
}

impl Ceiling {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        Self {
            threshold: Threshold::new(rate_hz),
            true_peak: false,
            instant: Instant::new(rate_hz),
            look_ahead: LookAhead::new(rate_hz, channels),
            release: Release::new(rate_hz),
            recent: RecentPeak::new((release::HOLD_SECONDS * rate_hz) as usize),
            gain: 1.0,
        }
    }

    pub fn reset(&mut self, true_peak: bool) {
        self.true_peak = true_peak;
        self.instant.reset();
        self.release.reset();
        self.recent.reset();
        self.gain = 1.0;
        if true_peak {
            self.look_ahead.reset();
        }
    }

    /// Takes over what another remembers for longer than a warm-up lasts.
    pub fn adopt(&mut self, from: &Self) {
        self.release.adopt(&from.release);
    }

    pub fn aim(&mut self, ceiling_db: Option<f32>, release_ms: Option<f32>, frames: usize) {
        self.release.aim(ceiling_db.and(release_ms));
        let margin_db = if self.true_peak { TRUE_PEAK_MARGIN_DB } else { 0.0 };
        let recent = || (self.recent.peak(), self.gain);
        self.threshold.aim(ceiling_db.map(|db| db - margin_db), frames, recent);
    }

    /// Whether it leaves the next chunk alone.
    #[inline(always)]
    fn is_off(&self) -> bool {
        !self.true_peak
            && self.threshold.is_off()
            && self.instant.has_recovered()
            && self.release.is_idle()
    }

    pub fn has_recovered(&self) -> bool {
        self.instant.has_recovered() && self.release.has_recovered()
    }

    /// Lets a chunk of silence pass.
    pub fn skip(&mut self, frames: usize) {
        self.recent.add(0..frames, |_| 0.0);
    }

    /// Limits these frames of each channel in place, and returns the lowest gain.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [&mut [f32]],
        frames: Range<usize>,
        spare: &mut Buffer,
    ) -> f32 {
        if self.is_off() {
            self.recent.add(
                frames,
                #[inline(always)]
                |part| {
                    audio.iter().fold(0.0, |peak, audio| largest(&audio[part.clone()]).max(peak))
                },
            );
            return 1.0;
        }
        // It holds each frame's peak, then the gain that this needs, and then the gain to apply.
        let gains = &mut [0.0; CHUNK];
        let len = frames.len();
        if self.true_peak {
            let off_shares = &mut [0.0; CHUNK][..len];
            let unfiltered = self.threshold.off_shares(off_shares);
            for (channel, audio) in audio.iter().enumerate() {
                let samples = &audio[frames.clone()];
                self.look_ahead.detect(simd, channel, samples, unfiltered, gains, spare);
            }
        } else {
            for audio in &*audio {
                Instant::detect(&audio[frames.clone()], gains);
            }
            self.recent.add(0..len, |part| largest(&gains[part]));
        }
        let slow_gains = &mut [1.0; CHUNK];
        self.threshold.needed_gains(&mut gains[..len]);
        self.release.process(simd, &gains[..len], &mut slow_gains[..len]);
        match self.true_peak {
            true => self.look_ahead.smooth(simd, gains, slow_gains, len),
            false => self.instant.smooth(simd, &mut gains[..len], slow_gains),
        }
        let gains = &gains[..len];
        self.gain = gains.last().copied().unwrap_or(self.gain);
        for (channel, audio) in audio.iter_mut().enumerate() {
            let samples = audio[frames.clone()].iter_mut().zip(gains);
            match self.true_peak {
                true => samples
                    .zip(self.look_ahead.delayed(channel))
                    .for_each(|((sample, gain), delayed)| *sample = delayed * gain),
                false => samples.for_each(|(sample, gain)| *sample *= gain),
            }
        }
        f32::from_bits(gains.iter().fold(1f32.to_bits(), |lowest, gain| lowest.min(gain.to_bits())))
    }
}
