//! The test tone, which takes the input's place while the window has it on.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

const TONE_HZ: f64 = 220.0;
/// −12 dBFS, the level that Auto Gain is made for.
pub const TONE_PEAK: f32 = 0.251_188_64;
const FADE_SECONDS: f64 = 0.04;

#[derive(Default)]
pub(crate) struct Tone {
    pub wanted: bool,
    /// The sine's phase in cycles.
    phase: f64,
    /// How far the crossfade has come, from 0 for the input to 1 for the tone.
    fade: f64,
}

impl Tone {
    /// Whether it is wanted, or has yet to fade out.
    pub fn is_on(&self) -> bool {
        self.wanted || self.fade > 0.0
    }

    /// Crossfades every channel between its own samples and the tone.
    pub fn play(&mut self, channels: &mut [&mut [f32]], frames: Range<usize>, rate_hz: f64) {
        let step = if self.wanted { 1.0 } else { -1.0 } / (FADE_SECONDS * rate_hz);
        for frame in frames {
            self.fade = (self.fade + step).clamp(0.0, 1.0);
            if self.fade == 0.0 {
                self.phase = 0.0;
                return;
            }
            let tone = TONE_PEAK * (TAU * self.phase).sin() as f32;
            self.phase = (self.phase + TONE_HZ / rate_hz).fract();
            let share = (0.5 - 0.5 * (PI * self.fade).cos()) as f32;
            for channel in channels.iter_mut() {
                // The input is not read once it has faded, so that a NaN in it cannot spoil the tone.
                channel[frame] = match share < 1.0 {
                    true => share * tone + (1.0 - share) * channel[frame],
                    false => tone,
                };
            }
        }
    }
}
