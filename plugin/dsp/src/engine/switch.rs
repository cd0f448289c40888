//! Changes of circuit, N, mode and the like, as a crossfade between two stages.
//!
//! The long filters lie outside the stages and never restart. A stage's own memory is a few frames,
//! so a new one runs unheard that long and then fades in. A change that comes during a fade waits
//! for its end, and only the latest is kept.

use fearless_simd::prelude::*;

use super::scope::Scope;
use super::stage::{Input, Scratch, Stage, Structure};
use super::{CIRCUIT_FRAMES, glide};
use crate::Settings;
use crate::buffer::Buffer;
use crate::fault::Cue;
use crate::filter::design::BUS_RATIO;
use crate::kernel::fill::COUNTS;
use crate::simd::{lanes, load, store};

const FADE_SECONDS: f64 = 0.01;
/// Longer than the memory of any stage's filters.
const WARM_UP_FRAMES: usize = 8;

pub(super) struct Switch {
    rate_hz: f64,
    live: Box<Stage>,
    /// Keeps its last settings while it fades out, and is idle after that.
    leaving: Box<Stage>,
    leaving_output: Box<Buffer>,
    /// The frames until `leaving` is silent, warm-up included, and the length of the fade itself.
    frames_left: usize,
    fade_frames: usize,
    /// The settings have changed since `live` took them.
    behind: bool,
}

impl Switch {
    pub fn new(rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let stage = || Box::new(Stage::new(rate_hz, channels, settings));
        Self {
            rate_hz,
            live: stage(),
            leaving: stage(),
            leaving_output: Box::default(),
            frames_left: 0,
            fade_frames: 1,
            behind: false,
        }
    }

    pub fn live(&self) -> &Stage {
        &self.live
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.live.reset(settings);
        (self.frames_left, self.behind) = (0, false);
    }

    /// Notes that the settings have changed.
    pub fn aim(&mut self) {
        self.behind = true;
    }

    /// Fades to a cleared stage before the next input reaches the circuit.
    pub fn load(&mut self, settings: &Settings) {
        if 2 * self.frames_left < self.fade_frames {
            std::mem::swap(&mut self.live, &mut self.leaving);
        }
        self.reset(settings);
        self.fade_frames = CIRCUIT_FRAMES / 2;
        self.frames_left = WARM_UP_FRAMES + self.fade_frames;
    }

    /// Acts on changed settings. Returns how many of `frames` may run before it must be asked again.
    pub fn prepare(&mut self, settings: &Settings, frames: usize) -> usize {
        if self.behind {
            if Structure::of(settings, self.rate_hz) == self.live.structure() {
                self.live.aim(settings, glide::frames(self.rate_hz));
                self.behind = false;
            } else if self.frames_left == 0 {
                std::mem::swap(&mut self.live, &mut self.leaving);
                self.reset(settings);
                self.live.inherit(&self.leaving);
                // A circuit needs two periods to draw a line between two real inputs.
                let periods = 2.0 * self.rate_hz / settings.f0_hz(self.rate_hz);
                self.fade_frames = (FADE_SECONDS * self.rate_hz) as usize;
                self.frames_left = WARM_UP_FRAMES + periods as usize + self.fade_frames;
            }
        }
        if self.frames_left > 0 {
            frames.min(self.frames_left)
        } else {
            frames
        }
    }

    #[inline(always)]
    pub fn plan<S: Simd>(&mut self, simd: S, cues: &[(usize, Cue)], frames: usize) {
        self.live.plan(simd, cues, frames);
        if self.frames_left > 0 {
            self.leaving.plan(simd, cues, frames);
        }
    }

    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        input: Input,
        output: &mut Buffer,
        scratch: &mut Scratch,
        scope: Option<&mut Scope>,
    ) {
        self.live
            .process(simd, channel, input, output, scratch, scope);
        if self.frames_left == 0 {
            return;
        }
        self.leaving.process(
            simd,
            channel,
            input,
            &mut self.leaving_output,
            scratch,
            None,
        );
        let per_sample = ((self.fade_frames * BUS_RATIO) as f32).recip();
        for at in (0..input.len * BUS_RATIO).step_by(lanes::<S>()) {
            let samples_left = -load(simd, &COUNTS, 0) + (self.frames_left * BUS_RATIO - at) as f32;
            let (new, old) = (load(simd, output, at), load(simd, &self.leaving_output, at));
            store::<S>(
                (old - new).mul_add((samples_left * per_sample).min(1.0), new),
                output,
                at,
            );
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }
}
