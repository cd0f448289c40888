//! Plays only what the curve and the ceiling take away.

use std::ops::Range;

use super::Engine;
use super::glide::{self, Glide};
use crate::buffer::CHUNK;
use crate::setup::MAX_CHANNELS;
use crate::shape::gain;
use crate::transfer::Transfer;
use crate::{Settings, SetupError};

/// Replaces an [`Engine`]'s output by what its curve and its ceiling took away.
///
/// A twin of the engine plays the same input with a straight curve and no ceiling, and the engine's
/// output is subtracted from the twin's. Where the effect has gain, the result is turned down by as
/// much, so that it is about as loud as the input at most.
pub struct Removal {
    twin: Box<Engine>,
    is_running: bool,
    /// The frames until the twin's filters have filled.
    warm_up: usize,
    /// The difference's share in the output, against the effect's.
    share: Glide,
    /// The gain on the difference, and the settings that it is for.
    scale: Glide,
    scaled_for: Option<Settings>,
    /// The twin's output for the latest frames.
    straight: [[f32; CHUNK]; MAX_CHANNELS],
}

impl Removal {
    /// Builds the twin, which is the only step that allocates.
    pub fn new(rate_hz: f64, channels: usize) -> Result<Self, SetupError> {
        let mut twin = Box::new(Engine::new(rate_hz, channels, Settings::default())?);
        twin.live.straighten();
        twin.leaving.straighten();
        let (share, scale) = Default::default();
        let straight = [[0.0; _]; _];
        Ok(Self { twin, is_running: false, warm_up: 0, share, scale, scaled_for: None, straight })
    }

    /// Fades to the difference, or back to the effect. Call it before each block, once `engine` has
    /// that block's settings.
    pub fn switch(&mut self, is_on: bool, engine: &Engine) {
        if is_on && !self.is_running && !engine.is_crossfading() {
            self.start(engine);
        }
        let is_heard = is_on && self.is_running && self.warm_up == 0;
        self.share.aim(f32::from(is_heard), glide::frames(engine.rate_hz));
        self.is_running &= is_on || !self.share.is_off();
    }

    /// Goes back to the effect at once.
    pub fn stop(&mut self) {
        (self.is_running, self.share) = (false, Glide::default());
    }

    /// The twin while it runs. It must be told all that the engine is told.
    pub fn twin(&mut self) -> Option<&mut Engine> {
        self.is_running.then_some(&mut *self.twin)
    }

    /// The most frames that [`Self::take_input`] and [`Self::replace_output`] may be given next.
    pub fn longest_piece(&self) -> usize {
        match (self.is_running, self.warm_up) {
            (false, _) => usize::MAX,
            (true, 0) => CHUNK,
            (true, left) => left.min(CHUNK),
        }
    }

    /// Call before the engine processes these frames.
    pub fn take_input(&mut self, audio: &[&mut [f32]], frames: Range<usize>) {
        if !self.is_running {
            return;
        }
        let mut copies = self.straight.each_mut().map(|copy| &mut copy[..frames.len()]);
        let copies = &mut copies[..audio.len().min(MAX_CHANNELS)];
        for (copy, channel) in copies.iter_mut().zip(audio) {
            copy.copy_from_slice(&channel[frames.clone()]);
        }
        self.twin.process(copies);
    }

    /// Call after `engine` has processed them.
    pub fn replace_output(
        &mut self,
        audio: &mut [&mut [f32]],
        frames: Range<usize>,
        engine: &Engine,
    ) {
        if !self.is_running {
            return;
        }
        if self.warm_up == frames.len() {
            self.twin.live.adopt(&engine.live);
        }
        self.warm_up = self.warm_up.saturating_sub(frames.len());
        self.follow_gain(engine);
        let channels = engine.chunk.capacity();
        for (at, frame) in frames.enumerate() {
            let (share, scale) = (self.share.next(), self.scale.next());
            for (channel, straight) in audio.iter_mut().zip(&self.straight).take(channels) {
                let effect = channel[frame];
                channel[frame] = effect * (1.0 - share) + (straight[at] - effect) * scale * share;
            }
        }
    }

    /// The twin warms up in real time, since a replay would put a low clock out of step.
    fn start(&mut self, engine: &Engine) {
        let twin = &mut *self.twin;
        twin.settings = engine.settings;
        twin.reset();
        twin.live.stages.live.inherit(&engine.live.stages.live, true);
        twin.live.follow_on(&engine.live);
        (twin.jumps, twin.frame) = (engine.jumps, engine.frame);
        let two_periods = 2.0 * engine.rate_hz / engine.settings.f0_hz(engine.rate_hz);
        self.warm_up =
            glide::frames(engine.rate_hz) + engine.live.memory_frames() + two_periods as usize;
        (self.is_running, self.scaled_for) = (true, None);
    }

    /// The scale falls at once, and rises only when the engine's own change is over.
    fn follow_gain(&mut self, engine: &Engine) {
        let settings = engine.settings;
        let before = self.scaled_for.replace(settings);
        if before == Some(settings) {
            return;
        }
        let wet = settings.mix * Transfer::of(&settings).straight_gain();
        let scale = (gain(settings.output_db) * (1.0 - settings.mix + wet)).max(1.0).recip();
        let frames = glide::frames(engine.rate_hz);
        match before {
            None => self.scale.restart(scale, 0),
            Some(_) if scale < self.scale.value() => self.scale.restart(scale, CHUNK / 4),
            Some(_) => self.scale.restart_after(2 * frames, scale, frames),
        }
    }
}
