//! The VST3 host.
//!
//! It calls the interfaces itself, because a host library would shield the plugin from what the
//! tests must send: oversized blocks, loops, NaNs, and state from a second thread.

#![allow(clippy::unnecessary_cast, reason = "the constants' types differ between systems")]

mod handler;
mod module;
mod objects;
mod processor;
mod view;

use std::ffi::{CStr, c_void};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::{mem, ptr};

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    IPlugView, IPluginBaseTrait, IPluginFactory, IPluginFactoryTrait, PClassInfo, kResultOk,
    tresult,
};
use vst3::{Class, ComPtr, ComWrapper, Interface};

use self::handler::{Handler, JuceHandler, Post};
use self::module::Module;
use self::objects::Stream;
use self::processor::Vst3Processor;
use self::view::PlugFrame;
use crate::backend::{Controller, Processor};
use crate::requests::Log;
use crate::{Identity, Parameter, Persona, Setup};

pub(crate) struct Vst3 {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    handler: ComWrapper<Handler>,
    view: Option<ComPtr<IPlugView>>,
    frame: ComWrapper<PlugFrame>,
    identity: Identity,
    active: bool,
    /// The latency as it was last read, which real hosts keep.
    latency: Option<usize>,
    pub tail_at_setup: usize,
    /// Last, because the code must outlive the objects.
    _module: Option<Module>,
}

fn check(result: tresult, call: &str) -> Result<()> {
    ensure!(result == kResultOk, "{call} failed with code {result}");
    Ok(())
}

/// One of the host's objects as an argument. It is valid for as long as the object.
fn pointer<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().map_or(ptr::null_mut(), |interface| interface.as_ptr())
}

fn text(units: &String128) -> String {
    let length = units.iter().position(|&unit| unit == 0).unwrap_or(units.len());
    String::from_utf16_lossy(&units[..length])
}

impl Vst3 {
    pub fn open(bundle: &Path, persona: Persona) -> Result<Self> {
        let module = Module::open(bundle)?;
        // SAFETY: the factory is new, and its module goes with it.
        unsafe { Self::from_factory(module.factory()?, Some(module), persona) }
    }

    /// # Safety
    /// `factory` must be a new result of `GetPluginFactory`, from `module` or from this program.
    pub unsafe fn from_factory(
        factory: *mut c_void,
        module: Option<Module>,
        persona: Persona,
    ) -> Result<Self> {
        // SAFETY: the caller vouches for the factory, which gives a counted `IComponent` or null.
        // Zeros are a valid `PClassInfo`, and its name ends in a zero.
        unsafe {
            let factory =
                ComPtr::<IPluginFactory>::from_raw(factory.cast()).context("no factory")?;
            let mut class: PClassInfo = mem::zeroed();
            check(factory.getClassInfo(0, &mut class), "getClassInfo")?;
            let mut object = ptr::null_mut();
            let created = factory.createInstance(
                class.cid.as_ptr(),
                IComponent::IID.as_ptr().cast(),
                &mut object,
            );
            check(created, "createInstance")?;
            let component =
                ComPtr::<IComponent>::from_raw(object.cast()).context("no component")?;
            let handler = ComWrapper::new(Handler {
                persona,
                log: Log::new(),
                to_processor: Post::new(),
                to_controller: Post::new(),
                flags: Arc::default(),
            });
            let context = pointer::<IHostApplication>(&handler).cast();
            check(component.initialize(context), "initialize")?;

            let controller: ComPtr<IEditController> = component.cast().context("no controller")?;
            check(controller.setComponentHandler(pointer(&handler)), "setComponentHandler")?;
            let mut this = Self {
                processor: component.cast().context("no audio processor")?,
                identity: Identity {
                    id: class.cid.iter().map(|byte| format!("{byte:02X}")).collect(),
                    name: CStr::from_ptr(class.name.as_ptr()).to_string_lossy().into_owned(),
                },
                component,
                controller,
                frame: PlugFrame::new(handler.log.clone()),
                view: None,
                handler,
                active: false,
                latency: None,
                tail_at_setup: 0,
                _module: module,
            };
            if persona == Persona::Juce {
                this.pose_as_juce()?;
            }
            Ok(this)
        }
    }

