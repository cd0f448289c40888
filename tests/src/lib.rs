//! A headless host: plays audio, automation and state through either bundle, behind one interface.
//!
//! ```no_run
//! use figure_four_params::Control;
//! use figure_four_tests::{Event, Plugin, Setup, bundle};
//!
//! let mut plugin = Plugin::open(&bundle()?.clap, Setup::default())?;
//! plugin.set(Control::Circuit, "Fig. 2")?;
//! plugin.set(Control::Error, "25 %")?;
//! let mut channels = vec![vec![0.0; 48_000]; 2];
//! plugin.audio.process(&mut channels, &[Event::set(100, Control::Inject, "On")?])?;
//! # anyhow::Ok(())
//! ```

mod audio;
mod backend;
mod clap;
mod event;
mod instance;
mod persona;
mod recovery;
mod requests;
mod transport;
mod vst3;
#[cfg(windows)]
mod win32;
#[cfg(target_os = "linux")]
mod window;

pub use audio::{Audio, Setup};
pub use backend::{Identity, Parameter, RemotePage};
pub use event::{Action, Event};
pub use figure_four_bundler::{
    Build, Bundles, Format, Target, bundle, target_dir, vstpreset, workspace_root,
};
pub use instance::{Instance, Plugin};
pub use persona::Persona;
pub use requests::{Edit, Requests};
pub use transport::Transport;
#[cfg(windows)]
pub use win32::Win32Window;
#[cfg(target_os = "linux")]
pub use window::{SystemDpi, Window};
