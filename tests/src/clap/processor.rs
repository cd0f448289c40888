//! The CLAP host's audio thread. Input and output have separate buffers.

use anyhow::{Context, Result};
use clack_extensions::params::PluginParams;
use clack_extensions::tail::PluginTail;
use clack_host::events::EventFlags;
use clack_host::events::event_types::{
    MidiEvent, NoteOnEvent, ParamModEvent, TransportEvent, TransportFlags,
};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

use super::{Host, note_edits, value_event};
use crate::backend::{Block, Processor, ROOM_EVENTS, ROOM_FRAMES};
use crate::requests::Log;
use crate::{Action, Event, Parameter, Transport};

pub(super) struct ClapProcessor {
    processor: PluginAudioProcessor<Host>,
    params: PluginParams,
    tail: PluginTail,
    parameters: Vec<Parameter>,
    events: EventBuffer,
    output: EventBuffer,
    log: Log,
    status: ProcessStatus,
    inputs: Vec<Vec<f32>>,
    input_ports: AudioPorts,
    output_ports: AudioPorts,
}

impl ClapProcessor {
    pub fn start(
        stopped: StoppedPluginAudioProcessor<Host>,
        channels: usize,
        parameters: &[Parameter],
        log: Log,
    ) -> Result<Self> {
        let handle = stopped.shared_plugin_handle();
        let mut this = Self {
            params: handle.get_extension().context("no params extension")?,
            tail: handle.get_extension().context("no tail extension")?,
            processor: stopped.into(),
            parameters: parameters.to_vec(),
            events: EventBuffer::with_capacity(ROOM_EVENTS),
            output: EventBuffer::with_capacity(ROOM_EVENTS),
            log,
            status: ProcessStatus::Continue,
            inputs: (0..channels).map(|_| Vec::with_capacity(ROOM_FRAMES)).collect(),
            input_ports: AudioPorts::with_capacity(channels, 1),
            output_ports: AudioPorts::with_capacity(channels, 1),
        };
        this.processor.start_processing()?;
        Ok(this)
    }

    fn queue(&mut self, events: &[Event], first_frame: usize) {
        self.events.clear();
        for event in events {
            let time = (event.frame - first_frame) as u32;
            match event.action {
                Action::Move(control, position) => {
                    self.events.push(&value_event(
                        time,
                        &self.parameters[control as usize],
                        position,
                    ));
                }
                Action::Modulate(control, share) => {
                    let Parameter { id, steps, .. } = self.parameters[control as usize];
                    let amount = f64::from(share) * f64::from(steps.max(1));
                    self.events.push(&ParamModEvent::new(
                        time,
                        ClapId::new(id),
                        Pckn::match_all(),
                        amount,
                    ));
                }
                Action::Midi(bytes) => self.events.push(&MidiEvent::new(time, 0, bytes)),
                Action::Jump(transport) => self.events.push(&transport_event(time, transport)),
                Action::Note(velocity) => {
                    self.events.push(&NoteOnEvent::new(
                        time,
                        Pckn::new(0u16, 0u16, 60u16, 0u32),
                        velocity.into(),
                    ));
                }
            }
        }
    }
}

impl Processor for ClapProcessor {
    fn process(&mut self, Block { channels, range, events, transport, .. }: Block) -> Result<()> {
        self.queue(events, range.start);
        for (input, channel) in self.inputs.iter_mut().zip(&mut *channels) {
            input.clear();
            input.extend_from_slice(&channel[range.clone()]);
            // Shows up any frame that the plugin leaves unwritten.
            channel[range.clone()].fill(f32::NAN);
        }
        let inputs = self.inputs.iter_mut().map(InputChannel::variable);
        let outputs = channels.iter_mut().map(|channel| &mut channel[range.clone()]);
        let inputs =
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_input_only(inputs) };
        let outputs =
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_output_only(outputs) };
        self.status = self.processor.as_started_mut()?.process(
            &self.input_ports.with_input_buffers([inputs]),
            &mut self.output_ports.with_output_buffers([outputs]),
            &self.events.as_input(),
            &mut self.output.as_output(),
            None,
            transport.map(|start| transport_event(0, start)).as_ref(),
        )?;
        note_edits(&mut self.output, &self.log);
        Ok(())
    }

    fn flush(&mut self, events: &[Event]) -> Result<()> {
        self.queue(events, 0);
        let mut handle = self.processor.plugin_handle();
        self.params.flush_active(
            &mut handle,
            &self.events.as_input(),
            &mut self.output.as_output(),
        );
        note_edits(&mut self.output, &self.log);
        Ok(())
    }

    fn reset(&mut self) -> Result<()> {
        self.processor.reset();
        Ok(())
    }

    fn set_processing(&mut self, on: bool) -> Result<()> {
        if on {
            self.processor.start_processing()?;
        } else {
            self.processor.stop_processing()?;
        }
        Ok(())
    }

    fn wants_sleep(&self) -> bool {
        self.status == ProcessStatus::Sleep
    }

    fn tail(&mut self) -> u32 {
        self.tail.get(&self.processor.plugin_handle()).to_raw()
    }
}

impl Drop for ClapProcessor {
    fn drop(&mut self) {
        self.processor.ensure_processing_stopped();
    }
}

fn transport_event(time: u32, transport: Transport) -> TransportEvent {
    let mut flags = TransportFlags::HAS_TEMPO
        | match transport.counts_beats {
            true => TransportFlags::HAS_BEATS_TIMELINE,
            false => TransportFlags::HAS_SECONDS_TIMELINE,
        };
    flags.set(TransportFlags::IS_PLAYING, transport.playing);
    flags.set(TransportFlags::IS_LOOP_ACTIVE, transport.loop_beats.is_some());
    let (loop_start, loop_end) = transport.loop_beats.unwrap_or_default();
    // The timeline that the flags do not name stays at zero, so that reading it shows.
    let counts_beats = f64::from(transport.counts_beats);
    let beats = |beats: f64| BeatTime::from_float(beats * counts_beats);
    let seconds =
        |beats: f64| SecondsTime::from_float(transport.seconds(beats) * (1.0 - counts_beats));
    TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags,
        song_pos_beats: beats(transport.position_beats),
        song_pos_seconds: seconds(transport.position_beats),
        tempo: transport.tempo_bpm,
        tempo_inc: 0.0,
        loop_start_beats: beats(loop_start),
        loop_end_beats: beats(loop_end),
        loop_start_seconds: seconds(loop_start),
        loop_end_seconds: seconds(loop_end),
        bar_start: BeatTime::from_int(0),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}
