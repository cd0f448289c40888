//! The audio thread's work: it plays a block through the engine, with each event on its frame.

use std::sync::Arc;

use figure_four_dsp::{Engine, SetupError, Transport};

use super::events::{Action, Event};
use super::link::Link;
use crate::feed;

pub(super) struct Player {
    link: Arc<Link>,
    /// Built on activation, when the rate and the channels are known.
    engine: Option<Engine>,
    feed: feed::Sender,
    /// For how long there has been no input, no note and no change.
    idle_frames: usize,
}

impl Player {
    pub fn new(link: Arc<Link>, feed: feed::Sender) -> Self {
        Self {
            link,
            engine: None,
            feed,
            idle_frames: 0,
        }
    }

    pub fn activate(&mut self, rate_hz: f64, channels: usize) -> Result<(), SetupError> {
        self.engine = None;
        let patch = self.link.params.sound().patch();
        self.engine = Some(Engine::from_patch(rate_hz, channels, patch)?);
        self.link.note_rate(rate_hz);
        self.feed.activate(rate_hz, channels);
        self.reset();
        Ok(())
    }

    pub fn reset(&mut self) {
        let Some(engine) = &mut self.engine else {
            return;
        };
        // Presses from before the reset are over.
        if let Some(news) = self.link.params.take_news() {
            engine.set_patch(news.sound.patch());
            self.link.note_change();
        }
        engine.reset();
        self.idle_frames = 0;
        // With no offset left, only the parameters and the test tone decide the tail.
        self.link.note_activity(self.feed.tone_is_on(), false);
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
        let (link, mut events) = (&*self.link, events.peekable());
        let frames = audio.first().map_or(0, |channel| channel.len());
        let has_input = audio
            .iter()
            .any(|channel| channel.iter().any(|&x| x != 0.0));
        let changes = link.params.has_news() || events.peek().is_some();
        self.feed.begin(engine, changes);

        let mut due = Due {
            transport: Some(transport),
            stirred: has_input || self.feed.tone_is_on(),
        };
        let mut done = 0;
        for event in events {
            let frame = event.frame.min(frames.saturating_sub(1));
            if frame > done {
                due.catch_up(engine, link);
                self.feed.process(engine, audio, done..frame);
                done = frame;
            }
            match event.action {
                Action::Move(..) | Action::Modulate(..) => link.apply(event.action),
                Action::Transport(transport) => due.transport = Some(transport),
                Action::Note(velocity) => {
                    due.catch_up(engine, link);
                    engine.inject(f64::from(velocity));
                    due.stirred = true;
                }
            }
        }
        due.catch_up(engine, link);
        self.feed.process(engine, audio, done..frames);

        self.idle_frames = match due.stirred {
            true => 0,
            false => self.idle_frames.saturating_add(frames),
        };
        let tail = engine.tail_frames().filter(|_| !self.feed.tone_is_on());
        let at_rest = tail.is_some_and(|tail| self.idle_frames >= tail as usize);
        link.note_activity(tail.is_none(), at_rest);
    }
}

/// What waits for the next frame, so that all the changes of one frame act as one.
struct Due {
    transport: Option<Transport>,
    /// Whether anything in the block can have started a sound.
    stirred: bool,
}

impl Due {
    fn catch_up(&mut self, engine: &mut Engine, link: &Link) {
        if let Some(news) = link.params.take_news() {
            match news.loaded {
                true => engine.load_patch(news.sound.patch()),
                false => engine.set_patch(news.sound.patch()),
            }
            if news.preset {
                engine.fade_out_offset();
            }
            if news.clear {
                engine.clear();
            }
            if news.inject {
                engine.inject(1.0);
            }
            link.note_change();
            self.stirred = true;
        }
        if let Some(transport) = self.transport.take() {
            engine.follow(transport);
        }
    }
}
