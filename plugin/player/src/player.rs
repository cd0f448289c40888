//! The audio thread's work: it plays a block through the engine, with each event on its frame.

use std::ops::Range;
use std::sync::Arc;

use figure_four_dsp::{Engine, Removal, SetupError, Transport};
use figure_four_params::Control;

use crate::monitor::{Tone, Trim};
use crate::{Action, Event, Format, HostParams, Monitor, feed};

/// What a host says about a block.
#[derive(Clone, Copy, Default)]
pub struct Block {
    /// Where the song is at the block's first frame.
    pub transport: Transport,
    /// Whether the host is rendering to a file.
    pub is_offline: bool,
}

/// What a host needs to know after a block.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    /// Whether a parameter has moved.
    pub has_changed: bool,
    /// Whether the output could go on for ever without input.
    pub is_endless: bool,
    /// Whether there is nothing to do until input or an event comes.
    pub is_at_rest: bool,
}

/// Runs the engine as the parameters and the monitoring switches say, and feeds the window.
pub struct Player {
    params: Arc<HostParams>,
    feed: feed::Sender,
    /// Made on activation, when the rate and the channels are known.
    active: Option<Active>,
}

struct Active {
    rate_hz: f64,
    engine: Engine,
    /// With the host's modulation.
    is_bypassed: bool,
    removal: Removal,
    tone: Tone,
    trim: Trim,
    /// For how long there has been no input, no note and no change.
    idle_frames: usize,
}

impl Player {
    pub fn new(params: Arc<HostParams>, feed: feed::Sender) -> Self {
        Self { params, feed, active: None }
    }

    /// The only method that allocates.
    pub fn activate(&mut self, format: Format) -> Result<Outlook, SetupError> {
        self.active = None;
        let Format { rate_hz, channels, .. } = format;
        let settings = self.params.sound().settings();
        self.active = Some(Active {
            rate_hz,
            engine: Engine::new(rate_hz, channels, settings)?,
            is_bypassed: settings.bypass,
            removal: Removal::new(rate_hz, channels)?,
            tone: Tone::default(),
            trim: Trim::default(),
            idle_frames: 0,
        });
        self.feed.activate(format);
        Ok(self.reset())
    }

    /// Forgets all audio, any offset, and the presses that are waiting.
    pub fn reset(&mut self) -> Outlook {
        let Some(active) = &mut self.active else {
            return Outlook::default();
        };
        let changes = self.params.take_changes();
        if let Some(settings) = changes.map(|changes| changes.sound.settings()) {
            active.is_bypassed = settings.bypass;
            active.engines().for_each(|engine| engine.set(settings));
        }
        active.engines().for_each(Engine::reset);
        active.idle_frames = 0;
        // With no offset left, only the parameters and the test tone decide the tail.
        let is_endless = active.tone.is_on();
        Outlook { has_changed: changes.is_some(), is_endless, is_at_rest: false }
    }

    /// Processes a block in place. Before activation it leaves the audio and the events alone.
    pub fn play(
        &mut self,
        audio: &mut [&mut [f32]],
        block: Block,
        events: impl Iterator<Item = Event>,
    ) -> Outlook {
        let Self { params, feed, active: Some(active) } = self else {
            return Outlook::default();
        };
        let mut events = events.peekable();
        let frames = audio.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let has_input = audio.iter().any(|channel| channel.iter().any(|&x| x != 0.0));
        let is_watched = feed.is_watched();
        let monitor = if is_watched && !block.is_offline { params.monitor() } else { Monitor::OFF };
        if block.is_offline {
            active.cut_monitoring();
        }
        active.tone.wanted = monitor.tone;
        active.engine.watch(is_watched);
        feed.begin(&active.engine, is_watched, params.has_changes() || events.peek().is_some());

        let mut run = Run {
            is_active: has_input || active.tone.is_on(),
            transport: Some(block.transport),
            has_changed: false,
            params,
            feed,
            active,
            monitor,
        };
        let mut done = 0;
        for event in events {
            let frame = event.frame.min(frames.saturating_sub(1));
            if frame > done {
                run.play(audio, done..frame);
                done = frame;
            }
            run.take(event.action);
        }
        run.play(audio, done..frames);

        let Run { is_active, has_changed, .. } = run;
        active.idle_frames = if is_active { 0 } else { active.idle_frames.saturating_add(frames) };
        let tail = active.engine.tail_frames().filter(|_| !active.tone.is_on());
        let is_at_rest = tail.is_some_and(|tail| active.idle_frames >= tail as usize);
        Outlook { has_changed, is_endless: tail.is_none(), is_at_rest }
    }
}

impl Active {
    /// The engine, and the twin with which Removed compares it.
    fn engines(&mut self) -> impl Iterator<Item = &mut Engine> {
        [&mut self.engine].into_iter().chain(self.removal.twin())
    }

    /// An export holds neither the fades of the monitoring nor the tone's ringing in the filters.
    fn cut_monitoring(&mut self) {
        if self.tone.is_on() {
            self.engine.reset();
        }
        self.removal.stop();
        (self.tone, self.trim) = Default::default();
    }
}

/// One block on its way through the player.
struct Run<'a> {
    params: &'a HostParams,
    feed: &'a mut feed::Sender,
    active: &'a mut Active,
    monitor: Monitor,
    /// It waits for the next frame, like the parameters, so that one frame's changes act as one.
    transport: Option<Transport>,
    /// Whether anything in the block can have started a sound.
    is_active: bool,
    has_changed: bool,
}

impl Run<'_> {
    fn take(&mut self, action: Action) {
        self.has_changed |= self.params.apply(action);
        match action {
            Action::Move(..) | Action::Modulate(..) => {}
            Action::Transport(transport) => self.transport = Some(transport),
            Action::Note(velocity) => {
                self.catch_up();
                self.active.engines().for_each(|engine| engine.inject(f64::from(velocity)));
                self.is_active = true;
            }
        }
    }

    /// Hands the engine what has changed.
    fn catch_up(&mut self) {
        if let Some(changes) = self.params.take_changes() {
            self.active.engines().for_each(|engine| changes.apply(engine));
            self.active.is_bypassed = changes.sound.value(Control::Bypass) == 1.0;
            (self.is_active, self.has_changed) = (true, true);
        }
        if let Some(transport) = self.transport.take() {
            self.active.engines().for_each(|engine| engine.follow(transport));
        }
    }

    /// Plays frames that have no event between them.
    fn play(&mut self, audio: &mut [&mut [f32]], frames: Range<usize>) {
        self.catch_up();
        let Active { rate_hz, engine, is_bypassed, removal, tone, trim, .. } = self.active;
        if tone.is_on() {
            tone.play(audio, frames.clone(), *rate_hz);
        }
        // The engine's output does not depend on where the audio is cut.
        let mut at = frames.start;
        while at < frames.end {
            removal.switch(self.monitor.removed && !*is_bypassed, engine);
            let longest = self.feed.longest_piece().min(removal.longest_piece());
            let piece = at..frames.end.min(at.saturating_add(longest));
            at = piece.end;
            self.feed.add_input(audio, piece.clone());
            removal.take_input(audio, piece.clone());
            engine.process_range(audio, piece.clone());
            self.feed.add_output(audio, piece.clone(), engine);
            removal.replace_output(audio, piece, engine);
        }
        trim.play(self.monitor.trims[usize::from(*is_bypassed)], audio, frames, *rate_hz);
    }
}
