//! What a first reading of the input finds, for the passes that follow it.

use super::delivery::Delivery;
use super::meter::Meter;
use crate::audio::{Batch, Spec};

/// Of a loop, this many frames are kept from its start. They outlast any delay in the chain.
const START_FRAMES: usize = 1 << 16;
const EXCERPT_FRAMES: u64 = 8192;
/// When there are this many excerpts, every second one goes.
const MAX_EXCERPTS: usize = 64;

pub struct Survey {
    /// The first track's.
    pub spec: Spec,
    pub frames: u64,
    pub start: Batch,
    /// Only for `--loudness`, as are the fields that follow.
    meter: Option<Meter>,
    pub input_lufs: Option<f64>,
    pub peak: f32,
    /// Stretches of the input, evenly spread, on which a gain can be tried in a fraction of the time.
    pub excerpts: Vec<Batch>,
    /// One stretch in this many is an excerpt.
    stride: u64,
}

impl Survey {
    pub fn new(spec: Spec, delivery: &Delivery) -> Self {
        Self {
            spec,
            frames: 0,
            start: vec![Vec::new(); if delivery.is_loop { spec.channels } else { 0 }],
            meter: delivery.loudness.map(|_| Meter::new(spec, delivery.is_loop)),
            input_lufs: None,
            peak: 0.0,
            excerpts: Vec::new(),
            stride: 1,
        }
    }

    pub fn add(&mut self, batch: &[Vec<f32>]) {
        for (start, channel) in self.start.iter_mut().zip(batch) {
            start.extend(channel.iter().take(START_FRAMES - start.len()));
        }
        if let Some(meter) = &mut self.meter {
            meter.add(batch);
            self.peak = batch.iter().map(|channel| peak(channel)).fold(self.peak, f32::max);
            self.add_to_excerpts(batch);
        }
        self.frames += batch[0].len() as u64;
    }

    pub fn finish(mut self) -> Self {
        self.input_lufs = self.meter.take().and_then(|mut meter| meter.lufs());
        self
    }

    /// The excerpts lie at the same frames however the input is cut into files and batches.
    fn add_to_excerpts(&mut self, batch: &[Vec<f32>]) {
        let (mut start, length) = (0, batch[0].len());
        while start < length {
            let frame = self.frames + start as u64;
            let (stretch, within) = (frame / EXCERPT_FRAMES, frame % EXCERPT_FRAMES);
            let end = length.min(start + (EXCERPT_FRAMES - within) as usize);
            if stretch.is_multiple_of(self.stride) {
                if within == 0 {
                    self.start_excerpt(batch.len());
                }
                for (excerpt, channel) in self.excerpts.last_mut().into_iter().flatten().zip(batch)
                {
                    excerpt.extend(&channel[start..end]);
                }
            }
            start = end;
        }
    }

    fn start_excerpt(&mut self, channels: usize) {
        if self.excerpts.len() == MAX_EXCERPTS {
            self.excerpts = self.excerpts.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
        self.excerpts.push(vec![Vec::new(); channels]);
    }
}

/// The largest size of any sample. Without their signs, the bits of floats sort as their values do,
/// and integers compare on vectors.
pub fn peak(samples: &[f32]) -> f32 {
    f32::from_bits(samples.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0))
}
