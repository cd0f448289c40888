//! Match: finds the Output at which the last seconds come out as loud as they went in.
//!
//! The difference between the two meters will not do. It lags three seconds behind a knob, and the
//! ceiling takes back part of any gain. So the input is kept, and played through an engine of its
//! own at one Output after another, on a thread that leaves the window free.

use std::collections::VecDeque;

use figure_four_dsp::{Circuit, Engine, Pattern, Settings, Timing};

use super::background::{Background, Cancelled};
use figure_four_params::Control;
use figure_four_player::Format;
use figure_four_player::feed::SILENCE;
use figure_four_player::loudness::{SHORT_TERM_SECONDS, SILENT_LUFS, loudness_of};

/// Less sound than this is too little to go by.
const LEAST_SECONDS: f64 = 0.4;
/// A longer silence is left out, so that Match still works after the transport has stopped.
const PAUSE_SECONDS: f64 = 0.5;
/// Long enough for the DC guard to settle on an offset.
const RUN_IN_SECONDS: f64 = 0.25;
/// The search ends this close to the input's loudness.
const AIM_LU: f64 = 0.02;
/// A result further off than this is not a match.
const TOLERANCE_LU: f64 = 0.5;
const MAX_TRIALS: usize = 10;
/// How many frames are played between two looks at whether the search is still wanted.
const BLOCK_FRAMES: usize = 2048;

/// The last three seconds of input that had sound in them.
#[derive(Clone)]
pub struct Recording {
    format: Format,
    samples: VecDeque<f32>,
    /// How many silent samples came last.
    silent: usize,
}

impl Recording {
    pub fn new(format: Format) -> Self {
        Self { format, samples: VecDeque::new(), silent: usize::MAX }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    fn samples_in(&self, seconds: f64) -> usize {
        self.format.frames(seconds) * self.format.channels
    }

    /// Takes interleaved samples, whose largest is `peak`.
    pub fn add(&mut self, samples: &[f32], peak: f32) {
        self.silent = match peak > SILENCE {
            true => 0,
            false => self.silent.saturating_add(samples.len()),
        };
        if self.silent <= self.samples_in(PAUSE_SECONDS) {
            self.samples.extend(samples);
            let most = self.samples_in(SHORT_TERM_SECONDS);
            self.samples.drain(..self.samples.len().saturating_sub(most));
        }
    }

    pub fn is_long_enough(&self) -> bool {
        self.samples.len() >= self.samples_in(LEAST_SECONDS)
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Matched {
        output_db: f64,
    },
    /// At this end of its range, Output still leaves the output louder by `excess_lu`.
    OutOfRange {
        output_db: f64,
        excess_lu: f64,
    },
    /// The ceiling keeps the output quieter than the input, whatever Output is.
    HeldDown,
    /// The input or the output is silent.
    Silent,
}

/// A search that is under way. It ends in `None` if loudness cannot be measured at this sample rate.
pub type Search<T> = Background<T>;

impl<T: Send + 'static> Search<T> {
    /// `offset` is the circuit's standing offset, which the search's engine starts with.
    pub fn start(
        recording: &Recording,
        settings: Settings,
        offset: f64,
        question: fn(&Trials) -> Option<T>,
    ) -> std::io::Result<Self> {
        let (format, input) = (recording.format, recording.samples.clone().into());
        Self::spawn(move |cancelled| {
            question(&Trials { format, input, settings, offset, cancelled })
        })
    }
}

/// The recording and the sound that a search is about.
pub struct Trials {
    format: Format,
    input: Vec<f32>,
    settings: Settings,
    offset: f64,
    cancelled: Cancelled,
}

impl Trials {
    /// How much louder the recording comes out than it went in. Zero if either is silent.
    pub fn excess_lu(&self) -> Option<f64> {
        let input = loudness_of(self.format, &self.input)?;
        let output = self.loudness_at(self.settings, self.settings.output_db.into())?;
        Some(if input.min(output) < SILENT_LUFS { 0.0 } else { output - input })
    }

