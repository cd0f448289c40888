//! Work on a thread that leaves the window free.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use crate::state::IS_WEB;

/// Tells the work that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Cancelled(Arc<AtomicBool>);

impl Cancelled {
    pub fn is_set(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Dropping it stops the work.
pub struct Background<T> {
    thread: Option<JoinHandle<Option<T>>>,
    /// The result of work that had no thread.
    result: Option<T>,
    cancelled: Cancelled,
}

impl<T: Send + 'static> Background<T> {
    /// A web page has no threads, so there the window waits. The sound does not.
    pub(super) fn spawn(
        work: impl FnOnce(Cancelled) -> Option<T> + Send + 'static,
    ) -> std::io::Result<Self> {
        let cancelled = Cancelled::default();
        let flag = cancelled.clone();
        let builder = thread::Builder::new().name("figure-four-match".to_owned());
        let (thread, result) = match IS_WEB {
            true => (None, work(flag)),
            false => (Some(builder.spawn(move || work(flag))?), None),
        };
        Ok(Self { thread, result, cancelled })
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Waits for the end.
    pub fn outcome(mut self) -> Option<T> {
        match self.thread.take() {
            Some(thread) => thread.join().ok()?,
            None => self.result.take(),
        }
    }
}

/// The thread must not outlive the window, after which the host may unload its code.
impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.cancelled.0.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
