//! Runs the built command as a user would.

mod bundle;
mod effect;
mod encoders;
mod failures;
mod formats;
mod support;
mod trace;
