//! A block's events, on their way from an adapter to the plugin.
//!
//! The plugin reads them one by one from the host's own lists, so there is no buffer to outgrow.

use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use figure_four_dsp::Transport;

use crate::Control;

#[derive(Clone, Copy)]
pub(super) struct Event {
    /// Counted from the start of the block.
    pub frame: usize,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Moves a parameter to a position.
    Move(Control, f32),
    /// Offsets a parameter by a share of its travel.
    Modulate(Control, f32),
    /// Starts a note of this velocity.
    Note(f32),
    /// Says where the song is at the event's frame.
    Transport(Transport),
}

/// Events in order of time.
pub(super) type Events<'a> = &'a mut dyn Iterator<Item = Event>;

/// Carries a borrow of the events past the framework, whose `process` has no argument for it.
#[derive(Default)]
pub(super) struct Inbox(AtomicPtr<()>);

impl Inbox {
    /// Offers the events to [`Self::read`] while `process` runs.
    ///
    /// # Safety
    /// Until this returns, no other thread may use the inbox.
    pub unsafe fn lend<T>(&self, mut events: Events, process: impl FnOnce() -> T) -> T {
        /// Ends the loan even if `process` unwinds.
        struct Loan<'a>(&'a Inbox);
        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                self.0.0.store(ptr::null_mut(), Relaxed);
            }
        }

        self.0.store((&raw mut events).cast(), Relaxed);
        let _loan = Loan(self);
        process()
    }

    /// Passes `read` the events that are on loan, or none.
    pub fn read<T>(&self, read: impl FnOnce(Events) -> T) -> T {
        let lent = self.0.swap(ptr::null_mut(), Relaxed).cast::<Events>();
        // SAFETY: a pointer is here only while `lend` runs further up this thread's stack, and the
        // swap has made this the only borrow.
        match unsafe { lent.as_mut() } {
            Some(events) => read(&mut **events),
            None => read(&mut std::iter::empty()),
        }
    }
}
