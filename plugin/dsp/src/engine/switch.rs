//! Changes of circuit, N, mode and the like, as a crossfade between two stages.
//!
//! The long filters lie outside the stages and never restart. A stage's own memory is a few frames,
//! so a new one runs unheard that long and then fades in. A change that comes during a fade waits
//! for its end, and only the latest is kept.

use fearless_simd::Simd;

use super::fade::{Fade, TRAIL_FRAMES};
use super::scope::Scope;
use super::stage::{Input, Scratch, Stage, Structure};
use super::{LATENCY_FRAMES, glide};
use crate::buffer::Buffer;
use crate::fault::Cue;
use crate::filter::design::BUS_RATIO;
use crate::{Listen, Settings};

const FADE_SECONDS: f64 = 0.01;
/// Longer than the memory of any stage's filters.
const WARM_UP_FRAMES: usize = 8;
/// A load fits within the latency: the fade, and before and after it a glide of the levels.
const LOAD_FADE_FRAMES: usize = 24;
const LOAD_GLIDE_FRAMES: usize = LATENCY_FRAMES - WARM_UP_FRAMES - LOAD_FADE_FRAMES - TRAIL_FRAMES;

/// Mix and Output may be low to tame a loud stage, and Delta may double a stage that it was not
/// meant for. So that no stage is heard with more than its own, they fall before a fade and rise
/// after it. The DC guard likewise stays on throughout.
#[derive(Clone, Copy)]
struct Levels {
    mix: f32,
    output_db: f32,
    delta: bool,
    dc_guard: bool,
}

impl Levels {
    fn of(settings: &Settings) -> Self {
        Self {
            mix: settings.mix,
            output_db: settings.output_db,
            delta: settings.listen == Listen::Delta,
            dc_guard: settings.dc_guard,
        }
    }

    fn is_below(self, other: Self) -> bool {
        self.mix < other.mix
            || self.output_db < other.output_db
            || (!self.delta && other.delta)
            || (self.dc_guard && !other.dc_guard)
    }

    fn cap(self, settings: Settings) -> Settings {
        Settings {
            mix: settings.mix.min(self.mix),
            output_db: settings.output_db.min(self.output_db),
            dc_guard: settings.dc_guard || self.dc_guard,
            listen: match settings.listen {
                Listen::Delta if !self.delta => Listen::Output,
                listen => listen,
            },
            ..settings
        }
    }
}

pub(super) struct Switch {
    rate_hz: f64,
    live: Box<Stage>,
    /// Keeps its last settings while it fades out, and is idle after that.
    leaving: Box<Stage>,
    leaving_output: Box<Buffer>,
    /// What each stage was last set with.
    live_levels: Levels,
    leaving_levels: Levels,
    fade: Fade,
    /// Whether an offset goes out with the leaving stage.
    drops_offset: bool,
    /// How long the mixer may take, once the settings have changed or a fade has ended.
    glide_frames: Option<usize>,
    is_loading: bool,
    /// The next stage is to start without the offset.
    forgets: bool,
}

impl Switch {
    pub fn new(rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let stage = || Box::new(Stage::new(rate_hz, channels, settings));
        Self {
            rate_hz,
            live: stage(),
            leaving: stage(),
            leaving_output: Box::default(),
            live_levels: Levels::of(settings),
            leaving_levels: Levels::of(settings),
            fade: Fade::default(),
            drops_offset: false,
            glide_frames: None,
            is_loading: false,
            forgets: false,
        }
    }

    pub fn live(&self) -> &Stage {
        &self.live
    }

    pub fn fade(&self) -> Fade {
        self.fade
    }

    /// The fade, while it takes an offset out of the output.
    pub fn dropping_offset(&self) -> Option<Fade> {
        (self.drops_offset && self.fade.is_coming_out()).then_some(self.fade)
    }

    pub fn reset(&mut self, settings: &Settings) {
        self.live.reset(settings);
        self.live_levels = Levels::of(settings);
        (self.fade, self.glide_frames) = (Fade::default(), None);
        (self.is_loading, self.forgets) = (false, false);
    }

    /// Notes that the settings have changed.
    pub fn aim(&mut self) {
        self.glide_frames.get_or_insert(glide::frames(self.rate_hz));
    }

    /// Has the offset fade out, if there is one.
    pub fn forget(&mut self) {
        self.forgets = self.live.has_lasting_offset();
        self.aim();
    }

    fn retire(&mut self) {
        std::mem::swap(&mut self.live, &mut self.leaving);
        self.leaving_levels = self.live_levels;
    }

    /// Fades to a cleared stage before the next input reaches the circuit.
    pub fn load(&mut self, settings: &Settings) {
        // In mid-fade, the louder of the two stages stays.
        if self.fade.is_over() || self.fade.bus_share(0) < 0.5 {
            self.retire();
        }
        self.reset(settings);
        self.drops_offset = self.leaving.has_lasting_offset();
        self.fade = Fade::new(WARM_UP_FRAMES, LOAD_FADE_FRAMES);
        (self.glide_frames, self.is_loading) = (Some(WARM_UP_FRAMES + TRAIL_FRAMES), true);
    }

    /// Acts on changed settings. Returns those that the mixer should now head for, and how soon.
    pub fn catch_up(&mut self, settings: &Settings) -> Option<(Settings, usize)> {
        let mixer_frames = self.glide_frames.take()?;
        let glide_frames = glide::frames(self.rate_hz);
        if Structure::of(settings, self.rate_hz) == self.live.structure() && !self.forgets {
            self.live.aim(settings, glide_frames);
            self.live_levels = Levels::of(settings);
        } else if self.fade.is_over() {
            let forgets = self.forgets;
            self.retire();
            self.reset(settings);
            self.live.inherit(&self.leaving, !forgets);
            self.drops_offset =
                self.leaving.has_lasting_offset() && !self.live.has_lasting_offset();
            // A circuit needs two periods to draw a line between two real inputs.
            let mut wait =
                WARM_UP_FRAMES + (2.0 * self.rate_hz / settings.f0_hz(self.rate_hz)) as usize;
            if self.live_levels.is_below(self.leaving_levels) {
                wait = wait.max(glide_frames);
            }
            self.fade = Fade::new(wait, (FADE_SECONDS * self.rate_hz) as usize);
        }
        match self.fade.is_over() {
            true => Some((*settings, mixer_frames)),
            false => Some((
                self.live_levels.cap(self.leaving_levels.cap(*settings)),
                mixer_frames,
            )),
        }
    }

    #[inline(always)]
    pub fn plan<S: Simd>(&mut self, simd: S, cues: &[(usize, Cue)], frames: usize) {
        self.live.plan(simd, cues, frames);
        if !self.fade.is_over() {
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
        if self.fade.is_over() {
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
        let (fade, len) = (self.fade, input.len * BUS_RATIO);
        for (at, (new, old)) in output[..len]
            .iter_mut()
            .zip(&self.leaving_output[..len])
            .enumerate()
        {
            *new += (old - *new) * fade.bus_share(at as i32);
        }
    }

    pub fn advance(&mut self, frames: usize) {
        if self.fade.is_over() {
            return;
        }
        self.fade.advance(frames);
        if self.fade.is_over() {
            let is_loading = std::mem::take(&mut self.is_loading);
            self.glide_frames = Some(if is_loading {
                LOAD_GLIDE_FRAMES
            } else {
                glide::frames(self.rate_hz)
            });
        }
    }
}
