//! Knobs, switches and buttons, and the habits that they share.

mod button;
mod explain;
mod input;
mod knob;
mod menu;
mod slider;
mod switch;
mod travel;
mod typing;
mod value;

pub(super) use button::{Button, Face, Icon, pad};
pub(super) use input::{focus_and_select, key_steps, takes_wheel, wheel};
pub(super) use knob::knob;
pub(super) use slider::slider;
pub(super) use switch::{circuits, segments, toggle};
pub(super) use typing::finish_typing;
