//! The gains on either side of the shaper.

use std::sync::LazyLock;

use crate::engine::glide::Glide;
use crate::kernel::Shaper;
use crate::shape::gain;
use crate::{Mode, Patch, Shape, range};

const POINTS_PER_DB: f32 = 4.0;
/// Each shape's make-up over the range of Drive, and one point more to interpolate towards.
type Table = [f32; (*range::DRIVE_DB.end() as f32 * POINTS_PER_DB) as usize + 2];

static MAKEUP: LazyLock<[Table; 4]> = LazyLock::new(|| {
    Shape::ALL.map(|shape| std::array::from_fn(|point| shape.makeup(point as f32 / POINTS_PER_DB)))
});

/// The most periods in a frame.
const MAX_RATIO: usize = Mode::Ultra.ratio();

/// Drive and Auto Gain for each period of a chunk. Both come from one glide and apply at the
/// shaper, so they cannot part and make a burst.
pub(super) struct Drive {
    tables: &'static [Table; 4],
    auto_gain: bool,
    db: Glide,
    /// Whether the shaper already holds the resting gains.
    at_rest: bool,
    pub shaper: Shaper,
}

impl Default for Drive {
    fn default() -> Self {
        Self {
            tables: &MAKEUP,
            auto_gain: false,
            db: Glide::default(),
            at_rest: false,
            shaper: Shaper::default(),
        }
    }
}

impl Drive {
    pub fn reset(&mut self, patch: &Patch) {
        self.shaper.shape = patch.settings.shape;
        (self.auto_gain, self.at_rest) = (patch.settings.auto_gain, false);
        self.aim(patch, 0);
    }

    pub fn aim(&mut self, patch: &Patch, frames: usize) {
        let db = match self.shaper.shape {
            Shape::Off => 0.0,
            _ => patch.settings.drive_db,
        };
        self.db.aim(db, frames);
    }

    #[inline(always)]
    fn gains(&self, db: f32) -> (f32, f32) {
        let table = &self.tables[self.shaper.shape as usize];
        let point = ((db * POINTS_PER_DB) as usize).min(table.len() - 2);
        let makeup =
            table[point] + (db * POINTS_PER_DB - point as f32) * (table[point + 1] - table[point]);
        (gain(db), if self.auto_gain { makeup } else { 1.0 })
    }

    /// Sets the shaper for `frames` of `ratio` periods each.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize, ratio: usize) {
        if self.db.is_moving() {
            self.at_rest = false;
            for at in (0..frames * ratio).step_by(ratio) {
                let db = self.db.next();
                let (drive, makeup) = self.gains(db);
                // A fixed length is one store. Later frames overwrite the excess.
                self.shaper.drive[at..at + MAX_RATIO].fill(drive);
                self.shaper.makeup[at..at + MAX_RATIO].fill(makeup);
            }
        } else if !self.at_rest {
            self.at_rest = true;
            let (drive, makeup) = self.gains(self.db.target);
            self.shaper.drive.fill(drive);
            self.shaper.makeup.fill(makeup);
        }
    }
}
