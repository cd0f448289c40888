//! The audio thread's half. Its exports are plain functions, since an AudioWorklet lacks what
//! wasm-bindgen's glue needs. Only `worklet_new` allocates.

use std::sync::Arc;

use figure_four_player::feed::relay::{Batch, FORMAT};
use figure_four_player::feed::{self, Receiver, Sender};
use figure_four_player::{Block, Changes, HostParams, Monitor, Player};

use crate::guard::Guard;

/// The frames in each of the browser's blocks.
pub(super) const BLOCK: usize = 128;

/// What the page has for the audio thread. It holds no pointer.
#[derive(Clone, Copy)]
pub(super) struct Order {
    changes: Option<Changes>,
    monitor: Monitor,
    is_watched: bool,
}

impl Order {
    pub const NONE: Self = Self { changes: None, monitor: Monitor::OFF, is_watched: false };

    /// Takes what has changed on the page's side.
    #[cfg_attr(not(any(test, target_family = "wasm")), expect(dead_code))]
    pub fn take(params: &HostParams, feed: &Sender) -> Self {
        let (changes, monitor) = (params.take_changes(), params.monitor());
        Self { changes, monitor, is_watched: feed.is_watched() }
    }
}

/// What the audio thread has for the page. It holds no pointer.
#[repr(C)]
pub(super) struct Report {
    /// The most that the guard has taken off since the last report.
    pub reduction_db: f32,
    /// It is last, so that its unused end need not travel.
    pub batch: Batch,
}

impl Report {
    pub const EMPTY: Self = Self { reduction_db: 0.0, batch: Batch::EMPTY };
}

pub(super) struct Worklet {
    pub order: Order,
    pub report: Box<Report>,
    pub audio: [[f32; BLOCK]; 2],
    params: Arc<HostParams>,
    player: Player,
    receiver: Receiver,
    guard: Guard,
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_new() -> Option<Box<Worklet>> {
    let (params, (sender, mut receiver)) = (HostParams::new(), feed::channel(Arc::new(|| {})));
    let mut player = Player::new(params.clone(), sender);
    player.activate(FORMAT).ok()?;
    receiver.reconnect();
    Some(Box::new(Worklet {
        order: Order::NONE,
        report: Box::new(Report::EMPTY),
        audio: [[0.0; BLOCK]; 2],
        params,
        player,
        receiver,
        guard: Guard::OPEN,
    }))
}

#[unsafe(no_mangle)]
extern "C" fn worklet_order(worklet: &mut Worklet) -> &mut Order {
    &mut worklet.order
}

#[unsafe(no_mangle)]
extern "C" fn worklet_report(worklet: &Worklet) -> &Report {
    &worklet.report
}

#[unsafe(no_mangle)]
extern "C" fn worklet_audio(worklet: &mut Worklet) -> &mut [[f32; BLOCK]; 2] {
    &mut worklet.audio
}

/// Carries out the order and fills the report. Returns how many of the report's bytes are in use.
#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_exchange(worklet: &mut Worklet) -> usize {
    if let Some(changes) = worklet.order.changes.take() {
        worklet.params.relay(changes);
    }
    worklet.params.set_monitor(worklet.order.monitor);
    worklet.receiver.set_watched(worklet.order.is_watched);
    worklet.report.reduction_db = worklet.guard.take_reduction_db();
    worklet.receiver.fill(&mut worklet.report.batch);
    std::mem::offset_of!(Report, batch) + worklet.report.batch.used_bytes()
}

/// Processes the audio in place.
#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_process(worklet: &mut Worklet) {
    let [left, right] = &mut worklet.audio;
    worklet.player.play(&mut [left, right], Block::default(), std::iter::empty());
    worklet.guard.process(left, right);
}
