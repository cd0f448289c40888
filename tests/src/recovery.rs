//! Checks that a plugin still sounds right after rough treatment.
//!
//! The output section turns a NaN into zero, so an engine that is full of them gives silence, which
//! is finite and bounded. A reset or a loaded state would cure it, so the check uses neither.

use anyhow::{Result, ensure};
use figure_four_params::{Control, Sound};

use crate::{Action, Event, Instance, Plugin};

/// The parameters that make the sound depend on the past or can silence it. The rest stay where the
/// treatment left them, so that the same stages go on running.
const CALMED: [Control; 11] = [
    Control::Clock,
    Control::WordLength,
    Control::Error,
    Control::Clear,
    Control::Drive,
    Control::Listen,
    Control::Mix,
    Control::Output,
    Control::Bypass,
    Control::Bias,
    Control::Release,
];
/// Long enough for the DC guard to forget the largest offset.
const SECONDS: f64 = 0.6;
const COMPARED_FRAMES: usize = 320;

impl Plugin {
    /// Plays a tone, and fails unless it comes out as from `unused`, a new instance that is given the
    /// same settings.
    pub fn check_recovery(&mut self, mut unused: Instance) -> Result<()> {
        let (setup, defaults) = (self.audio.setup(), Sound::default());
        let unmodulate =
            |&control: &Control| Event { frame: 0, action: Action::Modulate(control, 0.0) };
        let mut events: Vec<_> = Control::ALL.iter().map(unmodulate).collect();
        events.extend(CALMED.map(|control| Event::moved(0, control, defaults.position(control))));
        // Once every fault and fade is over.
        let frames = (SECONDS * setup.rate_hz) as usize;
        events.push(Event::moved(frames / 4, Control::Clear, 1.0));

        let cycle: Vec<_> = (0..32u8)
            .map(|frame| 0.25 * (std::f32::consts::TAU * f32::from(frame) / 32.0).sin())
            .collect();
        let mut heard = vec![cycle.repeat(frames / cycle.len()); setup.channels];
        let mut expected = heard.clone();
        self.audio.set_block(1024);
        self.audio.process(&mut heard, &events)?;
        unused.load_state(&self.instance.save_state()?)?;
        let mut unused = unused.activate(setup)?;
        unused.audio.set_block(1024);
        unused.audio.process(&mut expected, &[])?;

        let sound = self.instance.sound()?;
        for (channel, (heard, expected)) in heard.iter().zip(&expected).enumerate() {
            let pairs = || heard.iter().zip(expected).rev().take(COMPARED_FRAMES);
            let level = pairs().map(|(_, x)| x.abs()).fold(0.0, f32::max);
            ensure!(level > 0.01, "even a new instance is silent with {sound:?}");
            ensure!(
                pairs().all(|(heard, expected)| (heard - expected).abs() < 0.01 * level),
                "channel {channel} has not recovered with {sound:?}"
            );
        }
        Ok(())
    }
}
