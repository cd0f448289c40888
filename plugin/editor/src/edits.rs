//! Every change that the editor makes: gestures for the host, the A/B slots, undo and redo.

use std::sync::Arc;

use crate::memory::{Origin, Parked, Saved, Slots, differences};
use crate::pulse::Pulse;
use crate::state::{EditorState, lock};
use crate::undo::{Change, Snapshot, UndoStack};
use figure_four_params::{Control, Idle, Sound};
use figure_four_player::{Edit, EditSink, Monitor};

/// A value that the host has not applied after this much audio has been overruled. A host that is
/// not processing applies it whenever it goes on, so the window shows it until then.
const ECHO_SECONDS: f64 = 0.5;
/// Wheel notches and key presses this close together are one gesture.
const NUDGE_SECONDS: f64 = 0.4;

#[derive(Clone, Copy)]
struct Gesture {
    from: f32,
    /// The gesture ends on the first repaint after this time, unless that repaint renews it.
    until: f64,
}

pub(crate) struct Edits {
    state: Arc<EditorState>,
    host: EditSink,
    now: f64,
    /// The seconds of audio that have played.
    played: f64,
    /// The window's time when `played` last moved.
    played_at: f64,
    pub slots: Slots,
    has_new_sound: bool,
    /// Whether the offset that the feed tells of has been told to fade out.
    pub offset_is_leaving: bool,
    /// Each position that the host has yet to apply, with `played` as it was when it was sent.
    sent: [Option<(f32, f64)>; Control::COUNT],
    gestures: [Option<Gesture>; Control::COUNT],
    pulses: [(Control, Pulse); 2],
    /// Whether a press of Inject or Clear would wait until the sound goes on, and so is dropped.
    pub drops_presses: bool,
    uses: [u32; Control::COUNT],
}

impl Edits {
    pub fn new(state: Arc<EditorState>, host: EditSink, slots: Slots) -> Self {
        Self {
            state,
            host,
            now: 0.0,
            played: 0.0,
            played_at: 0.0,
            slots,
            has_new_sound: false,
            offset_is_leaving: false,
            sent: [None; Control::COUNT],
            gestures: [None; Control::COUNT],
            pulses: [Control::Inject, Control::Clear].map(|control| (control, Pulse::default())),
            drops_presses: false,
            uses: [0; Control::COUNT],
        }
    }

    pub fn begin_repaint(&mut self, now: f64) {
        let played = lock(&self.state.feed).time();
        if played != self.played {
            self.played_at = now;
        }
        (self.now, self.played) = (now, played);
        for &control in Control::ALL {
            let applied = self.state.params.position(control);
            self.sent[control as usize].take_if(|(position, time)| {
                (*position - applied).abs() < 1e-6 || played - *time > ECHO_SECONDS
            });
        }
    }

    /// Returns whether there is more to do in a later repaint.
    pub fn end_repaint(&mut self) -> bool {
        for &control in Control::ALL {
            if self.gestures[control as usize].is_some_and(|gesture| gesture.until < self.now) {
                self.release(control);
            }
        }
        for (control, pulse) in &mut self.pulses {
            let is_on = self.state.params.position(*control) > 0.5;
            pulse.advance(is_on, self.now, |edit| (self.host)(*control, edit));
        }
        let playing = self.now - self.played_at < ECHO_SECONDS;
        (playing && self.sent.iter().any(Option::is_some))
            || self.has_new_sound
            || self.gestures.iter().any(Option::is_some)
            || self.pulses.iter().any(|(_, pulse)| pulse.is_busy())
    }

    pub fn position(&self, control: Control) -> f32 {
        self.sent[control as usize]
            .map_or_else(|| self.state.params.position(control), |(position, _)| position)
    }

    /// The controls as they stand, without the host's modulation.
    pub fn sound(&self) -> Sound {
        let mut sound = Sound::default();
        for &control in Control::ALL {
            sound.set_position(control, self.position(control));
        }
        sound
    }

