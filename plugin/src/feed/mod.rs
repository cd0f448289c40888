//! The feed from the audio thread to the editor: reports go one way, and the switches
//! of the test tone and of Equal loudness the other.
//!
//! Those two aside, the sender only reads the audio. It never waits: audio that does not fit
//! in its queue is dropped, and the editor is told so. With no window open it does a few atomic
//! loads and a store a block, and in silence it lets an open window sleep.

mod queues;
mod receiver;
#[cfg(any(test, web))]
pub(crate) mod relay;
mod sender;
mod tick;
mod tone;
mod trim;

pub(crate) use queues::{Format, Repaint};
pub(crate) use receiver::{Audio, Receiver, Subscription};
pub(crate) use sender::Sender;
pub(crate) use tick::{OFFSET_SECONDS, SILENCE, Swing, TICK_SECONDS, Tick, WAVEFORM_SECONDS};
pub(crate) use tone::TONE_PEAK;

pub(crate) fn channel(repaint: Repaint) -> (Sender, Receiver) {
    let queues = std::sync::Arc::new(queues::Queues::new(repaint));
    (Sender::new(queues.clone()), Receiver::new(queues))
}
