//! The audio thread's work: it plays a block through the engine, with each event on its frame.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use figure_four_dsp::{Engine, SetupError, Transport};

use super::events::{Action, Event};
use super::shared::Shared;
use crate::{Control, feed};

pub(super) struct Player {
    shared: Arc<Shared>,
    /// Built on activation, when the rate and the channels are known.
    engine: Option<Engine>,
    feed: feed::Sender,
    /// For how long there has been no input, no note and no change.
    idle_frames: usize,
}

impl Player {
    pub fn new(shared: Arc<Shared>, feed: feed::Sender) -> Self {
        Self { shared, engine: None, feed, idle_frames: 0 }
    }

    pub fn activate(&mut self, rate_hz: f64, channels: usize) -> Result<(), SetupError> {
        self.engine = None;
        let settings = self.shared.params.sound().settings();
        self.engine = Some(Engine::new(rate_hz, channels, settings)?);
        self.shared.note_rate(rate_hz);
        self.feed.activate(rate_hz, channels);
        self.reset();
        Ok(())
    }

    pub fn reset(&mut self) {
        let Some(engine) = &mut self.engine else {
            return;
        };
        // Presses from before the reset are over.
        if let Some(changes) = self.shared.params.take_changes() {
            engine.set(changes.sound.settings());
            self.shared.note_change();
        }
        engine.reset();
        self.idle_frames = 0;
        // With no offset left, only the parameters and the test tone decide the tail.
        self.shared.note_activity(self.feed.tone_is_on(), false);
    }

    /// Processes a block in place. Before activation it leaves the audio and the events alone.
    pub fn play(
        &mut self,
        audio: &mut [&mut [f32]],
        transport: Transport,
        events: impl Iterator<Item = Event>,
    ) {
        let Some(engine) = &mut self.engine else {
            return;
        };
        let (shared, mut events) = (&*self.shared, events.peekable());
        let frames = audio.first().map_or(0, |channel| channel.len());
        let has_input = audio.iter().any(|channel| channel.iter().any(|&x| x != 0.0));
        let has_changes = shared.params.has_changes() || events.peek().is_some();
        self.feed.begin(engine, has_changes, shared.offline.load(SeqCst));

        let mut pending =
            Pending { transport: Some(transport), is_active: has_input || self.feed.tone_is_on() };
        let is_bypassed = || shared.params.position(Control::Bypass) == 1.0;
        let mut done = 0;
        for event in events {
            let frame = event.frame.min(frames.saturating_sub(1));
            if frame > done {
                pending.apply(engine, shared);
                self.feed.process(engine, audio, done..frame, is_bypassed());
                done = frame;
            }
            match event.action {
                Action::Move(..) | Action::Modulate(..) => shared.apply(event.action),
                Action::Transport(transport) => pending.transport = Some(transport),
                Action::Note(velocity) => {
                    pending.apply(engine, shared);
                    engine.inject(f64::from(velocity));
                    pending.is_active = true;
                }
            }
        }
        pending.apply(engine, shared);
        self.feed.process(engine, audio, done..frames, is_bypassed());

        self.idle_frames = match pending.is_active {
            true => 0,
            false => self.idle_frames.saturating_add(frames),
        };
        let tail = engine.tail_frames().filter(|_| !self.feed.tone_is_on());
        let at_rest = tail.is_some_and(|tail| self.idle_frames >= tail as usize);
        shared.note_activity(tail.is_none(), at_rest);
    }
}

/// What waits for the next frame, so that all the changes of one frame act as one.
struct Pending {
    transport: Option<Transport>,
    /// Whether anything in the block can have started a sound.
    is_active: bool,
}

impl Pending {
    fn apply(&mut self, engine: &mut Engine, shared: &Shared) {
        if let Some(changes) = shared.params.take_changes() {
            changes.apply(engine);
            shared.note_change();
            self.is_active = true;
        }
        if let Some(transport) = self.transport.take() {
            engine.follow(transport);
        }
    }
}
