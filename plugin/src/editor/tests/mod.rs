//! The editor driven through egui_kittest, in front of the real plugin and a small host.

mod controls;
mod feed;
mod presets;
mod rig;
mod views;
