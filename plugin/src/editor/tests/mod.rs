//! The editor driven through egui_kittest, in front of the real plugin and a small host.

mod controls;
mod feed;
mod habits;
mod matching;
mod measure;
mod presets;
mod readouts;
mod rig;
mod tone;
mod tour;
mod views;
mod warnings;
