//! CLAP's events: those that the host sends, and the window's edits that go back.

use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};

use clap_sys::events::*;
use clap_sys::fixedpoint::*;
use figure_four_dsp::Transport;
use rtrb::{Consumer, Producer, RingBuffer};
use try_lock::TryLock;

use crate::host::Ids;
use figure_four_params::Control;
use figure_four_player::Edit;
use figure_four_player::{Action, Event};

/// Over a minute of dragging, for a host that has stopped collecting edits.
const QUEUED_EDITS: usize = 2048;
const MIDI_NOTE_ON: u8 = 0x90;

/// A parameter's CLAP value at position 1: a stepped one counts its steps.
pub(super) fn top_value(control: Control) -> f64 {
    control.scale().steps().unwrap_or(1) as f64
}

/// The events that mean something to the plugin.
///
/// # Safety
/// `list` must be null, or valid for as long as the result is used.
pub(super) unsafe fn read(
    list: *const clap_input_events,
    ids: &Ids,
) -> impl Iterator<Item = Event> {
    // SAFETY: the caller's promise.
    let count = unsafe { list.as_ref().and_then(|own| Some(own.size?(list))) };
    (0..count.unwrap_or(0)).filter_map(move |index| {
        // SAFETY: the list holds this index, and gives a whole event or null.
        unsafe {
            let event = (*list).get?(list, index);
            Some(Event { frame: event.as_ref()?.time as usize, action: action(event, ids)? })
        }
    })
}

/// # Safety
/// `event` must point to a whole event of the type that its header names.
unsafe fn action(event: *const clap_event_header, ids: &Ids) -> Option<Action> {
    let share = |control: Control, value: f64| value as f32 / top_value(control) as f32;
    // SAFETY: the caller's promise.
    unsafe {
        if (*event).space_id != CLAP_CORE_EVENT_SPACE_ID {
            return None;
        }
        match (*event).type_ {
            CLAP_EVENT_PARAM_VALUE => {
                let event: &clap_event_param_value = &*event.cast();
                let control = ids.control(event.param_id)?;
                Some(Action::Move(control, share(control, event.value)))
            }
            CLAP_EVENT_PARAM_MOD => {
                let event: &clap_event_param_mod = &*event.cast();
                let control = ids.control(event.param_id)?;
                Some(Action::Modulate(control, share(control, event.amount)))
            }
            CLAP_EVENT_NOTE_ON => {
                let event: &clap_event_note = &*event.cast();
                Some(Action::Note(event.velocity as f32))
            }
            CLAP_EVENT_MIDI => {
                let [status, _key, velocity] = (*event.cast::<clap_event_midi>()).data;
                (status & 0xF0 == MIDI_NOTE_ON).then(|| Action::Note(f32::from(velocity) / 127.0))
            }
            CLAP_EVENT_TRANSPORT => Some(Action::Transport(transport(&*event.cast()))),
            _ => None,
        }
    }
}

/// A host that counts only seconds is taken to have had one tempo all along.
pub(super) fn transport(event: &clap_event_transport) -> Transport {
    let has = |flags: clap_transport_flags| event.flags & flags == flags;
    let beats = |beats: clap_beattime, seconds: clap_sectime| {
        if has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) {
            return Some(beats as f64 / CLAP_BEATTIME_FACTOR as f64);
        }
        has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_HAS_TEMPO)
            .then(|| seconds as f64 / CLAP_SECTIME_FACTOR as f64 / 60.0 * event.tempo)
    };
    let position = beats(event.song_pos_beats, event.song_pos_seconds);
    let loop_start = beats(event.loop_start_beats, event.loop_start_seconds);
    let loop_end = beats(event.loop_end_beats, event.loop_end_seconds);
    Transport {
        tempo_bpm: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo),
        position_beats: position.filter(|_| has(CLAP_TRANSPORT_IS_PLAYING)),
        loop_beats: (loop_start.zip(loop_end)).filter(|_| has(CLAP_TRANSPORT_IS_LOOP_ACTIVE)),
    }
}

/// The window's edits, until the host collects them with a block or a flush.
pub(super) struct Outbox {
    /// Only the window takes this lock.
    sender: Mutex<Producer<(Control, Edit)>>,
    /// For blocks and flushes, which never overlap.
    receiver: TryLock<Consumer<(Control, Edit)>>,
    overflowed: AtomicBool,
}

impl Outbox {
    pub fn new() -> Self {
        let (sender, receiver) = RingBuffer::new(QUEUED_EDITS);
        Self {
            sender: Mutex::new(sender),
            receiver: TryLock::new(receiver),
            overflowed: AtomicBool::new(false),
        }
    }

    /// Returns whether there was room.
    pub fn post(&self, control: Control, edit: Edit) -> bool {
        let mut sender = self.sender.lock().unwrap_or_else(PoisonError::into_inner);
        let fits = sender.push((control, edit)).is_ok();
        self.overflowed.fetch_or(!fits, SeqCst);
        fits
    }

    /// Whether an edit has found no room since the last call.
    pub fn take_overflowed(&self) -> bool {
        self.overflowed.swap(false, SeqCst)
    }

    /// Hands the host as many edits as it takes.
    ///
    /// # Safety
    /// `list` must be null or valid.
    pub unsafe fn deliver(&self, list: *const clap_output_events, ids: &Ids) {
        // SAFETY: the caller's promise.
        let push = unsafe { list.as_ref() }.and_then(|list| list.try_push);
        let (Some(push), Some(mut receiver)) = (push, self.receiver.try_lock()) else {
            return;
        };
        while let Ok(&(control, edit)) = receiver.peek() {
            let param_id = ids.id(control);
            let gesture = |type_: u16| clap_event_param_gesture {
                header: header::<clap_event_param_gesture>(type_),
                param_id,
            };
            let value = |position: f32| clap_event_param_value {
                header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
                param_id,
                cookie: ptr::null_mut(),
                note_id: -1,
                port_index: -1,
                channel: -1,
                key: -1,
                value: to_value(control, position),
            };
            // SAFETY: each event starts with its header, and the host copies it during the call.
            let taken = unsafe {
                match edit {
                    Edit::Begin => push(list, head(&gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN))),
                    Edit::Move(position) => push(list, head(&value(position))),
                    Edit::End => push(list, head(&gesture(CLAP_EVENT_PARAM_GESTURE_END))),
                }
            };
            if !taken || receiver.pop().is_err() {
                return;
            }
        }
    }
}

/// A position as a CLAP value. Hosts truncate a stepped one, so it must be whole.
pub(super) fn to_value(control: Control, position: f32) -> f64 {
    let value = f64::from(position) * top_value(control);
    match control.scale().steps() {
        Some(_) => value.round(),
        None => value,
    }
}

fn header<E>(type_: u16) -> clap_event_header {
    clap_event_header {
        size: size_of::<E>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_,
        flags: CLAP_EVENT_IS_LIVE,
    }
}

fn head<E>(event: &E) -> *const clap_event_header {
    ptr::from_ref(event).cast()
}
