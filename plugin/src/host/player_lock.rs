//! Shares the player between the main thread, which activates it, and the audio thread, which plays.

use std::sync::Arc;
use std::thread;

use figure_four_dsp::{SetupError, Transport};
use try_lock::TryLock;

use super::events::Event;
use super::player::Player;
use super::shared::Shared;
use crate::feed;

/// Both formats promise that activation and blocks never overlap. If a host breaks that promise, the audio
/// thread gives way at once and the main thread waits.
pub(crate) struct PlayerLock {
    shared: Arc<Shared>,
    player: TryLock<Player>,
}

impl PlayerLock {
    pub(super) fn new(shared: Arc<Shared>, feed: feed::Sender) -> Self {
        Self {
            player: TryLock::new(Player::new(shared.clone(), feed)),
            shared,
        }
    }

    /// Not for the audio thread.
    pub fn activate(&self, rate_hz: f64, channels: usize) -> Result<(), SetupError> {
        loop {
            match self.player.try_lock() {
                Some(mut player) => return player.activate(rate_hz, channels),
                None => thread::yield_now(),
            }
        }
    }

    pub fn reset(&self) {
        if let Some(mut player) = self.player.try_lock() {
            player.reset();
        }
    }

    /// Processes a block in place. One without channels, or before activation, only moves the
    /// parameters.
    pub fn play(
        &self,
        audio: &mut [&mut [f32]],
        transport: Transport,
        mut events: impl Iterator<Item = Event>,
    ) {
        if !audio.is_empty()
            && let Some(mut player) = self.player.try_lock()
        {
            flushing_subnormals(|| player.play(audio, transport, &mut events));
        }
        events.for_each(|event| self.shared.apply(event.action));
    }
}

/// Has the processor treat the slow subnormal numbers as zero. The engine keeps them out of its
/// filters' states, but intermediate results can still be that small.
fn flushing_subnormals(work: impl FnOnce()) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: no result depends on whether a subnormal number counts as zero, and many hosts call
    // with these flags set already.
    let work = || unsafe { no_denormals::no_denormals(work) };
    work();
}
