//! The VST3 host's audio thread. Input and output share their buffers.

use std::cell::RefCell;
use std::{mem, ptr};

use anyhow::Result;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{self, *};
use vst3::{ComPtr, ComWrapper};

use super::objects::{Inputs, Queue};
use super::{check, pointer};
use crate::backend::{Block, Processor, ROOM_EVENTS};
use crate::{Action, Event, Parameter, Setup, Transport};

pub(super) struct Vst3Processor {
    processor: ComPtr<IAudioProcessor>,
    inputs: ComWrapper<Inputs>,
    buffers: Vec<*mut f32>,
    rate_hz: f64,
}

// SAFETY: the format lets any one thread process. The plugin keeps neither the inputs nor the
// buffers beyond a call, so only the owner of this value reaches them.
unsafe impl Send for Vst3Processor {}

impl Vst3Processor {
    pub fn start(
        processor: ComPtr<IAudioProcessor>,
        setup: Setup,
        parameters: &[Parameter],
    ) -> Result<Self> {
        let queue = |parameter: &Parameter| {
            ComWrapper::new(Queue {
                id: parameter.id,
                points: RefCell::new(Vec::with_capacity(ROOM_EVENTS)),
            })
        };
        let inputs = ComWrapper::new(Inputs {
            queues: parameters.iter().map(queue).collect(),
            moved: RefCell::new(Vec::with_capacity(parameters.len())),
            notes: RefCell::new(Vec::with_capacity(ROOM_EVENTS)),
        });
        let this = Self {
            processor,
            inputs,
            buffers: Vec::with_capacity(setup.channels),
            rate_hz: setup.rate_hz,
        };
        this.set_processing(true)?;
        Ok(this)
    }

    fn set_processing(&self, on: bool) -> Result<()> {
        // SAFETY: the plugin is active, and no block is under way.
        check(
            unsafe { self.processor.setProcessing(on.into()) },
            "setProcessing",
        )
    }

    fn queue(&self, events: &[Event], first_frame: usize) {
        let (mut moved, mut notes) = (
            self.inputs.moved.borrow_mut(),
            self.inputs.notes.borrow_mut(),
        );
        for index in moved.drain(..) {
            self.inputs.queues[index].points.borrow_mut().clear();
        }
        notes.clear();
        for event in events {
            let frame = (event.frame - first_frame) as i32;
            match event.action {
                Action::Move(control, position) => {
                    let mut points = self.inputs.queues[control as usize].points.borrow_mut();
                    if points.is_empty() {
                        moved.push(control as usize);
                    }
                    points.push((frame, position.into()));
                }
                Action::Modulate(..) => {}
                Action::Note(velocity) => notes.push(note_on(frame, velocity)),
            }
        }
    }

    fn context(&self, transport: Transport) -> ProcessContext {
        let playing = if transport.playing { kPlaying } else { 0 };
        let looping = transport
            .loop_beats
            .map_or(0, |_| kCycleActive | kCycleValid);
        let (loop_start, loop_end) = transport.loop_beats.unwrap_or_default();
        ProcessContext {
            state: (kTempoValid | kProjectTimeMusicValid | playing | looping) as u32,
            sampleRate: self.rate_hz,
            projectTimeMusic: transport.position_beats,
            cycleStartMusic: loop_start,
            cycleEndMusic: loop_end,
            tempo: transport.tempo_bpm,
            // SAFETY: every field is a number.
            ..unsafe { mem::zeroed() }
        }
    }
}

impl Processor for Vst3Processor {
    fn process(
        &mut self,
        Block {
            channels,
            range,
            events,
            transport,
        }: Block,
    ) -> Result<()> {
        self.queue(events, range.start);
        self.buffers.clear();
        self.buffers.extend(
            channels
                .iter_mut()
                .map(|channel| channel[range.clone()].as_mut_ptr()),
        );
        let mut input = AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 {
                channelBuffers32: self.buffers.as_mut_ptr(),
            },
        };
        let mut output = input;
        let mut context = transport.map(|transport| self.context(transport));
        let buses = i32::from(!channels.is_empty());
        let mut data = ProcessData {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            numSamples: range.len() as i32,
            numInputs: buses,
            numOutputs: buses,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: pointer(&self.inputs),
            outputParameterChanges: ptr::null_mut(),
            inputEvents: pointer(&self.inputs),
            outputEvents: ptr::null_mut(),
            processContext: context.as_mut().map_or(ptr::null_mut(), ptr::from_mut),
        };
        // SAFETY: every pointer outlives the call, and each buffer holds `numSamples` frames.
        check(unsafe { self.processor.process(&mut data) }, "process")
    }

    fn flush(&mut self, events: &[Event]) -> Result<()> {
        self.process(Block {
            channels: &mut [],
            range: 0..0,
            events,
            transport: None,
        })
    }

    fn reset(&mut self) -> Result<()> {
        self.set_processing(false)?;
        self.set_processing(true)
    }

    fn tail(&mut self) -> u32 {
        // SAFETY: a call with no pointers.
        unsafe { self.processor.getTailSamples() }
    }
}

impl Drop for Vst3Processor {
    fn drop(&mut self) {
        // Nothing is left to do about a plugin that will not stop.
        self.set_processing(false).ok();
    }
}

fn note_on(frame: i32, velocity: f32) -> Vst::Event {
    let note = NoteOnEvent {
        channel: 0,
        pitch: 60,
        tuning: 0.0,
        velocity,
        length: 0,
        noteId: -1,
    };
    Vst::Event {
        busIndex: 0,
        sampleOffset: frame,
        ppqPosition: 0.0,
        flags: 0,
        r#type: Event_::EventTypes_::kNoteOnEvent as u16,
        __field0: Event__type0 { noteOn: note },
    }
}
