//! The CLAP host.

mod handlers;
mod processor;
mod view;

use std::ffi::{CStr, CString, c_void};
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result, ensure};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::preset_discovery::prelude::{Location, PluginPresetLoad};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::timer::PluginTimer;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use self::handlers::{AudioThread, Host, MainThread, Shared, TIMER};
use self::processor::ClapProcessor;
use crate::backend::{Controller, Processor};
use crate::requests::{Edit, Log};
use crate::{Identity, Parameter, Persona, RemotePage, Setup};

pub(crate) struct Clap {
    instance: PluginInstance<Host>,
    persona: Persona,
    log: Log,
    identity: Identity,
    params: PluginParams,
    state: PluginState,
    latency: PluginLatency,
}

impl Clap {
    pub fn open(path: &Path, persona: Persona) -> Result<Self> {
        // SAFETY: a host has to trust the plugin that it is told to load.
        Self::new(&unsafe { PluginEntry::load(std::path::absolute(path)?) }?, persona)
    }

    /// # Safety
    /// `entry` must point to a static `clap_plugin_entry`.
    pub unsafe fn linked(entry: *const c_void) -> Result<Self> {
        // SAFETY: the caller's promise.
        Self::new(&unsafe { PluginEntry::load_from_raw(&*entry.cast(), c"") }?, Persona::Plain)
    }

    fn new(entry: &PluginEntry, persona: Persona) -> Result<Self> {
        let factory = entry.get_plugin_factory().context("no plugin factory")?;
        let descriptor = factory.plugin_descriptors().next().context("no plugin")?;
        let (id, name) = descriptor.id().zip(descriptor.name()).context("no ID or name")?;
        let host = HostInfo::new(persona.name(), "", "", env!("CARGO_PKG_VERSION"))?;
        let log = Log::new();
        let mut instance = PluginInstance::<Host>::new(
            |_| Shared::new(persona, log.clone()),
            |shared| MainThread(shared),
            entry,
            id,
            &host,
        )?;
        let plugin = std::ptr::from_ref(instance.raw_instance()).cast_mut();
        instance.access_shared_handler(|shared| shared.plugin.store(plugin, SeqCst));
        let handle = instance.plugin_handle();
        Ok(Self {
            identity: Identity { id: text(id.to_bytes()), name: text(name.to_bytes()) },
            params: handle.get_extension().context("no params extension")?,
            state: handle.get_extension().context("no state extension")?,
            latency: handle.get_extension().context("no latency extension")?,
            instance,
            persona,
            log,
        })
    }

    pub fn load_preset(&mut self, location: Location, key: Option<&CStr>) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let presets: PluginPresetLoad = handle.get_extension().context("it loads no presets")?;
        Ok(presets.load_from_location(&handle, location, key)?)
    }

    fn flush(&mut self, events: &[ParamValueEvent]) -> Result<()> {
        let handle = self.instance.inactive_plugin_handle();
        let (mut handle, mut output) =
            (handle.context("the plugin is active")?, EventBuffer::new());
        self.params.flush(&mut handle, &InputEvents::from_buffer(&events), &mut output.as_output());
        note_edits(&mut output, &self.log);
        Ok(())
    }

    fn select_layout(&mut self, channels: usize) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let layouts: PluginAudioPortsConfig = handle.get_extension().context("no layouts")?;
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle)).find_map(|index| {
            let layout = layouts.get(&handle, index, &mut buffer)?;
            let counts = [layout.main_input?.channel_count, layout.main_output?.channel_count];
            (counts == [channels as u32; 2]).then_some(layout.id)
        });
        Ok(layouts
            .select(&handle, id.with_context(|| format!("no layout has {channels} channels"))?)?)
    }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// A stepped parameter's values count its steps; any other runs from 0 to 1.
fn to_value(parameter: &Parameter, position: f32) -> f64 {
    match parameter.steps {
        0 => f64::from(position),
        steps => (f64::from(position) * f64::from(steps)).round(),
    }
}

fn to_position(parameter: &Parameter, value: f64) -> f32 {
    (value / f64::from(parameter.steps.max(1))) as f32
}

fn value_event(time: u32, parameter: &Parameter, position: f32) -> ParamValueEvent {
    ParamValueEvent::new(
        time,
        ClapId::new(parameter.id),
        Pckn::match_all(),
        to_value(parameter, position),
    )
}

/// Moves what the plugin has sent into the log.
fn note_edits(output: &mut EventBuffer, log: &Log) {
    let edits = output.iter().filter_map(|event| {
        let (id, edit) = match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(event) => (event.param_id(), Edit::Begin),
            CoreEventSpace::ParamValue(event) => (event.param_id(), Edit::Move(event.value())),
            CoreEventSpace::ParamGestureEnd(event) => (event.param_id(), Edit::End),
            _ => return None,
        };
        Some((id?.get(), edit))
    });
    edits.for_each(|edit| log.open().edits.push(edit));
    output.clear();
}

