//! Tests that load the built bundles. They share one program, to keep linking short.

mod kit;

mod beat;
mod blocks;
mod channels;
mod clock;
mod contract;
mod extremes;
mod formats;
mod latency;
mod listen;
mod other_hosts;
mod presets;
mod silence;
mod soak;
mod state;
mod switching;
mod unload;
