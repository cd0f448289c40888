//! `upsample`: the patent's own job.

use anyhow::Result;
use figure_four::Control;
use figure_four_dsp::{Timing, Upsampler};

use crate::flags::{Controls, Flags};
use crate::job::{Job, Stage};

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
            Circuit | N | WordLength | Error | ErrorRate | ErrorSync | ErrorPattern
        )
    }
}

impl Upsample {
    pub fn run(self) -> Result<()> {
        let mut settings = self.flags.sound(self.job.preset.as_deref())?.settings();
        // At a steady tempo from beat 0, a grid is a rate.
        if let Timing::Beats(beats) = settings.timing {
            settings.timing = Timing::Hz(self.job.tempo / 60.0 / beats);
        }
        self.job.run(|spec| {
            let upsampler = Upsampler::new(f64::from(spec.rate_hz), spec.channels, settings)?;
            Ok(BareCircuit {
                upsampler,
                factor: settings.factor.get() as u32,
            })
        })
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

    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]) {
        let input: Vec<&[f32]> = input.iter().map(|channel| &**channel).collect();
        self.upsampler.process(&input, output);
    }

    fn finish(&mut self, output: &mut [Vec<f32>]) {
        self.upsampler.finish(output);
    }
}
