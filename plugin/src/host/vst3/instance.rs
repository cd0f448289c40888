//! One VST3 instance, as a component and an audio processor.

use std::io::Write;
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use figure_four_dsp::range;
use nice_plug::prelude::nice_error;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef};

use super::handler::Handler;
use super::stream::Stream;
use super::{answer, events, verdict};
use crate::host::player_lock::PlayerLock;
use crate::host::quirks::Quirk;
use crate::host::shared::UNKNOWN;
use crate::host::{FigureFour, Ids, buffers};
use crate::panics;
use crate::window::Opener;
use figure_four_params::Control;
use figure_four_params::state::Loaded;
use figure_four_params::state::State;
use figure_four_player::Action;

pub(super) struct Instance {
    pub wrapper: Wrapper<FigureFour>,
    pub handler: Arc<Handler>,
    pub opener: Opener,
    player: Arc<PlayerLock>,
    /// The speakers of the input and of the output, as the host named them. The wrapper keeps only
    /// their number.
    speakers: [AtomicU64; 2],
    /// The latency for which a block last had the host call the controller.
    reported_latency: AtomicU32,
    /// Hosts announce an offline render in the setup, or in its blocks, or in both.
    is_set_up_offline: AtomicBool,
    has_setup: AtomicBool,
    /// Whether the host has activated the plugin ahead of its first setup, as Carla's scanner does.
    awaits_setup: AtomicBool,
}

impl Class for Instance {
    type Interfaces = (IComponent, IAudioProcessor, IEditController, IProcessContextRequirements);
}

impl Instance {
    pub fn new() -> Self {
        let (plugin, opener) = FigureFour::parts();
        let (shared, player) = (plugin.shared.clone(), plugin.player.clone());
        let wrapper = plugin.hand_to(Wrapper::<FigureFour>::new);
        // SAFETY: zeros are a valid info, and each index is below the count.
        let ids = Ids(std::array::from_fn(|index| unsafe {
            let mut info: ParameterInfo = mem::zeroed();
            wrapper.getParameterInfo(index as i32, &mut info);
            info.id
        }));
        Self {
            wrapper,
            handler: Arc::new(Handler::new(shared, ids)),
            opener,
            player,
            speakers: [SpeakerArr::kStereo; 2].map(AtomicU64::new),
            reported_latency: AtomicU32::new(UNKNOWN),
            is_set_up_offline: AtomicBool::new(false),
            has_setup: AtomicBool::new(false),
            awaits_setup: AtomicBool::new(false),
        }
    }

    /// # Safety
    /// The block must be valid.
    unsafe fn play(&self, block: &ProcessData) {
        let Handler { shared, ids, pending, .. } = &*self.handler;
        let offline = is_offline(block.processMode) || self.is_set_up_offline.load(SeqCst);
        let is_believed = !shared.quirks.has(Quirk::TimeScript);
        shared.offline.store(offline && is_believed, SeqCst);
        let mut carried = [None; Control::COUNT];
        // SAFETY: the block's lists, buffers and context are null or valid during the call.
        unsafe {
            let mut audio = buffers::in_place(
                main_bus(block.inputs, block.numInputs),
                main_bus(block.outputs, block.numOutputs),
                block.numSamples.max(0) as usize,
            );
            let context = block.processContext.as_ref();
            let transport = context.map(|context| events::transport(context, shared.rate_hz()));
            let events = events::read(block, ids, &shared.params).inspect(|event| {
                if let Action::Move(control, position) = event.action {
                    carried[control as usize] = Some(position);
                }
            });
            self.player.play(&mut audio, transport.unwrap_or_default(), events);
            if shared.take_stale() {
                self.report_latency_switches(block);
            }
            // Faults sound on silence, so the input's flags must not stand for the output.
            if block.numOutputs > 0 && !block.outputs.is_null() {
                (*block.outputs).silenceFlags = 0;
            }
        }
        for (pending, position) in pending.iter().zip(carried) {
            if let Some(position) = position {
                pending.note_carried(position);
            }
        }
    }

    /// Only the UI thread may announce a latency. If a block has changed it and the controller has
    /// not heard, this sends the switches round through the host.
    ///
    /// # Safety
    /// The block must be valid.
    unsafe fn report_latency_switches(&self, block: &ProcessData) {
        let Handler { shared, ids, .. } = &*self.handler;
        let latency = self.handler.unannounced_latency().unwrap_or(UNKNOWN);
        if self.reported_latency.swap(latency, SeqCst) == latency || latency == UNKNOWN {
            return;
        }
        for &control in Control::ALL.iter().filter(|own| !own.is_automatable()) {
            // SAFETY: the caller's promise.
            unsafe { events::report(block, ids.id(control), shared.params.position(control)) };
        }
    }
}

/// Implements methods of an interface by the wrapper's.
macro_rules! wrapped {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            // SAFETY: the host's own call, passed on.
            unsafe { $interface::$method(&self.wrapper, $($name),*) }
        }
    )*};
}
pub(super) use wrapped;

impl IPluginBaseTrait for Instance {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut name: String128 = [0; _];
        // SAFETY: the host's context is null or valid, and the name outlives the call.
        unsafe {
            if let Some(host) =
                ComRef::from_raw(context).and_then(|own| own.cast::<IHostApplication>())
            {
                host.getName(&mut name);
            }
        }
        self.handler.shared.quirks.recognise(&String::from_utf16_lossy(&name));
        // SAFETY: the host's own call, passed on.
        unsafe { self.wrapper.initialize(context) }
    }

    unsafe fn terminate(&self) -> tresult {
        self.handler.connect(None);
        kResultOk
    }
}

