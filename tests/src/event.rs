//! What a host sends along with audio.

use figure_four_params::{Control, ParseError};

use crate::Transport;

/// Something that happens at one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// Counted from the start of the audio that it comes with.
    pub frame: usize,
    pub action: Action,
}

/// Numbers reach the plugin unchecked, so that tests can send wild ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// Moves a parameter to a position from 0 to 1.
    Move(Control, f32),
    /// Offsets a parameter by a share of its travel. VST3 has no such event, and drops it.
    Modulate(Control, f32),
    /// Starts a note with a velocity from 0 to 1.
    Note(f32),
    /// A MIDI message as it is on the wire. VST3 drops it.
    Midi([u8; 3]),
    /// Moves the transport until the block ends. VST3 drops it.
    Jump(Transport),
}

impl Event {
    /// Automation to the value that a text names.
    pub fn set(frame: usize, control: Control, text: &str) -> Result<Self, ParseError> {
        let scale = control.scale();
        Ok(Self::moved(frame, control, scale.position(scale.parse(text)?)))
    }

    /// Automation to a position from 0 to 1.
    pub fn moved(frame: usize, control: Control, position: f32) -> Self {
        Self { frame, action: Action::Move(control, position) }
    }

    /// A note-on with a velocity from 0 to 1.
    pub fn note(frame: usize, velocity: f32) -> Self {
        Self { frame, action: Action::Note(velocity) }
    }
}
