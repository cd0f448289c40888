//! Keeps the framework's worker thread from aborting a VST3 host on Linux.
//!
//! All instances share that thread, and each automated change posts it a task. If an instance goes
//! while one of its tasks is waiting or running, the shutdown that follows the last instance panics.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use nice_plug::prelude::PluginApi;
use nice_plug::wrapper::vst3::Wrapper;

use super::FigureFour;

/// Leaves one idle instance for good, so that none is the last. The library is never unloaded.
pub(crate) fn keep_alive(api: PluginApi) {
    static KEPT: AtomicBool = AtomicBool::new(false);
    if cfg!(target_os = "linux") && api == PluginApi::Vst3 && !KEPT.swap(true, Relaxed) {
        std::mem::forget(Wrapper::<FigureFour>::new());
    }
}
