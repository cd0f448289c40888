//! The VST3 host's audio thread. Input and output share their buffers.

use std::sync::atomic::Ordering::SeqCst;
use std::{mem, ptr};

use anyhow::{Context, Result};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{self, *};
use vst3::{ComPtr, ComWrapper};

use super::handler::Handler;
use super::objects::Lists;
use super::{check, pointer};
use crate::backend::{Block, Processor};
use crate::{Action, Event, Parameter, Setup, Transport};

pub(super) struct Vst3Processor {
    processor: ComPtr<IAudioProcessor>,
    /// Stands in for a real host's own record of each parameter.
    controller: ComPtr<IEditController>,
    inputs: ComWrapper<Lists>,
    outputs: ComWrapper<Lists>,
    handler: Handler,
    buffers: Vec<*mut f32>,
    rate_hz: f64,
}

// SAFETY: the format lets any one thread process. The plugin keeps neither the lists nor the
// buffers beyond a call, so only the owner of this value reaches them.
unsafe impl Send for Vst3Processor {}

impl Vst3Processor {
    pub fn start(
        processor: ComPtr<IAudioProcessor>,
        setup: Setup,
        parameters: &[Parameter],
        handler: Handler,
    ) -> Result<Self> {
        let mut this = Self {
            controller: processor.cast().context("no controller")?,
            processor,
            inputs: Lists::new(parameters),
            outputs: Lists::new(parameters),
            handler,
            buffers: Vec::with_capacity(setup.channels),
            rate_hz: setup.rate_hz,
        };
        this.set_processing(true)?;
        Ok(this)
    }

    /// A point ends a line from the point before it. So a step takes two: the first keeps the
    /// position until the frame before.
    fn add_point(&self, id: ParamID, frame: i32, position: f64, is_step: bool) {
        let Some(queue) = self.inputs.queue(id) else {
            return;
        };
        let mut points = queue.points.borrow_mut();
        // SAFETY: a call with no pointers, in which this plugin only reads atomics.
        let start = || (-1, unsafe { self.controller.getParamNormalized(id) });
        let (last_frame, last_position) = points.last().copied().unwrap_or_else(start);
        if is_step && last_frame < frame - 1 {
            points.push((frame - 1, last_position));
        }
        points.push((frame, position));
    }

    fn queue(&self, events: &[Event], first_frame: usize, draws_lines: bool) {
        self.inputs.clear();
        for (id, position) in self.handler.to_processor.open().drain(..) {
            self.add_point(id, 0, position, false);
        }
        for event in events {
            let frame = (event.frame - first_frame) as i32;
            match event.action {
                Action::Move(control, position) => {
                    let id = self.inputs.queues[control as usize].id;
                    let is_step = !draws_lines && control.scale().steps().is_none();
                    self.add_point(id, frame, position.into(), is_step);
                }
                Action::Note(velocity) => {
                    self.inputs.notes.borrow_mut().push(note_on(frame, velocity));
                }
                Action::Modulate(..) | Action::Midi(_) | Action::Jump(_) => {}
            }
        }
    }

    fn pass_on_outputs(&self) {
        for &index in &*self.outputs.moved.borrow() {
            let queue = &self.outputs.queues[index];
            if let Some(&(_, position)) = queue.points.borrow().last() {
                self.handler.to_controller.send(queue.id, position);
            }
        }
        self.outputs.clear();
    }

    fn context(&self, transport: Transport) -> ProcessContext {
        let playing = if transport.playing { kPlaying } else { 0 };
        let looping = transport.loop_beats.map_or(0, |_| kCycleActive | kCycleValid);
        let (loop_start, loop_end) = transport.loop_beats.unwrap_or_default();
        let (timeline, beats, seconds) = match transport.counts_beats {
            true => (kProjectTimeMusicValid, transport.position_beats, 0.0),
            false => (0, 0.0, transport.seconds(transport.position_beats)),
        };
        ProcessContext {
            state: (kTempoValid | timeline | playing | looping) as u32,
            sampleRate: self.rate_hz,
            projectTimeMusic: beats,
            projectTimeSamples: (seconds * self.rate_hz).round() as i64,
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
        Block { channels, range, events, transport, draws_lines }: Block,
    ) -> Result<()> {
        self.queue(events, range.start, draws_lines);
        self.buffers.clear();
        self.buffers.extend(channels.iter_mut().map(|channel| channel[range.clone()].as_mut_ptr()));
        let mut input = AudioBusBuffers {
            numChannels: channels.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: self.buffers.as_mut_ptr() },
        };
        let mut output = input;
        let mut context = transport.map(|transport| self.context(transport));
        let buses = i32::from(!channels.is_empty());
        let mode = match self.handler.flags.offline.load(SeqCst) {
            true => ProcessModes_::kOffline,
            false => ProcessModes_::kRealtime,
        };
        let mut data = ProcessData {
            processMode: mode as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            numSamples: range.len() as i32,
            numInputs: buses,
            numOutputs: buses,
            inputs: &mut input,
            outputs: &mut output,
            inputParameterChanges: pointer(&self.inputs),
            outputParameterChanges: pointer(&self.outputs),
            inputEvents: pointer(&self.inputs),
            outputEvents: ptr::null_mut(),
            processContext: context.as_mut().map_or(ptr::null_mut(), ptr::from_mut),
        };
        // SAFETY: every pointer outlives the call, and each buffer holds `numSamples` frames.
        check(unsafe { self.processor.process(&mut data) }, "process")?;
        self.pass_on_outputs();
        Ok(())
    }

    fn flush(&mut self, events: &[Event]) -> Result<()> {
        self.process(Block {
            channels: &mut [],
            range: 0..0,
            events,
            transport: None,
            draws_lines: false,
        })
    }

    fn reset(&mut self) -> Result<()> {
        self.set_processing(false)?;
        self.set_processing(true)
    }

    fn set_processing(&mut self, on: bool) -> Result<()> {
        // SAFETY: the plugin is active, and no block is under way.
        let result = unsafe { self.processor.setProcessing(on.into()) };
        check(result, "setProcessing")
    }

    fn wants_sleep(&self) -> bool {
        false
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
    let note = NoteOnEvent { channel: 0, pitch: 60, tuning: 0.0, velocity, length: 0, noteId: -1 };
    Vst::Event {
        busIndex: 0,
        sampleOffset: frame,
        ppqPosition: 0.0,
        flags: 0,
        r#type: Event_::EventTypes_::kNoteOnEvent as u16,
        __field0: Event__type0 { noteOn: note },
    }
}
