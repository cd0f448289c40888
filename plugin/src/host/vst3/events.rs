//! A VST3 block's automation and notes, merged in order of time, and its place in the song.

use std::mem;
use std::ops::Range;

use figure_four_dsp::Transport;
use nice_plug::wrapper::vst3::vst3::ComRef;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    self, Event_::EventTypes_, IEventList, IEventListTrait, IParamValueQueue,
    IParamValueQueueTrait, IParameterChangesTrait, ProcessContext, ProcessData,
};
use nice_plug::wrapper::vst3::vst3::Steinberg::kResultOk;

use super::automation;
use crate::host::Ids;
use figure_four_params::Control;
use figure_four_player::HostParams;
use figure_four_player::{Action, Event};

/// One of the host's lists, each of which is in order of time.
#[derive(Clone, Copy)]
enum List<'a> {
    Automation(Control, ComRef<'a, IParamValueQueue>),
    Notes(ComRef<'a, IEventList>),
}

impl List<'_> {
    fn get(self, index: i32, last_frame: usize) -> Option<Event> {
        let (mut frame, mut position) = (0, 0.0);
        // SAFETY: the list is valid and holds this index. Zeros are a valid event, and its type says
        // which member of the union holds.
        let action = unsafe {
            match self {
                Self::Automation(control, points) => {
                    let found = points.getPoint(index, &mut frame, &mut position) == kResultOk;
                    let position = automation::position(control, position);
                    (found && !position.is_nan()).then_some(Action::Move(control, position))
                }
                Self::Notes(notes) => {
                    let mut note: Vst::Event = mem::zeroed();
                    let found = notes.getEvent(index, &mut note) == kResultOk;
                    frame = note.sampleOffset;
                    (found && note.r#type == EventTypes_::kNoteOnEvent as u16)
                        .then_some(Action::Note(note.__field0.noteOn.velocity))
                }
            }
        }?;
        Some(Event { frame: last_frame.min(frame.max(0) as usize), action })
    }
}

/// A place in one of the lists.
struct Cursor<'a> {
    list: List<'a>,
    /// The list's next entry, and the indices after it.
    entry: Event,
    rest: Range<i32>,
    /// A move on the line to that entry, which comes first.
    on_the_way: Option<Event>,
}

impl<'a> Cursor<'a> {
    /// `from` is as for [`automation::move_towards`].
    fn at_first(
        list: List<'a>,
        mut rest: Range<i32>,
        from: (usize, f32),
        last_frame: usize,
    ) -> Option<Self> {
        let entry = rest.find_map(|index| list.get(index, last_frame))?;
        Some(Self { list, entry, rest, on_the_way: automation::move_towards(from, entry) })
    }

    fn event(&self) -> Event {
        self.on_the_way.unwrap_or(self.entry)
    }

    fn advance(self, last_frame: usize) -> Option<Self> {
        let from = match self.event() {
            Event { frame, action: Action::Move(_, position) } => (frame + 1, position),
            _ => (0, 0.0),
        };
        match self.on_the_way {
            Some(_) => {
                Some(Self { on_the_way: automation::move_towards(from, self.entry), ..self })
            }
            None => Self::at_first(self.list, self.rest, from, last_frame),
        }
    }
}

/// The block's events. On one frame, automation comes before notes.
///
/// # Safety
/// The block's lists must be null or valid.
pub(super) unsafe fn read<'a>(
    block: &'a ProcessData,
    ids: &Ids,
    params: &HostParams,
) -> impl Iterator<Item = Event> {
    let mut cursors: [Option<Cursor<'a>>; Control::COUNT + 1] = std::array::from_fn(|_| None);
    let (mut used, last_frame) = (0, block.numSamples.max(1) as usize - 1);
    let mut add = |list: List<'a>, count: i32, position: f32| {
        if let Some(slot) = cursors.get_mut(used) {
            *slot = Cursor::at_first(list, 0..count, (0, position), last_frame);
            used += 1;
        }
    };
    // SAFETY: the caller's promise, and each index is below its count.
    unsafe {
        if let Some(changes) = ComRef::from_raw(block.inputParameterChanges) {
            for index in 0..changes.getParameterCount() {
                if let Some(points) = ComRef::from_raw(changes.getParameterData(index))
                    && let Some(control) = ids.control(points.getParameterId())
                {
                    let list = List::Automation(control, points);
                    add(list, points.getPointCount(), params.position(control));
                }
            }
        }
        if let Some(notes) = ComRef::from_raw(block.inputEvents) {
            add(List::Notes(notes), notes.getEventCount(), 0.0);
        }
    }
    std::iter::from_fn(move || {
        let earliest = cursors[..used]
            .iter_mut()
            .min_by_key(|slot| slot.as_ref().map_or(usize::MAX, |cursor| cursor.event().frame))?;
        let cursor = earliest.take()?;
        let event = cursor.event();
        *earliest = cursor.advance(last_frame);
        Some(event)
    })
}

/// A host that counts only samples is taken to have had one tempo all along.
pub(super) fn transport(context: &ProcessContext, rate_hz: f64) -> Transport {
    let has = |flags: u32| context.state & flags == flags;
    let tempo_bpm = has(kTempoValid as u32).then_some(context.tempo);
    let position = match has(kProjectTimeMusicValid as u32) {
        true => Some(context.projectTimeMusic),
        false => tempo_bpm.map(|bpm| context.projectTimeSamples as f64 / rate_hz / 60.0 * bpm),
    };
    Transport {
        tempo_bpm,
        position_beats: position.filter(|_| has(kPlaying as u32)),
        loop_beats: has((kCycleActive | kCycleValid) as u32)
            .then_some((context.cycleStartMusic, context.cycleEndMusic)),
    }
}

/// Reports a parameter's position with a block's output, which has the host pass it to the
/// controller on its UI thread.
///
/// # Safety
/// The block's list of output changes must be null or valid.
pub(super) unsafe fn report(block: &ProcessData, id: u32, position: f32) {
    let mut index = 0;
    // SAFETY: the caller's promise. The host gives a valid queue or null.
    unsafe {
        if let Some(changes) = ComRef::from_raw(block.outputParameterChanges)
            && let Some(points) = ComRef::from_raw(changes.addParameterData(&id, &mut index))
        {
            points.addPoint(0, position.into(), &mut index);
        }
    }
}
