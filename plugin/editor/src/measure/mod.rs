//! Turns the feed into what the views draw. None of it runs on the audio thread.

pub(super) mod analyser;
mod background;
pub(super) mod matching;
pub(super) mod measurements;
pub(super) mod readings;
pub(super) mod traces;

pub(super) use figure_four_params::shaping;
