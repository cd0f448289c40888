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
use super::idle::Idle;
use super::input::Input;
use super::matched::MatchedDry;
use super::output::{Output, OutputSettings, Sources};
use super::probe::Probe;
use super::stages::Stages;
use super::transition::Transition;
use crate::fault::Schedule;
use crate::latency::{Delays, LINEAR_FRAMES, look_ahead_frames};
use crate::{Phase, Settings};

pub(super) struct Chain {
    rate_hz: f64,
    /// Phase and True Peak, which set the latency, stay in them as they were at the last reset.
    pub settings: Settings,
    /// A loaded project's settings, until their slow fade can start.
    loading: Option<Settings>,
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
            loading: None,
            schedule: Schedule::new(rate_hz, Delays::LINEAR.circuit_frames()),
            transition: Transition::new(rate_hz, &settings),
            idle: Idle::new(rate_hz),
            input: Input::new(channels, LINEAR_FRAMES + look_ahead_frames(rate_hz)),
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
        (self.settings, self.loading) = (settings, None);
        let delays = Delays::of(settings.phase);
        self.schedule.set_delay(delays.circuit_frames());
        self.transition.reset(&settings, &mut self.stages);
        self.idle.wake();
        self.input.reset(settings.latency_frames(self.rate_hz));
        self.emphasis.reset(settings.emphasis_db, delays.frames());
        self.front_end.reset(settings.phase);
        self.back_end.reset(settings.phase);
        self.matched.reset(settings.phase, self.needs_matched_dry(OutputSettings::of(&settings)));
        self.output.reset(&settings);
    }

    /// Starts with the sound that another chain plays, but with the latency of `settings`. It carries on
    /// with that chain's faults, its offset, its count of silence and its waiting changes.
    pub fn take_over(&mut self, from: &Self, settings: &Settings) {
        self.reset(from.transition.live.with_latency_of(settings));
        self.schedule.inherit(&from.schedule);
        self.stages.live.inherit(&from.stages.live, true);
        self.input.silent_frames = from.input.silent_frames;
        self.set(from.settings);
        self.transition.forgets = from.transition.forgets;
        self.loading = from.loading.map(|loaded| loaded.with_latency_of(settings));
    }

    /// Moves to all of these settings but their latency.
    pub fn set(&mut self, settings: Settings) {
        let settings = settings.with_latency_of(&self.settings);
        // Some hosts send the same values with every block.
        if settings != self.settings {
            self.idle.wake();
        }
        *self.loading.as_mut().unwrap_or(&mut self.settings) = settings;
        self.transition.request();
    }

    /// Moves to a loaded project's settings in a fade, drops the offset and restarts the faults.
    ///
    /// There are only two stages, so it waits for a fade under way rather than cut one of them off.
    pub fn load(&mut self, settings: Settings, may_fade: bool) {
        let settings = settings.with_latency_of(&self.settings);
        self.schedule.reset();
        self.idle.wake();
        // One channel's offset must not decide how the others sound.
        let may_click = self.stages.live.may_have_permanent_offset() && self.output.passes_dc();
        if may_fade && !self.transition.is_fading() && !may_click {
            (self.settings, self.loading) = (settings, None);
            self.transition.load(&settings, &mut self.stages);
        } else {
            self.loading = Some(settings);
        }
    }

    /// Whether Fig. 2's offset reaches the output as DC, so that cutting it would click.
    pub fn offset_is_heard(&self) -> bool {
        let is_leaving = self.transition.is_fading() && self.stages.leaving.has_permanent_offset();
        (is_leaving || self.stages.live.has_permanent_offset()) && self.output.passes_dc()
    }

    /// Aims every step at the settings if they have changed, and returns the most frames that the next
    /// chunk may have. Unless it `may_fade`, only what can glide follows.
    pub fn apply_settings(&mut self, may_fade: bool) -> usize {
        let is_free = may_fade && !self.transition.is_fading();
        if let Some(settings) = self.loading.take_if(|_| is_free) {
            self.settings = settings;
            self.transition.load_slowly(&settings, &mut self.stages);
        }
        if let Some((levels, frames)) =
            self.transition.start_pending(&self.settings, &mut self.stages, may_fade)
        {
            let f0_hz = self.settings.f0_hz(self.rate_hz);
            self.emphasis.aim(self.settings.emphasis_db, frames);
            self.matched.aim(self.needs_matched_dry(levels), f0_hz);
            self.output.aim(levels, frames);
        }
        self.transition.longest_chunk()
    }

    /// With no wet signal to meet, the dry one is spared a low clock's delay.
    fn needs_matched_dry(&self, levels: OutputSettings) -> bool {
        let leaving_lags = self.transition.is_fading() && self.stages.leaving.lags().is_some();
        let lags = leaving_lags || self.stages.live.lags().is_some();
        match lags {
            true => levels.blends() && !levels.is_dry(),
            false => levels.blends() && self.settings.phase == Phase::Minimum,
        }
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

        if let Some(Probe { levels, .. }) = probe {
            levels.ceiling_gain = levels.ceiling_gain.min(ceiling_gain);
        }
    }
}
