//! What each format has to provide.

use std::any::Any;
use std::ops::Range;

use anyhow::Result;

use crate::requests::Log;
use crate::{Event, Setup, Transport};

/// How a plugin introduces itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Identity {
    /// The CLAP ID, or the VST3 class ID in hexadecimal.
    pub id: String,
    pub name: String,
}

/// A parameter as the host sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub id: u32,
    pub name: String,
    /// Steps from the first value to the last, or 0 if it is continuous.
    pub steps: u32,
    pub default_position: f32,
    pub is_bypass: bool,
    /// Whether a generic editor would offer a menu.
    pub is_list: bool,
    pub is_automatable: bool,
}

/// A page of a hardware controller's knobs.
#[derive(Clone, Debug, PartialEq)]
pub struct RemotePage {
    pub name: String,
    pub parameter_ids: Vec<u32>,
}

/// An instance's main-thread side.
pub(crate) trait Controller: Any + View {
    fn identity(&self) -> Identity;
    fn parameters(&mut self) -> Vec<Parameter>;
    fn position(&mut self, parameter: &Parameter) -> Option<f32>;
    fn format(&mut self, parameter: &Parameter, position: f32) -> Option<String>;
    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<f32>;
    /// In CLAP, only while inactive.
    fn set(&mut self, parameter: &Parameter, position: f32) -> Result<()>;
    fn save(&mut self) -> Result<Vec<u8>>;
    fn load(&mut self, state: &[u8]) -> Result<()>;
    fn latency(&mut self) -> usize;
    fn set_offline(&mut self, on: bool) -> Result<()>;
    fn log(&self) -> &Log;
    /// `parameters` is in the order of `Control`.
    fn activate(&mut self, setup: Setup, parameters: &[Parameter]) -> Result<Box<dyn Processor>>;
    /// Only once the processor is dropped.
    fn deactivate(&mut self) -> Result<()>;

    fn remote_pages(&mut self) -> Vec<RemotePage> {
        Vec::new()
    }

    fn idle(&mut self);
}

/// The plugin's window on X11 or Windows. Sizes are in pixels.
#[cfg_attr(target_os = "macos", expect(dead_code))]
pub(crate) trait View {
    fn create_view(&mut self) -> Result<()>;
    fn set_scale(&mut self, scale: f64) -> Result<()>;
    fn view_size(&mut self) -> Result<[u32; 2]>;
    /// # Safety
    /// The window `parent` must outlive the view.
    unsafe fn attach(&mut self, parent: u32) -> Result<()>;
    /// Returns the nearest size that the plugin takes.
    fn resize_view(&mut self, size: [u32; 2]) -> Result<[u32; 2]>;
    /// The size that the plugin has last asked for, once. The host grants any.
    fn take_granted_size(&mut self) -> Option<[u32; 2]>;
    fn destroy_view(&mut self);
}

/// An instance's audio-thread side. It processes from its creation until it is dropped.
pub(crate) trait Processor: Send {
    fn process(&mut self, block: Block) -> Result<()>;
    /// Delivers parameter changes without audio.
    fn flush(&mut self, events: &[Event]) -> Result<()>;
    fn reset(&mut self) -> Result<()>;
    fn set_processing(&mut self, on: bool) -> Result<()>;
    /// Whether the last block asked for sleep, which only CLAP can.
    fn wants_sleep(&self) -> bool;
    /// `u32::MAX` is for ever in both formats.
    fn tail(&mut self) -> u32;
}

/// One call's work. The events' frames count from the start of the channels, like the range.
pub(crate) struct Block<'a> {
    pub channels: &'a mut [Vec<f32>],
    pub range: Range<usize>,
    pub events: &'a [Event],
    pub transport: Option<Transport>,
    /// Whether VST3 automation runs in lines from one move to the next, rather than in steps.
    pub draws_lines: bool,
}

/// Blocks with up to so many events and frames cost the host no allocation.
pub(crate) const ROOM_EVENTS: usize = 4096;
pub(crate) const ROOM_FRAMES: usize = 8192;
