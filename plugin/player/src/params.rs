//! The parameters' values, shared by the host, the audio thread and the editor.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;
use figure_four_dsp::Engine;
use figure_four_params::state::State;
use figure_four_params::{Control, Sound};

use crate::Action;
use crate::monitor::{Monitor, SharedMonitor};

/// What the window does to a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    /// A gesture starts.
    Begin,
    /// The parameter moves to a position.
    Move(f32),
    End,
}

/// Takes the window's edits to the host, on the window's thread.
pub type EditSink = Arc<dyn Fn(Control, Edit) + Send + Sync>;

/// What happened to the parameters since the audio thread last asked.
#[derive(Clone, Copy, Debug)]
pub struct Changes {
    /// What is to be heard. It never holds part of a state or a preset.
    pub sound: Sound,
    flags: u32,
}

impl Changes {
    pub(crate) fn apply(&self, engine: &mut Engine) {
        match self.flags & LOADED != 0 {
            true => engine.load(self.sound.settings()),
            false => engine.set(self.sound.settings()),
        }
        if self.flags & PRESET != 0 {
            engine.fade_out_offset();
        }
        if self.flags & EARLY_INJECT != 0 {
            engine.inject(1.0);
        }
        if self.flags & CLEAR != 0 {
            engine.clear();
        }
        if self.flags & INJECT != 0 {
            engine.inject(1.0);
        }
    }
}

const CHANGED: u32 = 1;
const LOADED: u32 = 2;
const PRESET: u32 = 4;
const INJECT: u32 = 8;
const CLEAR: u32 = 16;
/// A press of Inject that came before the one of Clear.
const EARLY_INJECT: u32 = 32;
/// The bits above the flags count the states and presets that are being written.
const WRITER: u32 = 64;

/// Every method but those for states and the editor's memory suits the audio thread.
pub struct HostParams {
    positions: [AtomicF32; Control::COUNT],
    /// What a CLAP host adds to each position.
    modulation: [AtomicF32; Control::COUNT],
    /// Flags rather than a comparison of values, so that a press and release between two blocks
    /// is not lost.
    flags: AtomicU32,
    /// What the editor saves with the project, as text that only it reads.
    editor_memory: Mutex<String>,
    editor_memory_loaded: AtomicBool,
    monitor: SharedMonitor,
}

impl HostParams {
    pub fn new() -> Arc<Self> {
        Arc::new(Self {
            positions: State::default().positions.map(AtomicF32::new),
            modulation: std::array::from_fn(|_| AtomicF32::new(0.0)),
            flags: AtomicU32::new(CHANGED),
            editor_memory: Mutex::default(),
            editor_memory_loaded: AtomicBool::new(false),
            monitor: SharedMonitor::new(Monitor::OFF),
        })
    }

    /// A parameter's position without the host's modulation.
    pub fn position(&self, control: Control) -> f32 {
        self.positions[control as usize].load(SeqCst)
    }

    fn modulated(&self, control: Control) -> f32 {
        let offset = self.modulation[control as usize].load(SeqCst);
        snap(control, self.position(control) + offset)
    }

    /// What is heard: every parameter with the host's modulation.
    pub fn sound(&self) -> Sound {
        let mut sound = Sound::default();
        for &control in Control::ALL {
            sound.set_position(control, self.modulated(control));
        }
        sound
    }

    /// Moves a parameter. A position that is not finite moves nothing.
    pub fn move_to(&self, control: Control, position: f32) {
        if position.is_finite() {
            let slot = &self.positions[control as usize];
            self.change(control, slot, snap(control, position));
        }
    }

    /// Offsets a parameter by a share of its travel, until the next such call.
    pub fn modulate(&self, control: Control, share: f32) {
        if share.is_finite() {
            self.change(control, &self.modulation[control as usize], share);
        }
    }

    /// Applies a change of a parameter, and returns whether `action` was one.
    pub fn apply(&self, action: Action) -> bool {
        match action {
            Action::Move(control, position) => self.move_to(control, position),
            Action::Modulate(control, share) => self.modulate(control, share),
            Action::Note(_) | Action::Transport(_) => return false,
        }
        true
    }

    fn change(&self, control: Control, slot: &AtomicF32, value: f32) {
        let before = self.modulated(control);
        slot.store(value, SeqCst);
        let after = self.modulated(control);
        if after != before {
            let press = match control {
                Control::Inject if after == 1.0 => INJECT,
                Control::Clear if after == 1.0 => CLEAR,
                _ => 0,
            };
            self.raise(CHANGED | press);
        }
    }

