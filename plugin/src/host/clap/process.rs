//! The calls of a CLAP host's audio thread.

use std::sync::atomic::Ordering::SeqCst;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;

use super::events;
use super::instance::Instance;
use crate::host::buffers;
use crate::panics;

pub(super) unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.player.reset();
}

/// The channels of the first of `count` ports.
///
/// # Safety
/// `ports` must be null, or valid for as long as the result is used.
unsafe fn main_bus<'a>(ports: *const clap_audio_buffer, count: u32) -> &'a [*mut f32] {
    if count == 0 || ports.is_null() {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { buffers::bus((*ports).data32, (*ports).channel_count as usize) }
}

pub(super) unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes its instance, and a block that is null or valid during the call.
    let (this, Some(block)) = (unsafe { (Instance::of(plugin), block.as_ref()) }) else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: the host's block is valid during the call.
    panics::catch(CLAP_PROCESS_ERROR, || unsafe { play(this, block) })
}

/// # Safety
/// The block must be valid.
unsafe fn play(this: &Instance, block: &clap_process) -> clap_process_status {
    // SAFETY: the block's lists, buffers and transport are null or valid during the call.
    unsafe {
        this.outbox.deliver(block.out_events, &this.ids);
        let mut audio = buffers::in_place(
            main_bus(block.audio_inputs, block.audio_inputs_count),
            main_bus(block.audio_outputs, block.audio_outputs_count),
            block.frames_count as usize,
        );
        let transport = block.transport.as_ref().map(events::transport);
        let events = events::read(block.in_events, &this.ids);
        this.player.play(&mut audio, transport.unwrap_or_default(), events);
        // Faults sound on silence, so a mask that the host has left must not stand for the output.
        if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
            (*block.audio_outputs).constant_mask = 0;
        }
    }
    if this.shared.take_stale() {
        this.announce_changes();
    }
    match this.shared.is_at_rest() && !this.shown.load(SeqCst) {
        true => CLAP_PROCESS_SLEEP,
        false => CLAP_PROCESS_CONTINUE,
    }
}
