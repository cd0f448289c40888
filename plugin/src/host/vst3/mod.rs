//! The VST3 adapter in front of the framework's wrapper.

#![allow(clippy::unnecessary_cast, reason = "the constants' types differ between systems")]

mod automation;
mod context;
mod controller;
mod events;
pub mod exports;
mod handler;
mod instance;
mod keys;
mod pending;
#[cfg(not(windows))]
mod run_loop;
mod stream;
mod view;

use nice_plug::wrapper::vst3::vst3::Steinberg::{
    kInvalidArgument, kResultFalse, kResultOk, tresult,
};

/// Answers a host through its pointer.
///
/// # Safety
/// `place` must be null or have room for a `T`.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    let Some(value) = value.filter(|_| !place.is_null()) else {
        return kInvalidArgument;
    };
    // SAFETY: the caller's promise.
    unsafe { place.write(value) };
    kResultOk
}

fn verdict(yes: bool) -> tresult {
    if yes { kResultOk } else { kResultFalse }
}
