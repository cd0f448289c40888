//! Tests that load the built bundles. They share one program, to keep linking short.

mod host_presets;
mod kit;

mod beat;
mod blocks;
mod channels;
mod clock;
mod contract;
mod extremes;
mod formats;
mod habits;
mod latency;
mod listen;
mod loading;
mod other_hosts;
mod parameters;
mod presets;
mod restarts;
mod silence;
mod sleep;
mod soak;
mod state;
mod switching;
mod unload;
mod vst3;