    /// The Output at which it comes out as loud.
    pub fn matching_output(&self) -> Option<Outcome> {
        let target_lufs = loudness_of(self.format, &self.input)?;
        let mut unlimited = self.settings;
        unlimited.ceiling_db = None;
        let unity_lufs = self.loudness_at(unlimited, 0.0)?;
        if target_lufs.min(unity_lufs) < SILENT_LUFS {
            return Some(Outcome::Silent);
        }

        let [least_db, most_db] = [0.0, 1.0].map(|end| Control::Output.scale().value(end));
        let mut output_db = (target_lufs - unity_lufs).clamp(least_db, most_db);
        let excess_at = |db: f64| Some(self.loudness_at(self.settings, db)? - target_lufs);
        let mut excess_lu = match self.settings.ceiling_db {
            None => unity_lufs + output_db - target_lufs,
            Some(_) => excess_at(output_db)?,
        };
        // The ceiling can only take loudness away, and takes more of each further decibel. So the
        // secant method closes in from below.
        let mut lu_per_db = 1.0;
        for _ in 0..MAX_TRIALS {
            let next_db = (output_db - excess_lu / lu_per_db).clamp(least_db, most_db);
            if excess_lu.abs() < AIM_LU || next_db == output_db {
                break;
            }
            let next_lu = excess_at(next_db)?;
            lu_per_db = ((next_lu - excess_lu) / (next_db - output_db)).clamp(0.01, 1.0);
            (output_db, excess_lu) = (next_db, next_lu);
        }

        let ceiling_took_lu = unity_lufs + output_db - target_lufs - excess_lu;
        Some(if excess_lu.abs() <= TOLERANCE_LU {
            Outcome::Matched { output_db }
        } else if excess_lu < 0.0 && ceiling_took_lu > TOLERANCE_LU {
            Outcome::HeldDown
        } else {
            Outcome::OutOfRange { output_db, excess_lu }
        })
    }

    /// The loudness of the recording with these settings at this Output.
    fn loudness_at(&self, mut settings: Settings, output_db: f64) -> Option<f64> {
        settings.output_db = output_db as f32;
        let Format { rate_hz, channels, .. } = self.format;
        let mut engine = self.engine(settings)?;
        let frames = self.input.len() / channels;
        let run_in = self.format.frames(RUN_IN_SECONDS).min(frames);
        let latency = settings.latency_frames(rate_hz);
        let mut audio: Vec<Vec<f32>> = (0..channels)
            .map(|channel| {
                let samples = self.input.iter().skip(channel).step_by(channels).copied();
                let played = samples.clone().take(run_in).chain(samples);
                played.chain(std::iter::repeat_n(0.0, latency)).collect()
            })
            .collect();
        let mut slices: Vec<&mut [f32]> = audio.iter_mut().map(Vec::as_mut_slice).collect();
        for start in (0..run_in + frames + latency).step_by(BLOCK_FRAMES) {
            if self.cancelled.is_set() {
                return None;
            }
            engine.process_range(&mut slices, start..start + BLOCK_FRAMES);
        }
        let output: Vec<f32> = (run_in + latency..run_in + latency + frames)
            .flat_map(|frame| audio.iter().map(move |channel| channel[frame]))
            .collect();
        loudness_of(self.format, &output)
    }

    /// An engine with the standing offset, which only faults can put there.
    fn engine(&self, settings: Settings) -> Option<Engine> {
        let mut engine = Engine::new(self.format.rate_hz, self.format.channels, settings).ok()?;
        if settings.circuit == Circuit::Fig2 && self.offset != 0.0 {
            let mut faulty = settings;
            faulty.error = 1.0;
            faulty.timing = Timing::Manual;
            faulty.pattern = Pattern::Alternate;
            engine.set(faulty);
            // Alternate adds the first fault and subtracts the second. The one that is not wanted
            // is made too small to matter.
            let mut silence = vec![[0.0; BLOCK_FRAMES]; self.format.channels];
            let mut silence: Vec<&mut [f32]> = silence.iter_mut().map(|c| &mut c[..]).collect();
            for size in [self.offset, -self.offset] {
                engine.inject(size.max(1e-9));
                engine.process(&mut silence);
            }
            engine.set(settings);
        }
        Some(engine)
    }
}
