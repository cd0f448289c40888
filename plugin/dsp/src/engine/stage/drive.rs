//! Sets the shaper from frame to frame: Drive, Bias, Knee and the make-up gain.

use std::sync::LazyLock;

use crate::buffer::History;
use crate::engine::glide::Glide;
use crate::kernel::Shaper;
use crate::shape::gain;
use crate::transfer::{Makeup, Transfer};
use crate::{Settings, Shape, range};

const POINTS_PER_DB: f32 = 4.0;
/// Each shape's Auto Gain over the range of Drive, and one point more to interpolate towards.
type Table = [f32; (*range::DRIVE_DB.end() as f32 * POINTS_PER_DB) as usize + 2];

static MAKEUP: LazyLock<[Table; 4]> = LazyLock::new(|| {
    let makeup = |shape, drive_db| {
        Transfer::of(&Settings { shape, drive_db, ..Settings::default() }).makeup()
    };
    Shape::ALL.map(|shape| std::array::from_fn(|point| makeup(shape, point as f32 / POINTS_PER_DB)))
});

/// A straight shaper scales the signal down by this, and up again. A power of two rounds nothing.
const STRAIGHT_SCALE: f32 = 1.0 / 65_536.0;

/// With a bias or a knee, no table holds Auto Gain. While they glide it is worked out this many
/// frames ahead, and follows in a straight line.
const MAKEUP_FRAMES: usize = 32;

/// All settings follow one clock and apply at the shaper, so that Drive and Auto Gain cannot part
/// and make a burst.
pub(super) struct Drive {
    tables: &'static [Table; 4],
    rule: Makeup,
    /// Whether the signal passes the curve so far down that nothing bends it.
    pub is_straight: bool,
    db: Glide,
    bias: Glide,
    knee: Glide,
    makeup: Glide,
    /// The curve that `makeup` is heading for.
    made_up: Transfer,
    /// Whether the shaper already holds the resting values.
    at_rest: bool,
    /// The decimator still holds shares of the last frames, and needs their make-up.
    past_makeup: History<4>,
    pub shaper: Shaper,
}

impl Default for Drive {
    fn default() -> Self {
        Self {
            tables: &MAKEUP,
            rule: Makeup::None,
            is_straight: false,
            db: Glide::default(),
            bias: Glide::default(),
            knee: Glide::default(),
            makeup: Glide::default(),
            made_up: Transfer::default(),
            at_rest: false,
            past_makeup: History::default(),
            shaper: Shaper::default(),
        }
    }
}

impl Drive {
    pub fn reset(&mut self, settings: &Settings) {
        self.shaper.shape = settings.shape;
        (self.rule, self.at_rest) = (Transfer::of(settings).makeup, false);
        self.aim(settings, 0);
        self.aim_makeup(0);
    }

    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let transfer = Transfer::of(settings);
        self.db.aim(transfer.drive_db, frames);
        self.bias.aim(transfer.bias, frames);
        self.knee.aim(transfer.knee, frames);
        self.at_rest &= !self.is_moving();
    }

    /// The curve so many frames from now.
    #[inline(always)]
    fn ahead(&self, frames: usize) -> Transfer {
        Transfer {
            shape: self.shaper.shape,
            drive_db: self.db.ahead(frames),
            bias: self.bias.ahead(frames),
            knee: self.knee.ahead(frames),
            makeup: self.rule,
        }
    }

    #[inline(always)]
    fn aim_makeup(&mut self, frames: usize) {
        self.made_up = self.ahead(frames);
        let makeup = match self.made_up {
            transfer if self.rule == Makeup::Auto && !transfer.is_bent() => {
                self.look_up(transfer.drive_db)
            }
            transfer => transfer.makeup(),
        };
        self.makeup.restart(makeup, frames);
    }

    #[inline(always)]
    fn look_up(&self, db: f32) -> f32 {
        let table = &self.tables[self.shaper.shape as usize];
        let point = ((db * POINTS_PER_DB) as usize).min(table.len() - 2);
        table[point] + (db * POINTS_PER_DB - point as f32) * (table[point + 1] - table[point])
    }

    fn is_bent(&self) -> bool {
        !(self.is_straight || self.bias.is_off() && self.knee.is_off())
    }

    fn scale(&self) -> f32 {
        if self.is_straight { STRAIGHT_SCALE } else { 1.0 }
    }

    fn is_moving(&self) -> bool {
        let glides = [&self.db, &self.bias, &self.knee, &self.makeup];
        glides.iter().any(|glide| glide.is_moving()) || self.made_up != self.ahead(0)
    }

    /// Sets the shaper for so many frames.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize) {
        self.past_makeup.restore(&mut self.shaper.makeup);
        if !self.at_rest {
            self.plan_frames(frames);
        }
        self.past_makeup.save(&self.shaper.makeup, frames);
    }

    #[inline(always)]
    fn plan_frames(&mut self, frames: usize) {
        if self.is_moving() {
            self.shaper.is_bent = self.is_bent();
            for at in 0..frames {
                self.plan_frame(at);
            }
        } else {
            let scale = self.scale();
            (self.at_rest, self.shaper.is_bent) = (true, self.is_bent());
            self.shaper.drive.fill(gain(self.db.target) * scale);
            self.shaper.makeup.fill(self.makeup.target / scale);
            self.shaper.bias.fill(self.bias.target);
            self.shaper.knee.fill(self.knee.target);
        }
    }

    /// Moves on by the frame `at` this place in the chunk.
    #[inline(always)]
    fn plan_frame(&mut self, at: usize) {
        let is_cheap = self.rule != Makeup::Auto || (self.bias.is_off() && self.knee.is_off());
        let is_exact = is_cheap && !self.makeup.is_moving();
        if !is_exact && !self.makeup.is_moving() && self.made_up != self.ahead(MAKEUP_FRAMES) {
            self.aim_makeup(MAKEUP_FRAMES);
        }
        let (db, bias, knee) = (self.db.next(), self.bias.next(), self.knee.next());
        if is_exact {
            self.aim_makeup(0);
        }
        let (scale, shaper) = (self.scale(), &mut self.shaper);
        (shaper.drive[at], shaper.makeup[at]) = (gain(db) * scale, self.makeup.next() / scale);
        (shaper.bias[at], shaper.knee[at]) = (bias, knee);
    }
}
