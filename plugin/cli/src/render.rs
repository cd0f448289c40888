//! `render`: the plugin's engine, with its latency taken out.

use anyhow::Result;
use figure_four_dsp::{Engine, Settings, Transport};
use figure_four_params::Control;
use figure_four_params::shaping::{clipped_db, decibels};

use crate::flags::{Controls, Flags};
use crate::job::{Delivery, Job, Stage};

/// A loop plays unheard for this long, in which the DC guard settles, and for five times Release.
const LEAD_IN_SECONDS: f64 = 1.0;

#[derive(clap::Args)]
pub struct Render {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    delivery: Delivery,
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
        let settings = sound.settings();
        self.job.run(&self.delivery, |spec| {
            let rate_hz = f64::from(spec.rate_hz);
            let mut engine = Engine::new(rate_hz, spec.channels, settings)?;
            engine.watch(self.delivery.reports());
            Ok(Effect {
                early: engine.latency_frames(),
                engine,
                settings,
                rate_hz,
                tempo_bpm: self.job.tempo_bpm(),
                frames: 0,
            })
        })?;
        self.job.warn_of_idle(&self.flags, &sound);
        Ok(())
    }
}

/// The engine in a host that plays from beat 0.
struct Effect {
    engine: Engine,
    settings: Settings,
    rate_hz: f64,
    tempo_bpm: f64,
    /// Frames fed so far.
    frames: u64,
    /// The frames of latency that are still to be left out.
    early: usize,
}

impl Stage for Effect {
    fn ceiling_db(&self) -> Option<f32> {
        self.settings.ceiling_db
    }

    fn settling_seconds(&self) -> f64 {
        LEAD_IN_SECONDS + 5.0 * self.settings.release_ms.map_or(0.0, |ms| f64::from(ms) / 1000.0)
    }

    fn take_losses_db(&mut self) -> [f32; 2] {
        let levels = self.engine.take_levels();
        [clipped_db(&self.settings, levels.shaper_peak), -decibels(levels.ceiling_gain)]
    }

    fn inject(&mut self) {
        self.engine.inject(1.0);
    }

    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]) {
        self.engine.follow(Transport {
            tempo_bpm: Some(self.tempo_bpm),
            position_beats: Some(self.frames as f64 / self.rate_hz * self.tempo_bpm / 60.0),
            loop_beats: None,
        });
        self.engine.process(input);
        let early = self.early.min(input[0].len());
        self.early -= early;
        self.frames += input[0].len() as u64;
        for (output, processed) in output.iter_mut().zip(input) {
            output.extend_from_slice(&processed[early..]);
        }
    }

    fn finish(&mut self, output: &mut [Vec<f32>]) {
        let mut next = vec![vec![0.0; self.engine.latency_frames()]; output.len()];
        let mut next: Vec<_> = next.iter_mut().map(Vec::as_mut_slice).collect();
        self.process(&mut next, output);
    }
}
