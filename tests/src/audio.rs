//! The audio thread's side of a plugin.

use anyhow::{Result, ensure};
use figure_four_params::Control;

use crate::backend::{Block, Processor};
use crate::transport::Playhead;
use crate::{Event, Transport};

/// What a host announces on activation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setup {
    pub rate_hz: f64,
    pub max_block: usize,
    pub channels: usize,
}

impl Default for Setup {
    fn default() -> Self {
        Self { rate_hz: 48_000.0, max_block: 512, channels: 2 }
    }
}

/// Plays audio through an active plugin, from any thread.
pub struct Audio {
    processor: Box<dyn Processor>,
    setup: Setup,
    block: usize,
    draws_lines: bool,
    playhead: Option<Playhead>,
}

impl Audio {
    pub(crate) fn new(processor: Box<dyn Processor>, setup: Setup) -> Self {
        Self { processor, setup, block: setup.max_block, draws_lines: false, playhead: None }
    }

    pub fn setup(&self) -> Setup {
        self.setup
    }

    /// Cuts audio into blocks of this size from now on, even above the announced maximum.
    pub fn set_block(&mut self, frames: usize) {
        self.block = frames.max(1);
    }

    /// From now on, a VST3 knob goes to each move in a line, from the move before it or from the
    /// start of the block. At first each move is a step, as in CLAP.
    pub fn draw_lines(&mut self) {
        self.draws_lines = true;
    }

    /// Sets the transport for the next frame, from where it runs on. At first there is none.
    pub fn set_transport(&mut self, transport: Option<Transport>) {
        self.playhead = transport.map(|start| Playhead::new(start, self.setup.rate_hz));
    }

    /// The transport at the next frame.
    pub fn transport(&self) -> Option<Transport> {
        self.playhead.as_ref().map(Playhead::now)
    }

    /// Processes audio of any length in place, with events in order of time. The latency stays in.
    pub fn process(&mut self, channels: &mut [Vec<f32>], mut events: &[Event]) -> Result<()> {
        let expected = self.setup.channels;
        ensure!(
            channels.len() == expected,
            "expected {expected} channels, found {}",
            channels.len()
        );
        let frames = channels[0].len();
        ensure!(
            channels.iter().all(|channel| channel.len() == frames),
            "the channels differ in length"
        );
        ensure!(events.is_sorted_by_key(|event| event.frame), "the events are out of order");
        ensure!(events.iter().all(|event| event.frame < frames), "an event comes after the audio");

        let mut start = 0;
        while start < frames {
            let limit = self.playhead.as_ref().map_or(usize::MAX, Playhead::frames_to_split);
            let range = start..frames.min(start + self.block.min(limit));
            let (now, later) =
                events.split_at(events.partition_point(|event| event.frame < range.end));
            let transport = self.transport();
            self.processor.process(Block {
                channels,
                range: range.clone(),
                events: now,
                transport,
                draws_lines: self.draws_lines,
            })?;
            if let Some(playhead) = &mut self.playhead {
                playhead.advance(range.len());
            }
            (start, events) = (range.end, later);
        }
        Ok(())
    }

    /// Moves a parameter between two blocks.
    pub fn set_position(&mut self, control: Control, position: f32) -> Result<()> {
        self.processor.flush(&[Event::moved(0, control, position)])
    }

    /// What a host does before a bounce.
    pub fn reset(&mut self) -> Result<()> {
        self.processor.reset()
    }

    /// Stops or resumes the flow of blocks. Resuming is a reset in VST3, and a waking in CLAP.
    pub fn set_processing(&mut self, on: bool) -> Result<()> {
        self.processor.set_processing(on)
    }

    /// Whether the last block ended with a request for sleep. VST3 has no such request.
    pub fn wants_sleep(&self) -> bool {
        self.processor.wants_sleep()
    }

    /// For how many frames the plugin says it sounds after its input ends. `None` is for ever.
    pub fn tail(&mut self) -> Option<usize> {
        let tail = self.processor.tail();
        (tail < i32::MAX as u32).then_some(tail as usize)
    }
}
