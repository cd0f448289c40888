//! The feed, which carries audio and levels from the audio thread to the window.
//!
//! The sender only reads the audio, and never waits: audio that does not fit in its queue is dropped,
//! and the window is told so. With no window open it does an atomic load and a store for each block,
//! and in silence it lets an open window sleep.

mod queues;
mod receiver;
pub mod relay;
mod sender;
mod tick;

pub use queues::Repaint;
pub use receiver::{Audio, Receiver, Subscription};
pub use sender::Sender;
pub use tick::{OFFSET_SECONDS, SILENCE, Swing, TICK_SECONDS, Tick, WAVEFORM_SECONDS};

/// The two ends of a new feed.
pub fn channel(repaint: Repaint) -> (Sender, Receiver) {
    let queues = std::sync::Arc::new(queues::Queues::new(repaint));
    (Sender::new(queues.clone()), Receiver::new(queues))
}
