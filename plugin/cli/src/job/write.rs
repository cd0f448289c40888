//! The pass that writes the outputs, and cuts an album's sound back into its tracks.

use std::collections::VecDeque;

use anyhow::{Context, Result};

use super::chain::Stage;
use super::delivery::Delivery;
use super::loudness::Level;
use super::meter::Meter;
use super::plan::{Plan, Track};
use super::programme::{End, Listener, Programme, Start};
use super::summary::{Side, Summary};
use crate::metadata::Carrier;
use crate::output::{Finished, Output};
use crate::report;
use crate::writer::{Container, Quantiser, Writer};

/// Outputs that are whole, but do not have their names yet. Dropping them leaves nothing behind.
pub struct Written {
    files: Vec<(Finished, Outcome)>,
    /// Measured only if a target or an album's report needs it.
    pub level: Level,
}

/// What there is to say about a file that was made.
pub struct Outcome {
    output_name: String,
    warnings: Vec<String>,
    summary: Option<Summary>,
}

struct Recorder<'a> {
    plan: &'a Plan<'a>,
    delivery: &'a Delivery,
    gain_db: f64,
    /// The tracks that have started, and whose output is not whole yet.
    takes: VecDeque<Take>,
    /// The output so far, and its rate.
    frames: u64,
    rate_hz: u32,
    written: Written,
}

/// One track on its way to its output.
struct Take {
    /// Of the input and the output, as are the meters.
    names: [String; 2],
    meters: Option<[Meter; 2]>,
    is_stdout: bool,
    quantiser: Quantiser,
    carrier: Carrier,
    writer: Writer,
    /// `None` while its input is still being read.
    end: Option<End>,
}

pub fn run<S: Stage>(programme: &mut Programme<S>, plan: &Plan, gain_db: f64) -> Result<Written> {
    let delivery = programme.delivery;
    let written = Written { files: Vec::new(), level: Level::new(delivery.is_loop) };
    let takes = VecDeque::new();
    let mut recorder = Recorder { plan, delivery, gain_db, takes, frames: 0, rate_hz: 0, written };
    programme.play(gain_db, &mut recorder)?;

    let Recorder { mut written, frames, rate_hz, .. } = recorder;
    let album_lufs = written.level.lufs();
    for (_, Outcome { summary, .. }) in written.files.iter_mut().filter(|_| delivery.album) {
        summary.iter_mut().for_each(|summary| summary.album_lufs = Some(album_lufs));
    }
    let (rate_hz, latest) =
        (f64::from(rate_hz), programme.presses.iter().copied().reduce(f64::max));
    if let Some(latest) = latest.filter(|seconds| (seconds * rate_hz).round() >= frames as f64)
        && let Some((_, outcome)) = written.files.last_mut()
    {
        let (name, seconds) = (programme.name(), frames as f64 / rate_hz);
        let warning =
            format!("--inject-at had no effect at {latest} s: {name} ends at {seconds:.3} s");
        outcome.warnings.push(warning);
    }
    Ok(written)
}

impl Written {
    /// Gives every file its name.
    pub fn commit(self) -> Result<Vec<Outcome>> {
        let commit = |(file, outcome): (Finished, Outcome)| {
            file.commit().with_context(|| cannot_write(&outcome.output_name))?;
            Ok(outcome)
        };
        self.files.into_iter().map(commit).collect()
    }
}

impl Outcome {
    pub fn show(&self) -> Result<()> {
        self.warnings.iter().for_each(report::warning);
        self.summary.iter().try_for_each(Summary::show)
    }
}

fn cannot_write(name: &str) -> String {
    format!("cannot write {name}")
}