    /// What is heard, with the changes that the host has yet to apply.
    pub fn heard(&self) -> Sound {
        let mut sound = self.state.params.sound();
        for (&control, sent) in Control::ALL.iter().zip(self.sent) {
            if let Some((position, _)) = sent {
                sound.set_position(control, position);
            }
        }
        sound
    }

    pub fn monitoring(&self) -> Monitor {
        self.state.params.monitor()
    }

    pub fn tone_is_on(&self) -> bool {
        self.monitoring().tone
    }

    pub fn switch_tone(&mut self, tone: bool) {
        self.monitor(|monitor| monitor.tone = tone);
    }

    /// Moves monitoring switches, which are no parameters.
    pub fn monitor(&mut self, change: impl FnOnce(&mut Monitor)) {
        let mut monitor = self.monitoring();
        change(&mut monitor);
        self.state.params.set_monitor(monitor);
    }

    /// Starts a gesture, or keeps it going for this repaint.
    pub fn hold(&mut self, control: Control) {
        self.hold_for(control, 0.0);
    }

    /// Moves a control that the pointer holds.
    pub fn drag(&mut self, control: Control, position: f32) {
        self.hold(control);
        self.send(control, position);
    }

    /// Moves a control by wheel or key, as part of a gesture that ends after a pause.
    pub fn nudge(&mut self, control: Control, position: f32) {
        self.hold_for(control, NUDGE_SECONDS);
        self.send(control, position);
    }

    /// Sets a control in one whole gesture.
    pub fn set(&mut self, control: Control, position: f32) {
        self.drag(control, position);
        self.release(control);
    }

    pub fn reset(&mut self, control: Control) {
        self.set(control, Sound::default().position(control));
    }

    /// Presses Inject or Clear.
    pub fn press(&mut self, control: Control) {
        self.note_use(control);
        self.pulses
            .iter_mut()
            .filter(|(own, _)| *own == control && !self.drops_presses)
            .for_each(|(_, pulse)| pulse.press());
    }

    pub fn note_use(&mut self, control: Control) {
        self.uses[control as usize] = self.uses(control).wrapping_add(1);
    }

    /// A count that moves whenever the user works this control, and not when a preset or the host does.
    pub fn uses(&self, control: Control) -> u32 {
        self.uses[control as usize]
    }

    /// Changes any part of the sound and the slots as one step.
    pub fn change(&mut self, change: impl FnOnce(&mut Sound, &mut Slots)) {
        let moved = self.begin_change(change);
        self.end(moved);
    }

    /// Returns the controls whose gestures are to be ended.
    fn begin_change(&mut self, change: impl FnOnce(&mut Sound, &mut Slots)) -> Vec<Control> {
        self.release_all();
        let before = Snapshot { sound: self.sound(), slots: self.slots.clone() };
        let mut after = before.clone();
        change(&mut after.sound, &mut after.slots);
        let moved = self.go(&before, &after);
        lock(&self.state.undo).record(Change { before, after });
        moved
    }

    /// Makes a change as a preset does: the engine hears all of it at once, and fades out any
    /// offset without the thump of Clear.
    pub fn change_afresh(&mut self, change: impl FnOnce(&mut Sound, &mut Slots)) {
        let (mut sound, mut slots) = (self.sound(), self.slots.clone());
        change(&mut sound, &mut slots);
        let mut moved = Vec::new();
        self.state.params.clone().load_preset(&sound, || {
            moved =
                self.begin_change(|old_sound, old_slots| (*old_sound, *old_slots) = (sound, slots));
        });
        self.end(moved);
        (self.has_new_sound, self.offset_is_leaving) = (true, true);
    }

    pub fn load(&mut self, origin: Origin) {
        self.change_afresh(|sound, slots| (*sound, slots.origin) = (origin.sound.0, Some(origin)));
    }

    /// Whether a control, a preset, a project or the other slot has changed the sound since the last call.
    pub fn take_new_sound(&mut self) -> bool {
        std::mem::take(&mut self.has_new_sound)
    }

    /// Goes to the other slot, which starts as a copy of this one.
    pub fn switch_slot(&mut self) {
        self.change(|sound, slots| {
            let leaving = Parked { origin: slots.origin.clone(), sound: Saved(*sound) };
            if let Some(other) = slots.other.replace(leaving) {
                (*sound, slots.origin) = (other.sound.0, other.origin);
            }
            slots.on_b = !slots.on_b;
        });
    }

