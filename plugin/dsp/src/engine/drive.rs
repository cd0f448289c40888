//! The gains on either side of the shaper.

use std::sync::LazyLock;

use super::glide::Glide;
use crate::Shape;
use crate::buffer::Buffer;
use crate::shape::gain;

const POINTS_PER_DB: f32 = 4.0;
/// Each shape's make-up over the range of Drive, and one point more to interpolate towards.
type Table = [f32; (Shape::MAX_DRIVE_DB * POINTS_PER_DB) as usize + 2];

static MAKEUP: LazyLock<[Table; 4]> = LazyLock::new(|| {
    Shape::ALL.map(|shape| std::array::from_fn(|point| shape.makeup(point as f32 / POINTS_PER_DB)))
});

/// Drive and Auto Gain for each period of a chunk. Both come from one glide and apply at the
/// shaper, so they cannot part and make a burst.
pub(super) struct Drive {
    tables: &'static [Table; 4],
    shape: Shape,
    auto_gain: bool,
    db: Glide,
    /// Whether the buffers already hold the resting gains.
    at_rest: bool,
    pub before: Buffer,
    pub after: Buffer,
}

impl Default for Drive {
    fn default() -> Self {
        Self {
            tables: &MAKEUP,
            shape: Shape::Off,
            auto_gain: false,
            db: Glide::default(),
            at_rest: false,
            before: Buffer::default(),
            after: Buffer::default(),
        }
    }
}

impl Drive {
    pub fn reset(&mut self, shape: Shape, auto_gain: bool, drive_db: f32) {
        (self.shape, self.auto_gain, self.at_rest) = (shape, auto_gain, false);
        self.aim(drive_db, 0);
    }

    pub fn aim(&mut self, drive_db: f32, frames: usize) {
        self.db.aim(
            if self.shape == Shape::Off {
                0.0
            } else {
                drive_db
            },
            frames,
        );
    }

    #[inline(always)]
    fn gains(&self, db: f32) -> (f32, f32) {
        let table = &self.tables[self.shape as usize];
        let point = ((db * POINTS_PER_DB) as usize).min(table.len() - 2);
        let makeup =
            table[point] + (db * POINTS_PER_DB - point as f32) * (table[point + 1] - table[point]);
        (gain(db), if self.auto_gain { makeup } else { 1.0 })
    }

    /// Fills the buffers for `frames` of `ratio` periods each.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize, ratio: usize) {
        if self.db.is_moving() {
            self.at_rest = false;
            for at in (0..frames * ratio).step_by(ratio) {
                let db = self.db.next();
                let (before, after) = self.gains(db);
                // A fixed length is one store. Later frames overwrite the excess.
                self.before[at..at + 8].fill(before);
                self.after[at..at + 8].fill(after);
            }
        } else if !self.at_rest {
            self.at_rest = true;
            let (before, after) = self.gains(self.db.target);
            self.before.fill(before);
            self.after.fill(after);
        }
    }
}
