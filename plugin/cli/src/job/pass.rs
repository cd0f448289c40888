//! One pass of an input through a stage, up to the samples that the output would hold.

use anyhow::{Context, Result};
use figure_four_dsp::range;

use super::delivery::Delivery;
use super::meter::Meter;
use super::progress::Progress;
use crate::audio::{Decoder, Notes, Spec};
use crate::input::Input;
use crate::writer::{Depth, Quantiser};

/// Bounds memory: `upsample` makes up to 64 frames of each.
const BLOCK_FRAMES: usize = 1024;

/// Turns a file's samples into the output's, a block at a time.
pub trait Stage {
    /// Whether every frame keeps its number, so that the input's loops, cues and times stay true.
    const KEEPS_TIME: bool;

    /// Output frames per input frame.
    fn factor(&self) -> u32;

    /// A level that no sample passes, and that rounding must not pass either.
    fn ceiling_db(&self) -> Option<f32> {
        None
    }

    /// Call after each turn of a loop that is not to be heard. Returns whether the stage has settled.
    /// If so, its output starts anew, and it takes the loop's start to follow the next turn.
    fn end_lead_in(&mut self) -> bool {
        true
    }

    /// The most that the curve clipped and that the ceiling reduced, in decibels.
    fn losses_db(&mut self) -> [f32; 2] {
        [0.0; 2]
    }

    /// Appends to each channel of `output` what is ready after this input.
    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]);

    /// Appends the rest.
    fn finish(&mut self, output: &mut [Vec<f32>]);
}

/// What all the passes over one input share.
pub struct Setup<'a, S> {
    pub input: Input,
    pub build: &'a dyn Fn(Spec) -> Result<S>,
    pub depth: Depth,
    pub delivery: &'a Delivery,
    pub progress: Progress,
}

impl<S> Setup<'_, S> {
    fn decoder(&mut self) -> Result<Decoder> {
        let source = self.input.start();
        let name = &self.input.name;
        Decoder::new(name, source.with_context(|| format!("cannot read {name}"))?)
    }
}

pub struct Pass<'a, S> {
    pub decoder: Decoder,
    stage: S,
    gain: f32,
    quantiser: Quantiser,
    progress: &'a Progress,
}

/// What a pass found.
pub struct Played {
    pub notes: Notes,
    pub bad_samples: BadSamples,
    pub quantiser: Quantiser,
    pub losses_db: [f32; 2],
}

impl<'a, S: Stage> Pass<'a, S> {
    /// Opens the input, and plays a loop's lead-in.
    pub fn start(setup: &'a mut Setup<S>, gain_db: f64) -> Result<Self> {
        let mut decoder = setup.decoder()?;
        let (spec, gain) = (decoder.spec, 10f64.powf(gain_db / 20.0) as f32);
        let mut stage =
            (setup.build)(spec).with_context(|| format!("cannot process {}", setup.input.name))?;
        let mut is_settled = !setup.delivery.is_loop;
        while !is_settled {
            let play =
                |mut batch: Vec<Vec<f32>>, stage: &mut S| feed(stage, &mut batch, gain, |_| Ok(()));
            let (mut batches, mut first) = (0, Vec::new());
            while let Some(batch) = decoder.next()? {
                batches += usize::from(!batch[0].is_empty());
                if first.is_empty() {
                    first = batch.clone();
                }
                play(batch, &mut stage)?;
                setup.progress.show(0);
            }
            is_settled = stage.end_lead_in();
            // A single cycle takes thousands of turns, which need not each open the file.
            while batches == 1 && !is_settled {
                play(first.clone(), &mut stage)?;
                is_settled = stage.end_lead_in();
            }
            decoder = setup.decoder()?;
        }
        let dithered = if setup.delivery.dither { spec.channels } else { 0 };
        Ok(Self {
            quantiser: Quantiser::new(setup.depth, stage.ceiling_db(), dithered),
            decoder,
            stage,
            gain,
            progress: &setup.progress,
        })
    }

