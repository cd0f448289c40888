//! A plugin's life: loaded, active, inactive again.

use std::any::Any;
use std::ffi::{CStr, c_void};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clack_extensions::preset_discovery::prelude::Location;
use figure_four_params::{Control, Sound};

use crate::backend::Controller;
use crate::clap::Clap;
use crate::vst3::Vst3;
use crate::{Audio, Identity, Parameter, Persona, RemotePage, Requests, Setup};

/// The main thread's side of a plugin.
pub struct Instance {
    pub(crate) controller: Box<dyn Controller>,
    /// In the order of `Control`.
    parameters: Vec<Parameter>,
}

impl Instance {
    /// Loads a `.clap` or `.vst3` bundle, which runs its code, as [`Persona::from_env`].
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_as(path, Persona::from_env()?)
    }

    /// Loads a bundle into a host with a real one's habits.
    pub fn load_as(path: &Path, persona: Persona) -> Result<Self> {
        let load = || match path.extension().and_then(|end| end.to_str()) {
            _ if !path.exists() => bail!("there is no such file"),
            Some("clap") => Self::new(Clap::open(path, persona)?),
            Some("vst3") => Self::new(Vst3::open(path, persona)?),
            _ => bail!("its name ends in neither .clap nor .vst3"),
        };
        load().with_context(|| format!("cannot load {}", path.display()))
    }

    /// Makes an instance of a CLAP plugin that is linked into this program.
    ///
    /// # Safety
    /// `entry` must point to a static `clap_plugin_entry`.
    pub unsafe fn linked_clap(entry: *const c_void) -> Result<Self> {
        // SAFETY: the caller's promise.
        Self::new(unsafe { Clap::linked(entry) }?)
    }

    /// Makes an instance of a VST3 plugin that is linked into this program.
    ///
    /// # Safety
    /// `factory` must be a new result of `GetPluginFactory`.
    pub unsafe fn linked_vst3(factory: *mut c_void) -> Result<Self> {
        // SAFETY: the caller's promise.
        Self::new(unsafe { Vst3::from_factory(factory, None, Persona::Plain) }?)
    }

    fn new(mut controller: impl Controller) -> Result<Self> {
        let all = controller.parameters();
        let find = |control: &Control| {
            let found = all.iter().find(|parameter| parameter.name == control.name());
            found.cloned().with_context(|| format!("it has no parameter {}", control.name()))
        };
        let parameters = Control::ALL.iter().map(find).collect::<Result<_>>()?;
        Ok(Self { controller: Box::new(controller), parameters })
    }

    pub fn activate(mut self, setup: Setup) -> Result<Plugin> {
        ensure!(setup.max_block > 0, "a block needs at least one frame");
        let processor = self.controller.activate(setup, &self.parameters);
        let processor = processor.with_context(|| format!("cannot activate with {setup:?}"))?;
        Ok(Plugin { audio: Audio::new(processor, setup), instance: self })
    }

    pub fn identity(&self) -> Identity {
        self.controller.identity()
    }

    /// Every parameter, in the plugin's order.
    pub fn parameters(&mut self) -> Vec<Parameter> {
        self.controller.parameters()
    }

    /// Empty for VST3, which has none.
    pub fn remote_pages(&mut self) -> Vec<RemotePage> {
        self.controller.remote_pages()
    }

    /// A parameter's position from 0 to 1.
    pub fn position(&mut self, control: Control) -> Result<f32> {
        let position = self.controller.position(&self.parameters[control as usize]);
        position.with_context(|| format!("{} has no value", control.name()))
    }

    /// The plugin's text for a parameter's present value.
    pub fn text(&mut self, control: Control) -> Result<String> {
        let position = self.position(control)?;
        self.format(control, position)
    }

    /// The plugin's text for a position.
    pub fn format(&mut self, control: Control, position: f32) -> Result<String> {
        let text = self.controller.format(&self.parameters[control as usize], position);
        text.with_context(|| format!("{} has no text for {position}", control.name()))
    }

    /// The plugin's position for a text.
    pub fn parse(&mut self, control: Control, text: &str) -> Result<f32> {
        let position = self.controller.parse(&self.parameters[control as usize], text);
        position.with_context(|| format!("{} cannot be \"{text}\"", control.name()))
    }

    /// Every parameter's present value.
    pub fn sound(&mut self) -> Result<Sound> {
        let mut sound = Sound::default();
        for &control in Control::ALL {
            sound.set_position(control, self.position(control)?);
        }
        Ok(sound)
    }

    /// Moves a parameter from the main thread. A CLAP plugin must be inactive.
    pub fn set_position(&mut self, control: Control, position: f32) -> Result<()> {
        self.controller.set(&self.parameters[control as usize], position)
    }

    /// The bytes that a project would hold.
    pub fn save_state(&mut self) -> Result<Vec<u8>> {
        self.controller.save()
    }

    /// Loads a preset that CLAP's discovery has listed.
    pub fn load_preset(&mut self, location: Location, key: Option<&CStr>) -> Result<()> {
        let clap = (&mut *self.controller as &mut dyn Any).downcast_mut::<Clap>();
        clap.context("only CLAP loads presets so")?.load_preset(location, key)
    }

    /// Fails if the plugin reports a failure, or does what the [`Persona`] cannot bear.
    pub fn load_state(&mut self, state: &[u8]) -> Result<()> {
        self.controller.load(state)
    }

    /// In frames.
    pub fn latency(&mut self) -> usize {
        self.controller.latency()
    }

    /// Starts or ends an export.
    pub fn set_offline(&mut self, on: bool) -> Result<()> {
        self.controller.set_offline(on)
    }

    /// What the plugin has asked of the host so far.
    pub fn requests(&self) -> Requests {
        self.controller.log().open().clone()
    }

    fn vst3(&mut self) -> Result<&mut Vst3> {
        let controller: &mut dyn Any = &mut *self.controller;
        controller.downcast_mut().context("only VST3 has this")
    }

    /// Offers an inactive VST3 plugin these speakers. Returns those that it then reports for its
    /// input and its output.
    pub fn arrange(&mut self, speakers: u64) -> Result<[u64; 2]> {
        self.vst3()?.arrange(speakers)
    }

    /// Activates a VST3 plugin ahead of its setup, as Carla's scanner does. [`Self::activate`] then
    /// sends only the setup.
    pub fn activate_early(&mut self) -> Result<()> {
        self.vst3()?.activate_early()
    }

    /// Offers an inactive VST3 plugin 64-bit samples, and returns whether it takes them.
    pub fn takes_doubles(&mut self) -> Result<bool> {
        Ok(self.vst3()?.takes_doubles())
    }

    /// Moves a parameter in a VST3 plugin's controller. No block carries the move.
    pub fn set_in_controller(&mut self, control: Control, position: f32) -> Result<()> {
        let id = self.parameters[control as usize].id;
        self.vst3()?.set_in_controller(id, position)
    }

    /// The tail that a VST3 plugin reported just before its last activation.
    pub fn tail_at_setup(&mut self) -> Result<usize> {
        Ok(self.vst3()?.tail_at_setup)
    }

    /// Offers a VST3 window a key before the system does, by its virtual key code. Returns whether
    /// the window claims it.
    pub fn offer_key(&mut self, code: i16) -> Result<bool> {
        self.vst3()?.offer_key(code)
    }

    /// Gives a VST3 window no timer, as on macOS, so that each edit comes at once.
    pub fn refuse_timers(&mut self) -> Result<()> {
        self.vst3().map(|host| host.refuse_timers())
    }

    /// Makes a VST3 plugin take this host for one built on JUCE.
    pub fn pose_as_juce(&mut self) -> Result<()> {
        self.vst3()?.pose_as_juce()
    }

    /// Does what the main thread owes the plugin: callbacks, timers and changes to pass on.
    pub fn idle(&mut self) {
        self.controller.idle();
    }
}

/// An active plugin. Borrow its fields apart to play on one thread and control from another.
pub struct Plugin {
    // First, because processing must stop before the instance goes.
    pub audio: Audio,
    pub instance: Instance,
}

impl Plugin {
    /// Loads and activates a `.clap` or `.vst3` bundle.
    pub fn open(path: &Path, setup: Setup) -> Result<Self> {
        Instance::load(path)?.activate(setup)
    }

    pub fn deactivate(self) -> Result<Instance> {
        let Self { audio, mut instance } = self;
        drop(audio);
        instance.controller.deactivate()?;
        Ok(instance)
    }

    pub fn reactivate(self, setup: Setup) -> Result<Self> {
        self.deactivate()?.activate(setup)
    }

    /// Sets a parameter from text, as the plugin reads it.
    pub fn set(&mut self, control: Control, text: &str) -> Result<()> {
        let position = self.instance.parse(control, text)?;
        self.audio.set_position(control, position)
    }

    /// Sets every parameter but Inject, Clear and Bypass.
    pub fn set_sound(&mut self, sound: &Sound) -> Result<()> {
        let mut controls = Control::ALL.iter().filter(|control| control.is_sound());
        controls.try_for_each(|&control| self.audio.set_position(control, sound.position(control)))
    }
}
