//! Runs the built command as a user would.

mod batch;
mod bundle;
mod effect;
mod encoders;
mod failures;
mod files;
mod formats;
mod habits;
mod lengths;
mod support;
mod tables;
mod trace;
