//! Knobs, switches and buttons, and the habits that they share.

mod button;
mod explain;
mod input;
mod knob;
mod switch;

pub(super) use button::{Button, Face, Icon, pad};
pub(super) use input::focus_and_select;
pub(super) use knob::knob;
pub(super) use switch::{circuits, segments, toggle};
