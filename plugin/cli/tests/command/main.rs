//! Runs the built command as a user would.

mod album;
mod apple;
mod batch;
mod bundle;
mod carrying;
mod delivery;
mod effect;
mod encoders;
mod failures;
mod files;
mod formats;
mod habits;
#[cfg(unix)]
mod lab;
mod lengths;
#[cfg(target_os = "linux")]
mod limits;
mod metadata;
mod misreads;
mod support;
mod tables;
mod tagged;
mod trace;
#[cfg(target_os = "linux")]
mod trace_limits;
mod trace_plot;
mod verilog;
