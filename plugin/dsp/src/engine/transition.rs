//! The state machine that takes a chain from one stage to the next.
//!
//! ```text
//!                     a setting that cannot glide changes
//!   Steady ──────────────────────────────────────────────────────────► Fading
//!          ◄──────────────────────────────────────────────────────────
//!                      the fade's end has reached the output
//! ```
//!
//! The long filters lie outside the stages and never restart. A stage's own memory is a few frames,
//! so a new one runs muted that long and then fades in. A change that comes during a fade waits
//! for its end, and only the latest is kept.
//!
//! When a fade ends an offset, the DC that goes is put back ahead of the DC guard. The guard then
//! sees no step, and makes no thump.

use super::fade::Fade;
use super::glide;
use super::stages::Stages;
use crate::Settings;
use crate::buffer::CHUNK;
use crate::filter::design::BUS_RATIO;
use crate::latency::Delays;

pub(super) const FADE_SECONDS: f64 = 0.01;
/// A new stage runs muted for this long, which is longer than the memory of its filters.
const WARM_UP_FRAMES: usize = 8;

#[derive(Clone, Copy)]
enum State {
    Steady,
    Fading {
        fade: Fade,
        /// A bit for each channel whose offset goes out with the leaving stage.
        drops_offset: u8,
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
    /// Whether a change has yet to be acted on.
    is_pending: bool,
    /// Whether the next stage is to start without the offset.
    pub forgets: bool,
    bus_shares: [f32; BUS_RATIO * CHUNK],
    frame_shares: [f32; CHUNK + 1],
}

impl Transition {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            state: State::Steady,
            is_pending: false,
            forgets: false,
            bus_shares: [0.0; _],
            frame_shares: [0.0; _],
        }
    }

    /// Goes to these settings at once, with a cleared stage.
    pub fn reset(&mut self, settings: &Settings, stages: &mut Stages) {
        stages.live.reset(settings);
        (self.state, self.is_pending, self.forgets) = (State::Steady, false, false);
    }

    /// Notes that the settings have changed.
    pub fn request(&mut self) {
        self.is_pending = true;
    }

    /// Has the offset fade out, if there is one.
    pub fn forget(&mut self, stages: &Stages) {
        self.forgets = stages.live.has_permanent_offset();
        self.request();
    }

    /// Acts on changed settings, and returns whether there were any.
    pub fn start_pending(&mut self, settings: &Settings, stages: &mut Stages) -> bool {
        if !std::mem::take(&mut self.is_pending) {
            return false;
        }
        if stages.live.can_glide_to(settings) && !self.forgets {
            stages.live.aim(settings, glide::frames(self.rate_hz));
        } else if !self.is_fading() {
            self.start_fade(settings, stages);
        }
        true
    }

    fn start_fade(&mut self, settings: &Settings, stages: &mut Stages) {
        let keeps_offset = !self.forgets;
        std::mem::swap(&mut stages.live, &mut stages.leaving);
        self.reset(settings, stages);
        stages.live.inherit(&stages.leaving, keeps_offset);
        // A circuit needs two periods to draw a line between two real inputs.
        let two_periods = 2.0 * self.rate_hz / settings.f0_hz(self.rate_hz);
        let (wait, length) = (WARM_UP_FRAMES + two_periods as usize, FADE_SECONDS * self.rate_hz);
        self.state = State::Fading {
            fade: Fade::new(wait, length as usize, Delays::of(settings.phase)),
            drops_offset: stages.leaving.offset_channels() & !stages.live.offset_channels(),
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
        let State::Fading { ref mut fade, drops_offset } = self.state else {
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
            (self.state, self.is_pending) = (State::Steady, true);
        }
        Blend {
            leaving: Some(bus_shares),
            offset_left: offset_leaves.then_some((&self.frame_shares[..=frames], drops_offset)),
        }
    }
}
