//! Takes in the caller's samples, and keeps them as the dry signal.

use std::ops::Range;

use fearless_simd::Simd;

use super::chunk::Chunk;
use crate::buffer::{CHUNK, admit};
use crate::delay::DelayLine;

/// One channel's input.
#[derive(Clone)]
pub(super) struct Dry {
    pub line: DelayLine,
    /// The peak of the latest chunk.
    pub peak: f32,
}

pub(super) struct Input {
    pub channels: Vec<Dry>,
    /// How many frames all channels have been zero, however they were cut into chunks.
    pub silent_frames: usize,
    /// How far back the lines can be read.
    reach: usize,
}

impl Input {
    pub fn new(channels: usize, reach: usize) -> Self {
        let dry = Dry { line: DelayLine::new(reach, CHUNK), peak: 0.0 };
        Self { channels: vec![dry; channels], silent_frames: usize::MAX, reach }
    }

    pub fn reset(&mut self) {
        self.silent_frames = usize::MAX;
        self.channels.iter_mut().for_each(|dry| dry.line.reset(self.reach, 0.0));
    }

    /// Starts a chunk with these frames of the audio.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &[&mut [f32]],
        frames: Range<usize>,
        chunk: &mut Chunk,
    ) {
        let len = frames.len();
        chunk.resize(audio.len(), len);
        self.silent_frames = self.silent_frames.saturating_add(len);
        for ((dry, buffers), audio) in self.channels.iter_mut().zip(chunk.split().0).zip(audio) {
            dry.peak = admit(simd, &audio[frames.clone()], &mut buffers.host);
            // A fixed length is copied without a call. The excess lands in the slack.
            dry.line.next_block(len)[..CHUNK].copy_from_slice(&buffers.host[..CHUNK]);
            if dry.peak > 0.0 {
                let zeros = buffers.host[..len].iter().rev().take_while(|&&x| x == 0.0);
                self.silent_frames = self.silent_frames.min(zeros.count());
            }
        }
    }
}
