//! The state machine that takes the engine from one sound to the next.
//!
//! ```text
//!            a setting that cannot glide changes, or a project loads
//!   Steady ──────────────────────────────────────────────────────────► Fading
//!          ◄──────────────────────────────────────────────────────────
//!                      the fade's end has reached the output
//! ```
//!
//! The long filters lie outside the stages and never restart. A stage's own memory is a few frames,
//! so a new one runs muted that long and then fades in. A change that comes during a fade waits
//! for its end, and only the latest is kept. So does one that comes while the caller holds fades back.
//!
//! Levels that change together with a fade (Mix, Output, Ceiling and Delta) fall before it and rise
//! after it, so nothing bursts. When a fade ends an offset, the DC that goes is put back ahead of the
//! DC guard, which so sees no step and makes no thump.

use super::fade::{Fade, trail_frames};
use super::glide;
use super::output::OutputSettings;
use super::stages::Stages;
use crate::Settings;
use crate::buffer::CHUNK;
use crate::filter::design::BUS_RATIO;
use crate::latency::{Delays, LINEAR_FRAMES};

pub(super) const FADE_SECONDS: f64 = 0.01;
/// A new stage runs muted for this long, which is longer than the memory of its filters.
const WARM_UP_FRAMES: usize = 8;
/// A load fits within Linear's latency: the fade, and before and after it a glide of the levels.
const LOAD_FADE_FRAMES: usize = 24;
const LOAD_GLIDE_FRAMES: usize =
    LINEAR_FRAMES - WARM_UP_FRAMES - LOAD_FADE_FRAMES - trail_frames(Delays::LINEAR);

#[derive(Clone, Copy)]
enum State {
    Steady,
    Fading {
        fade: Fade,
        /// The levels that the leaving stage was last heard with.
        leaving: OutputSettings,
        /// A bit for each channel whose offset goes out with the leaving stage.
        drops_offset: u8,
        /// How long the levels may take to rise once the fade is over.
        rise_frames: usize,
    },
}

/// What a fade does to one chunk.
#[derive(Clone, Copy, Default)]
pub(super) struct Blend<'a> {
    /// The leaving stage's share in each bus sample.
    pub leaving: Option<&'a [f32]>,
    /// While an offset fades from the output, its share in each frame and in the one after, and a
    /// bit for each channel that has one.
    pub offset_left: Option<(&'a [f32], u8)>,
}

pub(super) struct Transition {
    rate_hz: f64,
    state: State,
    /// The settings that the live stage plays.
    pub live: Settings,
    /// Set while a change has yet to be acted on: how long the levels may take to follow it.
    pending: Option<usize>,
    /// Whether the next stage is to start without the offset.
    pub forgets: bool,
    /// Whether a fade is being held back.
    is_held: bool,
    bus_shares: [f32; BUS_RATIO * CHUNK],
    frame_shares: [f32; CHUNK + 1],
}

impl Transition {
    pub fn new(rate_hz: f64, settings: &Settings) -> Self {
        Self {
            rate_hz,
            state: State::Steady,
            live: *settings,
            pending: None,
            forgets: false,
            is_held: false,
            bus_shares: [0.0; _],
            frame_shares: [0.0; _],
        }
    }

    /// Goes to these settings at once, with a cleared stage.
    pub fn reset(&mut self, settings: &Settings, stages: &mut Stages) {
        stages.live.reset(settings);
        (self.state, self.live) = (State::Steady, *settings);
        (self.pending, self.forgets, self.is_held) = (None, false, false);
    }

    /// Notes that the settings have changed.
    pub fn request(&mut self) {
        self.pending.get_or_insert(glide::frames(self.rate_hz));
    }

    /// Has the offset fade out, if there is one.
    pub fn forget(&mut self, stages: &Stages) {
        self.forgets = stages.live.has_permanent_offset();
        self.request();
    }

    /// Fades to a cleared stage as slowly as for any other change. No fade may be under way.
    pub fn load_slowly(&mut self, settings: &Settings, stages: &mut Stages) {
        let leaving = self.retire(stages);
        self.reset(settings, stages);
        self.start_fade(leaving, stages);
        self.request();
    }

