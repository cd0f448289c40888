//! Converts the rate through `rubato`, with its delay taken out.

use anyhow::Result;
use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use rubato::{
    Async, FixedAsync, Resampler as _, SincInterpolationParameters, SincInterpolationType,
    WindowFunction, calculate_cutoff,
};

use super::chain::Take;
use crate::audio::Batch;

const WINDOW: WindowFunction = WindowFunction::BlackmanHarris2;
/// The filter's length, in frames of the lower rate.
const TAPS: f64 = 288.0;
/// The cutoff is that of a slightly shorter filter, so that the stop band starts below half the rate.
const CUTOFF_TAPS: usize = 256;
/// If all the phases that a ratio needs fit in this many taps, it gets each one exactly. That is three
/// times as fast, and holds for the usual rates.
const MAX_EXACT_TAPS: usize = 200_000;
/// Any other ratio gets this many phases in a frame of the lower rate, and cubics fill in between them.
const PHASES: f64 = 128.0;
/// The frames of the higher rate that are converted at a time.
const CHUNK_FRAMES: f64 = 1024.0;

pub struct Resampler {
    sinc: Async<f32>,
    ratio: f64,
    /// Input that does not fill a chunk yet.
    waiting: Batch,
    converted: Batch,
    /// The frames of delay that are still to be left out.
    early: usize,
    taken: u64,
    given: u64,
}

impl Resampler {
    /// `ratio` is the output's rate over the input's.
    pub fn new(ratio: f64, channels: usize) -> Result<Self> {
        let stretch = ratio.recip().max(1.0);
        let taps = ((TAPS * stretch) as usize).next_multiple_of(8);
        let exact = (1..=(MAX_EXACT_TAPS / taps) as u32)
            .map(f64::from)
            .find(|phases| (phases / ratio - (phases / ratio).round()).abs() < 1e-11);
        let (phases, interpolation) = match exact {
            Some(phases) => (phases, SincInterpolationType::Nearest),
            None => ((PHASES / stretch).ceil().max(4.0), SincInterpolationType::Cubic),
        };
        let parameters = SincInterpolationParameters::new(taps, WINDOW)
            .f_cutoff(calculate_cutoff(CUTOFF_TAPS, WINDOW))
            .interpolation(interpolation)
            .oversampling_factor(phases as usize);
        let chunk = (CHUNK_FRAMES / ratio.max(1.0)).ceil() as usize;
        let sinc = Async::new_sinc(ratio, 1.0, &parameters, chunk, channels, FixedAsync::Input)?;

        // Rubato's output k stands for this time in the input. Its delay is no whole number of frames,
        // so silence goes before the input until some output falls as near as can be on its first frame.
        let time = |k: usize| (k + 1) as f64 / ratio - taps as f64 / 2.0 + phases.recip();
        let first = (taps as f64 / 2.0 * ratio) as usize;
        let miss = |k: &usize| ((time(*k) - time(*k).round()).abs() * 1e4) as u32;
        let early = (first..first + 320).min_by_key(miss).unwrap_or(first);
        Ok(Self {
            waiting: vec![vec![0.0; time(early).round() as usize]; channels],
            converted: vec![Vec::new(); channels],
            sinc,
            ratio,
            early,
            taken: 0,
            given: 0,
        })
    }

    /// The frames that the input so far gives in the end.
    pub fn length(&self) -> u64 {
        (self.taken as f64 * self.ratio).round() as u64
    }

    pub fn process(&mut self, input: &[Vec<f32>], take: Take) -> Result<()> {
        self.taken += input[0].len() as u64;
        for (waiting, channel) in self.waiting.iter_mut().zip(input) {
            waiting.extend(channel);
        }
        while self.waiting[0].len() >= self.sinc.input_frames_next() {
            self.convert_chunk(take)?;
        }
        Ok(())
    }

    /// Hands over the rest, as if silence followed the input.
    pub fn finish(mut self, take: Take) -> Result<()> {
        while self.given < self.length() {
            let frames = self.sinc.input_frames_next().max(self.waiting[0].len());
            self.waiting.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
            self.convert_chunk(take)?;
        }
        Ok(())
    }

    fn convert_chunk(&mut self, take: Take) -> Result<()> {
        let (channels, room) = (self.waiting.len(), self.sinc.output_frames_next());
        self.converted.iter_mut().for_each(|channel| channel.resize(room, 0.0));
        let input = SequentialSliceOfVecs::new(&self.waiting, channels, self.waiting[0].len())?;
        let mut output = SequentialSliceOfVecs::new_mut(&mut self.converted, channels, room)?;
        let (used, made) = self.sinc.process_into_buffer(&input, &mut output, None)?;

        let early = self.early.min(made);
        let kept = ((made - early) as u64).min(self.length() - self.given);
        (self.early, self.given) = (self.early - early, self.given + kept);
        for (waiting, converted) in self.waiting.iter_mut().zip(&mut self.converted) {
            waiting.drain(..used);
            converted.drain(..early);
            converted.truncate(kept as usize);
        }
        take(&mut self.converted)
    }
}
