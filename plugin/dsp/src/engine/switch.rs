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
use crate::buffer::{Buffer, CHUNK};
use crate::fault::Cue;
use crate::filter::design::BUS_RATIO;

use crate::simd::{COUNTS, lanes, load, store};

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
    /// The Output that each stage was last set with.
    live_output_db: f32,
    leaving_output_db: f32,
    /// The settings have changed or a fade has ended.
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
            live_output_db: settings.output_db,
            leaving_output_db: settings.output_db,
            behind: false,
        }
    }

    pub fn live(&self) -> &Stage {
        &self.live
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.live.reset(settings);
        self.live_output_db = settings.output_db;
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
        self.leaving_output_db = settings.output_db;
        self.fade_frames = CIRCUIT_FRAMES / 2;
        self.frames_left = WARM_UP_FRAMES + self.fade_frames;
    }

    /// Acts on changed settings, and returns the Output that the mixer should now head for.
    ///
    /// Output may be low to tame a loud stage. So that no stage is heard with more than its own,
    /// Output falls before a fade and rises after it.
    pub fn catch_up(&mut self, settings: &Settings) -> Option<f32> {
        if !std::mem::take(&mut self.behind) {
            return None;
        }
        let glide_frames = glide::frames(self.rate_hz);
        if Structure::of(settings, self.rate_hz) == self.live.structure() {
            self.live.aim(settings, glide_frames);
            self.live_output_db = settings.output_db;
        } else if self.frames_left == 0 {
            std::mem::swap(&mut self.live, &mut self.leaving);
            self.leaving_output_db = self.live_output_db;
            self.reset(settings);
            self.live.inherit(&self.leaving);
            // A circuit needs two periods to draw a line between two real inputs.
            let mut wait =
                WARM_UP_FRAMES + (2.0 * self.rate_hz / settings.f0_hz(self.rate_hz)) as usize;
            if self.live_output_db < self.leaving_output_db {
                wait = wait.max(glide_frames);
            }
            self.fade_frames = (FADE_SECONDS * self.rate_hz) as usize;
            self.frames_left = wait + self.fade_frames;
        }
        Some(match self.frames_left {
            0 => settings.output_db,
            _ => settings
                .output_db
                .min(self.live_output_db)
                .min(self.leaving_output_db),
        })
    }

    /// A chunk stops where a fade ends, so that the next one starts on the same frame in any blocks.
    pub fn longest_chunk(&self) -> usize {
        match self.frames_left {
            0 => CHUNK,
            frames => frames.min(CHUNK),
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
        self.behind |= self.frames_left == frames;
        self.frames_left = self.frames_left.saturating_sub(frames);
    }
}
