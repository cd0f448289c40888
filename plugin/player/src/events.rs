//! A block's events, on their way from an adapter to the player.
//!
//! The player reads them one by one from the host's own lists, so there is no buffer to outgrow.

use figure_four_dsp::Transport;
use figure_four_params::Control;

#[derive(Clone, Copy)]
pub struct Event {
    /// Counted from the start of the block.
    pub frame: usize,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Moves a parameter to a position.
    Move(Control, f32),
    /// Offsets a parameter by a share of its travel.
    Modulate(Control, f32),
    /// Starts a note of this velocity.
    Note(f32),
    /// Says where the song is at the event's frame.
    Transport(Transport),
}