    pub fn output_spec(&self) -> Result<Spec> {
        let spec = self.decoder.spec;
        let rate_hz = spec.rate_hz.checked_mul(self.stage.factor());
        let rate_hz = rate_hz.context("the output's rate is too high for WAV")?;
        Ok(Spec { rate_hz, ..spec })
    }

    /// Plays to the end. The meters get the input as it is, and the output as it is written.
    pub fn play(
        mut self,
        mut before: Option<&mut Meter>,
        mut after: Option<&mut Meter>,
        mut write: impl FnMut(&[Vec<f32>]) -> Result<()>,
    ) -> Result<Played> {
        let mut take = |ready: &mut [Vec<f32>]| {
            self.quantiser.process(ready);
            after.iter_mut().for_each(|meter| meter.add(ready));
            write(ready)
        };
        let (spec, mut frames, mut bad_samples) = (self.decoder.spec, 0, BadSamples::default());
        while let Some(mut batch) = self.decoder.next()? {
            bad_samples.count(&batch);
            if let Some(meter) = &mut before {
                silence_bad_samples(&mut batch);
                meter.add(&batch);
            }
            frames += batch[0].len() as u64;
            feed(&mut self.stage, &mut batch, self.gain, &mut take)?;
            self.progress.show(frames / u64::from(spec.rate_hz));
        }
        let mut rest = vec![Vec::new(); spec.channels];
        self.stage.finish(&mut rest);
        take(&mut rest)?;
        Ok(Played {
            notes: self.decoder.notes,
            bad_samples,
            quantiser: self.quantiser,
            losses_db: self.stage.losses_db(),
        })
    }
}

/// Runs a batch through a stage, and hands over what is ready after each block.
fn feed(
    stage: &mut impl Stage,
    batch: &mut [Vec<f32>],
    gain: f32,
    mut take: impl FnMut(&mut [Vec<f32>]) -> Result<()>,
) -> Result<()> {
    if gain != 1.0 {
        silence_bad_samples(batch);
        batch.iter_mut().flatten().for_each(|sample| *sample *= gain);
    }
    let (length, mut ready) = (batch[0].len(), vec![Vec::new(); batch.len()]);
    for start in (0..length).step_by(BLOCK_FRAMES) {
        let range = start..length.min(start + BLOCK_FRAMES);
        let mut block: Vec<_> = batch.iter_mut().map(|it| &mut it[range.clone()]).collect();
        stage.process(&mut block, &mut ready);
        take(&mut ready)?;
        ready.iter_mut().for_each(Vec::clear);
    }
    Ok(())
}

/// As the engine does. A gain could bring them into range, and a meter would keep a NaN for ever.
fn silence_bad_samples(batch: &mut [Vec<f32>]) {
    let samples = batch.iter_mut().flatten();
    samples.filter(|x| !range::SAMPLE.contains(x)).for_each(|x| *x = 0.0);
}

#[derive(Default)]
pub struct BadSamples {
    not_finite: usize,
    too_loud: usize,
}

impl BadSamples {
    fn count(&mut self, batch: &[Vec<f32>]) {
        for channel in batch {
            let is_loud = |sample: &&f32| sample.is_finite() && !range::SAMPLE.contains(sample);
            self.too_loud += channel.iter().filter(is_loud).count();
            self.not_finite += channel.iter().filter(|sample| !sample.is_finite()).count();
        }
    }

    pub fn warnings(&self, name: &str) -> impl Iterator<Item = String> {
        let causes = [
            (self.not_finite, "NaN or infinite and were read as 0"),
            (self.too_loud, "beyond +60 dBFS and were read as 0; full scale in a float file is 1"),
        ];
        let found = causes.into_iter().filter(|(count, _)| *count > 0);
        found.map(move |(count, cause)| format!("{count} samples of {name} are {cause}"))
    }
}
