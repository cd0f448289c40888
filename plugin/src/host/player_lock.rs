//! Shares the player between the main thread, which activates it, and the audio thread, which plays.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Instant;

use figure_four_dsp::{SetupError, Transport};
use try_lock::TryLock;

use super::pace::{self, Pace};
use super::shared::Shared;
use crate::panics;
use figure_four_player::Event;
use figure_four_player::feed;
use figure_four_player::{Block, Format, Player};

/// Both formats promise that activation and blocks never overlap. If a host breaks that promise, the audio
/// thread gives way at once and the main thread waits.
pub(crate) struct PlayerLock {
    shared: Arc<Shared>,
    player: TryLock<Player>,
    /// Only the holder of the player takes it.
    pace: TryLock<Pace>,
    /// After a panic the engine cannot be trusted, so the output is silent until a reset.
    has_panicked: AtomicBool,
}

impl PlayerLock {
    pub(super) fn new(shared: Arc<Shared>, feed: feed::Sender) -> Self {
        Self {
            player: TryLock::new(Player::new(shared.params.clone(), feed)),
            pace: TryLock::default(),
            shared,
            has_panicked: AtomicBool::new(false),
        }
    }

    /// Not for the audio thread.
    pub fn activate(&self, rate_hz: f64, channels: usize) -> Result<(), SetupError> {
        let mut player = loop {
            match self.player.try_lock() {
                Some(player) => break player,
                None => thread::yield_now(),
            }
        };
        self.has_panicked.store(false, SeqCst);
        self.restart_pace();
        let mut format = Format::new(rate_hz, channels);
        let speakers = self.shared.speakers.load(SeqCst);
        if speakers.count_ones() as usize == channels {
            format.speakers = speakers;
        }
        self.shared.note(player.activate(format)?);
        self.shared.note_rate(rate_hz);
        Ok(())
    }

    pub fn reset(&self) {
        if let Some(mut player) = self.player.try_lock() {
            self.has_panicked.store(false, SeqCst);
            self.restart_pace();
            self.watch_for_panic(|| self.shared.note(player.reset()));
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
            && !self.has_panicked.load(SeqCst)
            && let Some(mut player) = self.player.try_lock()
        {
            let seems_offline = self.time_block(audio[0].len(), transport);
            let is_offline = seems_offline || self.shared.offline.load(SeqCst);
            let block = Block { transport, is_offline };
            flushing_subnormals(|| {
                self.watch_for_panic(|| self.shared.note(player.play(audio, block, &mut events)))
            });
        }
        if self.has_panicked.load(SeqCst) {
            audio.iter_mut().for_each(|channel| channel.fill(0.0));
        }
        events.for_each(|event| self.shared.apply(event.action));
    }

    fn restart_pace(&self) {
        if let Some(mut pace) = self.pace.try_lock() {
            *pace = Pace::default();
        }
    }

    /// Returns whether the block may be part of an export that the host has not announced.
    fn time_block(&self, frames: usize, transport: Transport) -> bool {
        let Some(live) = self.shared.quirks.live_pace() else {
            return false;
        };
        let block = pace::Block {
            arrival: Instant::now(),
            seconds: frames as f64 / self.shared.rate_hz(),
            is_rolling: transport.position_beats.is_some(),
        };
        self.pace.try_lock().is_some_and(|mut pace| pace.is_export(block, live))
    }

    fn watch_for_panic(&self, work: impl FnOnce()) {
        let has_panicked = panics::catch(true, || {
            work();
            false
        });
        self.has_panicked.fetch_or(has_panicked, SeqCst);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FigureFour;
    use figure_four_params::Control;
    use figure_four_player::Action;

    #[test]
    fn the_window_gets_the_hosts_speakers_if_there_is_one_for_each_channel() {
        const SEVEN_WITHOUT_LFE: u64 = 0x637;
        let (sender, mut receiver) = feed::channel(Arc::new(|| {}));
        let shared = Arc::new(Shared::new(figure_four_player::HostParams::new(), sender.repaint()));
        shared.speakers.store(SEVEN_WITHOUT_LFE, SeqCst);
        let player = PlayerLock::new(shared, sender);
        for (channels, speakers) in [(7, SEVEN_WITHOUT_LFE), (2, 0x3)] {
            player.activate(48_000.0, channels).unwrap();
            receiver.reconnect();
            assert_eq!(receiver.format().unwrap().speakers, speakers);
        }
    }

    #[test]
    fn after_a_panic_blocks_are_silent_until_a_reset_and_parameters_still_move() {
        let (FigureFour { player, shared, .. }, _) = FigureFour::parts();
        player.activate(48_000.0, 1).unwrap();
        let sounds = |events: &mut dyn Iterator<Item = Event>| {
            let mut block = [0.5; 500];
            player.play(&mut [&mut block], Transport::default(), events);
            block != [0.0; 500]
        };
        let mut panicking = std::iter::once_with(|| panic!("this test's own panic"));
        assert!(!sounds(&mut panicking));

        let action = Action::Move(Control::Drive, 1.0);
        assert!(!sounds(&mut [Event { frame: 0, action }].into_iter()));
        assert_eq!(shared.params.save().positions[Control::Drive as usize], 1.0);
        player.reset();
        assert!(sounds(&mut std::iter::empty()));
    }
}
