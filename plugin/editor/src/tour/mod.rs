//! The newcomer's tour: break Fig. 2, heal it with Fig. 4, hear the healing slowed down, and
//! hear what N does.

mod bar;
mod lesson;
mod progress;

pub(super) use lesson::is_in_use;
pub(super) use progress::Tour;
