//! The whole signal path, at one latency.
//!
//! ```text
//! input ─ emphasis ─ front end ─► stages ─► back end ─ undo emphasis ─► output ─►
//!   │                    └──────────── matched dry ──────────────────────▲ ▲
//!   └───────────────────────────────── dry, delayed ───────────────────────┘
//! ```

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::back_end::BackEnd;
use super::chunk::{ChannelBuffers, Chunk};
use super::emphasis::Emphasis;
use super::front_end::FrontEnd;
use super::glide;
use super::idle::Idle;
use super::input::Input;
use super::matched::MatchedDry;
use super::output::{Output, Sources};
use super::probe::Probe;
use super::stages::Stages;
use super::swing::Swing;
use super::transition::Transition;
use crate::buffer::{CHUNK, largest};
use crate::fault::Schedule;
use crate::latency::{Delays, LINEAR_FRAMES, look_ahead_frames};
use crate::{Listen, Phase, Settings};

pub(super) struct Chain {
    rate_hz: f64,
    /// Phase and True Peak, which set the latency, change only with a reset.
    pub settings: Settings,
    pub schedule: Schedule,
    pub transition: Transition,
    pub idle: Idle,
    pub input: Input,
    emphasis: Emphasis,
    front_end: FrontEnd,
    pub stages: Stages,
    pub back_end: BackEnd,
    matched: MatchedDry,
    pub output: Output,
}

impl Chain {
    /// Allocates for the longest latency, so that later settings need no more.
    pub fn new(rate_hz: f64, channels: usize, settings: Settings) -> Self {
        let mut chain = Self {
            rate_hz,
            settings,
            schedule: Schedule::new(rate_hz, Delays::LINEAR.circuit_frames()),
            transition: Transition::new(rate_hz),
            idle: Idle::new(rate_hz),
            input: Input::new(channels, 2 * (LINEAR_FRAMES + look_ahead_frames(rate_hz)) + CHUNK),
            emphasis: Emphasis::new(rate_hz, LINEAR_FRAMES),
            front_end: FrontEnd::new(channels),
            stages: Stages::new(rate_hz, channels, &settings),
            back_end: BackEnd::new(channels),
            matched: MatchedDry::new(rate_hz, channels),
            output: Output::new(rate_hz, channels),
        };
        chain.reset(settings);
        chain
    }

    /// Forgets all audio and takes these settings at once. The schedule keeps its faults.
    pub fn reset(&mut self, settings: Settings) {
        self.settings = settings;
        let delays = Delays::of(settings.phase);
        self.schedule.set_delay(delays.circuit_frames());
        self.transition.reset(&settings, &mut self.stages);
        self.idle.wake();
        self.input.reset();
        self.emphasis.reset(settings.emphasis_db, delays.frames());
        self.front_end.reset(settings.phase);
        self.back_end.reset(settings.phase);
        self.matched.reset(settings.phase, self.needs_matched_dry());
        self.output.reset(&settings);
    }

    /// Makes the curve a straight line and lifts the ceiling, for good.
    pub fn straighten(&mut self) {
        self.stages.live.straighten();
        self.stages.leaving.straighten();
        self.output.is_straight = true;
    }

    /// How many frames of input fill its filters. Every chain's input line reaches that far back.
    pub fn memory_frames(&self) -> usize {
        2 * self.settings.latency_frames(self.rate_hz).max(LINEAR_FRAMES) + CHUNK
    }

    /// Carries on with another chain's faults and its count of silence.
    pub fn follow_on(&mut self, from: &Self) {
        self.schedule.inherit(&from.schedule);
        self.input.silent_frames = from.input.silent_frames;
    }

    /// Takes over what another chain on the same input remembers for longer than its filters do.
    pub fn adopt(&mut self, from: &Self) {
        let (settings, stage, is_straight) =
            (&self.settings, &self.stages.live, self.output.is_straight);
        let frames = self.memory_frames();
        self.output.adopt(&from.output, |channel, held_back| {
            let peak = largest(from.input.channels[channel].line.newest(frames));
            let old = Swing::of(
                &from.settings,
                from.stages.live.permanent_offset(channel),
                peak,
                from.output.is_straight,
            );
            Swing::of(settings, stage.permanent_offset(channel), peak, is_straight)
                .dc_after(old, held_back)
        });
    }

    /// Moves to settings of the same latency.
    pub fn set(&mut self, settings: Settings) {
        self.settings = settings;
        self.idle.wake();
        self.transition.request();
    }

    /// Whether Fig. 2's offset reaches the output as DC, so that cutting it would click.
    pub fn offset_is_heard(&self) -> bool {
        let is_leaving = self.transition.is_fading() && self.stages.leaving.has_permanent_offset();
        (is_leaving || self.stages.live.has_permanent_offset()) && self.output.passes_dc()
    }

    /// Aims every step at the settings if they have changed, and returns the most frames that the next
    /// chunk may have.
    pub fn apply_settings(&mut self) -> usize {
        if self.transition.start_pending(&self.settings, &mut self.stages) {
            let frames = glide::frames(self.rate_hz);
            self.emphasis.aim(self.settings.emphasis_db, frames);
            self.matched.aim(self.needs_matched_dry(), self.settings.f0_hz(self.rate_hz));
            self.output.aim(&self.settings, frames);
        }
        self.transition.longest_chunk()
    }

    /// With no wet signal to meet, the dry one is spared a low clock's delay.
    fn needs_matched_dry(&self) -> bool {
        let Settings { mix, listen, phase, .. } = self.settings;
        let leaving_lags = self.transition.is_fading() && self.stages.leaving.lags().is_some();
        let lags = leaving_lags || self.stages.live.lags().is_some();
        (mix < 1.0 || listen == Listen::Delta)
            && if lags { mix > 0.0 } else { phase == Phase::Minimum }
    }

    /// Processes one chunk of the audio in place.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [&mut [f32]],
        frames: Range<usize>,
        chunk: &mut Chunk,
        mut probe: Option<&mut Probe>,
    ) {
        let faults = self.schedule.advance(frames.len(), &self.settings);
        let blend = self.transition.advance(frames.len());

        self.input.process(simd, audio, frames.clone(), chunk);
        let is_active = self.input.silent_frames < frames.len() || !faults.is_empty();
        if is_active || blend.leaving.is_some() {
            self.idle.wake();
        }
        // A display goes on showing the circuit.
        if self.idle.is_idle() && probe.is_none() {
            self.stages.live.skip(frames.len());
            self.output.skip(frames.len());
            for audio in audio.iter_mut().take(chunk.capacity()) {
                audio[frames.clone()].fill(0.0);
            }
            return;
        }

        self.emphasis.apply(simd, chunk);
        self.front_end.process(simd, chunk);
        self.stages.process(simd, faults, blend.leaving, chunk, probe.as_deref_mut());
        self.back_end.process(simd, chunk, ChannelBuffers::wet);
        self.emphasis.undo(simd, chunk);
        let sources = Sources {
            input: &self.input,
            matched_shares: self.matched.process(
                simd,
                (&self.stages, &self.emphasis),
                blend.leaving,
                chunk,
            ),
            offset_left: blend.offset_left,
        };
        let ceiling_gain = self.output.process(simd, sources, chunk, audio, frames.clone());
        self.idle.advance(frames.len(), || {
            let mut outputs = audio.iter().take(chunk.capacity());
            self.output.is_settled()
                && outputs.all(|audio| audio[frames.clone()].iter().all(|&x| x == 0.0))
        });

        if let Some(probe) = probe {
            probe.ceiling_gain = probe.ceiling_gain.min(ceiling_gain);
        }
    }
}