    /// Adds flags to those that are waiting, and keeps the order of the presses.
    fn raise(&self, new: u32) {
        self.flags.update(SeqCst, SeqCst, |old| match new & CLEAR != 0 && old & INJECT != 0 {
            true => old & !INJECT | EARLY_INJECT | new,
            false => old | new,
        });
    }

    /// Runs `write`, which the audio thread hears whole or not at all.
    fn write_whole(&self, flags: u32, write: impl FnOnce()) {
        /// Ends the writing after a panic too, or no later change would be heard.
        struct Writer<'a>(&'a AtomicU32);
        impl Drop for Writer<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(WRITER, SeqCst);
            }
        }
        self.flags.fetch_add(WRITER, SeqCst);
        let _writer = Writer(&self.flags);
        write();
        self.flags.fetch_or(CHANGED | flags, SeqCst);
    }

    /// Puts a preset in force, which starts without an offset. `tell_host` makes the gestures; what
    /// the host sends back of them, over however many blocks, then changes nothing.
    pub fn load_preset(&self, sound: &Sound, tell_host: impl FnOnce()) {
        self.write_whole(PRESET, || {
            tell_host();
            for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
                self.move_to(control, sound.position(control));
            }
        });
    }

    /// Puts a project's state in force. A switch that was saved On is not a press.
    pub fn load(&self, state: State) {
        self.write_whole(LOADED, || {
            for (slot, position) in self.positions.iter().zip(state.positions) {
                slot.store(position, SeqCst);
            }
            self.flags.fetch_and(!(EARLY_INJECT | CLEAR | INJECT), SeqCst);
        });
        if let Some(memory) = state.editor_memory {
            self.load_editor_memory(memory);
        }
    }

    pub fn save(&self) -> State {
        State {
            positions: std::array::from_fn(|index| self.position(Control::ALL[index])),
            editor_memory: Some(self.editor_memory()),
        }
    }

    pub fn has_changes(&self) -> bool {
        self.flags.load(SeqCst) != 0
    }

    /// `None` also while a state or a preset is being written: the changes then wait for its end.
    pub fn take_changes(&self) -> Option<Changes> {
        let ready = |flags: u32| (1..WRITER).contains(&flags).then_some(0);
        let flags = self.flags.try_update(SeqCst, SeqCst, ready).ok()?;
        let sound = self.sound();
        let meanwhile = self.flags.load(SeqCst);
        if meanwhile >= WRITER || meanwhile & (LOADED | PRESET) != 0 {
            self.flags.fetch_or(flags, SeqCst);
            return None;
        }
        Some(Changes { sound, flags })
    }

    /// Takes up the changes of another instance, with which this one shares no memory.
    pub fn relay(&self, changes: Changes) {
        for (&control, slot) in Control::ALL.iter().zip(&self.positions) {
            slot.store(changes.sound.position(control), SeqCst);
        }
        self.raise(changes.flags);
    }

    pub fn monitor(&self) -> Monitor {
        self.monitor.load()
    }

    pub fn set_monitor(&self, monitor: Monitor) {
        self.monitor.store(monitor);
    }

    pub fn editor_memory(&self) -> String {
        self.editor_memory.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_editor_memory(&self, memory: String) {
        *self.editor_memory.lock().unwrap_or_else(PoisonError::into_inner) = memory;
    }

    pub fn load_editor_memory(&self, memory: String) {
        self.set_editor_memory(memory);
        self.editor_memory_loaded.store(true, SeqCst);
    }

    /// Whether a loaded state has replaced the editor's memory since the last call.
    pub fn take_editor_memory_loaded(&self) -> bool {
        self.editor_memory_loaded.swap(false, SeqCst)
    }
}

/// The nearest position that a parameter has.
pub fn snap(control: Control, position: f32) -> f32 {
    let position = position.clamp(0.0, 1.0);
    match control.scale().steps() {
        Some(1) => f32::from(position > 0.5),
        Some(steps) => (position * steps as f32).round() / steps as f32,
        None => position,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_preset_and_the_end_of_the_offset_reach_the_audio_thread_together() {
        let (params, mut sound) = (HostParams::new(), Sound::default());
        sound.set_text(Control::Circuit, "Fig. 2").unwrap();
        sound.set_text(Control::N, "9").unwrap();
        params.load_preset(&sound, || {
            params.move_to(Control::N, sound.position(Control::N));
            assert!(params.take_changes().is_none());
        });
        let changes = params.take_changes().unwrap();
        assert_ne!(changes.flags & PRESET, 0);
        assert_eq!(changes.sound.text(Control::Circuit), "Fig. 2");
        assert_eq!(changes.sound.text(Control::N), "9");

        params.move_to(Control::Circuit, sound.position(Control::Circuit));
        assert!(params.take_changes().is_none(), "the host's echo is no change");
    }
}
