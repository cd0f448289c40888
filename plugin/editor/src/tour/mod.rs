//! The newcomer's tour: break Fig. 2, heal it with Fig. 4, and hear the healing slowed down.

mod bar;
mod lesson;
mod progress;

pub(super) use progress::Tour;
