//! `render`: the plugin's engine, with its latency taken out.

use anyhow::Result;
use figure_four_dsp::{Engine, Transport};
use figure_four_params::Control;

use crate::flags::{Controls, Flags};
use crate::job::{Job, Stage};

#[derive(clap::Args)]
pub struct Render {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    flags: Flags<Render>,
}

impl Controls for Render {
    fn takes(control: Control) -> bool {
        control.is_sound()
    }
}

impl Render {
    pub fn run(self) -> Result<()> {
        let sound = self.flags.sound(self.job.preset.as_deref())?;
        let patch = sound.patch();
        self.job.run(|spec| {
            let rate_hz = f64::from(spec.rate_hz);
            let engine = Engine::from_patch(rate_hz, spec.channels, patch)?;
            Ok(Effect {
                engine,
                rate_hz,
                tempo_bpm: self.job.tempo_bpm(),
                latency_frames: patch.latency_frames(rate_hz),
                ceiling_db: patch.ceiling_db,
                frames: 0,
            })
        })?;
        self.flags.warn_of_idle(&sound);
        self.job.warn_of_idle(&sound);
        Ok(())
    }
}

/// The engine in a host that plays from beat 0.
struct Effect {
    engine: Engine,
    rate_hz: f64,
    tempo_bpm: f64,
    latency_frames: usize,
    ceiling_db: Option<f32>,
    /// Frames fed so far.
    frames: u64,
}

impl Stage for Effect {
    const KEEPS_TIME: bool = true;

    fn factor(&self) -> u32 {
        1
    }

    fn ceiling_db(&self) -> Option<f32> {
        self.ceiling_db
    }

    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]) {
        self.engine.follow(Transport {
            tempo_bpm: Some(self.tempo_bpm),
            position_beats: Some(self.frames as f64 / self.rate_hz * self.tempo_bpm / 60.0),
            loop_beats: None,
        });
        self.engine.process(input);
        let early = (self.latency_frames as u64).saturating_sub(self.frames) as usize;
        self.frames += input[0].len() as u64;
        for (output, processed) in output.iter_mut().zip(input) {
            output.extend_from_slice(processed.get(early..).unwrap_or_default());
        }
    }

    fn finish(&mut self, output: &mut [Vec<f32>]) {
        let mut silence = vec![vec![0.0; self.latency_frames]; output.len()];
        let mut silence: Vec<_> = silence.iter_mut().map(Vec::as_mut_slice).collect();
        self.process(&mut silence, output);
    }
}