    pub fn arrange(&mut self, speakers: u64) -> Result<[u64; 2]> {
        let [mut input, mut output] = [speakers; 2];
        let mut reported = [0; 2];
        // SAFETY: every pointer outlives its call.
        unsafe {
            let arranged = self.processor.setBusArrangements(&mut input, 1, &mut output, 1);
            ensure!(arranged == kResultOk, "no layout has {} channels", speakers.count_ones());
            for (side, reported) in (0..).zip(&mut reported) {
                check(self.processor.getBusArrangement(side, 0, reported), "getBusArrangement")?;
            }
        }
        Ok(reported)
    }

    pub fn pose_as_juce(&mut self) -> Result<()> {
        let handler = ComWrapper::new(JuceHandler(Handler::clone(&self.handler)));
        // SAFETY: the plugin takes a count of its own.
        let result = unsafe { self.controller.setComponentHandler(pointer(&handler)) };
        check(result, "setComponentHandler")
    }

    fn set_up(&self, setup: Setup, sample_size: SymbolicSampleSizes) -> Result<()> {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: sample_size as i32,
            maxSamplesPerBlock: setup.max_block as i32,
            sampleRate: setup.rate_hz,
        };
        // SAFETY: the setup outlives the call.
        let result = unsafe { self.processor.setupProcessing(&mut setup) };
        check(result, "setupProcessing")
    }

    pub fn activate_early(&mut self) -> Result<()> {
        // SAFETY: a call on the main thread with no pointers.
        check(unsafe { self.component.setActive(1) }, "setActive")?;
        self.active = true;
        Ok(())
    }

    pub fn takes_doubles(&self) -> bool {
        let offer = self.set_up(Setup::default(), SymbolicSampleSizes_::kSample64);
        offer.is_ok()
    }

    pub fn set_in_controller(&self, id: ParamID, position: f32) -> Result<()> {
        // SAFETY: a call on the main thread with no pointers.
        let result = unsafe { self.controller.setParamNormalized(id, position.into()) };
        check(result, "setParamNormalized")
    }

    fn read_latency(&mut self) -> usize {
        // SAFETY: a call on the main thread with no pointers.
        let latency = unsafe { self.processor.getLatencySamples() };
        *self.latency.insert(latency as usize)
    }
}

impl Controller for Vst3 {
    fn identity(&self) -> Identity {
        self.identity.clone()
    }

    fn parameters(&mut self) -> Vec<Parameter> {
        let parameter = |index| {
            // SAFETY: zeros are a valid `ParameterInfo`.
            let mut info: ParameterInfo = unsafe { mem::zeroed() };
            // SAFETY: the index is below the count.
            (unsafe { self.controller.getParameterInfo(index, &mut info) } == kResultOk).then(
                || Parameter {
                    id: info.id,
                    name: text(&info.title),
                    steps: info.stepCount as u32,
                    default_position: info.defaultNormalizedValue as f32,
                    is_bypass: info.flags & ParameterInfo_::ParameterFlags_::kIsBypass != 0,
                    is_list: info.flags & ParameterInfo_::ParameterFlags_::kIsList != 0,
                    is_automatable: info.flags & ParameterInfo_::ParameterFlags_::kCanAutomate != 0,
                },
            )
        };
        // SAFETY: a call on the main thread with no pointers.
        (0..unsafe { self.controller.getParameterCount() }).filter_map(parameter).collect()
    }

    fn position(&mut self, parameter: &Parameter) -> Option<f32> {
        // SAFETY: a call on the main thread with no pointers.
        Some(unsafe { self.controller.getParamNormalized(parameter.id) } as f32)
    }

    fn format(&mut self, parameter: &Parameter, position: f32) -> Option<String> {
        let mut units = [0; 128];
        // SAFETY: the buffer outlives the call.
        let result = unsafe {
            self.controller.getParamStringByValue(parameter.id, position.into(), &mut units)
        };
        (result == kResultOk).then(|| text(&units))
    }

    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<f32> {
        let mut units: Vec<u16> = text.encode_utf16().chain([0]).collect();
        let mut position = 0.0;
        // SAFETY: the text ends in a zero and outlives the call.
        let result = unsafe {
            self.controller.getParamValueByString(parameter.id, units.as_mut_ptr(), &mut position)
        };
        (result == kResultOk).then_some(position as f32)
    }

