//! The output section, at the host rate: DC guard, mix, safety clamp, ceiling and bypass.

mod ceiling;
mod dc_guard;
mod mixer;
mod safety;

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{Chunk, Scratch};
use super::glide::Glide;
use super::input::Input;
use crate::Settings;
use crate::buffer::CHUNK;
use crate::latency::Delays;
use ceiling::Ceiling;
use dc_guard::DcGuard;
use mixer::Mixer;
use safety::SafetyClamp;

/// No signal gets this far above a ceiling.
const OUT_OF_REACH_DB: f32 = 160.0;

/// What the output section reads besides the chunk.
pub(super) struct Sources<'a> {
    pub input: &'a Input,
    /// The share of the chunk's matched signal in each frame of the dry one, if it has any.
    pub matched_shares: Option<&'a [f32]>,
    /// While an offset fades out, the share of it that is left, for the [`DcGuard`], and a bit
    /// for each channel that has one.
    pub offset_left: Option<(&'a [f32], u8)>,
}

pub(super) struct Output {
    rate_hz: f64,
    /// How far the input is delayed to meet the wet signal, and to meet the ceiling's output.
    dry_delay: usize,
    bypass_delay: usize,
    mixer: Mixer,
    channels: Vec<(DcGuard, SafetyClamp)>,
    ceiling: Ceiling,
    bypass: Glide,
    /// Whether the clamp and the ceiling let everything through.
    pub is_straight: bool,
}

impl Output {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        Self {
            rate_hz,
            dry_delay: 0,
            bypass_delay: 0,
            mixer: Mixer::default(),
            channels: vec![(DcGuard::new(rate_hz), SafetyClamp::new(rate_hz)); channels],
            ceiling: Ceiling::new(rate_hz, channels),
            bypass: Glide::default(),
            is_straight: false,
        }
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.dry_delay = Delays::of(settings.phase).frames();
        self.bypass_delay = settings.latency_frames(self.rate_hz);
        for (guard, clamp) in &mut self.channels {
            guard.reset();
            clamp.reset();
        }
        self.ceiling.reset(settings.true_peak);
        self.aim(settings, 0);
    }

    /// Takes over what another output section remembers for longer than a warm-up lasts. `dc` turns
    /// the DC that a channel's guard held back there into what it is to hold back here.
    pub fn adopt(&mut self, from: &Self, dc: impl Fn(usize, f32) -> f32) {
        let pairs = self.channels.iter_mut().zip(&from.channels);
        for (channel, ((guard, clamp), (old_guard, old_clamp))) in pairs.enumerate() {
            guard.hold_back(dc(channel, old_guard.settled_dc()));
            clamp.adopt(old_clamp);
        }
        if !self.is_straight {
            self.ceiling.adopt(&from.ceiling);
        }
    }

    /// Glides to these settings in so many frames.
    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let lift_db = if self.is_straight { OUT_OF_REACH_DB } else { 0.0 };
        self.mixer.aim(settings, frames);
        for (_, clamp) in &mut self.channels {
            clamp.follow_output(settings.output_db + lift_db);
        }
        self.ceiling.aim(settings.ceiling_db.map(|db| db + lift_db), settings.release_ms, frames);
        self.bypass.aim(f32::from(settings.bypass), frames);
    }

    pub fn passes_dc(&self) -> bool {
        self.mixer.has_unguarded_wet()
    }

    /// Whether what moves slowest has come to a stop.
    pub fn is_settled(&self) -> bool {
        self.ceiling.has_recovered() && self.channels.iter().all(|(guard, _)| guard.is_settled())
    }

    pub fn skip(&mut self, frames: usize) {
        self.channels.iter_mut().for_each(|(guard, _)| guard.skip(frames));
        self.ceiling.skip(frames);
    }

    #[cfg(test)]
    pub fn peak_before_clamp(&self) -> f32 {
        self.channels[0].1.peak
    }

    /// Writes the chunk to these frames of the audio, and returns the ceiling's lowest gain.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        sources: Sources,
        chunk: &mut Chunk,
        audio: &mut [&mut [f32]],
        frames: Range<usize>,
    ) -> f32 {
        let len = chunk.frames;
        self.mixer.plan(len);
        self.guard(simd, &sources, chunk);
        let (channels, Scratch { spare, own_spares, .. }) = chunk.split();
        let audio = &mut audio[..channels.len()];
        for (index, (buffers, audio)) in channels.iter().zip(&mut *audio).enumerate() {
            let ((_, clamp), input) = (&mut self.channels[index], &sources.input.channels[index]);
            let dry = match sources.matched_shares {
                Some(_) => &buffers.matched[..CHUNK],
                None => &input.line.delayed(self.dry_delay)[..CHUNK],
            };
            let [guarded, _] = &own_spares[index];
            let (mixer, buffers) = (&self.mixer, [dry, &buffers.wet[..], &guarded[..]]);
            clamp.process(
                simd,
                input,
                &mut audio[frames.clone()],
                #[inline(always)]
                |at| mixer.mix(simd, buffers, at),
            );
        }
        let lowest_gain = self.ceiling.process(simd, audio, frames.clone(), &mut spare[0]);
        if self.bypass.is_off() {
            return lowest_gain;
        }
        let shares = &mut [0.0; CHUNK][..len];
        self.bypass.fill(shares);
        for (audio, input) in audio.iter_mut().zip(&sources.input.channels) {
            let dry = input.line.delayed(self.bypass_delay);
            crossfade(&mut audio[frames.clone()], dry, shares.iter().copied());
        }
        // What the ceiling does behind a bypass is not heard.
        if self.bypass.target == 1.0 { 1.0 } else { lowest_gain }
    }

    /// Readies the three signals of the mix. A channel's guarded signal goes to its first spare buffer.
    #[inline(always)]
    fn guard<S: Simd>(&mut self, simd: S, sources: &Sources, chunk: &mut Chunk) {
        let (len, mut waiting) = (chunk.frames, None);
        let (channels, Scratch { own_spares, .. }) = chunk.split();
        let parts = channels.iter_mut().zip(&mut self.channels).zip(own_spares);
        for (index, ((buffers, (guard, _)), spares)) in parts.enumerate() {
            let mut dry = sources.input.channels[index].line.delayed(self.dry_delay);
            if let Some(shares) = sources.matched_shares {
                crossfade(&mut buffers.matched[..len], dry, shares.iter().map(|share| 1.0 - share));
                dry = &buffers.matched;
            }
            self.mixer.take_delta(dry, &mut buffers.wet[..len]);
            let offset_left = sources
                .offset_left
                .and_then(|(left, channels)| (channels >> index & 1 == 1).then_some(left));
            let started = guard.start(simd, offset_left, &mut buffers.wet, spares, len);
            match waiting.take() {
                Some(other) => dc_guard::finish(simd, [other, started], len),
                None => waiting = Some(started),
            }
        }
        if let Some(alone) = waiting {
            dc_guard::finish(simd, [alone], len);
        }
    }
}

/// Gives `other` its share in each sample. A share of zero or one leaves either side's bits alone,
/// and so does any share between equal samples.
#[inline(always)]
pub(super) fn crossfade(samples: &mut [f32], other: &[f32], shares: impl Iterator<Item = f32>) {
    for ((sample, other), share) in samples.iter_mut().zip(other).zip(shares) {
        let mixed = *sample * (1.0 - share) + other * share;
        *sample = if sample == other { *other } else { mixed };
    }
}
