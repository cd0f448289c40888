//! The settings that the output section follows.

use crate::{Listen, Settings};

#[derive(Clone, Copy)]
pub(in crate::engine) struct OutputSettings {
    pub(super) mix: f32,
    pub(super) output_db: f32,
    pub(super) listen: Listen,
    pub(super) dc_guard: bool,
    pub(super) ceiling_db: Option<f32>,
    pub(super) release_ms: Option<f32>,
    pub(super) bypass: bool,
}

impl OutputSettings {
    pub fn of(settings: &Settings) -> Self {
        Self {
            mix: settings.mix,
            output_db: settings.output_db,
            listen: settings.listen,
            dc_guard: settings.dc_guard,
            ceiling_db: settings.ceiling_db,
            release_ms: settings.release_ms,
            bypass: settings.bypass,
        }
    }

    /// Whether the dry signal meets the wet one, in the mix or as Delta.
    pub fn blends(self) -> bool {
        self.mix < 1.0 || self.listen == Listen::Delta
    }

    pub fn is_dry(self) -> bool {
        self.mix == 0.0
    }

    /// Whether these levels hold a stage down in any way that the others do not. Delta counts as
    /// the higher level, since it can double a stage that it was not meant for.
    pub fn is_below(self, other: Self) -> bool {
        self.mix < other.mix
            || self.output_db < other.output_db
            || (self.listen != Listen::Delta && other.listen == Listen::Delta)
            || (self.dc_guard && !other.dc_guard)
            || self.ceiling_db.unwrap_or(f32::MAX) < other.ceiling_db.unwrap_or(f32::MAX)
    }

    /// These levels, lowered wherever `cap` is below them.
    pub fn capped_by(self, cap: Self) -> Self {
        Self {
            mix: self.mix.min(cap.mix),
            output_db: self.output_db.min(cap.output_db),
            listen: match self.listen {
                Listen::Delta if cap.listen != Listen::Delta => Listen::Output,
                listen => listen,
            },
            dc_guard: self.dc_guard || cap.dc_guard,
            ceiling_db: self.ceiling_db.into_iter().chain(cap.ceiling_db).reduce(f32::min),
            ..self
        }
    }
}
