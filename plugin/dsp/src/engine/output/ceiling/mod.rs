//! The ceiling: one gain for all channels, which keeps the output at or below a level.
//!
//! A clip at the host rate would bring back the aliasing that the oversampler has removed. A gain
//! that holds still for longer than a cycle of the treble does not.

mod detector;
mod hold;
mod instant;
mod look_ahead;
mod low_pass;
mod release;
mod threshold;

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK};
use instant::Instant;
use look_ahead::LookAhead;
use release::Release;
use threshold::Threshold;

pub(super) struct Ceiling {
    threshold: Threshold,
    true_peak: bool,
    instant: Instant,
    look_ahead: LookAhead,
    release: Release,
}

impl Ceiling {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        Self {
            threshold: Threshold::new(rate_hz),
            true_peak: false,
            instant: Instant::new(rate_hz),
            look_ahead: LookAhead::new(rate_hz, channels),
            release: Release::new(rate_hz),
        }
    }

    pub fn reset(&mut self, true_peak: bool) {
        self.true_peak = true_peak;
        self.instant.reset();
        self.release.reset();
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
        self.threshold.aim(ceiling_db, frames);
    }

    /// Whether the next chunk can skip it.
    #[inline(always)]
    pub fn is_off(&self) -> bool {
        !self.true_peak
            && self.threshold.is_off()
            && self.instant.has_recovered()
            && self.release.is_idle()
    }

    /// Limits these frames of each channel in place, and returns the lowest gain.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [&mut [f32]],
        frames: Range<usize>,
        spare: &mut [Buffer; 2],
    ) -> f32 {
        // It holds each frame's peak, then the gain that this needs, and then the gain to apply.
        let gains = &mut [0.0; CHUNK][..frames.len()];
        let off_shares = &mut [0.0; CHUNK][..frames.len()];
        let unfiltered = self.threshold.off_shares(off_shares);
        for (channel, audio) in audio.iter_mut().enumerate() {
            let samples = &mut audio[frames.clone()];
            match self.true_peak {
                true => self
                    .look_ahead
                    .detect_and_delay(simd, channel, samples, unfiltered, gains, spare),
                false => Instant::detect(samples, gains),
            }
        }
        self.threshold.needed_gains(gains);
        let slow_gains = &mut [1.0; CHUNK][..frames.len()];
        self.release.process(gains, slow_gains);
        match self.true_peak {
            true => self.look_ahead.smooth(gains, slow_gains),
            false => self.instant.smooth(gains, slow_gains),
        }
        for audio in audio {
            for (sample, gain) in audio[frames.clone()].iter_mut().zip(&*gains) {
                *sample *= gain;
            }
        }
        f32::from_bits(
            gains
                .iter()
                .fold(1f32.to_bits(), |lowest, gain| lowest.min(gain.to_bits())),
        )
    }
}
