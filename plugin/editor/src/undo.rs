//! The changes that can be undone and redone.

use crate::memory::{Slots, differences};
use figure_four_params::Sound;

const MAX_CHANGES: usize = 200;

#[derive(Clone, PartialEq)]
pub(crate) struct Snapshot {
    pub sound: Sound,
    pub slots: Slots,
}

/// One undoable change. Only the controls that differ are restored, so automation of the others
/// is left alone.
#[derive(Clone)]
pub(crate) struct Change {
    pub before: Snapshot,
    pub after: Snapshot,
}

#[derive(Default)]
pub(crate) struct UndoStack {
    done: Vec<Change>,
    undone: Vec<Change>,
}

impl UndoStack {
    /// Adds a change, unless it changes nothing.
    pub fn record(&mut self, change: Change) {
        let Change { before, after } = &change;
        if before.slots == after.slots && differences(&before.sound, &after.sound).next().is_none()
        {
            return;
        }
        self.undone.clear();
        self.done.push(change);
        if self.done.len() > MAX_CHANGES {
            self.done.remove(0);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The latest change, for the caller to take back.
    pub fn undo(&mut self) -> Option<Change> {
        Some(self.undone.push_mut(self.done.pop()?).clone())
    }

    /// The change that was last undone, for the caller to make again.
    pub fn redo(&mut self) -> Option<Change> {
        Some(self.done.push_mut(self.undone.pop()?).clone())
    }
}
