//! `upsample`: the patent's own job.

use anyhow::Result;
use figure_four_dsp::{Timing, Upsampler};
use figure_four_params::Control;

use crate::flags::{Controls, Flags};
use crate::job::{Delivery, Job, Stage};

/// An `Upsampler` follows no host. Its grid runs from beat 0 at this tempo.
const GRID_BPM: f64 = 120.0;

#[derive(clap::Args)]
pub struct Upsample {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    flags: Flags<Upsample>,
}

impl Controls for Upsample {
    fn takes(control: Control) -> bool {
        use Control::*;
        matches!(
            control,
            Circuit | N | WordLength | Divider | Error | ErrorRate | ErrorSync | ErrorPattern
        )
    }
}

impl Upsample {
    pub fn run(self) -> Result<()> {
        let sound = self.flags.sound(self.job.preset.as_deref())?;
        let mut settings = sound.settings();
        if let Timing::Beats(beats) = &mut settings.timing {
            *beats *= GRID_BPM / self.job.tempo_bpm();
        }
        self.job.run(&Delivery::default(), |spec| {
            let upsampler = Upsampler::new(f64::from(spec.rate_hz), spec.channels, settings)?;
            Ok(BareCircuit { upsampler, factor: settings.factor.get() as u32 })
        })?;
        self.job.warn_of_idle(&self.flags, &sound);
        Ok(())
    }
}

struct BareCircuit {
    upsampler: Upsampler,
    factor: u32,
}

impl Stage for BareCircuit {
    fn factor(&self) -> u32 {
        self.factor
    }

    fn inject(&mut self) {
        self.upsampler.inject();
    }

    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]) {
        let input: Vec<&[f32]> = input.iter().map(|channel| &**channel).collect();
        self.upsampler.process(&input, output);
    }

    fn finish(&mut self, output: &mut [Vec<f32>]) {
        self.upsampler.finish(output);
    }
}
