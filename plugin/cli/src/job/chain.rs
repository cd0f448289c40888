//! The way of the samples from the input to the output: the gain, the new rate, and then the stage.

use std::ops::Range;

use anyhow::Result;
use figure_four_dsp::range;

use super::resampler::Resampler;
use crate::audio::{Batch, Spec};

/// Bounds memory: `upsample` makes up to 64 frames of each.
const BLOCK_FRAMES: usize = 1024;

/// Takes the samples that are ready.
pub type Take<'a> = &'a mut dyn FnMut(&mut [Vec<f32>]) -> Result<()>;

/// Turns a file's samples into the output's, a block at a time.
pub trait Stage {
    /// Output frames per input frame.
    fn factor(&self) -> u32 {
        1
    }

    /// A level that no sample passes, and that rounding must not pass either.
    fn ceiling_db(&self) -> Option<f32> {
        None
    }

    /// How long a loop must play before each turn of it sounds the same.
    fn settling_seconds(&self) -> f64 {
        0.0
    }

    /// The most that the curve clipped and that the ceiling reduced since the last call, in decibels.
    fn take_losses_db(&mut self) -> [f32; 2] {
        [0.0; 2]
    }

    /// Presses Inject on the next frame.
    fn inject(&mut self);

    /// Appends to each channel of `output` what is ready after this input.
    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]);

    /// Appends the rest.
    fn finish(&mut self, output: &mut [Vec<f32>]);
}

pub struct Chain<S> {
    gain: f32,
    resampler: Option<Resampler>,
    /// The frames that the stage had before this resampler's.
    earlier: u64,
    feed: Feed<S>,
}

/// The stage, at its own rate.
struct Feed<S> {
    stage: S,
    /// The frames on which Inject is still to be pressed, the latest first.
    presses: Vec<u64>,
    fed: u64,
    made: u64,
    /// The output frames that are handed over.
    wanted: Range<u64>,
    ready: Batch,
}

impl<S: Stage> Chain<S> {
    /// For a stage that was built for `spec`. Inject is pressed at these seconds.
    pub fn new(stage: S, spec: Spec, gain_db: f64, presses: &[f64]) -> Self {
        let frame = |seconds: &f64| (seconds * f64::from(spec.rate_hz)).round() as u64;
        let mut presses: Vec<_> = presses.iter().map(frame).collect();
        presses.sort_by(|a, b| b.cmp(a));
        let ready = vec![Vec::new(); spec.channels];
        Self {
            gain: 10f64.powf(gain_db / 20.0) as f32,
            resampler: None,
            earlier: 0,
            feed: Feed { stage, presses, fed: 0, made: 0, wanted: 0..u64::MAX, ready },
        }
    }

    pub fn stage(&mut self) -> &mut S {
        &mut self.feed.stage
    }

    /// Hands over only these frames, and counts the times of the presses from the first of them.
    pub fn keep_only(&mut self, frames: Range<u64>) {
        self.feed.presses.retain(|&frame| frame < frames.end - frames.start);
        self.feed.presses.iter_mut().for_each(|frame| *frame += frames.start);
        self.feed.wanted = frames;
    }

    /// Whether all the frames that are kept have been handed over.
    pub fn is_done(&self) -> bool {
        self.feed.made >= self.feed.wanted.end
    }

    /// The output frames that the input so far gives in the end.
    pub fn length(&self) -> u64 {
        let converted = self.resampler.as_ref().map(|it| self.earlier + it.length());
        converted.unwrap_or(self.feed.fed) * u64::from(self.feed.stage.factor())
    }

    /// Says that the stage's rate is `ratio` times that of the input from here on.
    pub fn set_ratio(&mut self, ratio: f64, take: Take) -> Result<()> {
        if let Some(resampler) = self.resampler.take() {
            resampler.finish(&mut |converted| self.feed.process(converted, take))?;
        }
        self.earlier = self.feed.fed;
        let channels = self.feed.ready.len();
        self.resampler = (ratio != 1.0).then(|| Resampler::new(ratio, channels)).transpose()?;
        Ok(())
    }

    pub fn process(&mut self, batch: &mut [Vec<f32>], take: Take) -> Result<()> {
        if self.gain != 1.0 {
            batch.iter_mut().for_each(|channel| channel.iter_mut().for_each(|x| *x *= self.gain));
        }
        match &mut self.resampler {
            Some(resampler) => resampler.process(batch, &mut |it| self.feed.process(it, take)),
            None => self.feed.process(batch, take),
        }
    }

    /// Hands over the rest, as if silence followed the input.
    pub fn finish(&mut self, take: Take) -> Result<()> {
        self.set_ratio(1.0, take)?;
        self.feed.stage.finish(&mut self.feed.ready);
        self.feed.hand_over(take)
    }
}

impl<S: Stage> Feed<S> {
    fn process(&mut self, batch: &mut [Vec<f32>], take: Take) -> Result<()> {
        // The engine would take a sample that the gain has put beyond its range for damage, and silence it.
        let (least, most) = range::SAMPLE.into_inner();
        for channel in &mut *batch {
            channel.iter_mut().for_each(|x| *x = x.clamp(least, most));
        }
        let (mut start, length) = (0, batch[0].len());
        while start < length && self.made < self.wanted.end {
            while self.presses.pop_if(|frame| *frame == self.fed).is_some() {
                self.stage.inject();
            }
            let to_press = self.presses.last().map_or(u64::MAX, |frame| frame - self.fed);
            let frames = to_press.min(BLOCK_FRAMES.min(length - start) as u64) as usize;
            let mut block: Vec<_> = batch.iter_mut().map(|it| &mut it[start..][..frames]).collect();
            self.stage.process(&mut block, &mut self.ready);
            (start, self.fed) = (start + frames, self.fed + frames as u64);
            self.hand_over(take)?;
        }
        Ok(())
    }

    fn hand_over(&mut self, take: Take) -> Result<()> {
        let (first, frames) = (self.made, self.ready[0].len() as u64);
        let [start, end] = [self.wanted.start, self.wanted.end]
            .map(|frame| frame.saturating_sub(first).min(frames) as usize);
        self.made += frames;
        for channel in &mut self.ready {
            channel.truncate(end);
            channel.drain(..start);
        }
        if start < end {
            take(&mut self.ready)?;
        }
        self.ready.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}
