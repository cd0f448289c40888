//! The audio thread's half. Its exports are plain functions, since an AudioWorklet lacks what
//! wasm-bindgen's glue needs. Only `worklet_new` allocates.

use std::sync::Arc;

use figure_four_dsp::{Engine, Settings};

use super::guard::Guard;
use crate::Control;
use crate::feed::relay::{Batch, FORMAT, Switches};
use crate::feed::{self, Receiver, Sender};
use crate::params::Changes;

/// The frames in each of the browser's blocks.
pub(super) const BLOCK: usize = 128;

/// What the page has for the audio thread. It holds no pointer.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub changes: Option<Changes>,
    pub switches: Switches,
}

pub(super) struct Worklet {
    pub order: Order,
    pub batch: Box<Batch>,
    pub audio: [[f32; BLOCK]; 2],
    engine: Engine,
    sender: Sender,
    receiver: Receiver,
    guard: Guard,
    is_bypassed: bool,
    has_changed: bool,
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_new() -> Option<Box<Worklet>> {
    let (mut sender, mut receiver) = feed::channel(Arc::new(|| {}));
    sender.activate(FORMAT.rate_hz, FORMAT.channels);
    receiver.reconnect();
    Some(Box::new(Worklet {
        order: Order { changes: None, switches: sender.switches() },
        batch: Box::new(Batch::EMPTY),
        audio: [[0.0; BLOCK]; 2],
        engine: Engine::new(FORMAT.rate_hz, FORMAT.channels, Settings::default()).ok()?,
        sender,
        receiver,
        guard: Guard::OPEN,
        is_bypassed: false,
        has_changed: false,
    }))
}

#[unsafe(no_mangle)]
extern "C" fn worklet_order(worklet: &mut Worklet) -> &mut Order {
    &mut worklet.order
}

#[unsafe(no_mangle)]
extern "C" fn worklet_batch(worklet: &Worklet) -> &Batch {
    &worklet.batch
}

#[unsafe(no_mangle)]
extern "C" fn worklet_audio(worklet: &mut Worklet) -> &mut [[f32; BLOCK]; 2] {
    &mut worklet.audio
}

/// Carries out the order and fills the batch. Returns how many of the batch's bytes are in use.
#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_exchange(worklet: &mut Worklet) -> usize {
    if let Some(changes) = worklet.order.changes.take() {
        changes.apply(&mut worklet.engine);
        worklet.is_bypassed = changes.sound.position(Control::Bypass) == 1.0;
        worklet.has_changed = true;
    }
    worklet.receiver.set_switches(worklet.order.switches);
    worklet.receiver.fill(&mut worklet.batch);
    worklet.batch.used_bytes()
}

/// Processes the audio in place.
#[unsafe(no_mangle)]
pub(super) extern "C" fn worklet_process(worklet: &mut Worklet) {
    let Worklet { engine, sender, .. } = worklet;
    let [left, right] = &mut worklet.audio;
    sender.begin(engine, std::mem::take(&mut worklet.has_changed), false);
    sender.process(engine, &mut [left, right], 0..BLOCK, worklet.is_bypassed);
    worklet.guard.process(left, right);
}
