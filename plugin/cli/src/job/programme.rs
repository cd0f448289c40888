//! The inputs that one stage plays from end to end: a single file, or the tracks of an album.

use std::mem;

use anyhow::{Context, Result, ensure};
use figure_four_dsp::range;

use super::chain::{Chain, Stage};
use super::delivery::Delivery;
use super::plan::Track;
use super::progress::Progress;
use super::survey::Survey;
use crate::audio::{Batch, Decoder, Notes, Part, Spec};
use crate::input::Input;

pub struct Programme<'a, S> {
    pub tracks: Vec<Track>,
    pub delivery: &'a Delivery,
    /// The times at which Inject is pressed, in seconds.
    pub presses: &'a [f64],
    /// What a first reading found, if the input is read more than once.
    pub survey: Option<Survey>,
    build: &'a dyn Fn(Spec) -> Result<S>,
    quiet: bool,
}

/// Hears a programme being played. The output lags behind the input, so it may reach a track's end
/// only after later tracks have started.
pub trait Listener {
    fn start_track(&mut self, track: &mut Track, start: Start) -> Result<()>;

    fn input(&mut self, _: &[Vec<f32>]) {}

    fn end_track(&mut self, _: End) -> Result<()> {
        Ok(())
    }

    fn output(&mut self, samples: &mut [Vec<f32>]) -> Result<()>;
}

/// What is known before a track's first sample.
pub struct Start {
    pub input: Spec,
    pub output: Spec,
    pub parts: Vec<Part>,
    pub ceiling_db: Option<f32>,
}

/// What is known after its last.
pub struct End {
    /// The output frame, counted from the programme's first, on which the next track starts.
    pub frame: u64,
    pub notes: Notes,
    pub bad_samples: BadSamples,
    pub losses_db: [f32; 2],
}

/// One reading of a track.
struct Reading {
    decoder: Decoder,
    progress: Progress,
    frames: u64,
    bad_samples: BadSamples,
}

impl<'a, S: Stage> Programme<'a, S> {
    pub fn new(
        tracks: Vec<Track>,
        build: &'a dyn Fn(Spec) -> Result<S>,
        delivery: &'a Delivery,
        presses: &'a [f64],
        quiet: bool,
    ) -> Result<Self> {
        let mut programme = Self { tracks, delivery, presses, survey: None, build, quiet };
        if programme.tracks.len() > 1 {
            programme.check_album()?;
        }
        if delivery.rereads() {
            programme.survey = Some(programme.take_survey()?);
        }
        Ok(programme)
    }

    /// For messages.
    pub fn name(&self) -> &str {
        match &self.tracks[..] {
            [track] => &track.name,
            _ => "the album",
        }
    }

    /// Refuses tracks that one stage cannot play, before it has spent time on any.
    fn check_album(&mut self) -> Result<()> {
        let mut first = None;
        for index in 0..self.tracks.len() {
            let name = self.tracks[index].name.clone();
            ensure!(self.tracks[index].pipe.is_none(), "{name} is a pipe, and --album needs files");
            let spec = self.read(index)?.decoder.spec;
            let (first_name, first) = first.get_or_insert((name.clone(), spec));
            ensure!(
                spec.channels == first.channels,
                "the tracks of an album need the same number of channels, but {first_name} has {} \
                 and {name} has {}",
                first.channels,
                spec.channels
            );
            ensure!(
                spec.rate_hz == first.rate_hz || self.delivery.rate.is_some(),
                "{first_name} is at {} Hz and {name} is at {} Hz; choose the album's rate with --rate",
                first.rate_hz,
                spec.rate_hz
            );
        }
        Ok(())
    }

    fn take_survey(&mut self) -> Result<Survey> {
        let mut survey = None;
        for index in 0..self.tracks.len() {
            if let Some(pipe) = &mut self.tracks[index].pipe {
                pipe.make_rereadable()?;
            }
            let mut reading = self.read(index)?;
            let spec = reading.decoder.spec;
            let survey = survey.get_or_insert_with(|| Survey::new(spec, self.delivery));
            while let Some(batch) = reading.next()? {
                survey.add(&batch);
            }
        }
        survey.map(Survey::finish).context("no input was named")
    }

    fn read(&mut self, index: usize) -> Result<Reading> {
        let Track { name, source, pipe, .. } = &mut self.tracks[index];
        let input = match pipe {
            Some(pipe) => pipe,
            None => &mut Input::open(source)?,
        };
        let progress = Progress::of_input(input, self.quiet)?;
        let bytes = input.start().with_context(|| format!("cannot read {name}"))?;
        let decoder = Decoder::new(name, bytes)?;
        Ok(Reading { decoder, progress, frames: 0, bad_samples: BadSamples::default() })
    }

    /// A new chain, whose stage runs at `spec`.
    pub fn chain(&self, spec: Spec, gain_db: f64, presses: &[f64]) -> Result<Chain<S>> {
        let stage =
            (self.build)(spec).with_context(|| format!("cannot process {}", self.name()))?;
        Ok(Chain::new(stage, spec, gain_db, presses))
    }

