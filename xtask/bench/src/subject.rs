//! The things that are timed, and the interleaved timing itself.

use std::hint::black_box;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use figure_four_dsp::{Engine, InstructionSet, Settings};

use crate::signal::{RATE_HZ, Stereo};

pub const BLOCK: usize = 256;

pub trait Subject {
    /// Processes the audio in place, and returns the seconds that it took.
    fn run(&mut self, audio: &mut Stereo) -> Result<f64>;

    /// Switches off whatever it does on purpose besides clipping.
    fn clip_only(&mut self) {}
}

/// Our engine, in this process.
pub struct Ours {
    pub engines: Vec<Engine>,
    pub block: usize,
    /// Taken in turn, one a block, if there are several.
    pub rotation: Vec<Settings>,
    /// The seconds of each block, if they are wanted.
    pub block_seconds: Option<Vec<f64>>,
    /// Whether the engine also measures for a window, which takes the results after every block.
    pub is_watched: bool,
}

impl Ours {
    pub fn new(settings: Settings) -> Result<Self> {
        Self::on(InstructionSet::best(), 1, settings)
    }

    pub fn on(instructions: InstructionSet, instances: usize, settings: Settings) -> Result<Self> {
        let engine = |_| Ok(Engine::new(RATE_HZ, 2, settings)?.with_instructions(instructions));
        Ok(Self {
            engines: (0..instances).map(engine).collect::<Result<_>>()?,
            block: BLOCK,
            rotation: vec![settings],
            block_seconds: None,
            is_watched: false,
        })
    }
}

impl Subject for Ours {
    /// With several instances, each block goes to the next one, so each finds the caches as the
    /// others left them.
    fn run(&mut self, [left, right]: &mut Stereo) -> Result<f64> {
        let start = Instant::now();
        let instances = self.engines.len();
        for (index, (left, right)) in
            left.chunks_mut(self.block).zip(right.chunks_mut(self.block)).enumerate()
        {
            let engine = &mut self.engines[index % instances];
            let block_start = self.block_seconds.is_some().then(Instant::now);
            if self.rotation.len() > 1 {
                self.rotation.rotate_left(1);
                engine.set(self.rotation[0]);
            }
            engine.watch(self.is_watched);
            engine.process(&mut [left, right]);
            if self.is_watched {
                black_box((engine.take_capture(), engine.take_levels()));
            }
            if let (Some(seconds), Some(start)) = (&mut self.block_seconds, block_start) {
                seconds.push(start.elapsed().as_secs_f64());
            }
        }
        Ok(start.elapsed().as_secs_f64())
    }

    fn clip_only(&mut self) {
        let settings = Settings { auto_gain: false, dc_guard: false, ..self.rotation[0] };
        for engine in &mut self.engines {
            engine.set(settings);
            engine.reset();
        }
    }
}

/// A peer, in a process of its own that has been compiled for this processor.
///
/// It reads a `u32` count of frames and two channels of `f32`, one after the other. It clips them
/// with 12 dB of drive in blocks of 256, and answers with its own `f64` seconds and the audio.
pub struct Peer(Child);

impl Peer {
    pub fn start(program: &Path, args: &[&str]) -> Result<Self> {
        let child =
            Command::new(program).args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        Ok(Self(child.with_context(|| format!("cannot start {}", program.display()))?))
    }
}

impl Subject for Peer {
    fn run(&mut self, audio: &mut Stereo) -> Result<f64> {
        let (requests, replies) =
            self.0.stdin.as_mut().zip(self.0.stdout.as_mut()).context("the peer has no pipes")?;
        let mut bytes: Vec<u8> = audio.iter().flatten().flat_map(|x| x.to_ne_bytes()).collect();
        requests.write_all(&(audio[0].len() as u32).to_ne_bytes())?;
        requests.write_all(&bytes)?;

        let mut seconds = [0; 8];
        replies.read_exact(&mut seconds).context("the peer stopped")?;
        replies.read_exact(&mut bytes)?;
        for (sample, &bytes) in audio.iter_mut().flatten().zip(bytes.as_chunks().0) {
            *sample = f32::from_ne_bytes(bytes);
        }
        Ok(f64::from_ne_bytes(seconds))
    }
}

impl Drop for Peer {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

/// Each subject's nanoseconds per frame of its signal, in its fastest round: other work on the
/// machine only ever adds time. They take turns, so that a quiet spell meets all of them.
pub fn race(entries: &mut [(&mut dyn Subject, &Stereo)], rounds: usize) -> Result<Vec<f64>> {
    let mut times = vec![f64::INFINITY; entries.len()];
    for _ in 0..rounds {
        for ((subject, signal), best) in entries.iter_mut().zip(&mut times) {
            *best = best.min(subject.run(&mut (*signal).clone())? * 1e9 / signal[0].len() as f64);
        }
    }
    Ok(times)
}

/// [`race`] for our own engines on one signal.
pub fn race_ours(subjects: &mut [Ours], signal: &Stereo, rounds: usize) -> Result<Vec<f64>> {
    let mut entries: Vec<_> =
        subjects.iter_mut().map(|ours| (ours as &mut dyn Subject, signal)).collect();
    race(&mut entries, rounds)
}

pub fn percentile(values: &mut [f64], percent: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * percent / 100.0).round() as usize]
}
