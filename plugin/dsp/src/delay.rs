//! A delay of any length, which is written and read in blocks.

use crate::buffer::SLACK;

/// How many blocks fit behind a short past. More would only take up the cache.
const BLOCKS: usize = 4;

/// The past of a stream, in one piece. When its room is used up, the past moves back to the start.
#[derive(Clone)]
pub(crate) struct DelayLine {
    samples: Vec<f32>,
    longest_block: usize,
    /// How far back it can be read.
    reach: usize,
    /// Where the latest block starts and ends.
    start: usize,
    end: usize,
}

impl DelayLine {
    /// A line full of silence, for delays up to `reach`.
    pub fn new(reach: usize, longest_block: usize) -> Self {
        Self {
            samples: vec![0.0; Self::room(reach, longest_block) + SLACK],
            longest_block,
            reach,
            start: reach,
            end: reach,
        }
    }

    fn room(reach: usize, longest_block: usize) -> usize {
        reach + reach.max(BLOCKS * longest_block)
    }

    /// Gives the line a past of `value`, for delays up to `reach`. That may be shorter than it was
    /// built for, which makes it cheaper.
    pub fn reset(&mut self, reach: usize, value: f32) {
        self.samples[..reach].fill(value);
        (self.reach, self.start, self.end) = (reach, reach, reach);
    }

    #[inline(always)]
    pub fn push(&mut self, block: &[f32]) {
        self.next_block(block.len())[..block.len()].copy_from_slice(block);
    }

    /// Moves on by a block of `len` samples, and returns where to write them, with some slack.
    #[inline(always)]
    pub fn next_block(&mut self, len: usize) -> &mut [f32] {
        if self.end + len > Self::room(self.reach, self.longest_block) {
            self.samples.copy_within(self.end - self.reach..self.end, 0);
            self.end = self.reach;
        }
        (self.start, self.end) = (self.end, self.end + len);
        &mut self.samples[self.start..]
    }

    /// The newest `len` samples, which are no more than it reaches back.
    pub fn newest(&self, len: usize) -> &[f32] {
        &self.samples[self.end - len..self.end]
    }

    /// The latest block, delayed by `samples`, and some slack behind it.
    #[inline(always)]
    pub fn delayed(&self, samples: usize) -> &[f32] {
        &self.samples[self.start - samples..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_delay_is_exact_in_any_blocks() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for reach in [0, 1, 82, 89, 97, 1000] {
            let (mut line, mut count) = (DelayLine::new(reach, 64), 0_usize);
            for _ in 0..200 {
                let block: Vec<f32> = (1..=rng.usize(..=64)).map(|k| (count + k) as f32).collect();
                line.push(&block);
                let delay = rng.usize(..=reach);
                for (k, &sample) in line.delayed(delay)[..block.len()].iter().enumerate() {
                    assert_eq!(sample, (count + k + 1).saturating_sub(delay) as f32);
                }
                count += block.len();
            }
        }
    }
}