impl IComponentTrait for Instance {
    wrapped! { IComponentTrait:
        getControllerClassId(class: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, side: BusDirection) -> i32;
        getBusInfo(media: MediaType, side: BusDirection, index: i32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, side: BusDirection, index: i32, on: TBool) -> tresult;
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        if !self.has_setup.load(SeqCst) {
            self.awaits_setup.store(on != 0, SeqCst);
            return kResultOk;
        }
        panics::catch(kInternalError, || {
            // SAFETY: the host's own call, passed on.
            let result = unsafe { self.wrapper.setActive(on) };
            match on {
                0 => self.handler.processing.store(false, SeqCst),
                _ => self.handler.note_activation(),
            }
            result
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null or valid during the call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
            return kInvalidArgument;
        };
        panics::catch(kInternalError, || {
            let state = Loaded::read(Stream(stream));
            if state.is_ok() {
                // They are part of the present state, with which the new one is compared.
                self.handler.apply_pending();
            }
            let loaded = self.handler.shared.load(state);
            if loaded {
                self.handler.announce_values();
                // With no window, this may be our last turn on the UI thread.
                self.handler.announce_latency();
            }
            verdict(loaded)
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null or valid during the call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
            return kInvalidArgument;
        };
        panics::catch(kInternalError, || {
            let state = State {
                positions: std::array::from_fn(|index| self.handler.position(Control::ALL[index])),
                ..self.handler.shared.params.save()
            };
            let saved = Stream(stream).write_all(&state.to_json());
            let saved = saved.inspect_err(|error| nice_error!("State not saved: {error}"));
            verdict(saved.is_ok())
        })
    }
}

impl IAudioProcessorTrait for Instance {
    wrapped! { IAudioProcessorTrait:
        canProcessSampleSize(size: i32) -> tresult;
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's setup is null or valid during the call.
        let Some(own) = (unsafe { setup.as_ref() }).copied() else {
            return kInvalidArgument;
        };
        if own.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32 {
            return kResultFalse;
        }
        self.is_set_up_offline.store(is_offline(own.processMode), SeqCst);
        // Hosts read the latency and the tail from here on. The wrapper keeps the rate in 32 bits.
        let rate_hz = f64::from(own.sampleRate as f32);
        if range::RATE_HZ.contains(&rate_hz) {
            self.handler.shared.note_rate(rate_hz);
        }
        // SAFETY: the host's own call, passed on.
        let result =
            panics::catch(kInternalError, || unsafe { self.wrapper.setupProcessing(setup) });
        if result != kResultOk {
            return result;
        }
        self.has_setup.store(true, SeqCst);
        match self.awaits_setup.swap(false, SeqCst) {
            // SAFETY: the call that the host made too early.
            true => unsafe { self.setActive(1) },
            false => kResultOk,
        }
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        // SAFETY: the host's own call, passed on. The wrapper accepts only one bus on each side.
        unsafe {
            let wrapper = &self.wrapper;
            let result = wrapper.setBusArrangements(inputs, input_count, outputs, output_count);
            if result == kResultOk {
                self.speakers[0].store(*inputs, SeqCst);
                self.speakers[1].store(*outputs, SeqCst);
                self.handler.shared.speakers.store(*outputs, SeqCst);
            }
            result
        }
    }

    unsafe fn getBusArrangement(
        &self,
        side: BusDirection,
        index: i32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        let own = self.speakers.get(side as usize).filter(|_| index == 0);
        // SAFETY: the host passes room for the answer.
        unsafe { answer(speakers, own.map(|own| own.load(SeqCst))) }
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        panics::catch(0, || self.handler.read_latency())
    }

    unsafe fn getTailSamples(&self) -> u32 {
        panics::catch(0, || self.handler.shared.tail())
    }

    unsafe fn setProcessing(&self, on: TBool) -> tresult {
        self.handler.processing.store(on != 0, SeqCst);
        if on != 0 {
            self.player.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's block is null or valid during the call.
        let Some(block) = (unsafe { block.as_ref() }) else {
            return kInvalidArgument;
        };
        // Some hosts leave the size unset in a block that only carries parameters.
        if block.numSamples > 0
            && block.symbolicSampleSize != SymbolicSampleSizes_::kSample32 as i32
        {
            return kInvalidArgument;
        }
        panics::catch(kInternalError, || {
            // SAFETY: the host's block is valid during the call.
            unsafe { self.play(block) };
            kResultOk
        })
    }
}

fn is_offline(process_mode: i32) -> bool {
    process_mode == ProcessModes_::kOffline as i32
}

/// The channels of the first of `count` buses.
///
/// # Safety
/// `buses` must be null, or valid for as long as the result is used.
unsafe fn main_bus<'a>(buses: *const AudioBusBuffers, count: i32) -> &'a [*mut f32] {
    if count <= 0 || buses.is_null() {
        return &[];
    }
    // SAFETY: the caller's promise. Both members of the union are lists of pointers.
    unsafe {
        let channels = (*buses).numChannels.max(0) as usize;
        buffers::bus((*buses).__field0.channelBuffers32, channels)
    }
}

impl IProcessContextRequirementsTrait for Instance {
    wrapped! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> u32;
    }
}