    /// Fades to a cleared stage before the next input reaches the circuit. No fade may be under way.
    pub fn load(&mut self, settings: &Settings, stages: &mut Stages) {
        let leaving = self.retire(stages);
        self.reset(settings, stages);
        // The levels fall for as long in either phase, and the fade comes out after that.
        let delays = Delays::of(settings.phase);
        let fall_frames = WARM_UP_FRAMES + trail_frames(Delays::LINEAR);
        let wait = fall_frames - trail_frames(delays);
        self.state = State::Fading {
            fade: Fade::new(wait, LOAD_FADE_FRAMES, delays),
            leaving,
            drops_offset: stages.leaving.offset_channels(),
            rise_frames: LOAD_GLIDE_FRAMES,
        };
        self.pending = Some(fall_frames);
    }

    /// Acts on changed settings. Returns the levels that the output should head for, and how soon.
    pub fn start_pending(
        &mut self,
        settings: &Settings,
        stages: &mut Stages,
        may_fade: bool,
    ) -> Option<(OutputSettings, usize)> {
        if may_fade && std::mem::take(&mut self.is_held) {
            self.request();
        }
        let frames = self.pending.take()?;
        let wanted = OutputSettings::of(settings);
        if stages.live.can_glide_to(settings) && !self.forgets {
            stages.live.aim(settings, glide::frames(self.rate_hz));
            self.live = *settings;
        } else if !may_fade {
            self.is_held = true;
        } else if !self.is_fading() {
            let (keeps_offset, leaving) = (!self.forgets, self.retire(stages));
            self.reset(settings, stages);
            stages.live.inherit(&stages.leaving, keeps_offset);
            self.start_fade(leaving, stages);
        }
        // A low level may be what tames a loud stage. So that no stage is heard with more than its
        // own, levels fall before a fade and rise after it.
        let levels = wanted.capped_by(OutputSettings::of(&self.live));
        let levels = match self.state {
            State::Steady => levels,
            State::Fading { leaving, .. } => levels.capped_by(leaving),
        };
        Some((levels, frames))
    }

    /// Makes the live stage the leaving one, and returns its levels.
    fn retire(&mut self, stages: &mut Stages) -> OutputSettings {
        std::mem::swap(&mut stages.live, &mut stages.leaving);
        OutputSettings::of(&self.live)
    }

    /// Starts the fade to a live stage that has just been reset.
    fn start_fade(&mut self, leaving: OutputSettings, stages: &Stages) {
        let settings = &self.live;
        // A circuit needs two periods to draw a line between two real inputs.
        let two_periods = 2.0 * self.rate_hz / settings.f0_hz(self.rate_hz);
        let mut wait = WARM_UP_FRAMES + two_periods as usize;
        if OutputSettings::of(settings).is_below(leaving) {
            wait = wait.max(glide::frames(self.rate_hz));
        }
        self.state = State::Fading {
            fade: Fade::new(
                wait,
                (FADE_SECONDS * self.rate_hz) as usize,
                Delays::of(settings.phase),
            ),
            leaving,
            drops_offset: stages.leaving.offset_channels() & !stages.live.offset_channels(),
            rise_frames: glide::frames(self.rate_hz),
        };
    }

    pub fn is_fading(&self) -> bool {
        matches!(self.state, State::Fading { .. })
    }

    /// The most frames that the next chunk may have.
    pub fn longest_chunk(&self) -> usize {
        match self.state {
            State::Steady => CHUNK,
            State::Fading { fade, .. } => fade.longest_chunk(),
        }
    }

    /// Moves on by a chunk, and returns what the fade does to it.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) -> Blend<'_> {
        let State::Fading { ref mut fade, drops_offset, rise_frames, .. } = self.state else {
            return Blend::default();
        };
        let bus_shares = &mut self.bus_shares[..BUS_RATIO * frames];
        for (at, share) in bus_shares.iter_mut().enumerate() {
            *share = fade.bus_share(at as i32);
        }
        let offset_leaves = drops_offset != 0 && fade.is_coming_out();
        if offset_leaves {
            for (at, share) in self.frame_shares[..=frames].iter_mut().enumerate() {
                *share = fade.share(at as f32);
            }
        }
        fade.advance(frames);
        if fade.is_over() {
            (self.state, self.pending) = (State::Steady, Some(rise_frames));
        }
        Blend {
            leaving: Some(bus_shares),
            offset_left: offset_leaves.then_some((&self.frame_shares[..=frames], drops_offset)),
        }
    }
}
