//! The output section: DC guard, mix and safety clamp, at the host rate.

mod dc_guard;
mod levels;
mod mixer;
mod safety;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::input::Input;
use super::signals::Chunk;
use dc_guard::DcGuard;
pub(super) use levels::Levels;
use mixer::Mixer;
use safety::SafetyClamp;

pub(super) struct Output {
    /// How far the dry signal is delayed to meet the wet one.
    dry_delay: usize,
    mixer: Mixer,
    channels: Vec<(DcGuard, SafetyClamp)>,
}

impl Output {
    pub fn new(rate_hz: f64, channels: usize, dry_delay: usize) -> Self {
        Self {
            dry_delay,
            mixer: Mixer::default(),
            channels: vec![(DcGuard::new(rate_hz), SafetyClamp::new(rate_hz)); channels],
        }
    }

    pub fn reset(&mut self) {
        for (guard, clamp) in &mut self.channels {
            guard.reset();
            clamp.reset();
        }
    }

    /// Glides to these levels in so many frames.
    pub fn aim(&mut self, levels: Levels, frames: usize) {
        self.mixer.aim(levels, frames);
        for (_, clamp) in &mut self.channels {
            clamp.follow_output(levels.output_db);
        }
    }

    #[cfg(test)]
    pub fn peak_before_clamp(&self) -> f32 {
        self.channels[0].1.peak
    }

    /// Writes the chunk to the audio, from frame `at` on. `offset_left` is for the [`DcGuard`].
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &Input,
        offset_left: Option<&[f32]>,
        chunk: &mut Chunk,
        audio: &mut [&mut [f32]],
        at: usize,
    ) {
        let len = chunk.frames;
        self.mixer.plan(len);
        let (channels, spare) = chunk.split();
        for (index, (signals, audio)) in channels.iter_mut().zip(audio).enumerate() {
            let ((guard, clamp), input) = (&mut self.channels[index], &input.channels[index]);
            let (dry, audio) = (input.line.delayed(self.dry_delay), &mut audio[at..][..len]);
            let guarded = guard.process(simd, offset_left, &mut signals.wet, spare, len);
            self.mixer.process([dry, &signals.wet, guarded], audio);
            clamp.process(input, audio);
        }
    }
}
