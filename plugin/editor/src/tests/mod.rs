//! The editor driven through egui_kittest, in front of the real player and a small host.

mod controls;
mod feed;
mod forgiving;
mod habits;
mod hint;
mod input;
mod keep;
mod matching;
mod measure;
mod presets;
mod readouts;
mod removed;
mod rig;
mod speech;
mod stepper;
mod tone;
mod tour;
mod views;
mod warnings;