    pub fn copy_to_other_slot(&mut self) {
        self.change(|sound, slots| {
            slots.other = Some(Parked { origin: slots.origin.clone(), sound: Saved(*sound) })
        });
    }

    pub fn can_undo(&self) -> bool {
        lock(&self.state.undo).can_undo()
    }

    pub fn can_redo(&self) -> bool {
        lock(&self.state.undo).can_redo()
    }

    pub fn undo(&mut self) {
        self.release_all();
        let change = lock(&self.state.undo).undo();
        if let Some(Change { before, after }) = change {
            let moved = self.go(&after, &before);
            self.end(moved);
        }
    }

    pub fn redo(&mut self) {
        self.release_all();
        let change = lock(&self.state.undo).redo();
        if let Some(Change { before, after }) = change {
            let moved = self.go(&before, &after);
            self.end(moved);
        }
    }

    /// Starts again from a state that the host has loaded.
    pub fn restart(&mut self, slots: Slots) {
        (self.slots, self.has_new_sound) = (slots, true);
        self.sent = [None; Control::COUNT];
        *lock(&self.state.undo) = UndoStack::default();
    }

    /// Moves the controls that differ, and returns them with their gestures open. The gestures
    /// overlap, since a host is asked to restart for a new latency as the gesture on it ends.
    #[must_use]
    fn go(&mut self, from: &Snapshot, to: &Snapshot) -> Vec<Control> {
        // The audio thread may come between two of these. Output falls first and rises last, so
        // that no halfway sound is louder than both ends.
        let falls = to.sound.value(Control::Output) < from.sound.value(Control::Output);
        let mut controls: Vec<Control> = differences(&from.sound, &to.sound).collect();
        controls.sort_by_key(|&control| (control == Control::Output) != falls);
        for &control in &controls {
            (self.host)(control, Edit::Begin);
        }
        for &control in &controls {
            self.send(control, to.sound.position(control));
        }
        if from.slots != to.slots {
            self.has_new_sound |= from.slots.on_b != to.slots.on_b;
            self.slots = to.slots.clone();
        }
        controls
    }

    fn end(&self, controls: Vec<Control>) {
        for control in controls {
            (self.host)(control, Edit::End);
        }
    }

    fn hold_for(&mut self, control: Control, seconds: f64) {
        self.note_use(control);
        let from = self.position(control);
        let gesture = self.gestures[control as usize].get_or_insert_with(|| {
            (self.host)(control, Edit::Begin);
            Gesture { from, until: 0.0 }
        });
        gesture.until = self.now + seconds;
    }

    fn send(&mut self, control: Control, position: f32) {
        let position = match control.scale().steps() {
            Some(steps) => (position * steps as f32).round() / steps as f32,
            None => position,
        };
        let position = position.clamp(0.0, 1.0);
        if position != self.position(control) {
            self.has_new_sound |= Idle::of(control, &self.sound().settings(), true).is_none();
            (self.host)(control, Edit::Move(position));
            self.sent[control as usize] = Some((position, self.played));
        }
    }

    fn release(&mut self, control: Control) {
        let Some(gesture) = self.gestures[control as usize].take() else {
            return;
        };
        (self.host)(control, Edit::End);
        let after = Snapshot { sound: self.sound(), slots: self.slots.clone() };
        let mut before = after.clone();
        before.sound.set_position(control, gesture.from);
        lock(&self.state.undo).record(Change { before, after });
    }

    fn release_all(&mut self) {
        Control::ALL.iter().for_each(|&control| self.release(control));
    }
}

/// A window can close in the middle of a drag, and the host must not be left recording it.
///
/// No value is set here: the framework would call back into the window that it is closing.
impl Drop for Edits {
    fn drop(&mut self) {
        self.release_all();
        for (control, _) in self.pulses.iter().filter(|(_, pulse)| pulse.is_in_gesture()) {
            (self.host)(*control, Edit::End);
        }
    }
}