    /// Plays every track through one new stage, with a gain ahead of it.
    pub fn play(&mut self, gain_db: f64, listener: &mut dyn Listener) -> Result<()> {
        let (mut playing, mut last_rate_hz) = (None, 0);
        for index in 0..self.tracks.len() {
            let mut reading = self.read(index)?;
            let input = reading.decoder.spec;
            let spec = Spec { rate_hz: self.delivery.rate.unwrap_or(input.rate_hz), ..input };
            let chain = match &mut playing {
                Some(chain) => chain,
                None => playing.insert(self.chain(spec, gain_db, self.presses)?),
            };
            let track = &mut self.tracks[index];
            ensure!(
                range::RATE_HZ.contains(&input.rate_hz.into()) || input.rate_hz == spec.rate_hz,
                "cannot convert {}: its rate of {} Hz is out of range",
                track.name,
                input.rate_hz
            );
            let rate_hz = spec.rate_hz.checked_mul(chain.stage().factor());
            let rate_hz = rate_hz.context("the output's rate is too high for WAV")?;
            let parts = mem::take(&mut reading.decoder.notes.parts);
            let (output, ceiling_db) = (Spec { rate_hz, ..spec }, chain.stage().ceiling_db());
            listener.start_track(track, Start { input, output, parts, ceiling_db })?;

            if self.delivery.is_loop {
                return self.play_loop(chain, reading, spec, listener);
            }
            if mem::replace(&mut last_rate_hz, input.rate_hz) != input.rate_hz {
                let ratio = f64::from(spec.rate_hz) / f64::from(input.rate_hz);
                chain.set_ratio(ratio, &mut |ready| listener.output(ready))?;
            }
            reading.play(chain, listener)?;
            if index + 1 == self.tracks.len() {
                chain.finish(&mut |ready| listener.output(ready))?;
            }
            listener.end_track(reading.end(chain.length(), chain.stage()))?;
        }
        Ok(())
    }

    /// Plays a loop unheard until the stage has settled, and then once more for the listener.
    fn play_loop(
        &mut self,
        chain: &mut Chain<S>,
        mut reading: Reading,
        spec: Spec,
        listener: &mut dyn Listener,
    ) -> Result<()> {
        let survey = self.survey.as_ref().context("the loop's length is unknown")?;
        let (frames, start) = (survey.frames, survey.start.clone());
        let ratio = f64::from(spec.rate_hz) / f64::from(reading.decoder.spec.rate_hz);
        // The ratio gives way by a hair, so that a turn is a whole number of frames at both rates.
        let length = (frames as f64 * ratio).round().max(1.0);
        let take = &mut |ready: &mut [Vec<f32>]| listener.output(ready);
        chain.set_ratio(length / frames as f64, take)?;
        let turns = (chain.stage().settling_seconds() * f64::from(spec.rate_hz) / length).ceil();
        let (length, turns) = (length as u64, turns as u64);
        chain.keep_only(turns * length..(turns + 1) * length);
        for _ in 0..turns {
            // A single cycle takes thousands of turns, which need not each open the file.
            if start[0].len() as u64 == frames {
                chain.process(&mut start.clone(), take)?;
                continue;
            }
            while let Some(mut batch) = reading.next()? {
                chain.process(&mut batch, take)?;
            }
            reading = self.read(0)?;
        }
        chain.stage().take_losses_db();
        reading.play(chain, listener)?;
        // The output lags, so its last frames come only once the loop has started again.
        while !chain.is_done() {
            chain.process(&mut start.clone(), &mut |ready| listener.output(ready))?;
        }
        listener.end_track(reading.end(length, chain.stage()))
    }
}

impl Reading {
    fn play(&mut self, chain: &mut Chain<impl Stage>, listener: &mut dyn Listener) -> Result<()> {
        while let Some(mut batch) = self.next()? {
            listener.input(&batch);
            chain.process(&mut batch, &mut |ready| listener.output(ready))?;
        }
        Ok(())
    }

    fn end(self, frame: u64, stage: &mut impl Stage) -> End {
        let (notes, bad_samples) = (self.decoder.notes, self.bad_samples);
        End { frame, notes, bad_samples, losses_db: stage.take_losses_db() }
    }

    /// The next samples, with the bad ones silenced as the engine would. A gain could bring them into
    /// range, and a filter would keep a NaN for ever.
    fn next(&mut self) -> Result<Option<Batch>> {
        let mut batch = self.decoder.next()?;
        if let Some(batch) = &mut batch {
            batch.iter_mut().for_each(|channel| self.bad_samples.silence(channel));
            self.frames += batch[0].len() as u64;
            self.progress.show(self.frames / u64::from(self.decoder.spec.rate_hz));
        }
        Ok(batch)
    }
}

#[derive(Default)]
pub struct BadSamples {
    not_finite: usize,
    too_loud: usize,
}

impl BadSamples {
    fn silence(&mut self, samples: &mut [f32]) {
        let is_good = |sample: &f32| sample.abs() <= *range::SAMPLE.end();
        // Counting runs on vectors, and nearly always finds nothing to do.
        if samples.iter().filter(|sample| is_good(sample)).count() == samples.len() {
            return;
        }
        for sample in samples.iter_mut().filter(|sample| !is_good(sample)) {
            *if sample.is_finite() { &mut self.too_loud } else { &mut self.not_finite } += 1;
            *sample = 0.0;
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