    fn set(&mut self, parameter: &Parameter, position: f32) -> Result<()> {
        if self.active {
            self.handler.to_processor.send(parameter.id, position.into());
        }
        self.set_in_controller(parameter.id, position)
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let stream = ComWrapper::new(Stream::new(&[]));
        // SAFETY: the stream outlives the call.
        let result = unsafe { self.component.getState(pointer(&stream)) };
        check(result, "getState")?;
        Ok(stream.take_bytes())
    }

    fn load(&mut self, state: &[u8]) -> Result<()> {
        let stream = ComWrapper::new(Stream::new(state));
        let flags = &*self.handler.flags;
        let _lock = flags.process_lock.lock();
        flags.loading.store(true, SeqCst);
        // SAFETY: the stream outlives the call.
        let result = unsafe { self.component.setState(pointer(&stream)) };
        flags.loading.store(false, SeqCst);
        ensure!(!flags.frozen.load(SeqCst), "Ardour would have frozen");
        check(result, "setState")
    }

    fn latency(&mut self) -> usize {
        let keeps = matches!(self.handler.persona, Persona::Ardour | Persona::Juce);
        let was_told = self.handler.flags.latency_changed.swap(false, SeqCst);
        let kept = self.latency.filter(|_| keeps && !was_told);
        kept.unwrap_or_else(|| self.read_latency())
    }

    fn set_offline(&mut self, on: bool) -> Result<()> {
        self.handler.flags.offline.store(on, SeqCst);
        Ok(())
    }

    fn log(&self) -> &Log {
        &self.handler.log
    }

    fn idle(&mut self) {
        let changes: Vec<_> = self.handler.to_controller.open().drain(..).collect();
        let passes_on = self.handler.persona != Persona::Ardour || self.view.is_some();
        for (id, position) in changes.into_iter().filter(|_| passes_on) {
            // SAFETY: a call on the main thread with no pointers.
            unsafe { self.controller.setParamNormalized(id, position) };
        }
        self.frame.turn();
    }

    fn activate(&mut self, setup: Setup, parameters: &[Parameter]) -> Result<Box<dyn Processor>> {
        self.arrange(match setup.channels {
            1 => SpeakerArr::kMono,
            channels => !u64::MAX.unbounded_shl(channels as u32),
        })?;
        self.set_up(setup, SymbolicSampleSizes_::kSample32)?;
        if self.handler.persona == Persona::Juce {
            self.handler.flags.latency_changed.store(false, SeqCst);
            self.read_latency();
        }
        // SAFETY: the plugin is inactive, and every pointer outlives its call.
        unsafe {
            self.tail_at_setup = self.processor.getTailSamples() as usize;
            for (media, direction) in [
                (MediaTypes_::kAudio, BusDirections_::kInput),
                (MediaTypes_::kAudio, BusDirections_::kOutput),
                (MediaTypes_::kEvent, BusDirections_::kInput),
            ] {
                check(
                    self.component.activateBus(media as i32, direction as i32, 0, 1),
                    "activateBus",
                )?;
            }
            if !self.active {
                check(self.component.setActive(1), "setActive")?;
            }
        }
        self.active = true;
        if self.handler.persona == Persona::Ardour {
            self.read_latency();
        }
        Ok(Box::new(Vst3Processor::start(
            self.processor.clone(),
            setup,
            parameters,
            Handler::clone(&self.handler),
        )?))
    }

    fn deactivate(&mut self) -> Result<()> {
        self.active = false;
        // SAFETY: processing has stopped.
        check(unsafe { self.component.setActive(0) }, "setActive")
    }
}

impl Drop for Vst3 {
    fn drop(&mut self) {
        // SAFETY: processing has stopped, and nothing uses the plugin after this.
        unsafe {
            if self.active {
                self.component.setActive(0);
            }
            self.component.terminate();
        }
    }
}