impl Controller for Clap {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let (handle, mut buffer) = (self.instance.plugin_handle(), ParamInfoBuffer::new());
        let parameter = |index| {
            let info = self.params.get_info(&handle, index, &mut buffer)?;
            let (stepped, span) =
                (info.flags.contains(ParamInfoFlags::IS_STEPPED), info.max_value - info.min_value);
            Some(Parameter {
                id: info.id.get(),
                name: text(info.name),
                steps: if stepped { span as u32 } else { 0 },
                default_position: (info.default_value / span) as f32,
                is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
                is_list: info.flags.contains(ParamInfoFlags::IS_ENUM),
                is_automatable: info
                    .flags
                    .intersects(ParamInfoFlags::IS_AUTOMATABLE | ParamInfoFlags::IS_MODULATABLE),
            })
        };
        (0..self.params.count(&handle)).filter_map(parameter).collect()
    }

    fn position(&mut self, parameter: &Parameter) -> Option<f32> {
        let value =
            self.params.get_value(&self.instance.plugin_handle(), ClapId::new(parameter.id))?;
        Some(to_position(parameter, value))
    }

    fn format(&mut self, parameter: &Parameter, position: f32) -> Option<String> {
        let (handle, id) = (self.instance.plugin_handle(), ClapId::new(parameter.id));
        Some(text(
            self.params
                .value_to_text(&handle, id, to_value(parameter, position), &mut [0; 256])
                .ok()?,
        ))
    }

    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<f32> {
        let (handle, id) = (self.instance.plugin_handle(), ClapId::new(parameter.id));
        let value = self.params.text_to_value(&handle, id, &CString::new(text).ok()?)?;
        Some(to_position(parameter, value))
    }

    fn set(&mut self, parameter: &Parameter, position: f32) -> Result<()> {
        self.flush(&[value_event(0, parameter, position)])
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let mut state = Vec::new();
        self.state.save(&self.instance.plugin_handle(), &mut state)?;
        Ok(state)
    }

    fn load(&mut self, mut state: &[u8]) -> Result<()> {
        self.state.load(&self.instance.plugin_handle(), &mut state)?;
        let requests = self.log.open();
        ensure!(
            self.persona != Persona::Qtractor || requests.restarts + requests.latency_changes == 0,
            "Qtractor would have deleted the automation"
        );
        Ok(())
    }

    fn set_offline(&mut self, on: bool) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let render: PluginRender = handle.get_extension().context("no render extension")?;
        let mode = match on {
            true => RenderMode::Offline,
            false => RenderMode::Realtime,
        };
        Ok(render.set(&handle, mode)?)
    }

    fn latency(&mut self) -> usize {
        self.latency.get(&self.instance.plugin_handle()) as usize
    }

    fn log(&self) -> &Log {
        &self.log
    }

    fn activate(&mut self, setup: Setup, parameters: &[Parameter]) -> Result<Box<dyn Processor>> {
        self.select_layout(setup.channels)?;
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.rate_hz,
            min_frames_count: 1,
            max_frames_count: setup.max_block as u32,
        };
        let stopped = self.instance.activate(|shared, _| AudioThread(shared), configuration)?;
        Ok(Box::new(ClapProcessor::start(stopped, setup.channels, parameters, self.log.clone())?))
    }

    fn deactivate(&mut self) -> Result<()> {
        Ok(self.instance.try_deactivate()?)
    }

    fn remote_pages(&mut self) -> Vec<RemotePage> {
        let (handle, mut buffer) = (self.instance.plugin_handle(), RemoteControlsPageBuffer::new());
        let Some(pages) = handle.get_extension::<PluginRemoteControls>() else {
            return Vec::new();
        };
        let page = |index| {
            let page = pages.get(&handle, index, &mut buffer)?;
            let parameter_ids = page.param_ids.iter().flatten().map(|id| id.get()).collect();
            Some(RemotePage { name: text(page.page_name), parameter_ids })
        };
        (0..pages.count(&handle)).filter_map(page).collect()
    }

    fn idle(&mut self) {
        let [callback, flush] = self.instance.access_shared_handler(|shared| {
            [&shared.callback, &shared.flush].map(|asked| asked.swap(false, SeqCst))
        });
        if callback {
            self.instance.call_on_main_thread_callback();
        }
        let (handle, has_timer) =
            (self.instance.plugin_handle(), self.log.open().run_loop_handlers > 0);
        if let Some(timer) = handle.get_extension::<PluginTimer>().filter(|_| has_timer) {
            timer.on_timer(&handle, TIMER);
        }
        if flush {
            // This fails while the plugin is active, and then the next block serves.
            self.flush(&[]).ok();
        }
    }
}