impl Listener for Recorder<'_> {
    fn start_track(&mut self, track: &mut Track, start: Start) -> Result<()> {
        let (delivery, format) = (self.delivery, self.plan.format);
        if delivery.loudness.is_some() || (delivery.album && delivery.reports()) {
            self.written.level.start(&start);
        }
        self.rate_hz = start.output.rate_hz;
        let output = match track.stream.take() {
            Some(stream) => stream,
            None => Output::create(&track.target, self.plan.force, None)?,
        };
        let (names, is_stdout) = ([track.name.clone(), output.name.clone()], output.is_stdout);
        let mut carrier =
            Carrier::new(format.container, output.is_file(), start.input.rate_hz, start.output);
        let writer = Writer::new(output, start.output, format, carrier.opening(start.parts))
            .with_context(|| cannot_write(&names[1]))?;
        let mut quantiser = Quantiser::new(format.depth, start.ceiling_db);
        if delivery.dither {
            let name = track.source.file_name().unwrap_or_default();
            quantiser.add_dither(start.output.channels, name.as_encoded_bytes());
        }
        let meter = |spec| Meter::with_true_peak(spec, delivery.is_loop);
        let meters = delivery.reports().then(|| [start.input, start.output].map(meter));
        let take = Take { names, meters, is_stdout, quantiser, carrier, writer, end: None };
        self.takes.push_back(take);
        Ok(())
    }

    fn input(&mut self, samples: &[Vec<f32>]) {
        if let Some(Take { meters: Some([input, _]), .. }) = self.takes.back_mut() {
            input.add(samples);
        }
    }

    fn end_track(&mut self, end: End) -> Result<()> {
        self.takes.back_mut().context("no track has started")?.end = Some(end);
        self.finish_whole_takes()
    }

    fn output(&mut self, samples: &mut [Vec<f32>]) -> Result<()> {
        self.written.level.output(samples)?;
        while !samples[0].is_empty() {
            let take = self.takes.front_mut().context("the output is longer than the input")?;
            let room = take.end.as_ref().map_or(u64::MAX, |end| end.frame - self.frames);
            let frames = room.min(samples[0].len() as u64);
            let rest: Vec<_> = samples.iter_mut().map(|it| it.split_off(frames as usize)).collect();
            take.write(samples)?;
            self.frames += frames;
            self.finish_whole_takes()?;
            for (channel, rest) in samples.iter_mut().zip(rest) {
                channel.clear();
                channel.extend(rest);
            }
        }
        Ok(())
    }
}

impl Recorder<'_> {
    fn finish_whole_takes(&mut self) -> Result<()> {
        while let Some(take) = self.takes.front_mut()
            && let Some(end) = take.end.take_if(|end| end.frame == self.frames)
            && let Some(take) = self.takes.pop_front()
        {
            let file = self.finish(take, end)?;
            self.written.files.push(file);
        }
        Ok(())
    }

    fn finish(&self, take: Take, end: End) -> Result<(Finished, Outcome)> {
        let [name, output_name] = take.names;
        let (closing, losses) = take.carrier.closing(end.notes.parts);
        let file = take.writer.finish(&closing).with_context(|| cannot_write(&output_name))?;

        let notes = end.notes.warnings.iter().chain(&losses);
        let mut warnings: Vec<_> = notes.map(|warning| format!("{name}: {warning}")).collect();
        warnings.extend(end.bad_samples.warnings(&name));
        let clipping = take.quantiser.clipping(self.plan.format.container == Container::Wav);
        warnings.extend(clipping.map(|clipping| match self.plan.is_batch() {
            true => format!("{output_name}: {clipping}"),
            false => clipping,
        }));
        let summary = take.meters.map(|[input, output]| Summary {
            sides: [Side::new(&name, input), Side::new(&output_name, output)],
            album_lufs: None,
            gain_db: self.gain_db,
            losses_db: end.losses_db,
            as_json: self.delivery.json,
            is_on_stdout: !take.is_stdout,
        });
        Ok((file, Outcome { output_name, warnings, summary }))
    }
}

impl Take {
    fn write(&mut self, samples: &mut [Vec<f32>]) -> Result<()> {
        self.quantiser.process(samples);
        if let Some([_, output]) = &mut self.meters {
            output.add(samples);
        }
        self.writer.write(samples).with_context(|| cannot_write(&self.names[1]))
    }
}
